-- The utility fails and the generator starts, but the switch is jammed until a technician frees it.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { to_emergency = 3, to_normal = 20, cooldown = 15 } })

for _, switch in ipairs(switches) do
  switch:jam()
end
sim.sleep(10)
sim.log("The utility fails. The contacts will not move, so the load stays dark.")
sim.utility:fail()

sim.sleep(90)
sim.log("The mechanism is freed, and the alarms are reset.")
for _, switch in ipairs(switches) do
  switch:jam(false)
  switch:input("reset_alarms", true)
  switch:input("reset_alarms", false)
end
kit.wait_all(switches, "position", "emergency")
sim.log("The load is on the generator.")

sim.sleep(20)
sim.log("The utility returns.")
sim.utility:restore()
kit.wait_all(switches, "state", "on_normal")
sim.sleep(20)
sim.finish()
