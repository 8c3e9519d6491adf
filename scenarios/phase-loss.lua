-- One phase of the utility is lost, which leaves one line voltage whole and the other two low.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { to_emergency = 3, to_normal = 20, cooldown = 15 } })
local nominal = sim.utility.voltage

sim.sleep(20)
sim.log("Phase C is lost.")
-- With C at neutral, BC and CA fall to the phase voltage.
sim.utility:set({ voltage = { nominal, nominal / math.sqrt(3), nominal / math.sqrt(3) } })
kit.wait_all(switches, "position", "emergency")
sim.log("The load is on the generator.")

sim.sleep(30)
sim.log("Phase C is back.")
sim.utility:set({ voltage = nominal })
kit.wait_all(switches, "state", "on_normal")
sim.sleep(20)
sim.finish()
