---@type vim.lsp.Config
return {
  cmd = { 'revasm', 'lsp' },
  filetypes = { 'revasm' },
  -- No root markers: each file stands alone, so one server serves them all.
  init_options = { clientCommands = true },
  commands = require('revasm.lenses').commands,
}
