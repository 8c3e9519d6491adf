-- One device among live ones stops answering for a while. The master must keep polling all of them.
-- --set id=N picks the one that dies; the default is the second.
local kit = require("busbar.kit")

while #sim.devices < 3 do
  sim.bus:add(sim.devices[1] and sim.devices[1].model or "asco-group5")
end
local dead_id = kit.number("id", sim.devices[2].id)
local patience = kit.number("timeout", 15)

sim.sleep(20)
local polled = {}
for _, device in ipairs(sim.devices) do
  polled[device.id] = #sim.bus:requests({ id = device.id, limit = 1 }) > 0
end

sim.log(("Device %d dies."):format(dead_id))
local death = sim.bus:fault({ kind = "drop_request", id = dead_id })
if polled[dead_id] then
  sim.test("the master keeps polling the live devices", function()
    sim.bus:wait_request({ id = dead_id, timeout = patience })
    for _, device in ipairs(sim.devices) do
      if polled[device.id] and device.id ~= dead_id then
        sim.bus:wait_request({ id = device.id, timeout = patience })
      end
    end
  end)
end
sim.sleep(60)

sim.log(("Device %d is back."):format(dead_id))
death:clear()
if polled[dead_id] then
  sim.test("the master finds the device again", function()
    sim.bus:wait_request({ id = dead_id, timeout = patience })
  end)
end
sim.sleep(20)
sim.finish()
