---@type vim.lsp.Config
return {
  cmd = { 'surmise', 'lsp' },
  -- Neovim logs every line of a server's standard error as an error.
  cmd_env = { SURMISE_LOG = vim.env.SURMISE_LOG or 'warn' },
  -- Some plugins give `.mli` files a type of their own.
  filetypes = { 'gazprea', 'hulk', 'ocaml', 'ocamlinterface', 'shol', 'waxt' },
  root_markers = { 'surmise.toml', '.git' },

  -- Neovim 0.11 cannot be told to pull diagnostics again. Pushed ones follow a change of settings.
  ---@param params lsp.InitializeParams
  before_init = function(params)
    params.capabilities.textDocument.diagnostic = nil
  end,

  handlers = {
    -- Neovim's own handler skips hidden buffers, and keeps the old hints if it draws before the
    -- new ones come.
    ---@param context lsp.HandlerContext
    ---@return vim.NIL
    ['workspace/inlayHint/refresh'] = function(_, _, context)
      local client = vim.lsp.get_client_by_id(context.client_id)
      for buffer in pairs(client and client.attached_buffers or {}) do
        if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
          vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
          vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
        end
      end
      return vim.NIL
    end,
  },
}
