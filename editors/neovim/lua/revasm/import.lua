-- `revasm import`, with the translation in a new buffer that is not saved yet.

local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

--- `model.rasm`, or `model-2.rasm` and so on where that would be mistaken for something else.
local function free_name(model)
  local stem = vim.fn.fnamemodify(model, ':r')
  local name, number = stem .. '.rasm', 1
  while vim.uv.fs_stat(name) or vim.fn.bufexists(name) == 1 do
    number = number + 1
    name = ('%s-%d.rasm'):format(stem, number)
  end
  return name
end

local function command_line(buffer, paths)
  local command, models = { server.binary(), 'import' }, {}
  for _, path in ipairs(paths) do
    local absolute = vim.fn.fnamemodify(path, ':p')
    if vim.endswith(path:lower(), '.avalla') then
      vim.list_extend(command, { '--scenario', absolute })
    else
      table.insert(models, absolute)
    end
  end
  if #models == 0 and vim.endswith(vim.api.nvim_buf_get_name(buffer):lower(), '.asm') then
    if vim.bo[buffer].modified then
      task.fail('save the model first: it is imported from the file')
    end
    models = { vim.api.nvim_buf_get_name(buffer) }
  end
  if #models ~= 1 then
    task.fail('name one model: :Revasm import model.asm [scenario.avalla ...]')
  end
  return vim.list_extend(command, models), models[1]
end

---@param paths string[] a model, unless it is the buffer's file, and any scenarios
function M.import(buffer, paths)
  if server.missing() then
    task.fail(server.missing())
  end
  local command, model = command_line(buffer, paths)
  local result = task.await(function(done)
    local process = vim.system(command, { text = true }, done)
    return function()
      process:kill('sigterm')
    end
  end)
  if result.code ~= 0 then
    task.fail('the import failed\n' .. vim.trim(result.stderr))
  end
  vim.cmd.split({ free_name(model), magic = { file = false, bar = false } })
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(result.stdout, '\n', { trimempty = true }))
  if vim.trim(result.stderr) ~= '' then
    task.notify(vim.trim(result.stderr), vim.log.levels.WARN)
  end
end

return M
