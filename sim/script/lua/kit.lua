-- What the shipped scenarios share: `local kit = require("busbar.kit")`.
local native = require("busbar.native")
local sim = require("busbar.sim")

local kit = {}

---Every switch of the run. If there is none, an ASCO Group 5 is added.
---@param options busbar.SwitchOptions? Applied to each.
---@return busbar.Device[]
function kit.switches(options)
  local switches = {}
  for _, device in ipairs(sim.devices) do
    if device.kind == "switch" then
      switches[#switches + 1] = device
    end
  end
  switches[1] = switches[1] or sim.bus:add("asco-group5")
  for _, switch in ipairs(switches) do
    switch:configure(options)
  end
  return switches
end

---Waits until a field has the same value on every switch.
---@param switches busbar.Device[]
---@param field "position"|"state"
---@param value string
---@param seconds number? Plant time for each switch; an hour by default.
function kit.wait_all(switches, field, value, seconds)
  for _, switch in ipairs(switches) do
    sim.wait_until(function()
      return switch[field] == value
    end, seconds or 3600)
  end
end

---Fails the utility until the load has been on the generator for five seconds, and waits for all to settle.
---@param switches busbar.Device[]
function kit.short_outage(switches)
  sim.utility:fail()
  kit.wait_all(switches, "position", "emergency")
  sim.sleep(5)
  sim.utility:restore()
  kit.wait_all(switches, "state", "on_normal")
end

---Whether every switch's event log has lost its oldest entry.
---@param switches busbar.Device[]
---@return boolean
function kit.logs_have_wrapped(switches)
  for _, switch in ipairs(switches) do
    local oldest = switch:events()[1]
    if not oldest or oldest.number == 1 then
      return false
    end
  end
  return true
end

---Like `assert`, for a verdict that needs no traceback.
---@param condition any
---@param message string
function kit.expect(condition, message)
  if not condition then
    native.complain(message)
  end
end

---Whether any master has sent a request so far.
---@return boolean
function kit.is_polled()
  return #sim.bus:requests({ limit = 1 }) > 0
end

---A number from `--set NAME=VALUE`.
---@param name string
---@param default number
---@return number
function kit.number(name, default)
  local typed = sim.args[name]
  local number = tonumber(typed or default)
  if not number or number < 0 then
    native.complain(("--set %s: expected a number of 0 or more, not '%s'"):format(name, typed))
  end
  return number
end

return kit
