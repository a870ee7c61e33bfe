-- Asking the user for inputs and for the answers of externals.

local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

--- A term for `name`. Cancelling the prompt ends the task.
---@param refusal string? why the last answer was refused. A message would vanish under the prompt.
function M.ask(name, type, refusal)
  local prompt = name .. (type and ': ' .. type or '') .. ' = '
  local term = task.await(function(done)
    vim.ui.input({ prompt = refusal and ('Refused: %s. %s'):format(refusal, prompt) or prompt }, done)
  end)
  return term and vim.trim(term) ~= '' and term or task.fail()
end

--- Adds to `set` a term for each input that has neither one there nor a default.
function M.complete(buffer, set)
  local outline = server.outline(buffer)
  -- With errors the run is refused anyway, and says why.
  for _, input in ipairs(outline.hasErrors and {} or outline.inputs) do
    if not input.default and not set[input.name] then
      set[input.name] = M.ask(input.name, input.type)
    end
  end
end

--- The external for whose answer a run has stopped, if it has.
function M.unanswered(report)
  return report.error and report.error.code == 'unanswered' and report.error.name or nil
end

--- A term for an external at `location`, such as `e(1)`.
function M.ask_external(buffer, location)
  local declared = vim.iter(server.outline(buffer).externals):find(function(external)
    return external.name == location:match('^[^(]*')
  end)
  return M.ask(location, declared and declared.type)
end

--- The argument of a server command that starts a run.
---@param options revasm.Options
function M.argument(buffer, options)
  return {
    uri = vim.uri_from_bufnr(buffer),
    -- An empty table would be sent as a list.
    set = next(options.set) and options.set or nil,
    seed = options.seed,
    steps = options.steps,
  }
end

return M
