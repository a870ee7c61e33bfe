if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'revasm.indent'.of_line(v:lnum)"
-- `0=else` covers `elseif`.
vim.bo.indentkeys = '!^F,o,O,0),0],0},0=end,0=else'
vim.bo.autoindent = true

vim.b.undo_indent = 'setlocal indentexpr< indentkeys< autoindent<'
