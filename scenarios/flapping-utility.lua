-- The utility blinks, fails, and keeps failing again before the switches trust it.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { engine_start = 3, to_emergency = 3, to_normal = 30, cooldown = 15 } })

---@param off number Seconds.
---@param on number
local function flap(off, on)
  sim.utility:fail()
  sim.sleep(off)
  sim.utility:restore()
  sim.sleep(on)
end

sim.sleep(10)
sim.log("The utility blinks five times, too briefly to start the generator.")
for _ = 1, 5 do
  flap(1, 4)
end

sim.log("The utility fails for longer.")
sim.utility:fail()
kit.wait_all(switches, "position", "emergency")

sim.log("It returns five times, and fails again each time before the retransfer delay has run out.")
for _ = 1, 5 do
  flap(10, 15)
end

sim.log("This time it holds.")
kit.wait_all(switches, "state", "on_normal")
sim.sleep(20)
sim.finish()
