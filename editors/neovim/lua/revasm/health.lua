-- `:checkhealth revasm`

local M = {}

local VERSION_TIMEOUT_MS = 10000

local function check_binary()
  local server = require('revasm.server')
  if server.missing() then
    return vim.health.error(('`%s` was not found'):format(server.binary()), {
      'Install it with `cargo install --locked --path .` in the revasm repository.',
      'If it is not on PATH, see :help revasm-binary',
    })
  end
  local path = vim.fn.exepath(server.binary())
  local result = vim.system({ path, '--version' }, { text = true }):wait(VERSION_TIMEOUT_MS)
  if result.code == 0 and vim.startswith(result.stdout, 'revasm') then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), path))
  else
    vim.health.error(path .. ' does not answer `--version` as revasm does', vim.trim(result.stderr))
  end
end

local function check_server()
  if not vim.lsp.is_enabled('revasm') then
    return vim.health.warn('The language server is not enabled', "Call vim.lsp.enable('revasm').")
  end
  local unserved = vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer)
      and vim.bo[buffer].filetype == 'revasm'
      and vim.bo[buffer].buftype == ''
      and #vim.lsp.get_clients({ bufnr = buffer, name = 'revasm' }) == 0
  end, vim.api.nvim_list_bufs())
  if #unserved > 0 then
    vim.health.warn('The language server is not attached to ' .. vim.api.nvim_buf_get_name(unserved[1]), {
      'Start it again with :edit in that buffer.',
      'Its log is ' .. vim.lsp.log.get_filename(),
    })
  elseif #vim.lsp.get_clients({ name = 'revasm' }) > 0 then
    vim.health.ok('The language server is running')
  else
    vim.health.ok('The language server starts with the first .rasm file')
  end
end

function M.check()
  vim.health.start('revasm')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is required')
  end
  check_binary()
  check_server()
  if require('revasm.dap').register() then
    vim.health.ok('The debugger is registered with nvim-dap')
  else
    vim.health.info('nvim-dap is not installed. Only `:Revasm debug` needs it.')
  end
end

return M
