-- Short outages follow each other until every switch's event log has filled and wrapped.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { engine_start = 1, to_emergency = 1, to_normal = 2, cooldown = 2 } })

---@return boolean
local function all_have_wrapped()
  for _, switch in ipairs(switches) do
    local oldest = switch:events()[1]
    if not oldest or oldest.number == 1 then
      return false
    end
  end
  return true
end

local outages = 0
repeat
  sim.sleep(5)
  sim.utility:fail()
  kit.wait_all(switches, "position", "emergency")
  sim.sleep(5)
  sim.utility:restore()
  kit.wait_all(switches, "state", "on_normal")
  outages = outages + 1
until all_have_wrapped()

sim.log(("After %d outages, every log has lost its oldest events."):format(outages))
sim.sleep(kit.number("hold", 60))
sim.finish()
