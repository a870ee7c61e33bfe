if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
vim.opt_local.formatoptions:remove('t')
vim.opt_local.formatoptions:append('croql')
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1

-- For `%`, by the bundled matchit.
local openers = {
  [[if\|do\|seq\|par\|rule\|program\|inverse\|test\%(\s*"\)\@=]],
  [[case\%(.\{-}[^=≔ ]\s\+of\>\)\@=]],
  -- An indented `init` is a test's command.
  [[\%(^\)\@1<=init]],
  [[\%(^\s\+\)\@<=exec\%(\s*$\|\s\+\k\)\@=]],
}
vim.b.match_words = ([[\<\%%(%s\)\>:\<\%%(else\|elseif\|when\%%(\s.*\<then\>\)\@=\)\>:\<end\>]]):format(
  table.concat(openers, [[\|]])
)

vim.b.undo_ftplugin = 'setlocal commentstring< comments< formatoptions< expandtab< shiftwidth< softtabstop<'
  .. ' | unlet! b:match_words'
