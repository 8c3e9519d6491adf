-- Every switch exercises the generator under load on Tuesdays at 10:00, for 20 minutes. Run it at --speed max.
-- --set weeks=4 is how many times. A master that polls is given time to see each exercise.
local kit = require("busbar.kit")

local WEEK, MINUTES = 7 * 86400, 20
local switches = kit.switches({ delays = { to_normal = 30, cooldown = 60 } })

local asco = { schedule1_weekday = "Tuesday", schedule1_start_hour = 10, schedule1_run_minutes = MINUTES,
  schedule1_with_load = true, schedule1_enabled = true }
local schedules = {
  ["asco-group5"] = asco,
  ["asco-group-g"] = asco,
  ["eaton-atc900"] = { exerciser_1_schedule = "weekly", exerciser_1_day = "Tuesday", exerciser_1_hour = 10,
    exerciser_1_duration = MINUTES, exerciser_1_mode = "loaded" },
}

-- A switch whose exerciser cannot be programmed gets a time clock on its test input.
local clocked = {}
for _, switch in ipairs(switches) do
  for point, value in pairs(schedules[switch.model] or {}) do
    switch:set(point, value)
  end
  clocked[#clocked + 1] = not schedules[switch.model] and switch or nil
end

---@param on boolean
local function set_time_clocks(on)
  for _, switch in ipairs(clocked) do
    switch:input("test", on)
  end
end

-- Time 0 was a Thursday, so the first Tuesday at 10:00 came 5 days and 10 hours later.
local first = (5 * 86400 + 10 * 3600 - sim.time()) % WEEK
for week = 1, kit.number("weeks", 4) do
  sim.sleep(first + (week - 1) * WEEK - sim.now())
  set_time_clocks(true)
  sim.after(60 * MINUTES, function()
    set_time_clocks(false)
  end)
  kit.wait_all(switches, "position", "emergency")
  sim.log(("Week %d: the generator carries the load."):format(week))
  if kit.is_polled() then
    sim.bus:wait_request()
  end
  kit.wait_all(switches, "state", "on_normal")
end
sim.log("The exercises are over.")
sim.finish()
