---@type vim.lsp.Config
return {
  cmd = { 'revasm', 'lsp' },
  filetypes = { 'revasm' },
  -- No root markers: each file stands alone, so one server serves them all.
  init_options = { clientCommands = true },
  -- Neovim shows no inlay hints unless asked to, so the green light goes into a lens.
  settings = { revasm = { inlayHints = { greenLight = false } } },
  commands = require('revasm.lenses').commands,
}
