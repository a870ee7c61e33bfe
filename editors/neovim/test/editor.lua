-- What a user does and sees, for the tests.

local M = { messages = {}, prompts = {}, answers = {} }

local TIMEOUT_MS = 60000

M.examples = vim.fs.normalize(vim.env.REVASM_TESTS .. '/../../../examples')
M.samples = vim.fs.normalize(vim.env.REVASM_TESTS .. '/../../samples')

vim.o.columns, vim.o.lines, vim.o.report, vim.o.showmode = 120, 40, 100000, false
vim.opt.shortmess:append('FW')

function vim.notify(message)
  table.insert(M.messages, message)
end

function vim.deprecate(name)
  vim.v.errmsg = name .. ' is deprecated'
end

function vim.ui.input(options, done)
  table.insert(M.prompts, options.prompt)
  done(table.remove(M.answers, 1))
end

function M.reset()
  vim.cmd('Revasm stop')
  -- Not wiped out: Neovim 0.12 fails if its own refresh of such a buffer's lenses is already queued.
  vim.cmd('silent! only | silent! %bdelete!')
  M.messages, M.prompts, M.answers = {}, {}, {}
  vim.v.errmsg = ''
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s\ngot %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.contains(text, part)
  if not (text or ''):find(part, 1, true) then
    error(('expected %s in %s'):format(vim.inspect(part), vim.inspect(text)), 2)
  end
end

--- Waits for `probe` to return something, and returns that.
function M.eventually(what, probe)
  local found
  vim.wait(TIMEOUT_MS, function()
    found = probe()
    return found and true or false
  end, 10)
  return found or error('waited in vain for ' .. what, 2)
end

--- Writes a file into a new folder, whose name has a space and an accent.
function M.write(name, text)
  local path = vim.fs.joinpath(vim.fn.tempname() .. ' é', name)
  vim.fn.mkdir(vim.fs.dirname(path))
  vim.fn.writefile(vim.split(text, '\n', { trimempty = true }), path)
  return path
end

function M.client()
  return M.eventually('the language server', function()
    return vim.lsp.get_clients({ bufnr = 0, name = 'revasm' })[1]
  end)
end

function M.open(text)
  vim.cmd.edit(vim.fn.fnameescape(M.write('machine.rasm', text)))
  M.client()
end

function M.open_copy(path)
  M.open(table.concat(vim.fn.readfile(path), '\n'))
end

function M.open_example(name)
  M.open_copy(('%s/%s.rasm'):format(M.examples, name))
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), '\n')
end

--- Moves the cursor to the first match of a Vim pattern.
function M.go_to(pattern)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search(pattern, 'c') > 0, pattern .. ' is not in the buffer')
end

function M.type(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mtx', false)
end

--- Waits until the plugin has nothing left to do or to say.
function M.settle()
  M.eventually('the command to finish', function()
    return not require('revasm.task').busy()
  end)
  local flushed = false
  vim.schedule(function()
    flushed = true
  end)
  M.eventually('its messages', function()
    return flushed
  end)
end

--- Gives `:Revasm ...` and returns its last message.
function M.revasm(arguments)
  M.messages = {}
  vim.cmd('Revasm ' .. arguments)
  M.settle()
  return M.messages[#M.messages]
end

function M.state_buffer()
  return vim.iter(vim.api.nvim_list_wins()):map(vim.api.nvim_win_get_buf):find(function(buffer)
    return vim.bo[buffer].filetype == 'revasm-state'
  end)
end

--- The state window as it looks, less the padding: `● x = 1  was 0`.
function M.state()
  local buffer = assert(M.state_buffer(), 'there is no state window')
  local lines = vim.split(M.text(buffer):gsub(' +', ' '), '\n')
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true, type = 'sign' })) do
    local row, details = mark[2] + 1, mark[4]
    lines[row] = ('%s%s %s'):format(details.sign_text, lines[row], details.virt_text[1][1])
  end
  return vim.tbl_filter(function(line)
    return line ~= ''
  end, lines)
end

--- Picks the entry with this text the next time that the user is offered a list.
function M.will_select(title)
  function vim.ui.select(items, options, done)
    local titles = vim.tbl_map(options.format_item, items)
    for index, item in ipairs(items) do
      if titles[index]:find(title) then
        return done(item, index)
      end
    end
    error(('%s is not among %s'):format(title, vim.inspect(titles)))
  end
end

return M
