-- Run by `cargo xtask test-editors nvim`.

local Editor = dofile('test/editor.lua')

local function test(name, options, body)
  local editor = Editor.start(options)
  local has_passed, failure = pcall(function()
    body(editor)
    assert(editor:get('vim.v.errmsg') == '', editor:get('vim.v.errmsg'))
  end)
  editor:stop()
  io.write(has_passed and 'ok' or 'not ok', ' - nvim: ', name, '\n')
  io.write(has_passed and '' or vim.text.indent(4, tostring(failure)) .. '\n')
  io.flush()
end

local function contains(text, part)
  assert(text:find(part, 1, true), ('%q is not in:\n%s'):format(part, text))
end

local TEXT = "table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\\n')"

for _, case in ipairs(Editor.cases) do
  local to_symbol = ('%dG0%dl'):format(case.line, case.column - 1)
  local function each(name, body)
    test(case.language .. ' ' .. name, { file = case.file }, function(editor)
      editor:has_errors(1)
      body(editor)
    end)
  end

  each('shows a hint, in a file with no project', function(editor)
    editor:sees(case.hinted)
    assert(editor:get('vim.bo.filetype') == case.language)
    assert(editor:get('vim.lsp.get_clients()[1].root_dir == nil'))
  end)

  each('shows a hover with a reason', function(editor)
    editor:press(to_symbol .. 'K')
    editor:wait_for('vim.b.lsp_floating_preview')
    local hover = editor:get('vim.fn.getbufline(vim.fn.winbufnr(vim.b.lsp_floating_preview), 1, "$")')
    contains(table.concat(hover, '\n'), case.hover)
    contains(table.concat(hover, '\n'), case.reason)
  end)

  each('marks a mistake, and an edit clears it', function(editor)
    local it = editor:get('vim.diagnostic.get(0)[1]')
    contains(it.message, ('Did you mean `%s`'):format(case.correction))
    local line = editor:get(('vim.fn.getline(%d)'):format(it.lnum + 1))
    assert(line:sub(it.col + 1, it.end_col) == case.mistake)
    editor:press((']d%ds%s<Esc>'):format(#case.mistake, case.correction))
    editor:has_errors(0)
  end)

  each('applies a quick fix', function(editor)
    local before = editor:get(TEXT)
    editor:run([[
      vim.ui.select = function(actions, _, choose)
        choose(vim.iter(actions):find(function(it) return it.action.title:find('^Change ') end))
      end
    ]])
    editor:press(']dgra')
    editor:has_errors(0)
    assert(editor:get(TEXT) == before:gsub(vim.pesc(case.mistake), case.correction))
  end)

  each('explains beside the code, and a reason leads to its place', function(editor)
    editor:press(to_symbol .. ':SurmiseExplain<CR>')
    editor:sees('│Steps')
    editor:sees(case.reason)
    editor:press('G<C-w>l4G<CR>')
    editor:wait_for(
      ("vim.fn.winnr() == 1 and vim.startswith(vim.fn.getline('.'):sub(vim.fn.col('.')), %q)"):format(case.cause)
    )
    editor:press('<C-w>lq')
    editor:wait_for("vim.fn.winnr('$') == 1")
  end)

  each('comments a line out, and colours numbers and comments', function(editor)
    local groups = [[
      local found = {}
      for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
        local group = mark[4].hl_group
        found[group or ''] = group and vim.api.nvim_get_hl(0, { name = group, link = false })
      end
      return found[...] and next(found[...]) ~= nil or false
    ]]
    local function colours(kind)
      editor:wait(kind, function()
        editor:screen()
        return editor:run(groups, ('@lsp.type.%s.%s'):format(kind, case.language))
      end)
    end
    colours('number')
    editor:press('gcc')
    editor:sees(case.comment)
    colours('comment')
  end)
end

local function in_project(name, body)
  test('ocaml ' .. name, { file = 'deck/bin/main.ml' }, function(editor)
    editor:sees('let most : int')
    body(editor)
  end)
end

in_project('shows a type and a comment from another file', function(editor)
  editor:press('fwK')
  editor:sees('What the card counts for.')
  editor:press(':edit deck/test/test_deck.ml<CR>')
  editor:sees('let score : int')
end)

in_project('jumps to a definition in another file', function(editor)
  editor:press('j$<C-]>')
  editor:wait_for("vim.fn.expand('%:t') == 'hand.ml' and vim.fn.expand('<cword>') == 'limit'")
end)

in_project('follows an unsaved edit in the file beside it', function(editor)
  editor:press(':split deck/lib/hand.ml<CR>')
  editor:sees('let limit : int')
  editor:press('A.<Esc><C-w>p')
  editor:sees('let most : float')
  editor:has_errors(1)
end)

in_project('marks a mistake in a dune file as it is typed', function(editor)
  editor:press(':split deck/bin/dune<CR>')
  editor:wait_for('#vim.lsp.get_clients({ bufnr = 0 }) == 1')
  editor:press('Go(executable (name gone) (modules))<Esc>')
  editor:wait_for("vim.tbl_get(vim.diagnostic.get(0), 1, 'code') == 'invalid-project'")
end)

in_project('follows a file that changes on disk', function(editor)
  vim.fn.writefile({ 'let limit = true' }, editor.folder .. '/deck/lib/hand.ml')
  editor:sees('let most : bool')
  editor:has_errors(1)
end)

in_project('switches between an implementation and its interface', function(editor)
  editor:run('vim.notify = function(message) vim.g.said = message end')
  editor:press(':SurmiseSwitch<CR>')
  editor:wait_for("(vim.g.said or ''):find('no interface or implementation')")
  editor:press(':edit deck/lib/card.ml<CR>')
  for _, step in ipairs({ { from = 'ml', to = 'mli' }, { from = 'mli', to = 'ml' } }) do
    editor:wait_for(("vim.fn.expand('%%:e') == %q and vim.fn.expand('%%:t:r') == 'card'"):format(step.from))
    editor:wait_for('#vim.lsp.get_clients({ bufnr = 0 }) == 1')
    editor:press(':SurmiseSwitch<CR>')
    editor:wait_for(("vim.fn.expand('%%:t') == 'card.%s'"):format(step.to))
  end
end)

test('ocaml types a grammar and its lexer', { file = 'calc/lexer.mll' }, function(editor)
  editor:sees('rule token : Parser.token = parse')
  editor:press('4GfP<C-]>')
  editor:wait_for("vim.fn.expand('%:t') == 'parser.mly' and vim.fn.expand('<cword>') == 'PLUS'")
  editor:sees('sum <int>:')
  editor:press('Gf+a.<Esc>')
  editor:has_errors(1)
end)

local function with_holes(name, body)
  test('ocaml ' .. name, { file = 'holes.ml' }, function(editor)
    editor:has_errors(2)
    editor:run([[
      vim.ui.select = function(items, options, choose)
        choose(vim.iter(items):find(function(it) return options.format_item(it):find(vim.g.wanted, 1, true) end))
      end
    ]])
    body(editor)
  end)
end

with_holes('splits a hole into cases, and fills those', function(editor)
  local steps = { { 'Split `e`', 3 }, { 'with `n`', 2 }, { 'with `eval e1`', 1 } }
  for _, step in ipairs(steps) do
    editor:run('vim.g.wanted = ...', step[1])
    editor:press('gg]dgra')
    editor:has_errors(step[2])
  end
  contains(editor:get(TEXT), '=\n  match e with\n  | Num n -> n\n  | Neg e1 -> eval e1\n')
end)

with_holes('fills a hole with what a search finds', function(editor)
  editor:run("vim.g.wanted = 'String.concat'")
  editor:press(']d]d:SurmiseSearch string list -> string -> string<CR>')
  editor:has_errors(1)
  contains(editor:get(TEXT), '= String.concat ", " parts')
end)

with_holes('widens a selection step by step', function(editor)
  editor:press('4Gfb:SurmiseType<CR>')
  editor:sees('"abc" : string')
  editor:press(':SurmiseType<CR>')
  editor:sees('"abc" : int')
  editor:press('k')
  editor:wait_for("#vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace('surmise.selection'), 0, -1, {}) == 0")
end)

test('leaves the input of a preprocessor alone', { file = 'list.mli.cppo' }, function(editor)
  editor:press(':split greeting.hulk<CR>')
  editor:has_errors(1)
  assert(editor:get("#vim.lsp.get_clients({ bufnr = vim.fn.bufnr('list.mli.cppo') })") == 0)
end)

test('serves a file whose name is in capitals', { file = 'MAIN.WAXT' }, function(editor)
  editor:press('i(func f (x) (i64.eqz x))<Esc>')
  editor:sees('[x : i64]')
end)

local HULK = 'greeting.hulk'
local BASIC = "{ surmise = { hulk = { inference = 'basic' } } }"

test('follows a change of settings with no edit', { file = HULK }, function(editor)
  editor:sees('count: Number')
  editor:run(("vim.lsp.get_clients()[1]:notify('workspace/didChangeConfiguration', { settings = %s })"):format(BASIC))
  editor:has_errors(2)
  editor:sees('twice(count)')
end)

test('renews the hints of a hidden buffer', { file = HULK }, function(editor)
  editor:sees('count: Number')
  editor:press(':edit scale.waxt<CR>')
  editor:sees('[total : f64]')
  vim.fn.writefile({ 'hints.parameters = false' }, editor.folder .. '/surmise.toml')
  editor:sees('f64 (total)')
  editor:press('<C-^>')
  editor:sees('twice(count): Number')
end)

test('follows surmise.toml with no edit', { file = HULK }, function(editor)
  editor:has_errors(1)
  vim.fn.writefile({ 'hulk.inference = "basic"' }, editor.folder .. '/surmise.toml')
  editor:has_errors(2)
  vim.fn.delete(editor.folder .. '/surmise.toml')
  editor:has_errors(1)
end)

local configured = ("vim.lsp.config('surmise', { settings = %s, on_attach = function() end })"):format(BASIC)
test('takes settings, and keeps its hints with a custom on_attach', { file = HULK, init = configured }, function(editor)
  editor:has_errors(2)
  assert(editor:get('vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })'))
end)

test('leaves hints off when asked', { file = HULK, init = 'vim.g.surmise_hints = false' }, function(editor)
  editor:has_errors(1)
  assert(not editor:get('vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })'))
end)

test('serves a new file, and writes no error to the log', { file = 'new.waxt' }, function(editor)
  editor:press('i(func f (x) (i64.eqz x))<Esc>')
  editor:sees('[x : i64]')
  editor:run("vim.lsp.log.warn('makes sure that there is a log')")
  local log = editor:get('table.concat(vim.fn.readfile(vim.lsp.log.get_filename()))')
  assert(not log:find('ERROR'), log)
end)

test('serves a buffer with no name', {}, function(editor)
  editor:press(':set filetype=waxt<CR>i(func f (x) (i64.eqz x))<Esc>')
  editor:sees('[x : i64]')
end)

test('says when there is nothing to explain', { file = HULK }, function(editor)
  editor:has_errors(1)
  editor:run('vim.notify = function(message) vim.g.said = message end')
  editor:press('o<Esc>:SurmiseExplain<CR>')
  editor:wait_for("(vim.g.said or ''):find('Put the cursor on')")
  editor:press(':new<CR>:SurmiseExplain<CR>')
  editor:wait_for("vim.g.said:find('not running')")
end)

local without_ocaml = "vim.lsp.config('surmise', { filetypes = { 'hulk' } })"
test('leaves OCaml to others when asked', { file = 'double.ml', init = without_ocaml }, function(editor)
  editor:press(':split greeting.hulk<CR>')
  editor:has_errors(1)
  assert(editor:get("#vim.lsp.get_clients({ bufnr = vim.fn.bufnr('double.ml') })") == 0)
  assert(editor:get("vim.b[vim.fn.bufnr('double.ml')].current_syntax") == 'ocaml')
end)

local function health(editor)
  editor:run("vim.cmd('silent checkhealth surmise')")
  return editor:get(TEXT)
end

test('is healthy', { file = HULK }, function(editor)
  editor:has_errors(1)
  local report = health(editor)
  contains(report, 'OK surmise ')
  contains(report, 'Serving 1 buffer')
  assert(not report:find('ERROR') and not report:find('WARNING'), report)
end)

test('says what to do about a missing server', { path = '/nonexistent' }, function(editor)
  contains(health(editor), 'Put `surmise` on PATH')
end)

test('has help', {}, function(editor)
  vim.fn.system({ 'cp', '-r', 'doc', editor.folder })
  editor:run("vim.opt.runtimepath:prepend('.'); vim.cmd('helptags doc'); vim.cmd.help(':SurmiseExplain')")
  editor:sees('Opens a window beside the code')
end)
