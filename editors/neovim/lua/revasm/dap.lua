-- Registration with nvim-dap. Nothing else in the plugin needs it.

local inputs = require('revasm.inputs')
local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

local function configuration(program)
  return { type = 'revasm', request = 'launch', name = 'Debug this machine', program = program, stopOnEntry = true }
end

--- Asks for the inputs that the configuration leaves without a value.
local function enrich(config, launch)
  local buffer = vim.fn.bufadd(config.program)
  if #vim.lsp.get_clients({ bufnr = buffer, name = 'revasm' }) == 0 then
    return launch(config)
  end
  task.spawn(function()
    if vim.bo[buffer].modified then
      task.fail('save the buffer first: the debugger reads the file')
    end
    local set = vim.deepcopy(config.set or {})
    inputs.complete(buffer, set)
    -- nvim-dap has coroutines of its own, so it is called outside ours.
    vim.schedule(function()
      launch(vim.tbl_extend('force', config, { set = next(set) and set or vim.empty_dict() }))
    end)
  end)
end

--- Prompts for an external's answer, again after one that the adapter refuses.
local function answer(session, question, refusal)
  task.spawn(function()
    local value = inputs.ask(question.location, question.type ~= vim.NIL and question.type or nil, refusal)
    vim.schedule(function()
      session:request('revasm/answer', { location = question.location, value = value }, function(problem)
        if problem then
          answer(session, question, problem.message)
        end
      end)
    end)
  end)
end

--- Adds what the user has not configured.
---@return table? dap the module, if nvim-dap is installed
function M.register()
  local installed, dap = pcall(require, 'dap')
  if not installed then
    return nil
  end
  dap.adapters.revasm = dap.adapters.revasm
    or function(start)
      start({ type = 'executable', command = server.binary(), args = { 'dap' }, enrich_config = enrich })
    end
  dap.configurations.revasm = dap.configurations.revasm or { configuration('${file}') }
  dap.listeners.after['event_revasm/ask'].revasm = function(session, question)
    answer(session, question)
  end
  return dap
end

---@param options revasm.Options
function M.debug(buffer, options)
  local dap = M.register() or task.fail('debugging needs nvim-dap. :Revasm step and :Revasm back work without it')
  server.client(buffer)
  local config = configuration(vim.api.nvim_buf_get_name(buffer))
  config.set, config.seed = options.set, options.seed
  config.replay, config.stopOnEntry = options.replay, options.replay == nil
  vim.schedule(function()
    dap.run(config)
  end)
end

return M
