-- Checking every run, and debugging or keeping a counterexample.

local checks = require('revasm.checks')
local dap = require('revasm.dap')
local inputs = require('revasm.inputs')
local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

local VERDICTS = vim.api.nvim_create_namespace('revasm.verdicts')
local REPORT_NAME = 'revasm://explore'

local searches = 0

local function highlight(holds)
  return holds == nil and 'DiagnosticWarn' or holds and 'DiagnosticOk' or 'DiagnosticError'
end

--- The server gives the verdicts as inlay hints too, but those are off by default.
local function show_verdicts(buffer, verdicts)
  local function clear()
    vim.api.nvim_buf_clear_namespace(buffer, VERDICTS, 0, -1)
  end
  clear()
  if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    return
  end
  for _, verdict in ipairs(verdicts) do
    local text = { { verdict.label, highlight(verdict.holds) } }
    vim.api.nvim_buf_set_extmark(buffer, VERDICTS, verdict.range['end'].line, 0, { virt_text = text })
  end
  local group = vim.api.nvim_create_augroup('revasm.verdicts.' .. buffer, {})
  local events = { 'TextChanged', 'TextChangedI' }
  vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, once = true, callback = clear })
end

--- Shows the tables of the runs below, and leaves the cursor where it is. With no text, it closes them.
local function show_runs(source, text)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_get_name(buffer) == REPORT_NAME then
      vim.api.nvim_buf_delete(buffer, { force = true })
    end
  end
  if not text then
    return
  end
  local buffer, lines = vim.api.nvim_create_buf(false, true), vim.split(vim.trim(text), '\n')
  vim.api.nvim_buf_set_name(buffer, REPORT_NAME)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable, vim.bo[buffer].bufhidden = false, 'wipe'
  vim.b[buffer].revasm_source = source
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, desc = 'Close the report' })
  local height = math.max(1, math.min(#lines, math.floor(vim.o.lines / 3)))
  vim.api.nvim_open_win(buffer, false, { split = 'below', win = -1, height = height })
end

---@param options revasm.Options
function M.explore(buffer, options)
  inputs.complete(buffer, options.set)
  local argument = vim.tbl_extend('error', inputs.argument(buffer, options), { deadlock = options.deadlock })
  searches = searches + 1
  local version = vim.b[buffer].changedtick
  local result = server.request(buffer, 'workspace/executeCommand', {
    command = 'revasm.explore',
    arguments = { argument },
    workDoneToken = 'revasm/explore/' .. searches,
  })
  -- The places are those of the text that was searched.
  local verdicts = vim.b[buffer].changedtick == version and result.verdicts or {}
  show_verdicts(buffer, verdicts)
  local failures = vim.tbl_filter(function(verdict)
    return verdict.holds == false
  end, verdicts)
  checks.list(buffer, 'revasm explore', failures)
  show_runs(buffer, (result.run or result.explanations) and result.text)
  require('revasm.lenses').refresh(buffer)
  local is_good = result.status == 'holds' or result.status == 'limit'
  task.notify(result.summary, is_good and vim.log.levels.INFO or vim.log.levels.WARN)
end

local function execute(buffer, command, property)
  local name = property ~= '' and property or nil
  return server.execute(buffer, command, { uri = vim.uri_from_bufnr(buffer), name = name })
end

---@param property string the name of one, or '' for the first counterexample
function M.debug(buffer, property)
  dap.debug(buffer, execute(buffer, 'revasm.counterexample', property))
end

function M.add_test(buffer, property)
  execute(buffer, 'revasm.addCounterexample', property)
  task.notify('the counterexample is now the last test')
end

return M
