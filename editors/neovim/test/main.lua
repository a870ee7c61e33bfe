-- Runs the tests in `*_test.lua`. `test.sh` starts it.

local counts = { passed = 0, failed = 0, skipped = 0 }

local function report(outcome, name, detail)
  counts[outcome] = counts[outcome] + 1
  io.stdout:write(('%-7s %s\n%s'):format(outcome, name, detail and detail .. '\n' or ''))
end

local function run_all()
  package.path = vim.env.REVASM_TESTS .. '/?.lua;' .. package.path
  local editor = require('editor')
  for _, file in ipairs(vim.fn.glob(vim.env.REVASM_TESTS .. '/*_test.lua', false, true)) do
    assert(loadfile(file))(function(name, body)
      if not name:find(vim.env.REVASM_FILTER or '', 1, true) then
        return
      elseif not body then
        return report('skipped', name)
      end
      editor.reset()
      local ok, problem = xpcall(body, debug.traceback)
      if ok and vim.v.errmsg ~= '' then
        ok, problem = false, vim.v.errmsg
      end
      report(ok and 'passed' or 'failed', name, not ok and problem .. '\n' .. vim.inspect(editor.messages) or nil)
    end)
  end
  editor.reset()
end

local ok, problem = xpcall(run_all, debug.traceback)
if not ok then
  report('failed', 'loading the tests', problem)
end
local skipped = counts.skipped > 0 and (', %d skipped'):format(counts.skipped) or ''
io.stdout:write(('%d passed, %d failed%s\n'):format(counts.passed, counts.failed, skipped))
vim.cmd((counts.failed > 0 or counts.passed == 0) and 'cquit' or 'qall!')
