local handle = require("busbar.handle")
local native = require("busbar.native")
local waits = require("busbar.waits")

---@class busbar.FaultOptions
---@field kind string `busbar list faults` names them all.
---@field id integer? Only requests to this id.
---@field fc integer? Only this function code.
---@field address integer? Only requests that cover this wire address.
---@field count integer? Stop after this many hits.
---@field after integer? Let this many matching requests pass first.
---@field every integer? Hit every Nth matching request.
---@field probability number? From 0 to 1, drawn from the seed.
---@field seconds number? Real seconds for which it stays armed.
---@field ms number? For `late` and `split`.
---@field code integer? For `exception`.
---@field bytes integer? For `noise` and `truncate`.
---@field where "before"|"after"|nil For `noise`.

---@class busbar.Fault
---@field number integer
---@field kind string
---@field hits integer
---@field active boolean Whether it can still hit anything.
local Fault = {}

---Disarms the fault. `hits` keeps its value.
function Fault:clear()
  native.act("fault.clear", self.number)
end

local fields = handle.state_fields("fault.state", "number", { "hits", "active" }, waits.note_stepwise_read)
local class = handle.class("a fault", "number", Fault, fields)

---@param scope "bus"|"device"
---@param name string
---@param options busbar.FaultOptions
---@return busbar.Fault
return function(scope, name, options)
  local state = native.act(scope .. ".fault", name, options)
  return setmetatable({ number = state.number, kind = state.kind }, class)
end
