-- A Neovim in a process of its own, driven through its keys and read from its screen.

local plugin = vim.fn.getcwd()
local fixtures = vim.fs.normalize(plugin .. '/../fixtures')

local Editor = {}
Editor.__index = Editor
Editor.cases = vim.json.decode(table.concat(vim.fn.readfile(fixtures .. '/cases.json')))

function Editor.start(options)
  local self = setmetatable({ folder = vim.fn.tempname() }, Editor)
  vim.fn.system({ 'cp', '-r', fixtures, self.folder })
  local init = { ('vim.opt.runtimepath:prepend(%q)'):format(plugin), options.init or '' }
  vim.fn.writefile(vim.list_extend(init, { "vim.lsp.enable('surmise')" }), self.folder .. '/init.lua')
  local command = { vim.v.progpath, '--clean', '-n', '--embed', '--headless', '-u', 'init.lua' }
  self.channel = vim.fn.jobstart(vim.list_extend(command, { options.file }), {
    rpc = true,
    cwd = self.folder,
    env = {
      PATH = options.path or vim.fs.dirname(vim.env.SURMISE_BINARY) .. ':' .. vim.env.PATH,
      XDG_STATE_HOME = self.folder .. '/state',
    },
  })
  self:run('vim.o.columns, vim.o.lines = 200, 40')
  return self
end

function Editor:stop()
  vim.rpcnotify(self.channel, 'nvim_command', 'qall!')
  vim.fn.jobwait({ self.channel }, 5000)
  vim.fn.jobstop(self.channel)
end

function Editor:run(code, ...)
  -- A prompt would hold the request for ever.
  assert(not vim.rpcrequest(self.channel, 'nvim_get_mode').blocking, 'Neovim is at a prompt')
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

function Editor:get(expression)
  return self:run('return ' .. expression)
end

function Editor:press(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

function Editor:screen()
  return self:run([[
    vim.cmd('redraw!')
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub(' +$', '')
    end
    return (table.concat(rows, '\n'):gsub('\n~%f[\n]', ''))
  ]])
end

function Editor:wait(what, holds)
  local deadline = vim.uv.hrtime() + 20e9
  while not holds() do
    assert(vim.uv.hrtime() < deadline, ('timed out: %s\n%s'):format(what, self:screen()))
    vim.wait(20)
  end
end

function Editor:wait_for(expression)
  self:wait(expression, function()
    return self:get(('not not (%s)'):format(expression))
  end)
end

function Editor:sees(text)
  self:wait(text, function()
    return self:screen():find(text, 1, true)
  end)
end

function Editor:has_errors(count)
  self:wait_for(('#vim.diagnostic.get(0) == %d'):format(count))
end

return Editor
