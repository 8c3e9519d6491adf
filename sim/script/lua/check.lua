-- Checks on the arguments that never reach an action, and the wording of errors.
local native = require("busbar.native")

local check = {}

local LONGEST_SECONDS = 36525 * 86400

---@param value any
---@return string
local function shown(value)
  if type(value) == "string" then
    return "'" .. value:sub(1, 80) .. "'"
  end
  return (type(value) == "table" or type(value) == "function") and "a " .. type(value) or tostring(value)
end

---@param value any
---@param wanted type
---@param what string
function check.type(value, wanted, what)
  if type(value) ~= wanted then
    native.complain(("%s: expected a %s, not %s"):format(what, wanted, shown(value)))
  end
end

---A string that holds a number counts, because `sim.args` are strings.
---@param value any Seconds.
---@param what string
---@return integer nanoseconds
function check.duration(value, what)
  local seconds = tonumber(value)
  if not (seconds and seconds >= 0 and seconds <= LONGEST_SECONDS) then
    native.complain(("%s: expected seconds from 0 to %d, not %s"):format(what, LONGEST_SECONDS, shown(value)))
  end
  local whole = math.floor(seconds)
  return whole * 1000000000 + math.floor((seconds - whole) * 1e9 + 0.5)
end

---@param options any
---@param what string
---@return table copy
function check.options(options, what)
  local copy = {}
  if options ~= nil then
    check.type(options, "table", what)
    for key, value in pairs(options) do
      copy[key] = value
    end
  end
  return copy
end

---Raises an error if `key` looks like a slip for a key of one of the tables. Any other key is the user's own.
---@param what string
---@param key any
---@param ... table
function check.spelling(what, key, ...)
  local names = {}
  for _, known in ipairs({ ... }) do
    for name in pairs(known) do
      names[#names + 1] = name
    end
  end
  table.sort(names)
  local meant = type(key) == "string" and native.near_miss(key, names)
  if meant then
    native.complain(("%s has no '%s'; did you mean '%s'?"):format(what, key, meant))
  end
end

---A mistake in a call gets its line alone. Any other error also gets a traceback of the user's code.
---@param problem any
---@param thread thread In which it was raised, with its stack intact.
---@return string
function check.describe_error(problem, thread)
  if native.is_complaint(problem) then
    return problem
  end
  local ok, message = pcall(tostring, problem)
  message = ok and message or "an error object"
  if not message:find("^[^\n]-:%d+: ") then
    message = native.locate(thread) .. message
  end
  local lines = { message }
  for line in debug.traceback(thread):gmatch("[^\n]+") do
    if not (line:find("[busbar]", 1, true) or line:find("'xpcall'") or line:find("tail calls")) then
      lines[#lines + 1] = line
    end
  end
  return table.concat(lines, "\n")
end

return check
