local M = {}

--- Sets options of the current buffer until its file type changes.
---@param options table<string, string|boolean>
function M.set_options(options)
  if vim.b.did_ftplugin then
    return
  end
  vim.b.did_ftplugin = 1
  local undo = 'setlocal'
  for name, value in pairs(options) do
    vim.bo[name] = value
    undo = ('%s %s<'):format(undo, name)
  end
  vim.b.undo_ftplugin = undo
end

return M
