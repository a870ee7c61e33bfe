if vim.g.loaded_revasm then
  return
end
vim.g.loaded_revasm = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('revasm needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.lsp.enable('revasm')

vim.api.nvim_create_user_command('Revasm', function(call)
  require('revasm.command').execute(call.args)
end, {
  nargs = '+',
  desc = 'Reversify, run or step through an abstract state machine',
  complete = function(lead, line, column)
    return require('revasm.command').complete(lead, line:sub(1, column))
  end,
})

for group, link in pairs({
  RevasmHeading = 'Title',
  RevasmFailure = 'DiagnosticError',
  RevasmChanged = 'DiffText',
  RevasmChangedSign = 'Changed',
  RevasmNote = 'Comment',
  ['@lsp.mod.bookkeeping.revasm'] = 'Comment',
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

local group = vim.api.nvim_create_augroup('revasm', {})

-- Not `on_attach`, which a user's own would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'revasm' then
      require('revasm.lenses').show(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = 'revasm',
  callback = function()
    require('revasm.server').warn_if_missing()
    require('revasm.dap').register()
  end,
})
