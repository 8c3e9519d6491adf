"""A Group G and its meter through an outage, as pymodbus sees them."""
import math

from pymodbus.client import ModbusSerialClient
from pytest import approx

SWITCH, METER = 1, 2

HELD_OUTAGE = """
    local ats = sim.bus:add("asco-group-g", { id = 1, load = { kw = 300, pf = 0.8 }, delays = { to_normal = 0 } })
    local meter = sim.bus:add("asco-power-manager", { id = 2, measures = ats })
    sim.genset:set{ voltage = 470, frequency = 60.2 }
    local function hold(stage, seconds)
      sim.sleep(seconds)
      sim.log("holding " .. stage)
      meter:wait_read("switch_position", 120)
    end
    hold("normal", 3600)
    sim.utility:fail()
    hold("dark", 5)
    sim.wait_until(function() return ats.position == "emergency" end, 30)
    hold("emergency", 7200)
    sim.utility:restore()
    sim.wait_until(function() return ats.position == "normal" end, 30)
    hold("returned", 3600)
"""

STAGES = [("normal", 480, 0, 300, 0), ("dark", 0, 0, 300, 0),
          ("emergency", 470, 1, 300, 600), ("returned", 480, 0, 600, 600)]


def test_they_agree_through_an_outage(serve, scenario):
    server = serve(scenario(HELD_OUTAGE), "--speed", "max")
    client = ModbusSerialClient(server.pty, baudrate=19200, parity="N", timeout=30)
    assert client.connect()

    def read(unit, first, last):
        reply = client.read_holding_registers(first - 40001, last - first + 1, slave=unit)
        return dict(enumerate(reply.registers, first))

    for stage, volts, on_emergency, normal_kwh, emergency_kwh in STAGES:
        server.wait_for_log(f"holding {stage}")
        ats = read(SWITCH, 40001, 40125)
        meter = {}
        for first, last in (40011, 40026), (40031, 40048), (40051, 40052), (40071, 40072), (40096, 40096):
            meter |= read(METER, first, last)
        assert meter[40096] == ats[40015] >> 1 & 1 == on_emergency
        assert 10 * meter[40017] == ats[40023 if on_emergency else 40019] == 10 * volts
        assert meter[40048] == ats[40014 if on_emergency else 40013]
        assert [meter[40021 + phase] for phase in range(3)] == [ats[40059 + phase] for phase in range(3)]
        assert meter[40046] == approx(math.sqrt(3) * volts * ats[40059] / 1000, abs=1)
        assert meter[40034] == (300 if volts else 0)
        assert (meter[40052], meter[40072]) == (normal_kwh, emergency_kwh)
    client.close()
