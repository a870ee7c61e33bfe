-- Running and stepping in the state window.

local test = ...
local editor = require('editor')
local equal, contains = editor.equal, editor.contains

local SQUARES = [[
input n: Nat = 3
dynamic i: Nat
dynamic same = "s"
dynamic f(x)
program
  if i < n then f(i) := i * i || i := i + 1 end
end]]

test('step and back mark what changed', function()
  editor.open(SQUARES)
  local window = vim.api.nvim_get_current_win()
  editor.revasm('step')
  equal(editor.state(), { 'Step 1', '● i = 1  was 0', 'same = "s"', '● f(0) = 0  was (default)' })
  editor.revasm('step')
  equal(editor.state(), { 'Step 2', '● i = 2  was 1', 'same = "s"', 'f(0) = 0', '● f(1) = 1  was (default)' })
  editor.revasm('back')
  equal(editor.state(), { 'Step 1', '● i = 1  was 2', 'same = "s"', 'f(0) = 0', '● f(1) = (default)  was 1' })
  equal(vim.api.nvim_get_current_win(), window)
end)

test('keys in the state window take counts, in order', function()
  editor.open(SQUARES)
  editor.revasm('step 0 n=20')
  vim.api.nvim_set_current_win(vim.fn.bufwinid(editor.state_buffer()))
  local cases = { { '5sss2b', 'Step 5' }, { 'r', 'Step 20 · terminal' }, { 'b', 'Step 19' }, { 'B', 'Step 0' } }
  for _, case in ipairs(cases) do
    editor.type(case[1])
    editor.settle()
    equal(editor.state()[1], case[2])
  end
  editor.type('q')
  equal(editor.state_buffer(), nil)
  contains(editor.revasm('back'), 'no run to go back in')
end)

test('run takes terms with spaces, a seed and a limit, and uses the unsaved text', function()
  editor.open('input xs: List\ninput s\ndynamic y\ndynamic z\nprogram\n  y := [xs, s]\nend')
  editor.go_to('y :=')
  editor.type('ochoose v in 1..1000000 do z := v end<Esc>')
  editor.revasm('run xs=[1, 2] s="a \\" | b" --steps 2 --seed 1')
  local first = editor.state()
  equal({ first[1], first[2] }, { 'Step 2 · stopped at the limit of steps', 'y = [[1, 2], "a \\" | b"]' })
  editor.revasm('run xs=[] s=0 --steps 2 --seed 2')
  assert(editor.state()[3] ~= first[3])
end)

test('a large function is in numeric order and cut short, but not its changes', function()
  editor.open('dynamic f(i)\ninit\n  forall i in -11..1500 do f(i) := 1/3000 end\nend\nprogram\n  f(900) := 0\nend')
  editor.revasm('step')
  local lines = editor.state()
  equal({ lines[2], lines[4] }, { 'f(-11) = 1/3000 ≈ 0.000333333', 'f(-9) = 1/3000 ≈ 0.000333333' })
  contains(lines[23], 'f(10) =')
  equal({ lines[102], lines[103] }, { '● f(900) = 0  was 1/3000', '… 1,411 more' })
end)

test('a state that the server cuts short says so, and marks no change that it cannot know', function()
  editor.open('dynamic f(i)\ninit\n  forall i in 1..100005 do f(i) := 1 end\nend\nprogram\n  f(0) := 1\nend')
  editor.revasm('step')
  local lines = editor.state()
  contains(lines[#lines], 'too large to list in full')
  equal(table.concat(lines):find('(default)', 1, true), nil)
end)

test('a run that ends at the limit of steps says so', function()
  editor.open(SQUARES)
  editor.revasm('run --steps 2')
  equal(editor.state()[1], 'Step 2 · stopped at the limit of steps')
end)

test('an answer that init asks for holds for init alone', function()
  editor.open('external e\ndynamic x\ninit\n  x := e\nend\nprogram\n  x := x + e\nend')
  editor.answers = { '1', '10' }
  editor.revasm('step')
  equal(editor.state(), { 'Step 1', '● x = 11  was 1' })
end)

test('inputs without a value and externals are asked for', function()
  editor.open('input n: Nat\nexternal e: Nat\ndynamic x: Nat\nprogram\n  if x < n then x := x + e end\nend')
  editor.answers = { '10', '3', '4' }
  editor.revasm('step 2')
  equal(editor.prompts, { 'n: Nat = ', 'e: Nat = ', 'e: Nat = ' })
  equal(editor.state(), { 'Step 2', '● x = 7  was 3' })
  editor.revasm('back all')
  editor.revasm('step 2')
  equal(editor.state(), { 'Step 2', '● x = 7  was 0' })
  editor.answers = { '5' }
  editor.revasm('run')
  equal(editor.state(), { 'Step 2 · terminal', 'x = 10' })
end)

test('a cancelled prompt ends the command quietly', function()
  editor.open('input n\ndynamic x\nprogram\n  x := n\nend')
  equal(editor.revasm('run'), nil)
  equal({ editor.prompts, editor.state_buffer() }, { { 'n = ' } })
end)

test('a failed step is shown, and can be left backwards', function()
  editor.open('dynamic x: Nat\nprogram\n  x := x + 1\n  if x = 2 then x := 0 end\nend')
  editor.revasm('run')
  equal(editor.state()[1], 'Step 2 · failed')
  contains(editor.state()[2], '`x`')
  editor.revasm('back')
  equal(editor.state(), { 'Step 1', '● x = 1  was 2' })
end)

test('an invariant that state 0 breaks is shown before the first step', function()
  editor.open(SQUARES .. '\ninvariant i > 0')
  editor.revasm('step')
  equal(editor.state()[1], 'Step 0 · failed')
  editor.revasm('step')
  equal(editor.state()[1], 'Step 1')
end)

test('an edit starts the run again', function()
  editor.open(SQUARES)
  editor.revasm('step 2')
  editor.type('Go// note<Esc>')
  contains(editor.revasm('back'), 'the program changed')
  contains(editor.revasm('step'), 'starts again')
  equal(editor.state()[1], 'Step 1')
end)

test('stop cancels a run that never halts', function()
  editor.open('dynamic x: Nat\nprogram\n  x := x + size({i for i in 1..1000})\nend')
  vim.cmd('Revasm run')
  editor.revasm('stop')
  editor.revasm('step')
  equal(editor.state(), { 'Step 1', '● x = 1000  was 0' })
end)

test('mistakes in a command are named', function()
  editor.open(SQUARES)
  contains(editor.revasm('jump'), 'there is no :Revasm jump')
  contains(editor.revasm('run fast'), 'unexpected `fast`')
  contains(editor.revasm('run --seed'), '--seed takes a whole number')
  contains(editor.revasm('run n=[1'), 'not closed')
  contains(editor.revasm('run m=1'), '`m`')
  vim.cmd('enew')
  contains(editor.revasm('step'), 'works in a .rasm buffer')
end)

test('completion knows the subcommands and the inputs', function()
  editor.open(SQUARES)
  equal(vim.fn.getcompletion('Revasm st', 'cmdline'), { 'step', 'stop', 'strip' })
  equal(vim.fn.getcompletion('Revasm run ', 'cmdline'), { 'n=', '--seed', '--steps' })
  equal(vim.fn.getcompletion('Revasm reversify t', 'cmdline'), { 'theorem' })
end)
