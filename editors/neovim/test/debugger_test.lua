-- Registration with nvim-dap: against a stand-in, and against the real one when NVIM_DAP_DIR names it.

local test = ...
local editor = require('editor')
local equal, contains = editor.equal, editor.contains

local PROGRAM = 'input n: Nat\ndynamic x: Nat\nprogram\n  if x < n then\n    x := x + 1\n  end\nend'

local function with_stand_in(body)
  return function()
    local dap = { adapters = {}, configurations = {}, listeners = { after = vim.defaulttable() } }
    package.loaded.dap = dap
    local ok, problem = xpcall(body, debug.traceback, dap)
    package.loaded.dap = nil
    assert(ok, problem)
  end
end

test('without nvim-dap, :Revasm debug says what it needs', function()
  editor.open(PROGRAM)
  contains(editor.revasm('debug'), 'needs nvim-dap')
end)

test('the registered adapter answers, and inputs are asked for before a launch', with_stand_in(function(dap)
  editor.open(PROGRAM)
  equal(dap.configurations.revasm[1].program, '${file}')
  local adapter, launched
  function dap.run(config)
    dap.adapters[config.type](function(resolved)
      adapter = resolved
      adapter.enrich_config(config, function(enriched)
        launched = enriched
      end)
    end)
  end
  editor.answers = { '4' }
  editor.revasm('debug --seed 7')
  editor.eventually('the launch', function()
    return launched
  end)
  equal({ launched.program, launched.set, launched.seed }, { vim.api.nvim_buf_get_name(0), { n = '4' }, 7 })

  local request = vim.json.encode({ seq = 1, type = 'request', command = 'initialize' })
  local stdin = ('Content-Length: %d\r\n\r\n%s'):format(#request, request)
  local result = vim.system({ adapter.command, unpack(adapter.args) }, { stdin = stdin }):wait()
  contains(result.stdout, '"supportsStepBack":true')
end))

test("the user's own nvim-dap configuration is kept", with_stand_in(function(dap)
  dap.adapters.revasm, dap.configurations.revasm = 'mine', { 'mine' }
  editor.open(PROGRAM)
  equal({ dap.adapters.revasm, dap.configurations.revasm }, { 'mine', { 'mine' } })
end))

test('an external is prompted for, again after a refused answer', with_stand_in(function(dap)
  editor.open(PROGRAM)
  local sent, session = {}, {}
  function session.request(_, command, arguments, done)
    table.insert(sent, { command, arguments.location, arguments.value })
    done(arguments.value == 'maybe' and { message = 'not a Bool' } or nil)
  end
  editor.answers = { 'maybe', 'true' }
  dap.listeners.after['event_revasm/ask'].revasm(session, { location = 'e(1)', type = 'Bool' })
  editor.eventually('two answers', function()
    return #sent == 2
  end)
  equal(sent, { { 'revasm/answer', 'e(1)', 'maybe' }, { 'revasm/answer', 'e(1)', 'true' } })
  equal(editor.prompts, { 'e(1): Bool = ', 'Refused: not a Bool. e(1): Bool = ' })
end))

test('nvim-dap runs to a breakpoint, steps back and reverses (NVIM_DAP_DIR)', vim.env.NVIM_DAP_DIR and function()
  vim.cmd.packadd('nvim-dap')
  editor.open(PROGRAM)
  local dap = require('dap')
  local function stops_at(step, action)
    action()
    editor.eventually('step ' .. step, function()
      local session = dap.session()
      local frame = session and session.stopped_thread_id and session.current_frame
      return frame and frame.name:find('step ' .. step .. ' ', 1, true)
    end)
  end
  editor.go_to('x :=')
  dap.set_breakpoint('x = 5')
  stops_at(0, function()
    editor.revasm('debug n=9')
  end)
  stops_at(5, dap.continue)
  stops_at(4, dap.step_back)
  stops_at(0, dap.reverse_continue)
  dap.terminate()
  editor.eventually('the session to end', function()
    return not dap.session()
  end)
end)
