-- Indentation while typing, which has to work on text that does not parse yet.
-- A line is indented one level past the line that opened the innermost block still open.

local M = {}

local function set(words)
  local result = {}
  for word in words:gmatch('%S+') do
    result[word] = true
  end
  return result
end

local OPENS = set('if do seq par rule init program inverse ( [ {')
local CLOSES = set('end ) ] }')
local CONTINUES = set('else elseif then')
-- These stand only at the top level, so the search for an opener can stop at one.
local DECLARES = set('machine input static derived dynamic external enum invariant')
local UNFINISHED = set('= ≔ and or implies with holds ∧ ∨')

local function in_block_comment(row, column)
  local name = vim.fn.synIDattr(vim.fn.synID(row, column, false), 'name')
  return name == 'revasmComment' and not vim.fn.getline(row):find('^/[*/]', column)
end

--- The words and signs of a line, without its strings and comments.
local function tokens(row)
  local line = vim.fn.getline(row)
  local at = line:find('%S') or #line + 1
  if at <= #line and in_block_comment(row, at) then
    at = select(2, line:find('*/', at, true)) or #line
    at = at + 1
  end
  local found = {}
  while at <= #line do
    local token = line:match('^[%w_]+', at) or line:match('^/[/*]', at) or line:match('^.[\128-\191]*', at)
    local last = at + #token - 1
    if token == '//' then
      break
    elseif token == '/*' then
      last = select(2, line:find('*/', last + 1, true)) or #line
    elseif token == '"' then
      repeat
        last = line:find('["\\]', last + 1) or #line
        local escaped = line:sub(last, last) == '\\'
        last = last + (escaped and 1 or 0)
      until not escaped or last >= #line
      table.insert(found, token)
    elseif #token > 1 and token:find('^[%w_]') then
      -- A keyword's letters can be part of a longer name, as in `endκ`.
      local joined = vim.fn.charclass(vim.fn.strcharpart(line:sub(last + 1), 0, 1)) == 2
        or (at > 1 and vim.fn.charclass(line:sub(1, at - 1):match('[^\128-\191][\128-\191]*$')) == 2)
      table.insert(found, joined and 'name' or token)
    elseif not token:find('^%s') then
      table.insert(found, token)
    end
    at = last + 1
  end
  return found
end

local function opens(line, index)
  return OPENS[line[index]] or (index == 1 and line[1] == 'test' and line[2] == '"')
end

--- The row on which the innermost block that is still open above `row` begins.
local function opener_row(row)
  local depth = 0
  for above = row - 1, 1, -1 do
    local line = tokens(above)
    for index = #line, 1, -1 do
      if CLOSES[line[index]] then
        depth = depth + 1
      elseif opens(line, index) then
        if depth == 0 then
          return above
        end
        depth = depth - 1
      end
    end
    if DECLARES[line[1]] then
      return nil
    end
  end
end

--- If a term goes on in `row`, the row that it goes on from.
local function continued_row(row)
  local first = tokens(row)[1]
  for above = row - 1, 1, -1 do
    local line = tokens(above)
    if #line > 0 then
      return (UNFINISHED[line[#line]] or UNFINISHED[first]) and above or nil
    end
  end
end

---@param row integer counted from 1
---@return integer columns -1 keeps the present indentation
function M.of_line(row)
  local start = vim.fn.getline(row):find('%S')
  if start and in_block_comment(row, start) then
    return -1
  end
  local first = tokens(row)[1]
  if DECLARES[first] then
    return 0
  end
  local opener = opener_row(row)
  -- The `do` of a long `forall` stands on a later line than the rule's start.
  while opener and vim.list_contains(tokens(opener), 'do') and continued_row(opener) do
    opener = continued_row(opener)
  end
  if CLOSES[first] or CONTINUES[first] then
    return opener and vim.fn.indent(opener) or 0
  end
  local indent = opener and vim.fn.indent(opener) + vim.fn.shiftwidth() or 0
  return continued_row(row) and indent + vim.fn.shiftwidth() or indent
end

return M
