---@type vim.lsp.Config
return {
  cmd = { 'surmise', 'lsp' },
  -- Neovim logs every line of a server's standard error as an error.
  cmd_env = { SURMISE_LOG = vim.env.SURMISE_LOG or 'warn' },
  -- Some plugins give `.mli`, `.mll` and `.mly` files types of their own.
  filetypes = { 'dune', 'gazprea', 'hulk', 'menhir', 'ocaml', 'ocamlinterface', 'ocamllex', 'shol', 'waxt' },
  root_markers = { 'surmise.toml', '.git' },

  -- Neovim takes the input of a preprocessor for OCaml, which it is not yet.
  ---@param buffer integer
  ---@param serve fun(root: string?)
  root_dir = function(buffer, serve)
    local extension = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':e')
    if not vim.list_contains({ 'cppo', 'mlip', 'mlp' }, extension) then
      serve(vim.fs.root(buffer, vim.lsp.config.surmise.root_markers))
    end
  end,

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
