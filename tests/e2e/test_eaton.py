"""The Eaton ATC-900, as pymodbus and mbpoll see it through a pty. Numbers are the manual's, one above the address."""
import re

import pytest
from pymodbus.client import ModbusSerialClient

from harness import PATIENCE, busbar

OUTAGE = """
    sim.bus:add("eaton-atc900", { id = 1 })
    sim.sleep(10)
    sim.utility:set{ voltage = 400 }
    sim.sleep(0.5)
    sim.utility:fail()
    sim.sleep(30)
    sim.log("transferred")
"""


@pytest.fixture
def connect():
    clients = []

    def open_client(server):
        clients.append(ModbusSerialClient(server.pty, baudrate=19200, timeout=PATIENCE))
        assert clients[-1].connect()
        return clients[-1]

    yield open_client
    for client in clients:
        client.close()


def actuals(client, number, count):
    values = []
    for done in range(0, count, 125):
        values += client.read_input_registers(number - 1 + done, min(125, count - done), slave=1).registers
    return values


def unroll(client, capture, step, channel):
    assert actuals(client, capture, 2) == step[:2]
    samples, oldest = actuals(client, capture + 6 + 200 * channel, 200), step[28] >> 8
    return samples[oldest:] + samples[:oldest]


def test_pymodbus_downloads_a_transfer_and_its_captures(serve, scenario, connect):
    server = serve(scenario(OUTAGE), "--speed", "max", "--strict")
    server.wait_for_log("transferred")
    client = connect(server)
    assert client.read_coils(999, 4, slave=1).bits[:4] == [False, True, False, True]
    blocks = [actuals(client, 7149 + 30 * step, 30) for step in range(7)]
    steps = [block for block in blocks if block[27] == blocks[0][27]]
    assert [divmod(step[8], 256) for step in steps] == [(0, 255), (9, 255), (11, 255), (14, 255), (15, 28)]
    assert unroll(client, 8000, steps[0], 0) == [480] * 75 + [400] * 25 + [0] * 100
    assert unroll(client, 12000, steps[-1], 6) == [0] * 100 + [480] * 100


@pytest.mark.parametrize("checks", [True, False])
def test_a_refused_setpoint_must_be_checked(serve, connect, checks):
    server = serve("--device", "eaton-atc900@1")
    client = connect(server)
    assert not client.write_register(3023, 10000, slave=1).isError()
    if checks:
        assert client.read_holding_registers(3155, 1, slave=1).registers != [0]
    server.stop()
    assert ("10000 is out of range for tdne" in server.log) != checks


def test_mbpoll_starts_a_test(serve):
    pty = serve("--device", "eaton-atc900@1").pty

    def mbpoll(*arguments):
        result = busbar("run", "--", "mbpoll", "-m", "rtu", "-P", "none", "-1", "-o", "10", "-t", "0", *arguments)
        assert result.returncode == 0, result.stderr
        return re.findall(r"\[\d+\]:\s+(\d+)", result.stdout)

    assert mbpoll("-r", "1006", pty) == ["0"]
    mbpoll("-r", "5012", pty, "1")
    assert mbpoll("-r", "1006", pty) == ["1"]


@pytest.mark.parametrize("name", ["outage", "brownout", "generator-fails-to-start", "event-log-wrap",
                                  "flapping-utility", "growing-event-log", "jammed-mechanism", "phase-loss"])
def test_a_shipped_scenario_runs_unchanged(name):
    result = busbar("run", name, "--device", "eaton-atc900@1", "--speed", "max", "--strict")
    assert result.returncode == 0, result.stderr
