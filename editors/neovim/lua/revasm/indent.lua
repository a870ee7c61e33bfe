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

local OPENS = set('if do seq par rule program inverse ( [ {')
local CLOSES = set('end ) ] }')
local CONTINUES = set('else elseif then')
-- These stand only at the top level, so no block above one is still open.
local DECLARES = set('machine input static derived dynamic external enum invariant rule program inverse')
-- A term cannot end with one of these, so an `of` after one is a name.
local NEEDS_OPERAND = set([[case = ≔ < > ≠ ≤ ≥ + - − * × / ^ . , ; | ∥ ‖ ( [ { ∧ ∨ ¬ ⇒ ∈ ∉ ∪ ∩
  and or not implies in notin div mod union intersect if then elseif else do with holds]])
local UNFINISHED = set('= ≔ : and or implies with holds ∧ ∨ ⇒')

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

local function starts_test(line)
  return line[1] == 'test' and line[2] == '"'
end

--- Whether a token opens a block. The words that are not reserved do so only in their place.
---@param outer string? the token that opened the block around it
local function opens(line, index, outer)
  local token = line[index]
  if token == 'of' then
    return vim.list_contains(vim.list_slice(line, 1, index), 'case') and not NEEDS_OPERAND[line[index - 1]]
  elseif token == 'init' then
    return outer == nil
  elseif token == 'exec' then
    return index == 1 and outer == 'test'
  end
  return OPENS[token] or (index == 1 and starts_test(line))
end

--- Whether a line that stands directly in a `case` begins an arm. `when := 1` does not.
local function starts_arm(line)
  local sign = vim.iter(line):find(function(token)
    return token == 'then' or token == ':' or token == '≔'
  end)
  return line[1] == 'else' or (line[1] == 'when' and (sign == nil or sign == 'then'))
end

--- The innermost block that is still open above `row`.
---@return {row: integer, token: string}?
local function open_block(row)
  local lines, first = {}, row
  while first > 1 do
    first = first - 1
    lines[first] = tokens(first)
    if DECLARES[lines[first][1]] or starts_test(lines[first]) then
      break
    end
  end
  local open = {}
  for above = first, row - 1 do
    for index, token in ipairs(lines[above]) do
      if CLOSES[token] then
        table.remove(open)
      elseif opens(lines[above], index, open[#open] and open[#open].token) then
        table.insert(open, { row = above, token = token })
      end
    end
  end
  return open[#open]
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
  local line = tokens(row)
  if DECLARES[line[1]] or starts_test(line) then
    return 0
  end
  local levels = continued_row(row) and 1 or 0
  local block = open_block(row)
  if not block then
    return CLOSES[line[1]] and 0 or levels * vim.fn.shiftwidth()
  end
  -- The `do` of a long `forall` stands on a later line than the rule's start.
  while block.token == 'do' and continued_row(block.row) do
    block.row = continued_row(block.row)
  end
  if block.token == 'of' and not CLOSES[line[1]] then
    levels = starts_arm(line) and 1 or levels + 2
  elseif CLOSES[line[1]] or CONTINUES[line[1]] then
    levels = 0
  else
    levels = levels + 1
  end
  return vim.fn.indent(block.row) + levels * vim.fn.shiftwidth()
end

return M
