-- Reversifying and stripping, as edits that one `u` takes back.

local server = require('revasm.server')
local task = require('revasm.task')

local M = {}

---@param action 'lean'|'theorem'|'strip'
function M.apply(buffer, action)
  local client = server.client(buffer)
  local tick = vim.b[buffer].changedtick
  local result = server.request(buffer, 'revasm/rewrite', { uri = vim.uri_from_bufnr(buffer), action = action })
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].changedtick ~= tick then
    task.fail('the buffer changed meanwhile, so nothing was rewritten')
  elseif #result.edits == 0 then
    task.notify(action == 'strip' and 'there is no bookkeeping to remove' or 'the program is already reversified')
  else
    -- Setting 'undolevels' closes the undo block, so `u` does not also take back earlier typing.
    vim.api.nvim_buf_call(buffer, function()
      vim.cmd('let &l:undolevels = &l:undolevels')
    end)
    vim.lsp.util.apply_text_edits(result.edits, buffer, client.offset_encoding)
  end
end

return M
