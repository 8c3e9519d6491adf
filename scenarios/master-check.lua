-- Puts a polling master through each fault in turn, and says which it recovered from and how fast.
-- --set faults=late,busy picks some; timeout=15 is the seconds allowed for a recovery; late_ms=1500.
local kit = require("busbar.kit")

local patience = kit.number("timeout", 15)
local late_ms = kit.number("late_ms", 1500)
local MOST_POLLS_BEHIND = 6
local SOCKETS = { tcp = true, rtu_tcp = true }

-- Gentle ones first, and those that can leave a stale reply behind last.
local trials = {
  { kind = "busy" },
  { kind = "exception" },
  { kind = "frozen" },
  { kind = "split" },
  { kind = "drop_request" },
  { kind = "drop_reply" },
  { kind = "bad_crc", ports = { pty = true, serial = true, rtu_tcp = true } },
  { kind = "flip_bit" },
  { kind = "wrong_id" },
  { kind = "wrong_function" },
  { kind = "wrong_length" },
  { kind = "wrong_transaction", ports = { tcp = true } },
  { kind = "truncate" },
  { kind = "noise" },
  { kind = "echo" },
  { kind = "duplicate" },
  { kind = "late", ms = late_ms },
  { kind = "hold" },
  { kind = "disconnect", ports = SOCKETS },
  { kind = "refuse", ports = SOCKETS },
}

---@return table[]
local function chosen_trials()
  if not sim.args.faults then
    return trials
  end
  local by_kind, chosen = {}, {}
  for _, trial in ipairs(trials) do
    by_kind[trial.kind] = trial
  end
  for kind in sim.args.faults:lower():gmatch("[^,;%s]+") do
    -- Arming a kind that does not exist raises the usual error, with the nearest name.
    chosen[#chosen + 1] = by_kind[kind] or by_kind[sim.bus:fault({ kind = kind }).kind]
  end
  return chosen
end

---@param since busbar.Request?
---@return busbar.Request
local function next_good_poll(since)
  local ok, request = pcall(sim.bus.wait_request, sim.bus,
    { outcome = "ok", timeout = patience, since = since and since.number })
  kit.expect(ok, ("no request was answered normally within %g s"):format(patience))
  return request
end

---A master that polls on while old bytes lie unread takes them for its answers.
---@param since busbar.Request
---@return busbar.Request
local function next_poll_in_step(since)
  local poll = since
  for _ = 1, MOST_POLLS_BEHIND do
    poll = next_good_poll(poll)
    if not sim.bus:is_behind() then
      return poll
    end
  end
  kit.expect(false, ("%d polls later, it is still behind the replies"):format(MOST_POLLS_BEHIND))
end

---@param trial table
---@return number seconds From the fault to the next request that was answered normally.
local function put_through(trial)
  -- Only a master that has lost its connection asks for a new one.
  local refusal = trial.kind == "refuse" and sim.bus:fault({ kind = "refuse", count = 1 })
  local fault = sim.bus:fault({ kind = refusal and "disconnect" or trial.kind, ms = trial.ms, count = 1 })
  local was_hit, hit = pcall(sim.bus.wait_request, sim.bus, { outcome = "faulted", timeout = patience })
  fault:clear()
  kit.expect(was_hit, "the master had stopped polling")
  local recovery = next_poll_in_step(hit)
  -- It must also survive the reply that is still on its way, and then go on.
  local poll = recovery
  while poll.wire_time < hit.wire_time + (trial.ms or 0) / 1000 do
    poll = next_good_poll(poll)
  end
  next_poll_in_step(next_good_poll(poll))
  return recovery.wire_time - hit.wire_time
end

---Clears up after a master that did not, so that the next fault is judged alone.
local function start_afresh()
  next_good_poll()
  sim.bus:flush()
  next_good_poll(next_good_poll())
end

trials = chosen_trials()
if #sim.devices == 0 then
  sim.bus:add("asco-group5")
end

local port
local is_polling = sim.test("polls a healthy bus", function()
  port = next_good_poll(next_good_poll()).port
end)

local results = { "master-check, by fault:" }
for _, trial in ipairs(is_polling and trials or {}) do
  local result = "does not apply to a " .. port .. " port"
  if not trial.ports or trial.ports[port] then
    result = "NOT RECOVERED"
    is_polling = sim.test("recovers from " .. trial.kind, function()
      result = ("recovered in %.2f s"):format(put_through(trial))
      sim.log(trial.kind .. ": " .. result)
    end) or pcall(start_afresh)
  end
  results[#results + 1] = ("  %-18s %s"):format(trial.kind, result)
  if not is_polling then
    results[#results + 1] = "  The master has stopped polling, so the rest were not tried."
    break
  end
end
sim.log(table.concat(results, "\n"))
sim.finish()
