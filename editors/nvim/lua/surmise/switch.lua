-- :SurmiseSwitch, which goes between an interface and its implementation.

local M = {}

function M.to_counterpart()
  ---@param counterpart lsp.TextDocumentIdentifier?
  ---@param source surmise.Source
  require('surmise.command').run('surmise.counterpart', function(counterpart, source)
    if counterpart then
      vim.fn.win_gotoid(source.window)
      vim.lsp.util.show_document({ uri = counterpart.uri }, source.encoding)
    else
      vim.notify('This file has no interface or implementation to switch to')
    end
  end)
end

return M
