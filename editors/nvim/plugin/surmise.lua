if vim.g.loaded_surmise or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.g.loaded_surmise = true

vim.api.nvim_create_user_command('SurmiseExplain', function()
  require('surmise.explain').at_cursor()
end, { desc = 'Explain the type at the cursor' })

vim.api.nvim_create_user_command('SurmiseSwitch', function()
  require('surmise.switch').to_counterpart()
end, { desc = 'Switch between an interface and its implementation' })

---@param command { args: string }
vim.api.nvim_create_user_command('SurmiseSearch', function(command)
  require('surmise.search').by_type(command.args)
end, { nargs = '+', desc = 'Find a value by its type' })

---@param command { range: integer }
vim.api.nvim_create_user_command('SurmiseType', function(command)
  require('surmise.selection').show_or_widen(command.range > 0)
end, { range = true, desc = 'Show the type of an expression, and then of the one around it' })

-- Not `on_attach`, which a user's own configuration would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('surmise', {}),
  desc = 'Show the inferred types',
  ---@param event { buf: integer, data: { client_id: integer } }
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    local is_wanted = vim.g.surmise_hints ~= false and vim.g.surmise_hints ~= 0
    if client and client.name == 'surmise' and is_wanted then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
