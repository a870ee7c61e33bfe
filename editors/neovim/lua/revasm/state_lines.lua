-- A state as lines of text, with what changed since the state shown before it.

local M = {}

-- Of one function. Changed locations are counted apart, so that a change is seen wherever it is.
local MAX_LOCATIONS = 100
local MAX_ALIGNED_WIDTH = 24

local function grouped(number)
  return (('%d'):format(number):reverse():gsub('(%d%d%d)', '%1,'):reverse():gsub('^,', ''))
end

local function approximation(value)
  local sign, numerator, denominator = value:match('^(-?)(%d+)/(%d+)$')
  if not sign or #numerator + #denominator <= 4 then
    return ''
  end
  -- Either part alone may be too large for a float.
  local ratio = tonumber('0.' .. numerator) / tonumber('0.' .. denominator) * 10 ^ (#numerator - #denominator)
  return (ratio > 0 and ratio < math.huge) and (' ≈ %s%.6g'):format(sign, ratio) or ''
end

--- Variables come first, and `f(-1)`, `f(2)`, `f(10)` in that order.
local function sort_key(location)
  local key = location:gsub('(-?)(%d+)', function(sign, digits)
    if sign == '' then
      return ('1%05d%s'):format(#digits, digits)
    end
    return ('0%05d%s'):format(99999 - #digits, digits:gsub('%d', function(digit)
      return 9 - digit
    end))
  end)
  return (location:find('(', 1, true) and '1' or '0') .. key
end

local function sorted_locations(state, before)
  local keys = {}
  for _, each in ipairs({ state, before }) do
    for location in pairs(each) do
      keys[location] = keys[location] or sort_key(location)
    end
  end
  local locations = vim.tbl_keys(keys)
  table.sort(locations, function(a, b)
    return keys[a] < keys[b]
  end)
  return locations
end

---@class revasm.Line
---@field text string
---@field highlight string?
---@field changed integer? the byte at which a changed value starts
---@field note string?

---@return revasm.Line[]
local function heading(report)
  local step, status = 'Step ' .. grouped(report.steps), report.status
  if status == 'limit' then
    -- When stepping, that only means that the steps asked for were taken.
    status = not report.id and 'stopped at the limit of steps'
  elseif report.error and report.error.code == 'unanswered' then
    status = 'needs an answer'
  end
  local lines = { { text = status and step .. ' · ' .. status or step, highlight = 'RevasmHeading' } }
  for _, text in ipairs(report.error and vim.split(report.error.message, '\n') or {}) do
    table.insert(lines, { text = text, highlight = 'RevasmFailure' })
  end
  table.insert(lines, { text = '' })
  return lines
end

--- The locations to show, each function cut short by a count of what is left out.
---@return (string|integer)[]
local function abridge(state, before)
  local shown, symbol, counts, left_out = {}, nil, nil, 0
  local function close_function()
    if left_out > 0 then
      table.insert(shown, left_out)
    end
    counts, left_out = { [true] = 0, [false] = 0 }, 0
  end
  for _, location in ipairs(sorted_locations(state, before)) do
    if location:match('^[^(]*') ~= symbol then
      close_function()
      symbol = location:match('^[^(]*')
    end
    local changed = state[location] ~= before[location]
    counts[changed] = counts[changed] + 1
    if counts[changed] <= MAX_LOCATIONS then
      table.insert(shown, location)
    else
      left_out = left_out + 1
    end
  end
  close_function()
  return shown
end

---@param report table what `revasm run --json` prints
---@param earlier table? the report to compare with
---@return revasm.Line[]
function M.of(report, earlier)
  local state = report.state
  local before = earlier and earlier.state or state
  -- In a state that is cut short, a missing location need not hold its default.
  if earlier and (report.truncated or earlier.truncated) then
    before = {}
    for location, value in pairs(state) do
      before[location] = earlier.state[location] or value
    end
  end
  local lines, shown, width = heading(report), abridge(state, before), 0
  for _, location in ipairs(shown) do
    local own = type(location) == 'string' and vim.fn.strdisplaywidth(location) or 0
    width = own <= MAX_ALIGNED_WIDTH and math.max(width, own) or width
  end
  for _, location in ipairs(shown) do
    if type(location) == 'number' then
      table.insert(lines, { text = ('… %s more'):format(grouped(location)), highlight = 'RevasmNote' })
    else
      local value, old = state[location], before[location]
      local left = location .. (' '):rep(width - vim.fn.strdisplaywidth(location)) .. ' = '
      table.insert(lines, {
        text = left .. (value and value .. approximation(value) or '(default)'),
        changed = value ~= old and #left or nil,
        note = value ~= old and 'was ' .. (old or '(default)') or nil,
      })
    end
  end
  if report.truncated then
    table.insert(lines, { text = 'The state is too large to list in full.', highlight = 'RevasmNote' })
  end
  return lines
end

return M
