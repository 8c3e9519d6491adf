-- The utility fails and the generator does not start, so the load is dark until it is repaired.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { to_emergency = 3, to_normal = 20, cooldown = 15 } })

sim.genset:fail()
sim.sleep(10)
sim.log("The utility fails.")
sim.utility:fail()
kit.wait_all(switches, "state", "waiting_for_emergency")
sim.log("The generator is asked to start, and does not. The load is dark.")

sim.sleep(60)
sim.log("The generator is repaired.")
sim.genset:restore()
kit.wait_all(switches, "position", "emergency")
sim.log("The load is on the generator.")

sim.sleep(20)
sim.log("The utility returns.")
sim.utility:restore()
kit.wait_all(switches, "state", "on_normal")
sim.sleep(20)
sim.finish()
