-- Handles: the tables through which a scenario reaches buses, sources, devices and faults.
local check = require("busbar.check")
local native = require("busbar.native")

local handle = {}

---Makes the metatable for one kind of handle.
---@param what string Such as "a device", for messages.
---@param key string The field that names it to an action.
---@param methods table<string, function>
---@param fields table<string, fun(self: table): any> Read afresh each time.
---@return metatable
function handle.class(what, key, methods, fields)
  local class = { __key = key }
  local guarded = {}
  for name, method in pairs(methods) do
    guarded[name] = function(self, ...)
      if getmetatable(self) ~= class then
        native.complain(("call %s on %s with a colon, as in x:%s(...)"):format(name, what, name))
      end
      return method(self, ...)
    end
  end
  function class.__index(self, name)
    if fields[name] then
      return fields[name](self)
    end
    return guarded[name] or check.spelling(what, name, methods, fields)
  end
  function class.__newindex(self, name, value)
    if fields[name] then
      native.complain(("'%s' of %s is read-only"):format(name, what))
    end
    rawset(self, name, value)
  end
  function class.__tostring(self)
    return tostring(self[key])
  end
  function class.__concat(a, b)
    return tostring(a) .. tostring(b)
  end
  return class
end

---Fields that are members of the result of a state action.
---@param action string
---@param key string
---@param names string[]
---@param note function Called at each read.
---@return table<string, fun(self: table): any>
function handle.state_fields(action, key, names, note)
  local fields = {}
  for _, name in ipairs(names) do
    fields[name] = function(self)
      note()
      return native.act(action, self[key])[name]
    end
  end
  return fields
end

return handle
