-- :SurmiseType, which marks an expression and shows its type. Asking again takes the one around it.

local M = {}

local marks = vim.api.nvim_create_namespace('surmise.selection')
local group = vim.api.nvim_create_augroup('surmise.selection', {})

--- One entry of the answer to `surmise.enclosingTypes`.
---@class surmise.Enclosing
---@field range lsp.Range
---@field type string?

--- The expression that is marked, until the cursor moves or the text changes.
---@type { buffer: integer, range: lsp.Range }?
local shown

local function hide()
  if shown and vim.api.nvim_buf_is_valid(shown.buffer) then
    vim.api.nvim_buf_clear_namespace(shown.buffer, marks, 0, -1)
  end
  vim.api.nvim_clear_autocmds({ group = group })
  shown = nil
end

---@param expression surmise.Enclosing
---@param source surmise.Source
local function show(expression, source)
  hide()
  local buffer = vim.api.nvim_win_get_buf(source.window)
  ---@param position lsp.Position
  ---@return integer
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
    return vim.str_byteindex(line, source.encoding, position.character, false)
  end
  local first, last = expression.range.start, expression.range['end']
  local name = type(expression.type) == 'string' and expression.type or 'unknown'
  vim.hl.range(buffer, marks, 'Visual', { first.line, column(first) }, { last.line, column(last) })
  vim.api.nvim_buf_set_extmark(buffer, marks, last.line, column(last), {
    virt_text = { { (' : %s '):format(name), 'NormalFloat' } },
    virt_text_pos = 'inline',
  })
  shown = { buffer = buffer, range = expression.range }
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'TextChanged', 'InsertEnter', 'BufLeave' }, { group = group, callback = hide })
end

---@param has_selection boolean Whether the command was given from Visual mode.
function M.show_or_widen(has_selection)
  local marked = not has_selection and shown and shown.range
  ---@param around surmise.Enclosing[]?
  ---@param source surmise.Source
  local function choose(around, source)
    local expression = around and (marked and around[2] or around[1])
    if expression then
      show(expression, source)
    else
      vim.notify('Put the cursor in an expression to see its type')
    end
  end
  ---@param source surmise.Source
  require('surmise.command').run('surmise.enclosingTypes', choose, function(source)
    local asked = has_selection and vim.lsp.util.make_given_range_params(nil, nil, 0, source.encoding)
      or vim.lsp.util.make_range_params(source.window, source.encoding)
    return { range = marked or asked.range }
  end)
end

return M
