-- The language server through Neovim's own features: diagnostics, hover, actions and lenses.

local test = ...
local editor = require('editor')
local equal, contains = editor.equal, editor.contains

local COUNTER = [[
dynamic x: Nat
program
  if x < 3 then x := x + 1 end
end
test "counts"
  run
  check x = 3
end]]

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function wait_for_errors(count)
  editor.eventually(count .. ' errors', function()
    return #errors() == count
  end)
end

local function hover(pattern)
  editor.go_to(pattern)
  editor.type('K')
  local window = editor.eventually('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  local text = editor.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  vim.b.lsp_floating_preview = nil
  return text
end

local function changes_text(action)
  local before = editor.text()
  action()
  editor.eventually('an edit', function()
    return editor.text() ~= before
  end)
end

local function code_action(title)
  editor.will_select(title)
  changes_text(vim.lsp.buf.code_action)
end

local function lenses()
  if vim.fn.has('nvim-0.12') == 0 then
    return vim.iter(vim.lsp.codelens.get(0))
  end
  return vim.iter(vim.lsp.codelens.get({ bufnr = 0 })):map(function(shown)
    return shown.lens
  end)
end

local function run_lens(pattern, title)
  editor.go_to(pattern)
  editor.eventually('the lens ' .. title, function()
    return lenses():any(function(lens)
      return lens.range.start.line == vim.fn.line('.') - 1 and lens.command and lens.command.title:find(title)
    end)
  end)
  editor.will_select(title)
  editor.messages = {}
  local before = { editor.text(), editor.state_buffer() }
  vim.lsp.codelens.run()
  -- Neovim 0.12 asks the server for the lenses again before it runs one.
  editor.eventually('the effect of ' .. title, function()
    return #editor.messages > 0 or not vim.deep_equal(before, { editor.text(), editor.state_buffer() })
  end)
  editor.settle()
end

for name, light in vim.spairs({ bisection = 'c = nil', sort = 'k < m + n', karger = 'size(P) > 2' }) do
  test(name .. ': a bad edit, both hovers, the action, and a run forwards and back to state 0', function()
    editor.open_example(name)
    editor.go_to('^program')
    editor.type('onowhere := 1<Esc>')
    wait_for_errors(1)
    equal({ errors()[1].code, errors()[1].lnum }, { 'unknown-symbol', vim.fn.line('.') - 1 })
    vim.cmd('silent undo')
    wait_for_errors(0)

    contains(hover('^program'), light)
    local instrumentation = hover('^program\\_.\\{-}\\zs:=')
    contains(instrumentation, 'Instr(1)')
    contains(instrumentation, 'Undo(1)')

    code_action('^Reversify program$')
    contains(editor.text(), '\ninverse\n')
    editor.revasm('step 0')
    local initial = editor.state()
    equal(initial[1], 'Step 0')
    editor.revasm('run')
    contains(editor.state()[1], 'terminal')
    editor.revasm('back all')
    editor.revasm('back 0')
    equal(editor.state(), initial)
    equal(errors(), {})
  end)
end

test('a quick fix mends a misspelt name after wide characters', function()
  editor.open('dynamic κ\ndynamic total\nprogram\n  κ := "😀" ∥ totl := 1\nend')
  wait_for_errors(1)
  editor.go_to('totl')
  equal(errors()[1].col, vim.fn.col('.') - 1)
  code_action('total')
  contains(editor.text(), '  κ := "😀" ∥ total := 1\n')
  wait_for_errors(0)
end)

test(':Revasm reversify is one undo step, and strip gives the text back', function()
  editor.open_example('bisection')
  local original = editor.text()
  editor.revasm('reversify')
  local lean = editor.text()
  contains(lean, '\ninverse\n')
  contains(editor.revasm('reversify'), 'already reversified')
  editor.revasm('reversify theorem')
  assert(#editor.text() > #lean)
  vim.cmd('silent undo')
  equal(editor.text(), lean)
  editor.revasm('strip')
  equal(editor.text(), original)
  contains(editor.revasm('strip'), 'no bookkeeping')
end)

test('a file with errors is not rewritten or run', function()
  editor.open('program\n  x := 1\nend')
  contains(editor.revasm('reversify'), 'line 2: `x` is not declared')
  equal(editor.text(), 'program\n  x := 1\nend')
  contains(editor.revasm('run'), '`x`')
  equal(editor.state_buffer(), nil)
end)

test(':Revasm green-light', function()
  editor.open(COUNTER)
  equal(editor.revasm('green-light'), 'revasm: green light: x < 3')
end)

test(':Revasm verify accepts a right inverse, and lists a wrong one', function()
  editor.open(COUNTER .. '\ninverse\n  if x > 0 then x := 0 end\nend')
  contains(editor.revasm('verify'), 'step 2')
  equal(#vim.fn.getqflist(), 1)
  editor.go_to('x := \\zs0')
  editor.type('sx - 1<Esc>')
  contains(editor.revasm('verify'), '3 steps')
  equal(vim.fn.getqflist(), {})
end)

test(':Revasm explore shows a verdict and a run, which can be added as a test', function()
  editor.open('dynamic x = 0\ninvariant x != 2\nprogram\n  choose a in 1..9 with x = 0 do x := a end\nend')
  contains(editor.revasm('explore'), 'violated after 1 step')
  local namespace = vim.api.nvim_get_namespaces()['revasm.verdicts']
  local verdict = vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })[1]
  equal({ verdict[2], verdict[4].virt_text[1][1] }, { 1, '✗ broken after 1 step' })
  equal(vim.fn.getqflist()[1].lnum, 2)
  contains(editor.text(vim.fn.bufnr('revasm://explore')), 'a = 2  x := 2')
  editor.revasm('add-counterexample')
  contains(editor.revasm('test'), '0 passed, 1 failed')
  editor.go_to('x != \\zs2')
  editor.type('s10<Esc>')
  contains(editor.revasm('explore --deadlock'), 'stuck')
  contains(editor.revasm('explore'), 'holds: 10 states')
  equal(vim.fn.bufnr('revasm://explore'), -1)
end)

test(':Revasm test lists a failure at its check', function()
  editor.open(COUNTER .. '\ntest "is wrong"\n  check x = 1\nend')
  contains(editor.revasm('test'), '1 passed, 1 failed')
  local failure = vim.fn.getqflist()[1]
  equal(failure.lnum, 10)
  contains(failure.text, 'is wrong: ')
  equal(editor.revasm('test counts'), 'revasm: 1 passed, 0 failed')
end)

test('the code lenses run, test, reversify and verify', function()
  editor.open(COUNTER)
  run_lens('^program', 'Run')
  equal(editor.state(), { 'Step 3 · terminal', 'x = 3' })
  run_lens('^test', 'Run')
  equal(editor.messages[#editor.messages], 'revasm: 1 passed, 0 failed')
  run_lens('^program', 'Reversify')
  contains(editor.text(), '\ninverse\n')
  -- Neovim sends this only between typed keys.
  vim.cmd('doautocmd TextChanged')
  run_lens('^inverse', 'Verify')
  contains(editor.messages[#editor.messages], '3 steps')
end)

test('the green light is a lens', function()
  editor.open(COUNTER)
  editor.eventually('the lens', function()
    return lenses():any(function(lens)
      return lens.command.title == 'green light: x < 3'
    end)
  end)
end)

test('a command starts the server again after it has stopped', function()
  editor.open(COUNTER)
  editor.revasm('step 2')
  local client = editor.client()
  client:stop(true)
  editor.eventually('the server to stop', function()
    return not vim.lsp.get_client_by_id(client.id)
  end)
  editor.revasm('back')
  equal(editor.state(), { 'Step 1', '● x = 1  was 2' })
end)
