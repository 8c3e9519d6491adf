-- sim.define_model. The functions of its points stay here, and the C side gets the rest.
local buses = require("busbar.bus")
local check = require("busbar.check")
local native = require("busbar.native")

---@alias busbar.PointType
---| "bit" | "uint16" | "int16" | "uint32" | "int32" | "uint64" | "int64" | "float32" | "float64"
---| "string" | "array" | "reserved"

---@alias busbar.PointValue number|boolean|string|integer[]

---@class busbar.PointDefinition
---@field name string? Required, except for a reserved range.
---@field about string?
---@field unit string?
---@field table "holding"|"input"|"coil"|"discrete"|"none"|nil Holding by default.
---@field address integer? On the wire, from 0.
---@field register integer|string|nil In the 40001 style, in place of `table` and `address`.
---@field type busbar.PointType? uint16 by default.
---@field length integer? Registers of a string, an array or a reserved range.
---@field bit integer? One bit of the register, from 0.
---@field bits [integer, integer]? The first and last bits of a field.
---@field word_order "high_first"|"low_first"|nil
---@field scale number? The value is the raw number times this.
---@field range [number, number]? A write outside it gets exception 03.
---@field min number?
---@field max number?
---@field zero_is_off boolean? 0 is allowed besides the range.
---@field labels table<integer, string>? Names of values.
---@field access "r"|"rw"|"w"|"rw_single"|"rw_multiple"|"w_single"|"w_multiple"|nil
---@field command boolean? A write acts, so a repeated one acts twice.
---@field value busbar.PointValue? At the start.
---@field read (fun(device: busbar.Device): busbar.PointValue?)? Computes it; nil is an invalid reading.
---@field check (fun(device: busbar.Device, value: number): boolean|integer|nil, string?)? May refuse a write.
---@field write (fun(device: busbar.Device, value: any))? Reacts to a write.

---@class busbar.ModelDefinition
---@field name string For `bus:add`.
---@field title string?
---@field about string?
---@field functions integer[]? By default, those that its tables need.
---@field limits { read: integer?, write: integer?, frame: integer? }? Registers, registers and bytes.
---@field gaps "refuse"|"zero"|"ignore"|nil What an address with no point does.
---@field word_order "high_first"|"low_first"|nil
---@field inputs_mirror_holding boolean? FC 04 reads the holding registers.
---@field discretes_mirror_coils boolean? FC 02 reads the coils.
---@field response_ms number? Before each reply, under wire timing.
---@field points busbar.PointDefinition[]

local KINDS = { read = true, check = true, write = true }

local handles, indexed = {}, 0

---@param name string
---@return busbar.Device
local function device_named(name)
  while not handles[name] and buses.devices[indexed + 1] do
    indexed = indexed + 1
    handles[buses.devices[indexed].name] = buses.devices[indexed]
  end
  return handles[name]
end

---@param fn function
---@return { run: function, where: string }
local function hook(fn)
  local info = debug.getinfo(fn, "S")
  local is_users = info.linedefined > 0 and not info.source:find("[busbar]", 1, true)
  local file = info.source:match("^@(.*)") or info.short_src
  return {
    where = is_users and ("%s:%d: "):format(file, info.linedefined) or native.locate(coroutine.running()),
    run = function(device, value)
      return fn(device_named(device), value)
    end,
  }
end

---@param point any
---@param place integer
---@return any plain The point, with `true` for each function.
---@return table hooks
local function split(point, place)
  if type(point) ~= "table" then
    return point, {}
  end
  local plain, hooks = {}, {}
  for key, value in pairs(point) do
    local kind = type(key) == "string" and key:lower()
    if KINDS[kind] then
      check.type(value, "function", ("sim.define_model: point %d: %s"):format(place, key))
      hooks[kind] = hook(value)
    elseif type(value) == "function" then
      native.complain(("sim.define_model: point %d: '%s' cannot be a function; those that can: read, check, write")
        :format(place, key))
    end
    plain[key] = hooks[kind] and true or value
  end
  return plain, hooks
end

local function describe_error(problem)
  return check.describe_error(problem, coroutine.running())
end

---@param definition busbar.ModelDefinition
---@return string name
return function(definition)
  check.type(definition, "table", "sim.define_model")
  local plain, hooks = check.options(definition, "sim.define_model"), {}
  for key, points in pairs(definition) do
    if type(key) == "string" and key:lower() == "points" and type(points) == "table" then
      plain[key] = {}
      for place, point in pairs(points) do
        if math.type(place) ~= "integer" then
          native.complain(("sim.define_model: points is a list, so write {name = '%s', ...} in it"):format(place))
        end
        plain[key][place], hooks[place] = split(point, place)
      end
    end
  end
  return native.define_model(plain, hooks, describe_error)
end
