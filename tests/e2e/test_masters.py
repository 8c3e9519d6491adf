"""The outage, as masters that others wrote see it."""
import ctypes
import itertools
import re

from harness import busbar

ON_NORMAL, ON_EMERGENCY = 1, 2

HELD_OUTAGE = """
    local ats = sim.bus:add("asco-group5", { id = 1 })
    ats:wait_read("main_on_normal")
    sim.utility:fail()
    sim.wait_until(function() return ats.position == "emergency" end, 30)
    ats:wait_read("main_on_normal")
    sim.utility:restore()
    sim.wait_until(function() return ats.position == "normal" end, 2000)
    ats:wait_read("main_on_normal")
    sim.finish()
"""


def positions(values):
    return [position for position, _ in itertools.groupby(value & 3 for value in values)]


def test_mbpoll_watches_the_shipped_outage():
    result = busbar("run", "outage", "--device", "asco-group5@1", "--speed", "10", "--",
                    "stdbuf", "-oL", "mbpoll", "-m", "rtu", "-P", "none", "-r", "15", "{pty}")
    assert result.returncode == 0, result.stderr
    values = map(int, re.findall(r"\[15\]:\s+(\d+)", result.stdout))
    assert positions(values) == [ON_NORMAL, ON_EMERGENCY, ON_NORMAL]


def test_mbpoll_writes_a_setting_and_is_refused_a_long_read(serve):
    pty = serve("--device", "asco-group5@1").pty

    def mbpoll(*arguments):
        return busbar("run", "--", "mbpoll", "-m", "rtu", "-P", "none", "-1", "-o", "10", *arguments)

    assert mbpoll("-r", "133", pty, "5").returncode == 0
    assert re.search(r"\[133\]:\s+5\b", mbpoll("-r", "133", pty).stdout)
    refused = mbpoll("-r", "12", "-c", "13", pty)
    assert refused.returncode == 1 and "Illegal data value" in refused.stderr


def test_libmodbus_follows_an_outage_at_full_speed(serve, scenario):
    server = serve(scenario(HELD_OUTAGE), "--speed", "max")
    library = ctypes.CDLL("libmodbus.so.5")
    library.modbus_new_rtu.restype = ctypes.c_void_p
    context = ctypes.c_void_p(library.modbus_new_rtu(server.pty.encode(), 19200, ord("N"), 8, 1))
    library.modbus_set_slave(context, 1)
    library.modbus_set_response_timeout(context, 30, 0)
    assert library.modbus_connect(context) == 0
    seen, word = [], ctypes.c_uint16()
    while len(seen) < 1000 and len(positions(seen)) < 3:
        assert library.modbus_read_registers(context, 14, 1, ctypes.byref(word)) == 1
        seen.append(word.value)
    library.modbus_close(context)
    library.modbus_free(context)
    assert positions(seen) == [ON_NORMAL, ON_EMERGENCY, ON_NORMAL]
    assert server.wait() == 0
