-- `:Revasm` and its subcommands.

local arguments = require('revasm.arguments')
local checks = require('revasm.checks')
local dap = require('revasm.dap')
local explore = require('revasm.explore')
local import = require('revasm.import')
local rewrite = require('revasm.rewrite')
local server = require('revasm.server')
local stepper = require('revasm.stepper')
local task = require('revasm.task')

local M = {}

local COMPLETION_TIMEOUT_MS = 500

local function source_buffer()
  return vim.b.revasm_source or vim.api.nvim_get_current_buf()
end

--- Completion cannot wait for a task.
local function outline_now()
  local buffer = source_buffer()
  local client = vim.lsp.get_clients({ bufnr = buffer, name = 'revasm' })[1]
  local params = { uri = vim.uri_from_bufnr(buffer) }
  local response = client and client:request_sync('revasm/outline', params, COMPLETION_TIMEOUT_MS, buffer)
  return response and response.result or { inputs = {}, externals = {}, tests = {} }
end

local function with_options(action, allowed)
  return {
    execute = function(buffer, text)
      local options = arguments.options(text, allowed)
      server.client(buffer)
      action(buffer, options)
    end,
    complete = function()
      if vim.list_contains(allowed, 'all') then
        return { 'all' }
      end
      local outline = outline_now()
      local words = vim.tbl_map(function(symbol)
        return symbol.name .. '='
      end, vim.list_extend(outline.inputs, outline.externals))
      return vim.list_extend(words, vim.tbl_filter(function(word)
        return vim.startswith(word, '--')
      end, allowed))
    end,
  }
end

local function with_one_of(words, action)
  return {
    execute = function(buffer, text)
      if text ~= '' and not vim.list_contains(words, text) then
        task.fail(('unexpected `%s`. See :help :Revasm'):format(text))
      end
      action(buffer, text ~= '' and text or words[1])
    end,
    complete = function()
      return words
    end,
  }
end

local SUBCOMMANDS = {
  reversify = with_one_of({ 'lean', 'theorem' }, rewrite.apply),
  strip = with_one_of({}, function(buffer)
    rewrite.apply(buffer, 'strip')
  end),
  ['green-light'] = with_one_of({}, checks.green_light),
  run = with_options(stepper.run, { '--seed', '--steps' }),
  step = with_options(stepper.step, { '--seed', 'count' }),
  back = with_options(stepper.back, { 'count', 'all' }),
  verify = with_options(checks.verify, { '--seed', '--steps' }),
  explore = with_options(explore.explore, { '--steps', '--deadlock' }),
  ['debug-counterexample'] = { execute = explore.debug },
  ['add-counterexample'] = { execute = explore.add_test },
  debug = with_options(dap.debug, { '--seed' }),
  test = {
    execute = function(buffer, name)
      checks.test(buffer, name ~= '' and name or nil)
    end,
    complete = function()
      return vim.tbl_map(function(test)
        return test.name
      end, outline_now().tests)
    end,
  },
  import = {
    execute = function(buffer, text)
      import.import(buffer, arguments.split_paths(text))
    end,
    complete = function(lead)
      return vim.tbl_map(vim.fn.fnameescape, vim.fn.getcompletion(lead, 'file'))
    end,
    filters_itself = true,
  },
  -- It must not queue behind the run that it is to cancel.
  stop = { at_once = stepper.stop },
}

local function names()
  local result = vim.tbl_keys(SUBCOMMANDS)
  table.sort(result)
  return result
end

function M.dispatch(name, text, buffer)
  local subcommand = SUBCOMMANDS[name]
  if subcommand and subcommand.at_once then
    return subcommand.at_once()
  end
  task.spawn(function()
    if not subcommand then
      task.fail(('there is no :Revasm %s. Try %s'):format(name, table.concat(names(), ', ')))
    end
    subcommand.execute(buffer, text)
  end)
end

function M.execute(line)
  local name, text = vim.trim(line):match('^(%S*)%s*(.*)$')
  M.dispatch(name, text, source_buffer())
end

---@param lead string the word being completed
---@param line string the command line up to the cursor
function M.complete(lead, line)
  local name = line:match('R%a*%s+(%S+)%s')
  local subcommand = SUBCOMMANDS[name] or {}
  local words = not name and names() or subcommand.complete and subcommand.complete(lead) or {}
  return vim.tbl_filter(function(word)
    return subcommand.filters_itself or vim.startswith(word, lead)
  end, words)
end

return M
