-- The `revasm` binary, and requests to its language server. Requests are made from a task.

local task = require('revasm.task')

local M = {}

local POLL_MS = 20
local START_TIMEOUT_MS = 10000

--- The binary is the one in the LSP configuration, so that it is set in one place.
function M.binary()
  local cmd = vim.lsp.config.revasm.cmd
  return type(cmd) == 'table' and cmd[1] or 'revasm'
end

---@return string? message what to do, if the binary cannot be run
function M.missing()
  if vim.fn.executable(M.binary()) == 0 then
    return ('cannot find the program `%s`. Put it on PATH, or see :help revasm-binary'):format(M.binary())
  end
end

function M.warn_if_missing()
  local message = M.missing()
  if message then
    vim.notify_once('revasm: ' .. message, vim.log.levels.WARN)
  end
end

local function sleep()
  task.await(function(done)
    vim.defer_fn(done, POLL_MS)
  end)
end

--- The buffer's client. Waits for one that is starting, as in `nvim +'Revasm run' a.rasm`.
---@return vim.lsp.Client
function M.client(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].filetype ~= 'revasm' then
    task.fail('this command works in a .rasm buffer')
  end
  for _ = 1, START_TIMEOUT_MS / POLL_MS do
    local client = vim.lsp.get_clients({ bufnr = buffer, name = 'revasm' })[1]
    if client and not client:is_stopped() then
      return client
    elseif M.missing() then
      task.fail(M.missing())
    elseif not vim.lsp.is_enabled('revasm') then
      break
    elseif not client then
      -- Starts the server again if it has gone, and reuses one that is on its way.
      vim.lsp.start(vim.deepcopy(vim.lsp.config.revasm), { bufnr = buffer })
    end
    sleep()
  end
  task.fail('the language server is not running. See :checkhealth revasm')
end

--- JSON's null is truthy in Lua.
local function without_nulls(value)
  if type(value) == 'table' then
    for key, inner in pairs(value) do
      value[key] = without_nulls(inner)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

function M.request(buffer, method, params)
  local client = M.client(buffer)
  local problem, result = task.await(function(done)
    -- Neovim never calls the handler of a request whose server has died.
    local watch = assert(vim.uv.new_timer())
    local function finish(...)
      if not watch:is_closing() then
        watch:close()
        done(...)
      end
    end
    watch:start(POLL_MS, POLL_MS, function()
      if client:is_stopped() then
        finish({ message = 'the language server stopped. See :checkhealth revasm' })
      end
    end)
    local _, id = client:request(method, params, finish, buffer)
    return function()
      finish()
      if id then
        client:cancel_request(id)
      end
    end
  end)
  if problem then
    task.fail(problem.message)
  end
  return without_nulls(result)
end

function M.execute(buffer, command, argument)
  return M.request(buffer, 'workspace/executeCommand', { command = command, arguments = { argument } })
end

function M.outline(buffer)
  return M.request(buffer, 'revasm/outline', { uri = vim.uri_from_bufnr(buffer) })
end

return M
