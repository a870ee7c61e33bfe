-- The split that shows a state. There is one, for the run that moved last.

local M = {}

local WIDTH = 48
local KEYS = { s = 'step', b = 'back', r = 'run', B = 'back all' }

local namespace = vim.api.nvim_create_namespace('revasm.state')
local buffer ---@type integer?

local function create_buffer(on_close)
  buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'revasm://state')
  vim.bo[buffer].bufhidden = 'wipe'
  for key, command in pairs(KEYS) do
    local counted = command == 'step' or command == 'back'
    vim.keymap.set('n', key, function()
      vim.cmd.Revasm(counted and command .. ' ' .. vim.v.count1 or command)
    end, { buffer = buffer, nowait = true, desc = ':Revasm ' .. command })
  end
  vim.keymap.set('n', 'q', '<Cmd>Revasm stop<CR>', { buffer = buffer, nowait = true, desc = ':Revasm stop' })
  vim.api.nvim_create_autocmd('BufWipeout', { buffer = buffer, callback = on_close })
  vim.bo[buffer].filetype = 'revasm-state'
end

local function open_window()
  local width = math.min(WIDTH, math.floor(vim.o.columns / 2))
  local window = vim.api.nvim_open_win(buffer, false, { split = 'right', win = -1, width = width, style = 'minimal' })
  local options = vim.wo[window][0]
  options.signcolumn, options.winfixwidth = 'yes', true
  options.wrap, options.linebreak, options.breakindent = true, true, true
  options.winbar = '%#RevasmNote#  s step  b back  B state 0  r run  q close'
end

local function mark(row, line)
  if line.highlight then
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, { end_col = #line.text, hl_group = line.highlight })
  elseif line.changed then
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, line.changed, {
      end_col = #line.text,
      hl_group = 'RevasmChanged',
      sign_text = '●',
      sign_hl_group = 'RevasmChangedSign',
      virt_text = { { ' ' .. line.note, 'RevasmNote' } },
    })
  end
end

--- Shows `lines`, and leaves the cursor in the window where it is.
---@param source integer the buffer of the program, to which commands given in the window apply
---@param lines revasm.Line[]
---@param on_close fun()
function M.show(source, lines, on_close)
  if not (buffer and vim.api.nvim_buf_is_valid(buffer)) then
    create_buffer(on_close)
  end
  if vim.fn.bufwinid(buffer) == -1 then
    open_window()
  end
  vim.b[buffer].revasm_source = source
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.tbl_map(function(line)
    return line.text
  end, lines))
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for index, line in ipairs(lines) do
    mark(index - 1, line)
  end
  local file = vim.fs.basename(vim.api.nvim_buf_get_name(source))
  vim.api.nvim_buf_set_extmark(buffer, namespace, 0, 0, { virt_text = { { ' ' .. file, 'RevasmNote' } } })
end

function M.close()
  if buffer and vim.api.nvim_buf_is_valid(buffer) then
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
end

return M
