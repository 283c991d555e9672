-- Running one of the server's commands at the cursor.

local M = {}

--- Where a command was given.
---@class surmise.Source
---@field window integer
---@field encoding 'utf-8'|'utf-16'|'utf-32'

--- Tells the user of any failure. Otherwise `handle` gets the answer, which may be `nil`.
---@param name string
---@param handle fun(answer: any, source: surmise.Source)
---@param further? fun(source: surmise.Source): table Gives more fields for the argument.
function M.run(name, handle, further)
  local client = vim.lsp.get_clients({ name = 'surmise', bufnr = 0 })[1]
  if not client then
    vim.notify('Surmise is not running for this buffer; see :checkhealth surmise', vim.log.levels.WARN)
    return
  end
  local source = { window = vim.api.nvim_get_current_win(), encoding = client.offset_encoding }
  local place = vim.lsp.util.make_position_params(source.window, source.encoding)
  place = vim.tbl_extend('force', place, further and further(source) or {})
  ---@param failure lsp.ResponseError?
  ---@param answer any
  client:request('workspace/executeCommand', { command = name, arguments = { place } }, function(failure, answer)
    if failure then
      vim.notify('Surmise: ' .. failure.message, vim.log.levels.ERROR)
    else
      handle(answer, source)
    end
  end, 0)
end

return M
