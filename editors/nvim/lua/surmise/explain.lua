-- :SurmiseExplain, which shows the reasons and the solver's steps beside the code.

local M = {}

local PAGE_NAME = 'surmise://explanation'

--- The parts of the answer to `surmise.explain` that are shown.
---@class surmise.Explanation
---@field text string
---@field reasons lsp.Location[]

---@type integer?
local page

---@return integer buffer
local function page_buffer()
  if not (page and vim.api.nvim_buf_is_valid(page)) then
    page = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(page, PAGE_NAME)
    vim.bo[page].bufhidden = 'wipe'
    vim.bo[page].filetype = 'surmise-explanation'
    vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = page, desc = 'Close the explanation' })
  end
  return page
end

---@param buffer integer
---@return integer window
local function window_for(buffer)
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(buffer, false, { split = 'right' })
    local options = vim.wo[window][0]
    options.wrap, options.linebreak, options.breakindent = true, true, true
    options.breakindentopt = 'shift:3'
    options.number, options.relativenumber, options.spell = false, false, false
  end
  return window
end

---@param explanation surmise.Explanation
---@param source surmise.Source
local function show(explanation, source)
  local buffer = page_buffer()
  local lines = vim.split(explanation.text, '\n', { trimempty = true })
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_win_set_cursor(window_for(buffer), { 1, 0 })

  vim.keymap.set('n', '<CR>', function()
    -- The reasons follow the type, a blank line and their heading.
    local reason = explanation.reasons[vim.fn.line('.') - 3]
    if reason then
      vim.fn.win_gotoid(source.window)
      vim.lsp.util.show_document(reason, source.encoding)
    end
  end, { buffer = buffer, desc = 'Go to the code of this reason' })
end

function M.at_cursor()
  ---@param explanation surmise.Explanation?
  ---@param source surmise.Source
  require('surmise.command').run('surmise.explain', function(explanation, source)
    if explanation then
      show(explanation, source)
    else
      vim.notify('Put the cursor on a name or an expression to have its type explained')
    end
  end)
end

return M
