-- The words after `:Revasm run` and its like: `n=9 xs=[1, 2] --seed 3`.

local task = require('revasm.task')

local M = {}

local NESTING = { ['('] = 1, ['['] = 1, ['{'] = 1, [')'] = -1, [']'] = -1, ['}'] = -1 }

--- Splits at spaces, except those inside brackets or strings, so that terms need no quoting.
function M.split(text)
  local words, word = {}, ''
  local depth, quoted, escaped = 0, false, false
  for char in (text .. ' '):gmatch('.') do
    if quoted then
      quoted, escaped = escaped or char ~= '"', not escaped and char == '\\'
    else
      quoted, depth = char == '"', depth + (NESTING[char] or 0)
    end
    if quoted or depth > 0 or not char:find('%s') then
      word = word .. char
    elseif word ~= '' then
      table.insert(words, word)
      word = ''
    end
  end
  if word ~= '' then
    task.fail('a bracket or a string is not closed in ' .. vim.trim(word))
  end
  return words
end

--- Splits at spaces that are not escaped with a backslash, as Ex commands do with file names.
function M.split_paths(text)
  local paths = {}
  for path in text:gsub('\\ ', '\0'):gmatch('%S+') do
    table.insert(paths, (path:gsub('%z', '\\ ')))
  end
  return vim.tbl_map(vim.fn.expandcmd, paths)
end

local function natural(text)
  local digits = text and text:gsub('_', '')
  -- Longer numbers do not survive Neovim's JSON encoder.
  return digits and digits:find('^%d+$') and #digits <= 14 and tonumber(digits) or nil
end

---@class revasm.Options
---@field set table<string, string>
---@field seed integer?
---@field steps integer?
---@field deadlock boolean?
---@field replay table? for the debugger
---@field count integer|'all'|nil

---@param allowed string[] which of `--seed`, `--steps`, `--deadlock`, `count` and `all` the command takes
---@return revasm.Options
function M.options(text, allowed)
  local options = { set = {} }
  local words = vim.iter(M.split(text))
  for word in words do
    local name, term = word:match('^([^=-][^=]*)=(.+)$')
    if name then
      options.set[name] = term
    elseif word == '--deadlock' and vim.list_contains(allowed, word) then
      options.deadlock = true
    elseif vim.startswith(word, '--') and vim.list_contains(allowed, word) then
      options[word:sub(3)] = natural(words:next()) or task.fail(word .. ' takes a whole number of up to 14 digits')
    elseif natural(word) and vim.list_contains(allowed, 'count') then
      options.count = natural(word)
    elseif word == 'all' and vim.list_contains(allowed, 'all') then
      options.count = word
    else
      task.fail(('unexpected `%s`. See :help :Revasm'):format(word))
    end
  end
  return options
end

return M
