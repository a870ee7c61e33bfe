-- `:Revasm import`

local test = ...
local editor = require('editor')
local equal, contains = editor.equal, editor.contains

local MODEL = [[
asm tally
import StandardLibrary
signature:
  controlled count: Integer
definitions:
  main rule r_main = if count < 2 then count := count + 1 endif
default init s0:
  function count = 0
]]

test('import opens the translation unsaved, with the scenario as a test', function()
  local model = editor.write('tally.asm', MODEL)
  local scenario = editor.write('once.avalla', 'scenario once\nload tally.asm\nstep\ncheck count = 1;')
  editor.revasm(('import %s %s'):format(vim.fn.fnameescape(model), vim.fn.fnameescape(scenario)))
  equal({ vim.fn.expand('%:t'), vim.bo.filetype, vim.bo.modified }, { 'tally.rasm', 'revasm', true })
  equal(editor.revasm('test'), 'revasm: 1 passed, 0 failed')
end)

test('import takes the open model, and does not overwrite an earlier translation', function()
  local model = editor.write('tally.asm', MODEL)
  vim.fn.writefile({ '// mine' }, vim.fs.dirname(model) .. '/tally.rasm')
  vim.cmd.edit(vim.fn.fnameescape(model))
  editor.revasm('import')
  equal(vim.fn.expand('%:t'), 'tally-2.rasm')
  contains(editor.text(), 'count := count + 1')
end)

test('a refused import says why and opens nothing', function()
  contains(editor.revasm('import'), 'name one model')
  local model = editor.write('bad.asm', (MODEL:gsub('endif', '')))
  contains(editor.revasm('import ' .. vim.fn.fnameescape(model)), 'bad.asm')
  equal(#vim.api.nvim_list_wins(), 1)
end)
