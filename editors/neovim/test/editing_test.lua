-- The file type, syntax, indentation, comments, help and health check.

local test = ...
local editor = require('editor')
local equal, contains = editor.equal, editor.contains

local function group_at(pattern)
  editor.go_to(pattern)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), true), 'name')
end

test('a .rasm file gets its file type and the language server, with no set-up', function()
  editor.open('dynamic x')
  equal(vim.bo.filetype, 'revasm')
  equal(editor.client().offset_encoding, 'utf-8')
end)

test('syntax: keywords, literals, comments and the words of a test', function()
  editor.open([[
/// doc
dynamic endκ: Nat = 1_000 // if
dynamic step = "a\n // b"
/* block
   while */
program
  step := 1..3 ∥ endκ ≔ 1e-6
end
test "t"
  step until true
end]])
  for pattern, group in pairs({
    ['/// doc'] = 'revasmDocComment',
    ['dynamic'] = 'revasmDeclaration',
    ['endκ'] = '',
    ['Nat'] = 'revasmType',
    ['_000'] = 'revasmNumber',
    ['if$'] = 'revasmComment',
    ['\\\\n'] = 'revasmEscape',
    ['// b'] = 'revasmString',
    ['while'] = 'revasmComment',
    ['step :='] = '',
    ['\\.\\.'] = 'revasmOperator',
    ['≔'] = 'revasmAssignment',
    ['-6'] = 'revasmNumber',
    ['^test'] = 'revasmSection',
    ['until'] = 'revasmTestCommand',
  }) do
    equal({ pattern, group_at(pattern) }, { pattern, group })
  end
end)

test('syntax: a contextual keyword is coloured in its form, and not as a name', function()
  editor.open_copy(editor.samples .. '/forms.rasm')
  local words = '^use ^type ^domain ^property ^fair extend case of$ when while retract pick exec ∀ ⇒'
  for pattern in words:gmatch('%S+') do
    equal({ pattern, group_at(pattern):match('^revasm') }, { pattern, 'revasm' })
  end
  editor.open_copy(editor.samples .. '/names.rasm')
  for _, pattern in ipairs({
    'while <', 'while +', 'type = 0', 'extend(while', 'case(1) :=', 'of$', 'of :=', 'retract$', 'when :=', 'fair end',
  }) do
    equal({ pattern, group_at(pattern) }, { pattern, '' })
  end
end)

test('indentation: `=` restores each example from flush left', function()
  local paths = vim.fn.glob(editor.examples .. '/*.rasm', false, true)
  assert(#paths >= 3)
  for _, path in ipairs(vim.list_extend(paths, { editor.samples .. '/forms.rasm', editor.samples .. '/names.rasm' })) do
    editor.open_copy(path)
    local original = editor.text()
    vim.cmd('%left | silent normal! gg=G')
    equal(editor.text(), original)
  end
end)

test('indentation: follows typing, and ignores keywords in strings, comments and names', function()
  editor.open('')
  local expected = [[
static s = {
  1,
}
program
  if x = "if \" do" then // do
    endκ := if a then 1 else 2 end
    /* seq */ κif := 2
  elseif a and
      b then
    forall i in s with
      i > 0 do
      ending := 1
      elsewhere := 2
    end
  else
    case x of
      when 1 then
        whenever := 1
      when 2 then skip
      else
        skip
    end
  end
end]]
  vim.opt_local.formatoptions:remove({ 'r', 'o' })
  editor.type('i' .. expected:gsub('\n +', '\n') .. '<Esc>')
  equal(editor.text(), expected)
end)

test('comments: `gcc` toggles a line', function()
  editor.open('dynamic x')
  editor.type('gcc')
  equal(editor.text(), '// dynamic x')
end)

test('`%` goes from a block to its end', function()
  editor.open('dynamic x\nprogram\n  forall i in {1} do\n    if true then x := 1 end\n  end\nend')
  editor.go_to('program')
  editor.type('%')
  equal(vim.fn.line('.'), 6)
  editor.open_copy(editor.samples .. '/forms.rasm')
  for _, start in ipairs({ '^program', '^test' }) do
    editor.go_to(start)
    local last = vim.fn.search('^end', 'n')
    editor.type('%')
    equal(vim.fn.line('.'), last)
  end
end)

test(':help revasm has each subcommand, and no link that leads nowhere', function()
  vim.cmd('helptags ' .. vim.fs.dirname(vim.api.nvim_get_runtime_file('doc/revasm.txt', false)[1]))
  vim.cmd('help revasm')
  equal(vim.fn.expand('%:t'), 'revasm.txt')
  local text = editor.text()
  for _, name in ipairs(vim.fn.getcompletion('Revasm ', 'cmdline')) do
    contains(text, '*:Revasm-' .. name .. '*')
  end
  for tag in text:gmatch('|([^%s|]+)|') do
    vim.cmd.help(tag)
  end
end)

local function health()
  vim.cmd('silent checkhealth revasm')
  local text = editor.text()
  vim.cmd('bwipeout!')
  return text
end

test(':checkhealth finds the binary and the server', function()
  editor.open('dynamic x')
  local text = health()
  contains(text, 'OK revasm ')
  contains(text, 'OK The language server is running')
  equal(text:find('ERROR'), nil)
end)

test('a missing binary is reported with what to do', function()
  vim.lsp.config('revasm', { cmd = { 'no-such-revasm', 'lsp' } })
  vim.cmd.edit(vim.fn.fnameescape(editor.write('a.rasm', 'dynamic x')))
  local on_opening, on_running, text = editor.messages[1], editor.revasm('run'), health()
  vim.lsp.config('revasm', { cmd = { 'revasm', 'lsp' } })
  contains(on_opening, 'cannot find the program `no-such-revasm`')
  contains(on_running, ':help revasm-binary')
  contains(text, 'ERROR `no-such-revasm` was not found')
end)
