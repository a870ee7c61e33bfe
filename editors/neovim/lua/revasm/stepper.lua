-- The run in the state window: running it, and stepping it forwards and back through the server.

local inputs = require('revasm.inputs')
local server = require('revasm.server')
local state_lines = require('revasm.state_lines')
local state_window = require('revasm.state_window')
local task = require('revasm.task')

local M = {}

---@class revasm.Run
---@field buffer integer
---@field tick integer the buffer's `changedtick` when the run began
---@field options revasm.Options
---@field report table? where it stands
---@field client vim.lsp.Client? the server that knows it by `id`
---@field id any absent until the first step: a plain run keeps no history

local current ---@type revasm.Run?

local function forget()
  local run = current
  current = nil
  if run and run.id and not run.client:is_stopped() then
    local params = { command = 'revasm.debug.stop', arguments = { { id = run.id } } }
    run.client:request('workspace/executeCommand', params, function() end)
  end
end

local function show(run, report)
  -- The window may have been closed while the server worked.
  if run == current then
    state_window.show(run.buffer, state_lines.of(report, run.report), forget)
    run.report = report
  end
end

--- A new run. Without inputs or a seed of its own, it keeps those of the buffer's last run.
local function begin(buffer, options)
  local last = current and current.buffer == buffer and current or nil
  if last and not next(options.set) and not options.seed then
    local declared = server.outline(buffer)
    for _, symbol in ipairs(vim.list_extend(declared.inputs, declared.externals)) do
      options.set[symbol.name] = last.options.set[symbol.name]
    end
    options.seed = last.options.seed
  end
  inputs.complete(buffer, options.set)
  forget()
  current = { buffer = buffer, tick = vim.b[buffer].changedtick, options = options }
  return current
end

--- Starts a run with `command`. A plain run that stops for an answer can only be started again.
local function start(run, command)
  while true do
    local ok, report = pcall(server.execute, run.buffer, command, inputs.argument(run.buffer, run.options))
    if not ok then
      -- A term that the server refuses must not be kept for the next run.
      forget()
      error(report)
    end
    local external = inputs.unanswered(report)
    if not external or report.id or run.options.set[external] then
      return report
    end
    run.options.set[external] = inputs.ask_external(run.buffer, external)
  end
end

--- Takes up to `count` steps, asking for each answer that they need.
local function advance(run, count)
  local goal, set = run.report.steps + count, nil
  while true do
    local report = server.execute(run.buffer, 'revasm.debug.step', { id = run.id, count = count, set = set })
    show(run, report)
    local external = inputs.unanswered(report)
    if not external then
      return
    end
    count, set = goal - report.steps, { [external] = inputs.ask_external(run.buffer, external) }
  end
end

--- Makes the server hold the run, with its history, at the step that the window shows.
local function hold(run)
  if run.id and not run.client:is_stopped() then
    return
  end
  run.options.steps = nil
  local report = start(run, 'revasm.debug.start')
  run.id, run.client = report.id, server.client(run.buffer)
  -- A fault in state 0 must be seen before any step is taken.
  if not report.id or (report.error and not inputs.unanswered(report) and not run.report) then
    show(run, report)
    task.fail()
  end
  local shown = run.report and run.report.steps or 0
  run.report = report
  -- With no step to take, this still gets `init` the answers that it needs.
  if shown > 0 or inputs.unanswered(report) then
    advance(run, shown)
  end
end

local function is_current(buffer)
  return current and current.buffer == buffer and current.tick == vim.b[buffer].changedtick
end

---@param options revasm.Options
function M.run(buffer, options)
  local run = begin(buffer, options)
  show(run, start(run, 'revasm.run'))
end

---@param options revasm.Options
function M.step(buffer, options)
  local run = current
  if not is_current(buffer) or next(options.set) or options.seed then
    if run and run.buffer == buffer and not is_current(buffer) then
      task.notify('the program changed, so it starts again')
    end
    run = begin(buffer, options)
  end
  hold(run)
  advance(run, options.count or 1)
end

---@param options revasm.Options
function M.back(buffer, options)
  if next(options.set) then
    task.fail('going back takes no inputs')
  elseif not current or current.buffer ~= buffer then
    task.fail('there is no run to go back in. Start one with :Revasm step or :Revasm run')
  elseif not is_current(buffer) then
    task.fail('the program changed. Start it again with :Revasm step or :Revasm run')
  end
  local run = current
  hold(run)
  local count = options.count == 'all' and run.report.steps or options.count or 1
  show(run, server.execute(buffer, 'revasm.debug.back', { id = run.id, count = count }))
end

function M.stop()
  task.cancel()
  forget()
  state_window.close()
end

return M
