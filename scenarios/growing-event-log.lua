-- Outages come steadily until the logs have wrapped. A master that follows a log must miss no event.
-- --set period=30 is the seconds of quiet between outages.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { engine_start = 1, to_emergency = 1, to_normal = 2, cooldown = 2 } })
local period = kit.number("period", 30)

repeat
  sim.sleep(period)
  kit.short_outage(switches)
until kit.logs_have_wrapped(switches)
sim.log("Every log has wrapped.")
sim.sleep(period)

if kit.is_polled() then
  sim.test("the master has read every event", function()
    for _, finding in ipairs(sim.findings()) do
      kit.expect(finding.kind ~= "events_lost", finding.example)
    end
    for _, switch in ipairs(switches) do
      for _, event in ipairs(switch:events()) do
        kit.expect(event.read, ("event %d of %s (%s) was never read"):format(event.number, switch.name, event.type))
      end
    end
  end)
end
sim.finish()
