if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'revasm.indent'.of_line(v:lnum)"
vim.bo.indentkeys = '!^F,o,O,0),0],0},0=end,0=else,0=elseif,0=when'
vim.bo.autoindent = true

-- Typing `end` moves the line left. If that turns out to be `ending`, it has to move back.
vim.api.nvim_create_autocmd('InsertCharPre', {
  group = vim.api.nvim_create_augroup('revasm.indent', { clear = false }),
  buffer = 0,
  callback = function()
    local typed = vim.trim(vim.api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1))
    if vim.list_contains({ 'end', 'else', 'elseif', 'when' }, typed) and vim.fn.charclass(vim.v.char) == 2 then
      vim.api.nvim_feedkeys(vim.keycode('<C-f>'), 'in', false)
    end
  end,
})

vim.b.undo_indent = 'setlocal indentexpr< indentkeys< autoindent< | exe "autocmd! revasm.indent * <buffer>"'
