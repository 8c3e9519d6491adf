"""Each route of the API, with good and bad input, seen also from a Modbus master."""
import json
import os
import subprocess
import sys
from urllib.parse import quote

import pytest

from api_client import DESCRIPTION, Api
from harness import BUSBAR, PATIENCE, ROOT, Wire, busbar, read_request, wait_for, with_crc

ATS = "/devices/bus1-1"
POSITION, ENGINE_START_DELAY, TRANSFER_DELAY = 14, 132, 134


@pytest.fixture
def start(serve):
    def start_paused(*arguments, speed=0):
        server = serve("--http", 0, "--speed", speed, "--start", "2026-01-05T08:00:00", *arguments)
        return server, Api(server)
    return start_paused


@pytest.fixture
def plant(start):
    server, api = start("--device", "asco-group5@1")
    with Wire(server.pty) as wire:
        yield api, wire


def test_the_state_has_the_clock_sources_buses_and_devices(start):
    server, api = start("--device", "asco-group5@7")
    state = api.get("/state")
    assert state["clock"] == {"now": 0, "date": "2026-01-05T08:00:00", "speed": 0}
    assert [(s["name"], s["voltage"], s["kw"]) for s in state["sources"]] == [("utility", 480, 200), ("genset", 0, 0)]
    assert state["buses"][0]["pty"] == server.pty
    [device] = state["devices"]
    assert (device["id"], device["position"], device["state"]) == (7, "normal", "on_normal")
    assert device["load"]["current"] == pytest.approx(200e3 / 0.9 / 480 / 3 ** 0.5, abs=0.01)


def test_the_state_of_thousands_of_devices_comes_in_windows(start, scenario):
    _, api = start(scenario("""
        for b = 1, 10 do
          local bus = b == 1 and sim.bus or sim.new_bus{tcp = 0}
          for id = 1, 247 do bus:add("asco-group5", {id = id, emergency = sim.new_genset{name = b .. "g" .. id}}) end
        end"""))
    first = json.loads(api.raw("GET", "/api/v1/state").data)
    assert (len(first["devices"]), first["device_count"], first["source_count"]) == (1000, 2470, 2472)
    last = api.get("/state?offset=2468&limit=5")
    assert [device["name"] for device in last["devices"]] == ["bus10-246", "bus10-247"]
    assert "10g247" in [source["name"] for source in last["sources"]]
    assert api.get("/state?search=BUS7-24&limit=0")["device_count"] == 9


@pytest.mark.parametrize("speed", [0, "max"])
def test_an_outage_needs_no_sleep(start, speed):
    server, api = start("--device", "asco-group5@1", speed=speed)
    with Wire(server.pty) as wire:
        assert api.patch("/sources/utility", failed=True)["voltage"] == 0
        assert api.post("/clock", advance=0.25)["now"] == 0.25
        device = api.get(ATS)
        assert (device["state"], device["time_left"], device["time_total"]) == ("engine_start_delay", 0.75, 1)
        assert api.post("/clock", advance=29.75)["date"] == "2026-01-05T08:00:30"
        assert wire.read(1, POSITION)[0] & 3 == 2
        api.patch("/sources/utility", failed=False)
        api.post("/clock", advance=1900)
        device = api.get(ATS)
        assert (device["position"], device["state"], device["time_total"]) == ("normal", "cooldown", 300)
        assert wire.read(1, POSITION)[0] & 3 == 1


def test_the_clock_runs_and_pauses(plant):
    api, _ = plant
    assert api.post("/clock", speed=1000)["speed"] == 1000
    wait_for(lambda: api.get("/clock")["now"] > 1)
    paused = api.post("/clock", speed=0)["now"]
    assert api.post("/clock", speed="max", advance=5)["now"] == pytest.approx(paused + 5)


def test_an_advance_includes_all_that_the_scenario_does_meanwhile(start, scenario):
    _, api = start(scenario("""
        local ats = sim.bus:add("asco-group5")
        sim.after(5, function() sim.speed(0) end)
        sim.sleep(30)
        for _ = 1, 1e6 do end
        ats:set("name", "late")"""))
    assert api.post("/clock", advance=30)["now"] == 30
    assert api.get(ATS)["points"]["name"] == "late"


def test_a_change_wakes_a_waiting_scenario(start, scenario):
    server, api = start(scenario("sim.wait_until(function() return sim.utility.failed end) sim.finish()"))
    assert api.patch("/sources/utility", failed=True)["failed"]
    assert server.wait() == 0


def test_a_long_advance_leaves_the_bus_served_and_ends_at_a_reset(start, scenario):
    server, api = start(scenario("sim.every(0.001, function() end)"), "--device", "asco-group5@1")
    waiting = api.send("POST", "/api/v1/clock", {"advance": 1e9})
    wait_for(lambda: api.get("/clock")["now"] > 0)
    with Wire(server.pty) as wire:
        assert wire.read(1, POSITION)[0] & 3 == 1
    assert api.post("/reset")["clock"]["now"] == 0
    assert waiting.getresponse().status == 409
    waiting = api.send("POST", "/api/v1/clock", {"advance": 1e9})
    wait_for(lambda: api.get("/clock")["now"] > 0)
    assert server.stop() == 0
    assert waiting.getresponse().status == 503


def test_a_source_sags_and_ramps(plant):
    api, wire = plant
    assert api.patch("/sources/utility", voltage=[470, 460, 450])["voltages"] == [470, 460, 450]
    assert wire.read(1, 16, 3) == [470, 460, 450]
    api.patch("/sources/utility", voltage=440, ramp=10)
    api.post("/clock", advance=10)
    assert api.get("/sources/utility")["voltage"] == 440


def test_a_device_takes_points_inputs_and_load(plant):
    api, wire = plant
    device = api.patch(ATS, points={"engine_start_delay": 4}, delays={"to_emergency": 7}, load={"kw": 50, "pf": 1},
                       inputs={"test": True}, transition="delayed")
    assert (device["points"]["engine_start_delay"], device["transition"]) == (4, "delayed")
    assert wire.read(1, ENGINE_START_DELAY, 3)[::2] == [4, 7]
    api.post("/clock", advance=60)
    assert api.get("/sources/genset")["kw"] == pytest.approx(50)
    assert api.patch(ATS, jammed="true")["jammed"]
    api.patch(ATS, force={"normal_voltage_ab": 123})
    assert wire.read(1, 16) == [123]
    api.patch(ATS, release=["normal_voltage_ab"])
    assert wire.read(1, 16) == [480]


def test_a_refused_patch_changes_nothing(plant):
    api, _ = plant
    good = {"points": {"engine_start_delay": 4, "name": "new"}, "inputs": {"test": True}, "load": {"kw": 5},
            "delays": {"to_emergency": 9}, "transition": "closed", "jammed": True, "force": {"state": 9}}
    before = api.get(ATS), api.get(ATS + "/events"), api.get("/sources/utility")
    for bad, words in [
        ({"points": {**good["points"], "cooldown_delay": 9999}}, "3659"),
        ({"points": {**good["points"], "normal_voltage_ab": 1}}, "cannot be set"),
        ({"points": {"engine_strat_delay": 4}}, "did you mean 'engine_start_delay'"),
        ({"points": [1]}, "points: expected a table"),
        ({"inputs": {"test": True, "tset": True}}, "did you mean 'test'"),
        ({"inputs": {"test": "perhaps"}}, "true or false"),
        ({"inputs": 3}, "inputs: expected a table"),
        ({"load": {"kw": 5, "pf": 0}}, "load: pf"),
        ({"delays": {"engine_start": 2, "cooldown": -1}}, "delays: cooldown"),
        ({"transition": "sideways"}, "transition"),
        ({"jammed": "left"}, "jammed"),
        ({"force": {"state": 9, "name": 5}}, "force: name"),
        ({"release": ["nothing"]}, "release: unknown"),
        ({"release": "state"}, "a list"),
        ({"position": "emergency"}, "unknown key 'position'"),
    ]:
        status, message = api.refusal("PATCH", ATS, {**good, **bad})
        assert status == 400 and words in message
    assert api.refusal("PATCH", "/sources/utility", {"failed": True, "voltage": -1})[0] == 400
    assert api.refusal("POST", "/clock", {"speed": 5, "advance": -1})[0] == 400
    assert api.refusal("POST", "/clock", {"speed": -5, "advance": 1})[0] == 400
    assert api.get("/clock")["now"] == api.get("/clock")["speed"] == 0
    assert (api.get(ATS), api.get(ATS + "/events"), api.get("/sources/utility")) == before


def test_points_come_with_addresses_and_raw_values(plant):
    api, wire = plant
    points = {point["name"]: point for point in api.get(ATS + "/points")}
    frequency, available = points["normal_frequency"], points["normal_available"]
    assert (frequency["address"], frequency["reference"], frequency["unit"]) == (12, "40013", "Hz")
    assert (frequency["value"], frequency["raw"], frequency["settable"]) == (60, wire.read(1, 12), False)
    assert (available["address"], available["bit"], available["raw"]) == (14, 4, [1])
    assert (points["engine_start_delay"]["access"], points["engine_start_delay"]["max"]) == ("rw", 6)
    assert {"name": "normal_frequency", "value": 60, "raw": [6000]} in api.get(ATS + "/points?brief")


def test_the_trend_and_the_event_log_keep_what_a_jump_passed_over(start, scenario):
    _, api = start(scenario("sim.sleep(10) sim.log('Out.') sim.utility:fail()"), "--device", "asco-group5@1")
    api.post("/clock", advance=100)
    samples = api.get(ATS + "/trend")
    assert [(s["time"], s["normal"], s["position"]) for s in samples[:2]] == [(0, 480, "normal"), (10, 0, "normal")]
    assert (samples[-1]["emergency"], samples[-1]["position"]) == (480, "emergency")
    assert api.get(ATS + f"/trend?since={len(samples) - 1}") == samples[-1:]
    assert any("engine start" in event["type"].lower() for event in api.get(ATS + "/events"))
    assert api.get("/log") == [{"number": 1, "time": 10, "text": "Out."}]


def test_any_switch_of_many_has_a_trend(start):
    _, api = start("--device", "asco-group5@1-40")
    assert all(len(api.get(f"/devices/bus1-{n}/trend")) == 1 for n in range(1, 41))
    api.patch("/sources/utility", voltage=470)
    assert [sample["normal"] for sample in api.get("/devices/bus1-40/trend")] == [480, 470]


def test_faults_are_armed_listed_and_cleared(plant):
    api, wire = plant
    busy = api.post("/faults", kind="busy", device="bus1-1", fc=3)
    api.post("/faults", kind="late", id=9, ms=5)
    wire.send(read_request(1, POSITION))
    assert wire.receive(5) == with_crc(b"\x01\x83\x06")
    assert [(fault["kind"], fault["hits"]) for fault in api.get("/faults")] == [("busy", 1), ("late", 0)]
    assert not api.call("DELETE", f"/faults/{busy['number']}")["active"]
    assert api.get("/faults/1")["hits"] == 1
    assert wire.read(1, POSITION)
    assert api.call("DELETE", "/faults") == api.get("/faults") == []
    assert "bad_crc" in [kind["kind"] for kind in api.get("/fault-kinds")]


def test_requests_are_filtered_and_mistakes_found(plant):
    api, wire = plant
    wire.read(1, 14)
    wire.write(1, TRANSFER_DELAY, 5)
    wire.send(read_request(1, 5000))
    wire.receive(5)
    for query, numbers in [("", [1, 2, 3]), ("fc=6", [2]), ("address=14&id=1", [1]), ("outcome=exception", [3]),
                           ("since=1&limit=1", [3]), ("bus=bus1&id=2", []),
                           ("device=bus1-1&point=main_on_normal", [1])]:
        assert [request["number"] for request in api.get("/requests?" + query)] == numbers
    assert ("undefined_address", 1) in [(finding["kind"], finding["count"]) for finding in api.get("/findings")]


def test_a_reset_starts_afresh_on_the_same_ports(start, scenario):
    server, api = start(scenario("""
        for _ = 1, 1e6 do end
        sim.bus:add("asco-group5", {id = 2})
        sim.new_bus{tcp = 0}
        sim.log("Set up.")"""), "--device", "asco-group5@1", "--fault", "busy,id=2")
    fresh = api.get("/state")
    with Wire(server.pty) as wire:
        for resets in 1, 2, 3:
            wire.write(1, TRANSFER_DELAY, 5)
            wire.send(read_request(1, 5000))
            wire.receive(5)
            api.patch("/sources/utility", failed=True)
            api.post("/faults", kind="drop_reply")
            api.post("/clock", advance=60)
            assert api.post("/reset") == {**fresh, "resets": resets}
            assert api.get("/requests") == api.get("/findings") == []
            assert [fault["text"] for fault in api.get("/faults")] == ["busy,id=2"]
            assert len(api.get(ATS + "/trend")) == 1
            assert wire.read(1, TRANSFER_DELAY) == [0]


def test_a_set_up_that_fails_on_reset_ends_the_run(start, scenario, tmp_path):
    helper = scenario("return 1", "helper.lua")
    server, api = start(scenario("require('helper')"))
    helper.write_text("error('broken now')")
    status, message = api.refusal("POST", "/reset")
    assert status == 500 and "broken now" in message
    assert server.wait() == 1


def test_events_tell_of_state_requests_lines_and_resets(start, scenario):
    server, api = start(scenario("sim.sleep(5) sim.log('two\\n\\nevent: lines')"), "--device", "asco-group5@1-3")
    events = api.events("?limit=1")
    assert len(events.until("state")["devices"]) == 1
    with Wire(server.pty) as wire:
        wire.read(1, POSITION)
    assert "main_on_normal=1" in events.until("request")["text"]
    api.patch("/sources/utility", failed=True)
    api.post("/clock", advance=30)
    assert events.until("log")["text"] == "two\n\nevent: lines"
    events.until("state", lambda state: state["devices"][0]["position"] == "emergency")
    api.post("/reset")
    assert events.until("reset") == {"resets": 1}
    assert server.stop() == 0
    while events.next():
        pass


def test_names_may_hold_any_sign(start, scenario):
    name = "A/B ?#%+<é>"
    _, api = start(scenario(f"sim.bus:add('asco-group5', {{name = '{name}'}})"))
    assert api.get("/devices/" + quote(name, safe=""))["name"] == name
    assert api.get("/state?search=" + quote(name, safe=""))["device_count"] == 1


def test_bad_input_names_its_cause(plant):
    api, _ = plant
    for method, path, body, status, words in [
        ("GET", "/stat", None, 404, "did you mean '/state'"),
        ("GET", "", None, 404, "openapi.json"),
        ("PUT", "/faults", None, 405, "GET, POST, DELETE"),
        ("GET", "/reset", None, 405, "POST"),
        ("GET", "/state?limit=5001", None, 400, "0 to 5000"),
        ("GET", "/state?limt=1", None, 400, "did you mean 'limit'"),
        ("GET", "/state?limit=1&limit=2", None, 400, "twice"),
        ("GET", "/events?offset=x", None, 400, "offset: expected a number"),
        ("POST", "/clock", None, 400, "'speed', 'advance'"),
        ("POST", "/clock", {"advance": 1e10}, 400, "out of range"),
        ("POST", "/clock", {"speed": "fast"}, 400, "a number, or max"),
        ("POST", "/clock", "{'speed': 0}", 400, "line 1, column 2"),
        ("POST", "/clock", "[1]", 400, "a JSON object"),
        ("POST", "/clock?advance=1", None, 400, "takes no query"),
        ("GET", "/sources/utilty", None, 404, "did you mean 'utility'"),
        ("PATCH", "/sources/mains", {"failed": True}, 404, "unknown source"),
        ("PATCH", "/sources/utility", {"volts": 1}, 400, "did you mean 'voltage'"),
        ("GET", "/devices/bus1-2", None, 404, "did you mean 'bus1-1'"),
        ("GET", ATS + "%00x", None, 404, "%00"),
        ("GET", "/devices/%FF" + "x" * 900, None, 404, "unknown device"),
        ("GET", "/devices/none/events", None, 404, "unknown device"),
        ("GET", ATS + "/points?brief=perhaps", None, 400, "true or false"),
        ("GET", ATS + "/trend?since=-1", None, 400, "out of range"),
        ("POST", "/faults", {}, 400, "'kind' is required"),
        ("POST", "/faults", {"kind": "lat"}, 400, "did you mean 'late'"),
        ("POST", "/faults", {"kind": "refuse"}, 400, "cannot apply to any port"),
        ("POST", "/faults", {"kind": "busy", "bus": "bus9"}, 400, "unknown bus"),
        ("POST", "/faults", {"kind": "busy", "bus": "bus1", "device": "bus1-1"}, 400, "not both"),
        ("DELETE", "/faults", {"id": 1}, 400, "takes no body"),
        ("DELETE", "/faults/1", None, 404, "no fault number"),
        ("GET", "/faults/x", None, 404, "no fault number"),
        ("GET", "/requests?outcome=fine", None, 400, "unknown outcome"),
        ("GET", "/requests?device=none", None, 400, "unknown device"),
        ("POST", "/reset", {"seed": 2}, 400, "takes no body"),
        *[("GET", path + "?x=1", None, 400, "takes no query")
          for path in ["/clock", "/findings", "/log", "/fault-kinds", "/openapi.json"]],
    ]:
        refusal = api.refusal(method, path, body)
        assert refusal[0] == status and words in refusal[1], (method, path, refusal)
    assert api.raw("PUT", "/api/v1/clock").headers["Allow"] == "GET, POST"


def test_the_description_is_served(plant):
    api, _ = plant
    assert api.get("/openapi.json") == DESCRIPTION


def test_a_command_is_told_the_address():
    fetch = ("import http.client, os, sys; assert sys.argv[1] == os.environ['BUSBAR_HTTP'];"
             "c = http.client.HTTPConnection(sys.argv[1][7:]); c.request('GET', '/api/v1/clock');"
             "print(c.getresponse().status)")
    run = busbar("run", "--http", 0, "--", sys.executable, "-c", fetch, "{http}")
    assert (run.returncode, run.stdout) == (0, "200\n"), run.stderr


def test_the_example_fixture_passes():
    run = subprocess.run([sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"], text=True,
                         cwd=ROOT / "docs/examples/pytest", env={**os.environ, "BUSBAR": BUSBAR}, capture_output=True,
                         timeout=3 * PATIENCE)
    assert run.returncode == 0 and "3 passed" in run.stdout, run.stdout
