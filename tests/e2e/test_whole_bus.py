"""All six devices on one bus, through an outage, at addresses restated from their manuals."""
from harness import Wire, read_request

SCENARIO = """
    for id, model in ipairs({ "asco-group5", "asco-group-g", "eaton-atc900", "legrand-422683", "asco-power-manager",
      "asi-bac" }) do
      sim.bus:add(model, { id = id })
    end
    for _, change in ipairs({ "fail", "restore" }) do
      sim.bus:wait_request{ id = 6 }
      sim.utility[change](sim.utility)
      sim.sleep(3600)
      sim.log("after " .. change)
    end
"""


def look(wire):
    wire.send(read_request(3, 1001, 2, function=1))
    eaton = wire.receive(6)[3]
    legrand = [wire.read(4, address, 2)[1] for address in (0x07, 0x13)]
    view = {"group 5": wire.read(1, 14)[0] & 3, "group g": wire.read(2, 14)[0] & 3, "eaton": eaton,
            "legrand sees": [volts > 0 for volts in legrand], "meter": wire.read(5, 14)[0]}
    assert wire.read(6, 5) == [6]
    return view


def test_all_six_agree_through_an_outage(serve, scenario):
    server = serve(scenario(SCENARIO), "--speed", "max", "--strict")
    on_normal = {"group 5": 1, "group g": 1, "eaton": 1, "legrand sees": [True, False], "meter": 480}
    on_emergency = {"group 5": 2, "group g": 2, "eaton": 2, "legrand sees": [False, True], "meter": 480}
    with Wire(server.pty) as wire:
        assert look(wire) == on_normal
        server.wait_for_log("after fail")
        assert look(wire) == on_emergency
        server.wait_for_log("after restore")
        assert look(wire) == on_normal
    assert server.stop() == 0
