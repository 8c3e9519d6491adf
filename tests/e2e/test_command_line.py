import json
import os
import signal
import sys

import pytest

from harness import Wire, busbar, wait_for

GROUP5 = ("--device", "asco-group5@1")


@pytest.mark.parametrize("arguments, message", [
    (["rn"], "did you mean 'run'?"),
    (["run", "--devise", "x"], "did you mean '--device'?"),
    (["run", "--device"], "--device needs a value"),
    (["run", "--device", "asco-group5"], "write it as MODEL@ID"),
    (["run", "--device", "asco-grup5@1"], "did you mean 'asco-group5'?"),
    (["run", "--device", "asco-group5@0"], "allowed: 1 to 247"),
    (["run", "--device", "asco-group5@5-3"], "not an id or a rising range"),
    (["run", "--device", "asco-group5@1-3", "--device", "asco-group5@3"], "id 3 on bus1 is taken"),
    (["run", *GROUP5, "--line", "19200,8E1"], "cannot use 8E1"),
    (["run", "--speed", "-1"], "-1 is out of range"),
    (["run", "--start", "2026-02-30T00:00:00"], "--start"),
    (["run", "--seed", "-4"], "--seed: expected a whole number"),
    (["run", "--timeout", "soon"], "--timeout: expected a number, not 'soon'"),
    (["run", "--fault", "lat,ms=3"], "did you mean 'late'?"),
    (["run", "--fault", "late,300"], "'300' has no value"),
    (["run", "--fault", "late,cuont=1"], "did you mean 'count'?"),
    (["run", "--fault", "wrong_transaction"], "cannot apply to any port of bus1"),
    (["run", "--set", "verbose"], "write it as NAME=VALUE"),
    (["run", "--allow", "absent"], "did you mean 'absent_id'?"),
    (["run", "--pty", "a", "--pty", "b"], "--pty is given twice"),
    (["run", "outtage"], "did you mean 'outage'?"),
    (["run", "missing.lua"], "missing.lua: No such file"),
    (["run", "outage", "brownout"], "unexpected 'brownout'"),
    (["run", "--ready-file", "no/such/folder"], "cannot write the ready file"),
    (["run", "--"], "a command must follow"),
    (["run", "--", "no-such-master"], "cannot run 'no-such-master'"),
    (["run", "--", "echo", "{tcp_port}"], "uses {tcp_port}, but this run opens no such port"),
    (["check"], "usage: busbar check"),
    (["list", "modles"], "did you mean 'models'?"),
])
def test_bad_usage_is_explained(arguments, message, tmp_path):
    result = busbar(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_help_version_and_lists():
    assert "--ready-file PATH" in busbar("--help").stdout
    assert "--set NAME=VALUE" in busbar("check", "--help").stdout
    assert busbar("--version").stdout.startswith("busbar 0.")
    for topic, name in [("models", "asco-group5"), ("scenarios", "event-log-wrap"), ("faults", "bad_crc"),
                        ("findings", "over_limit")]:
        assert name in [line.split()[0] for line in busbar("list", topic).stdout.splitlines()]


def test_check_runs_the_set_up_and_opens_nothing(scenario, tmp_path):
    good = scenario(f"sim.bus:configure{{ pty = '{tmp_path}/port' }} sim.sleep(1) error('never reached')")
    bad = scenario("\n\nsim.bus:add('asco')", "bad.lua")
    assert busbar("check", good, "outage").returncode == 0
    assert not os.path.lexists(tmp_path / "port")
    result = busbar("check", bad, good)
    assert result.returncode == 2 and "bad.lua:1: unknown model" in result.stderr and f"{good}: ok" in result.stderr


@pytest.mark.parametrize("lua, command, status", [
    ("", "exit 0", 0),
    ("", "exit 7", 7),
    ("", "kill -USR1 $$", 128 + signal.SIGUSR1),
    ("sim.sleep(0) sim.finish()", "sleep 600", 0),
    ("sim.test('t', function() assert(false) end)", "exit 7", 1),
    ("sim.test('t', function() sim.sleep(600) end)", "exit 0", 1),
    ("sim.sleep(0) error('late')", "sleep 600", 1),
    ("error('early')", "exit 0", 2),
])
def test_exit_status(lua, command, status, scenario):
    assert busbar("run", scenario(lua), *GROUP5, "--", "sh", "-c", command).returncode == status


def test_the_time_limit_fails_the_run():
    result = busbar("run", *GROUP5, "--timeout", "0.2")
    assert result.returncode == 1 and "time limit" in result.stderr


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_cleanly(how, serve):
    server = serve(*GROUP5)
    assert server.ready == {"buses": [{"name": "bus1", "pty": server.pty}]}
    assert server.stop(how) == 0
    assert not os.path.exists(os.path.dirname(server.pty)) and not server.ready_path.exists()


def test_the_command_gets_its_arguments_as_they_are(tmp_path):
    pty = tmp_path / "a port; $(x)"
    code = "import json, os, sys; print(json.dumps([os.environ['BUSBAR_PTY']] + sys.argv[1:]))"
    result = busbar("run", *GROUP5, "--pty", pty, "--", sys.executable, "-c", code, "<{pty}>{pty}", "{x}", "--speed")
    assert json.loads(result.stdout) == [str(pty), f"<{pty}>{pty}", "{x}", "--speed"]


def test_a_stubborn_command_is_killed_with_its_group(serve, tmp_path):
    pid_file = tmp_path / "pid"
    server = serve(*GROUP5, "--", "sh", "-c", f"trap '' TERM; sleep 600 & echo $! > {pid_file}; wait")
    pid = int(wait_for(lambda: pid_file.exists() and pid_file.read_text()))
    assert server.stop() == 0
    assert not os.path.exists(f"/proc/{pid}")


def test_options_win_over_the_scenario(serve, scenario, tmp_path):
    lua = scenario(f"sim.bus:configure{{ pty = '{tmp_path}/a', line = '9600,8N1' }} sim.log(sim.bus.line, sim.args.x)")
    server = serve(lua, "--pty", tmp_path / "b", "--line=38400,8n1", "--set", "x=1=2")
    assert server.pty == str(tmp_path / "b") and "38400,8N1 1=2" in server.log


def test_the_start_sets_the_clocks_and_speed_0_holds_them(serve):
    server = serve("--device", "asco-group5@3-4", "--start", "2031-07-09T10:20:30", "--speed", "0")
    with Wire(server.pty) as wire:
        assert wire.read(4, 148, 7) == [10, 20, 30, 31, 7, 9, 3]


def test_the_trace_names_points_and_reasons(serve):
    server = serve(*GROUP5, "-v", "--fault", "busy,count=1,fc=6")
    with Wire(server.pty) as wire:
        wire.read(1, 16)
        wire.send(bytes.fromhex("01 03 00 0B 00 1A B5 C3"))
        assert wire.receive(5)[:3] == b"\x01\x83\x03"
    server.wait_for_log("asked ASCO Group 5 for 26 registers; it serves 12")
    assert "address 16 (40017), count 1 -> ok: normal_voltage_ab=480 V" in server.log
