-- Commands as coroutines, run one after another: the editor never blocks, and a key held down
-- in the state window takes its steps in order.

local M = {}

local queue = {}
local running ---@type thread?
local abort ---@type fun()?

function M.notify(message, level)
  vim.notify('revasm: ' .. message, level or vim.log.levels.INFO)
end

--- Ends the task with a message for the user, or quietly without one.
function M.fail(message)
  error({ message = message })
end

local function resume(thread, ...)
  if thread ~= running then
    return
  end
  abort = nil
  local ok, problem = coroutine.resume(thread, ...)
  if coroutine.status(thread) ~= 'dead' then
    return
  end
  if not ok then
    -- What was queued counted on this one's result.
    queue = {}
  end
  running = table.remove(queue, 1)
  if running then
    local following = running
    vim.schedule(function()
      resume(following)
    end)
  end
  local message = not ok and (type(problem) ~= 'table' and debug.traceback(thread, problem) or problem.message)
  if message then
    -- An error shown from inside a command would come with a Lua stack trace.
    vim.schedule(function()
      M.notify(message, vim.log.levels.ERROR)
    end)
  end
end

function M.spawn(body)
  local thread = coroutine.create(body)
  if running then
    table.insert(queue, thread)
  else
    running = thread
    resume(thread)
  end
end

--- Waits until `start` calls back, and returns what it was called with.
---@param start fun(done: function): fun()? may return a function that cancels what it started
function M.await(start)
  local thread = coroutine.running()
  abort = start(vim.schedule_wrap(function(...)
    resume(thread, ...)
  end))
  return coroutine.yield()
end

function M.busy()
  return running ~= nil
end

--- Drops the running task and those that wait for it.
function M.cancel()
  local cancel = abort
  queue, running, abort = {}, nil, nil
  if cancel then
    cancel()
  end
end

return M
