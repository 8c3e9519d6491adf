import os

import pytest

from harness import Wire, busbar, read_request

ATS = "local ats = sim.bus:add('asco-group5', { id = 1 })\n"


@pytest.fixture
def play(scenario):
    """Runs Lua at full speed, with a switch called ats."""
    def run(lua, *arguments):
        return busbar("run", scenario(ATS + lua + "\nsim.finish()"), "--speed", "max", *arguments)
    return run


@pytest.mark.parametrize("lua", [
    """
    assert(sim.bus.name == "bus1" and sim.utility.name == "utility" and sim.genset.name == "genset")
    assert(sim.devices[1] == ats and ats.name == "bus1-1" and ats.model == "asco-group5" and ats.id == 1)
    assert(ats.kind == "switch" and ats.bus == sim.bus and ats.normal == sim.utility)
    assert(ats.position == "normal" and ats.state == "on_normal" and sim.now() == 0)
    """, """
    sim.utility:fail()
    assert(sim.wait_until(function() return ats.position == "emergency" and "there" end, 30) == "there")
    assert(sim.now() == 9.05 and sim.genset.voltage == 480 and sim.utility.failed)
    local events = ats:events()
    assert(#events == 4 and events[2].type == "engine start" and events[2].cause == "normal fail")
    """, """
    sim.utility:fail()
    sim.sleep(1)
    assert(ats.state == "waiting_for_emergency")
    """, """
    ats:configure{ delays = { to_emergency = 100 } }
    sim.utility:fail()
    sim.wait_until(function() return ats:get("state_data") == 42 end, 200)
    assert(sim.now() == 67)
    sim.wait_until(function() return sim.now() >= 70.5 end)
    assert(sim.now() == 70.5)
    """, """
    local order = {}
    local function note(what) return function() order[#order + 1] = what .. sim.now() end end
    local ticker = sim.every(2, note("e"))
    sim.after(3, note("a"))
    sim.after(1, note("x")):cancel()
    sim.spawn(function(n) sim.sleep(n) note("s")() end, 5)
    sim.sleep(7)
    ticker:cancel()
    sim.sleep(7)
    assert(table.concat(order, " ") == "e2.0 a3.0 e4.0 s5.0 e6.0", table.concat(order, " "))
    """, """
    local ticks = 0
    sim.every(1, function() ticks = ticks + 1 end)
    sim.sleep(10)
    assert(ticks == 10)
    """, """
    local done
    sim.after(1.23, function() done = true end)
    sim.wait_until(function() return done end, 5)
    assert(sim.now() == 1.23)
    local ok, problem = pcall(sim.wait_until, function() return false end, 4)
    assert(not ok and problem:find("timed out after 4 s") and sim.now() == 5.23)
    """, """
    local mains = sim.new_utility{ name = "east", voltage = 400, frequency = 50 }
    local diesel = sim.new_genset{ voltage = 400, frequency = 50, start_time = 3 }
    local other = sim.new_bus{ name = "roof" }:add("asco-group5", { normal = mains, emergency = diesel })
    other.load:set{ kw = 75 }
    mains:ramp({ voltage = 300 }, 10)
    sim.wait_until(function() return other.position == "emergency" end, 30)
    assert(sim.now() == 10.06 and other.name == "roof-1" and math.abs(diesel.kw - 75) < 1e-3)
    assert(ats.position == "normal" and #sim.devices == 2)
    """, """
    ats:set("name", "ATS-é")
    ats:set("schedule2_weekday", "friday")
    assert(ats:get("name") == "ATS-é" and ats:get("schedule2_weekday") == 5 and ats:get("normal_frequency") == 60)
    ats:force("normal_frequency", 59.87)
    assert(table.concat(ats:peek("holding", 12, 3), " ") == "5987 0 17")
    ats:release("normal_frequency")
    assert(ats:peek("holding", 12)[1] == 6000)
    """, """
    sim.sleep(50 * 365 * 86400)
    assert(ats:get("days_energized") == 9999)
    """,
])
def test_the_api(lua, play):
    result = play(lua)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("lua, message", [
    ("sim.bus:add('asco-group5', { id = 1 })", "id 1 on bus1 is taken"),
    ("sim.bus:add('asco-group5', { delays = { cooldwn = 1 } })", "did you mean 'cooldown'?"),
    ("ats:get('normal_volts_ab')", "did you mean 'normal_voltage_ab'?"),
    ("ats:set('engine_start_delay', 0 / 0)", "expected a finite number"),
    ("ats:set('engine_start_delay')", "expected a value"),
    ("ats.get('state')", "with a colon"),
    ("print(ats.postion)", "did you mean 'position'?"),
    ("ats.position = 'emergency'", "read-only"),
    ("sim.sleap(1)", "did you mean 'sleep'?"),
    ("sim.sleep(-1)", "expected seconds from 0"),
    ("sim.every(0, print)", "more than 0"),
    ("sim.bus:wait_request{ adress = 14 }", "did you mean 'address'?"),
    ("sim.bus:wait_request{ timout = 4 }", "did you mean 'timeout'?"),
    ("ats:on_write('state', print)", "a master cannot write state"),
    ("local t = {} t.t = t sim.utility:set(t)", "nested more than"),
    ("table.sort({ 1, 2 }, function() sim.sleep(1) end)", "use sim.spawn"),
    ("os.exit(0)", "call sim.finish()"),
])
def test_a_mistake_gets_one_line(lua, message, play):
    result = play(lua)
    assert result.returncode == 2
    assert "scenario.lua:2: " in result.stderr and message in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_lua_error_gets_a_traceback(play):
    result = play("local function inner() return #nil end\nlocal function outer() inner() end\nsim.sleep(1) outer()")
    assert result.returncode == 1
    assert "scenario.lua:2: attempt to get length" in result.stderr and "stack traceback:" in result.stderr
    assert "scenario.lua:3: in local 'outer'" in result.stderr and "[busbar]" not in result.stderr


def test_a_syntax_error_names_its_line(play):
    result = play("\nif then")
    assert result.returncode == 2 and "scenario.lua:3:" in result.stderr


def test_a_failed_test_lets_the_scenario_go_on(play):
    result = play("sim.test('first', function() assert(false) end)\nsim.test('second', function() sim.sleep(1) end)")
    assert result.returncode == 1
    assert "FAIL first: " in result.stderr and "scenario.lua:2: assertion failed" in result.stderr
    assert "PASS second" in result.stderr and "1 passed, 1 failed" in result.stderr


@pytest.mark.parametrize("loop", [
    "while true do pcall(function() while true do end end) end",
    "while true do sim.sleep(0) end",
    "local function again() sim.spawn(again) end again()",
])
def test_a_spinning_script_is_stopped_and_the_bus_served_meanwhile(loop, serve, scenario):
    server = serve(scenario(ATS + "sim.bus:wait_request()\n" + loop))
    with Wire(server.pty) as wire:
        assert [wire.read(1, 14) for _ in range(3)] == [[0x11]] * 3
    assert "without waiting" not in server.log
    assert server.wait() == 1
    assert "scenario.lua:3: the scenario ran for 5 s without waiting" in server.log


@pytest.mark.parametrize("lua", [
    "local t = {} while true do t[#t + 1] = ('x'):rep(1000):rep(100) end",
    "local s = ('x'):rep(1 << 30)",
    "sim.test('t', function() local s = 'x' while true do s = s .. s end end)",
])
def test_a_greedy_script_is_stopped(lua, play):
    result = play(lua)
    assert result.returncode == 2
    assert "scenario.lua:2: the scenario needs more memory than the limit of 256 MB" in result.stderr


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"),
                                                ("cp1252", "\r\n"), ("utf-8", "\r")])
def test_a_scenario_runs_as_editors_save_it(encoding, line_end, tmp_path):
    path = tmp_path / "saved.lua"
    lines = ["#!/usr/bin/env busbar", "-- café", "print('né')", "error('here')"]
    path.write_bytes(line_end.join(lines).encode(encoding))
    result = busbar("run", path)
    assert result.stdout == "né\n" and "saved.lua:4: here" in result.stderr


def test_a_scenario_requires_modules_beside_it(scenario):
    scenario("return 42", "answer.lua")
    assert busbar("run", scenario("print((require('answer'))) sim.finish()")).stdout == "42\n"


def test_a_scenario_reacts_to_the_master(serve, scenario):
    server = serve(scenario(ATS + """
        ats:on_write("transfer_delay", function(seconds) ats:set("cooldown_delay", 2 * seconds) end)
        local busy = ats:fault{ kind = "busy", count = 1, address = 16 }
        sim.test("the write", function()
          local request = sim.bus:wait_request{ id = 1, fc = 6, address = 134, outcome = "ok" }
          assert(request.values[1] == 21 and request.device == "bus1-1")
        end)
        sim.test("the retry", function()
          assert(ats:wait_read("normal_voltage_ab").values[1] == 480)
          assert(busy.hits == 1 and not busy.active)
          assert(#sim.bus:requests{ outcome = "faulted" } == 1 and #sim.bus:requests() == 4)
        end)
        sim.finish()
    """), "--speed", "max")
    with Wire(server.pty) as wire:
        wire.write(1, 134, 21)
        assert wire.read(1, 135) == [42]
        wire.send(read_request(1, 16))
        assert wire.receive(5)[:3] == b"\x01\x83\x06"
        assert wire.read(1, 16) == [480]
    assert server.wait() == 0, server.log


def test_a_wait_that_times_out_shows_the_nearest_requests(serve, scenario):
    server = serve(scenario(ATS + """
        for _ = 1, 3 do sim.bus:wait_request() end
        sim.bus:wait_request{ id = 1, address = 14, timeout = 0.1, since = 0 }
    """))
    with Wire(server.pty) as wire:
        for address in (150, 15, 150):
            wire.read(1, address)
        assert server.wait() == 1
    lines = server.log.split("waiting for a request with address=14, id=1 on bus1; the nearest that came:\n")[1]
    assert ["address 15 " in lines.splitlines()[0], "address 150 " in lines.splitlines()[1]] == [True, True]


def test_plant_time_stands_still_at_full_speed_while_the_master_is_awaited(serve, scenario):
    server = serve(scenario(ATS + """
        sim.utility:fail()
        sim.bus:wait_request{ address = 41 }
        sim.sleep(3600)
        sim.log("an hour on")
    """), "--speed", "max", "--start", "2026-01-05T08:00:00")
    with Wire(server.pty) as wire:
        assert wire.read(1, 148, 3) == [8, 0, 0] and wire.read(1, 40, 2) == [1, 1]
        server.wait_for_log("an hour on")
        assert wire.read(1, 148, 3) == [9, 0, 0] and wire.read(1, 40) == [18]


def test_a_bus_made_later_opens_at_once(serve, scenario, tmp_path):
    server = serve(scenario(f"""
        sim.sleep(0)
        sim.new_bus{{ pty = "{tmp_path}/late" }}:add("asco-group5", {{ id = 9 }})
        sim.log("added")
    """))
    server.wait_for_log("added")
    assert f"bus2 serves on pty {tmp_path}/late" in server.log
    with Wire(tmp_path / "late") as wire:
        assert wire.read(9, 16) == [480]
    assert server.stop() == 0 and not os.path.lexists(tmp_path / "late")
