-- Holds each position of the switch until the master has read it.
local ats = sim.devices[1]
local timeout = sim.args.timeout or 10

---@param position string
local function master_sees(position)
  sim.wait_until(function() return ats.position == position end, 3600)
  ats:wait_read("main_on_normal", timeout)
end

sim.test("the master reads the switch at rest", function()
  master_sees("normal")
end)

sim.test("the master sees the transfer and the return", function()
  sim.utility:fail()
  master_sees("emergency")
  sim.utility:restore()
  master_sees("normal")
end)

sim.finish()
