-- Short outages follow each other until every switch's event log has filled and wrapped.
-- --set hold=60 is the seconds for which the full logs then stay up.
local kit = require("busbar.kit")

local switches = kit.switches({ delays = { engine_start = 1, to_emergency = 1, to_normal = 2, cooldown = 2 } })

local outages = 0
repeat
  sim.sleep(5)
  kit.short_outage(switches)
  outages = outages + 1
until kit.logs_have_wrapped(switches)

sim.log(("After %d outages, every log has lost its oldest events."):format(outages))
sim.sleep(kit.number("hold", 60))
sim.finish()
