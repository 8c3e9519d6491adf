-- The voltage sags, first within limits and then past dropout, and must recover past pickup.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { to_emergency = 3, to_normal = 20, cooldown = 15 } })
local nominal = sim.utility.voltage

---@param percent number
---@param remark string
local function ramp_to(percent, remark)
  sim.log(("The utility moves to %d %% of its voltage: %s"):format(percent, remark))
  sim.utility:ramp({ voltage = nominal * percent / 100 }, 10)
  sim.sleep(10)
end

sim.sleep(10)
ramp_to(88, "low, but above dropout.")
sim.sleep(20)
ramp_to(70, "below dropout.")
kit.wait_all(switches, "position", "emergency")
sim.log("The load is on the generator.")

ramp_to(88, "still below pickup, so the load stays where it is.")
sim.sleep(30)
ramp_to(100, "acceptable again.")
kit.wait_all(switches, "position", "normal")
sim.log("The load is back on the utility.")

kit.wait_all(switches, "state", "on_normal")
sim.sleep(20)
sim.finish()
