-- Code lenses: showing them, and carrying out their commands.

local M = {}

local REFRESH_DELAY_MS = 200
-- From 0.12 on, Neovim keeps the lenses fresh by itself.
local NEEDS_REFRESH = vim.lsp.codelens.enable == nil

local function subcommand(name)
  return function(command)
    local argument = command.arguments[1]
    local text = type(argument.name) == 'string' and argument.name or ''
    require('revasm.command').dispatch(name, text, vim.uri_to_bufnr(argument.uri))
  end
end

local function wanted()
  return vim.g.revasm_code_lenses ~= false and vim.g.revasm_code_lenses ~= 0
end

function M.refresh(buffer)
  if NEEDS_REFRESH and wanted() and vim.api.nvim_buf_is_loaded(buffer) then
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
end

M.commands = {}
for _, id in ipairs({
  'run',
  'debug',
  'reversify',
  'verify',
  'test',
  'explore',
  'debugCounterexample',
  'addCounterexample',
}) do
  local name = id:gsub('%u', '-%0'):lower()
  M.commands['revasm.client.' .. id] = function(command, context)
    subcommand(name)(command)
    -- Neovim 0.11 wipes the line's lenses when it runs one.
    M.refresh(context.bufnr)
  end
end

local function keep_fresh(buffer)
  local latest = 0
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave', 'BufEnter' }, {
    group = vim.api.nvim_create_augroup('revasm.lenses.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      latest = latest + 1
      local this = latest
      vim.defer_fn(function()
        if this == latest then
          M.refresh(buffer)
        end
      end, REFRESH_DELAY_MS)
    end,
  })
  M.refresh(buffer)
end

function M.show(buffer)
  if NEEDS_REFRESH then
    keep_fresh(buffer)
  else
    vim.lsp.codelens.enable(wanted(), { bufnr = buffer })
  end
end

return M
