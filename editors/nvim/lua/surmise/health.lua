-- :checkhealth surmise

local M = {}

local TIMEOUT_MS = 5000

---@param command string[]|function|nil
local function check_executable(command)
  if type(command) ~= 'table' then
    vim.health.info('`cmd` is not a list, so the executable was not checked')
    return
  end
  local path = vim.fn.exepath(command[1])
  if path == '' then
    vim.health.error(('`%s` is not an executable'):format(command[1]), {
      'Put `surmise` on PATH, or say where it is:',
      "vim.lsp.config('surmise', { cmd = { '/path/to/surmise', 'lsp' } })",
    })
    return
  end
  local has_run, result = pcall(function()
    return vim.system({ path, '--version' }, { text = true }):wait(TIMEOUT_MS)
  end)
  local version = has_run and result.code == 0 and result.stdout:match('^surmise %S+')
  if version then
    vim.health.ok(('%s at %s'):format(version, path))
  else
    vim.health.error(('%s does not run as Surmise'):format(path), 'Install a build for this machine')
  end
end

local function check_clients()
  -- `is_enabled` came in Neovim 0.11.2.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('surmise') then
    vim.health.warn('The server is not enabled', "Add vim.lsp.enable('surmise') to init.lua")
  end
  local clients = vim.lsp.get_clients({ name = 'surmise' })
  for _, client in ipairs(clients) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.ok(('Serving %d buffer(s) in %s'):format(buffers, client.root_dir or 'no project'))
  end
  if #clients == 0 then
    vim.health.info('No server is running; one starts with the first file of its languages')
  end
  vim.health.info('The log is ' .. vim.lsp.log.get_filename())
end

function M.check()
  vim.health.start('Surmise')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Surmise needs Neovim 0.11 or later')
    return
  end
  check_executable(vim.lsp.config.surmise.cmd)
  check_clients()
end

return M
