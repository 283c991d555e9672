---@type vim.lsp.Config
return {
  cmd = { 'surmise', 'lsp' },
  -- Neovim logs every line of a server's standard error as an error.
  cmd_env = { SURMISE_LOG = vim.env.SURMISE_LOG or 'warn' },
  filetypes = { 'gazprea', 'hulk', 'ocaml', 'shol', 'waxt' },
  root_markers = { 'surmise.toml', '.git' },

  -- Neovim 0.11 cannot be told to pull diagnostics again. Pushed ones follow a change of settings.
  ---@param params lsp.InitializeParams
  before_init = function(params)
    params.capabilities.textDocument.diagnostic = nil
  end,
}
