-- :SurmiseSearch, which finds a value by its type and writes its name at the cursor.

local M = {}

--- One entry of the answer to `surmise.search`.
---@class surmise.Match
---@field name string
---@field type string

--- Writes a name in the place of the hole under the cursor, or else before the cursor.
---@param window integer
---@param name string
local function write(window, name)
  local buffer = vim.api.nvim_win_get_buf(window)
  local row, column = unpack(vim.api.nvim_win_get_cursor(window))
  local line = vim.api.nvim_buf_get_lines(buffer, row - 1, row, true)[1]
  local is_hole = (' ' .. line .. ' '):sub(column + 1, column + 3):find("^[^%w_']_[^%w_']$")
  vim.api.nvim_buf_set_text(buffer, row - 1, column, row - 1, column + (is_hole and 1 or 0), { name })
end

---@param query string
function M.by_type(query)
  ---@param matches surmise.Match[]?
  ---@param source surmise.Source
  local function choose(matches, source)
    if not matches or #matches == 0 then
      vim.notify('No value has this type')
      return
    end
    ---@param match surmise.Match
    ---@return string
    local function label(match)
      return ('%s : %s'):format(match.name, match.type)
    end
    ---@param match surmise.Match?
    vim.ui.select(matches, { prompt = query, format_item = label }, function(match)
      if match then
        write(source.window, match.name)
      end
    end)
  end
  require('surmise.command').run('surmise.search', choose, function()
    return { query = query }
  end)
end

return M
