-- Verifying the inverse and running `test` blocks. Failures go to the quickfix list.

local inputs = require('revasm.inputs')
local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

---@param failures {range: lsp.Range, message: string}[]
function M.list(buffer, title, failures)
  local locations = vim.tbl_map(function(failure)
    return { uri = vim.uri_from_bufnr(buffer), range = failure.range, message = failure.message }
  end, failures)
  local items = vim.lsp.util.locations_to_items(locations, server.client(buffer).offset_encoding)
  for _, item in ipairs(items) do
    item.text, item.type = item.user_data.message, 'E'
  end
  -- Our last list is replaced, so that a pass clears it; anyone else's is left alone.
  local ours = vim.fn.getqflist({ title = true }).title == title
  if ours or #items > 0 then
    vim.fn.setqflist({}, ours and 'r' or ' ', { title = title, items = items })
  end
end

---@param options revasm.Options
function M.verify(buffer, options)
  inputs.complete(buffer, options.set)
  local result = server.execute(buffer, 'revasm.verify', inputs.argument(buffer, options))
  M.list(buffer, 'revasm verify', not result.ok and result.range and { result } or {})
  task.notify(result.message, result.ok and vim.log.levels.INFO or vim.log.levels.WARN)
end

---@param name string? one test, or all of them
function M.test(buffer, name)
  local results = server.execute(buffer, 'revasm.test', { uri = vim.uri_from_bufnr(buffer), name = name })
  if #results == 0 then
    task.fail(name and ('there is no test named "%s"'):format(name) or 'this file has no tests')
  end
  local failures = {}
  for _, result in ipairs(results) do
    if not result.passed then
      local message = ('%s: %s'):format(result.name, result.message)
      table.insert(failures, { range = result.failureRange or result.range, message = message })
    end
  end
  M.list(buffer, 'revasm test', failures)
  local summary = ('%d passed, %d failed'):format(#results - #failures, #failures)
  if #failures == 0 then
    task.notify(summary)
  else
    task.notify(summary .. '. :copen lists the failures', vim.log.levels.WARN)
  end
end

function M.green_light(buffer)
  local light = server.outline(buffer).greenLight or task.fail('a green light needs a `program` without errors')
  task.notify((light.exact and 'green light: ' or 'may fire when: ') .. light.text)
end

return M
