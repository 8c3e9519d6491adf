"""The preload library, as `busbar run -- COMMAND` and `busbar exec` apply it."""
import os
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from clients import VOLTAGE, catch_up
from harness import BUSBAR, busbar, read_request

DEVICE = ("--device", "asco-group5@1")
LIBRARY = Path(BUSBAR).resolve().with_name("libbusbar-preload.so")
PRELUDE = """
import errno, fcntl, os, serial, struct, sys
from termios import *

def lines(fd):
    return struct.unpack("i", fcntl.ioctl(fd, TIOCMGET, bytes(4)))[0]

def format_of(fd):
    return tcgetattr(fd)[2] & (CSIZE | PARENB | PARODD)
"""


def python(text):
    return sys.executable, "-c", PRELUDE + textwrap.dedent(text)


def run_python(text, *options, **how):
    return busbar("run", *DEVICE, *options, "--", *python(text), "{pty}", **how)


def assert_passes(result):
    assert result.returncode == 0, result.stderr


RAISE_RTS = "port = serial.Serial(sys.argv[1]); port.rts = True"


def compile_c(folder, name, text, *flags):
    subprocess.run(["cc", "-x", "c", "-", "-o", folder / name, *flags], input=text, text=True, check=True)
    return folder / name


def test_every_format_can_be_set_twice_and_read_back():
    assert_passes(run_python("""
        port = serial.Serial(sys.argv[1], 19200)
        for bits, size in (7, CS7), (8, CS8):
            for parity, flags in ("E", PARENB), ("O", PARENB | PARODD), ("N", 0):
                port.bytesize, port.parity = bits, parity
                tcsetattr(port, TCSANOW, tcgetattr(port))
                assert format_of(port) == format_of(os.dup(port.fd)) == size | flags
                assert tcgetattr(port)[4] == B19200
    """))


def test_settings_made_by_ioctl_keep_their_format():
    assert_passes(run_python("""
        port = serial.Serial(sys.argv[1], 14400, bytesize=7, parity="E")  # an odd rate goes through TCSETS2
        settings = bytearray(fcntl.ioctl(port, TCGETS, bytes(64)))
        cflag = struct.unpack_from("I", settings, 8)[0]
        assert cflag & (CSIZE | PARENB) == CS7 | PARENB
        struct.pack_into("I", settings, 8, cflag | CS8 | PARODD)
        fcntl.ioctl(port, TCSETS, settings)
        assert format_of(port) == CS8 | PARENB | PARODD
    """))


def test_rts_and_dtr_follow_the_master():
    assert_passes(run_python("""
        port = serial.Serial(sys.argv[1])
        assert port.cts and port.dsr and port.cd and not port.ri
        for rts, dtr in (0, 1), (0, 0), (1, 0), (1, 1):
            port.rts, port.dtr = rts, dtr
            assert lines(port) & (TIOCM_RTS | TIOCM_DTR) == rts * TIOCM_RTS | dtr * TIOCM_DTR
        fcntl.ioctl(port, TIOCMSET, struct.pack("i", TIOCM_DTR))
        assert lines(port) & (TIOCM_RTS | TIOCM_DTR) == TIOCM_DTR
    """))


def test_rs485_mode_can_be_switched_on():
    assert_passes(run_python(f"""
        import serial.rs485
        port = serial.Serial(sys.argv[1], 19200, timeout=60)
        enabled = lambda: fcntl.ioctl(port, serial.serialposix.TIOCGRS485, bytes(32))[0] & 1
        assert not enabled()
        port.rs485_mode = serial.rs485.RS485Settings()
        assert enabled()
        port.write({read_request(1, VOLTAGE)})
        assert port.read(7)[3:5] == (480).to_bytes(2, "big")
    """))


def test_other_ptys_and_files_are_left_alone():
    assert_passes(run_python("""
        ours, theirs = os.openpty()
        for fd in theirs, os.pipe()[0]:
            try:
                sys.exit(f"{fd} has modem lines: {lines(fd)}")
            except OSError as failure:
                assert failure.errno == errno.ENOTTY
        serial.Serial(os.ttyname(theirs), 19200, bytesize=7, parity="E")
        assert format_of(theirs) == CS8
        assert fcntl.ioctl(theirs, TIOCGWINSZ, bytes(8)) == bytes(8)
    """))


def test_an_option_turns_it_off():
    assert_passes(run_python(RAISE_RTS))
    result = run_python(RAISE_RTS, "--no-preload")
    assert result.returncode == 1 and "Inappropriate ioctl" in result.stderr


def test_exec_works_with_a_separate_run_and_each_master_starts_afresh(serve, tmp_path):
    master = python("""
        fd = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)
        assert format_of(fd) == CS8 and lines(fd) & TIOCM_RTS
        port = serial.Serial(sys.argv[1], 19200, bytesize=7, parity="E")
        port.rts = False
        assert format_of(fd) == CS7 | PARENB and not lines(fd) & TIOCM_RTS
    """)
    server = serve(*DEVICE, "--pty", tmp_path / "port", "--tcp", 0)
    for _ in range(2):
        assert_passes(busbar("exec", "--", *master, server.pty))
        catch_up(server)


def test_exec_becomes_the_command():
    assert busbar("exec", "--", "sh", "-c", "exit 7").returncode == 7
    assert busbar("exec", "--", "sh", "-c", "kill -PIPE $$").returncode == -signal.SIGPIPE
    assert busbar("exec", "--", "echo", "{pty}", "a  b").stdout == "{pty} a  b\n"


@pytest.mark.parametrize("arguments, message", [
    ((), "usage: busbar exec -- COMMAND"),
    (("true",), "usage: busbar exec -- COMMAND"),
    (("--", "no-such-master"), "cannot run 'no-such-master'"),
])
def test_exec_explains_bad_usage(arguments, message):
    result = busbar("exec", *arguments)
    assert result.returncode == 2 and message in result.stderr


@pytest.mark.parametrize("command", ["run", "exec"])
def test_the_users_own_variables_are_kept(command):
    # The option lets a busbar that was built with ASan start behind the user's library.
    mine = {"LD_PRELOAD": "libm.so.6", "ASAN_OPTIONS": "verify_asan_link_order=0:exitcode=99"}
    result = busbar(command, "--", "printenv", *mine, env={**os.environ, **mine})
    preload, options = result.stdout.split()
    assert preload == f"libm.so.6:{LIBRARY}" and options.startswith(mine["ASAN_OPTIONS"])


def test_a_master_built_with_asan_starts_and_has_modem_lines(tmp_path):
    master = compile_c(tmp_path, "master", """
        #include <fcntl.h>
        #include <sys/ioctl.h>
        int main(int count, char **words) {
            int lines = 0;
            return ioctl(open(words[1], O_RDWR | O_NOCTTY), TIOCMGET, &lines) != 0 || !(lines & TIOCM_CTS);
        }
    """, "-fsanitize=address")
    assert_passes(busbar("run", "--", master, "{pty}"))


def test_the_library_needs_no_sanitizer():
    assert b"__asan" not in LIBRARY.read_bytes() and b"__ubsan" not in LIBRARY.read_bytes()


@pytest.mark.parametrize("command, output", [
    (("run", "--"), "seen\n"), (("exec", "--"), ""), (("run", "--", "stdbuf", "-o4096"), "")])
def test_only_a_run_keeps_the_lines_of_a_command_that_is_ended(tmp_path, command, output):
    talker = compile_c(tmp_path, "talker", """
        #include <signal.h>
        #include <stdio.h>
        int main(void) { puts("seen"); raise(SIGTERM); }
    """)
    assert busbar(*command, talker).stdout == output


@pytest.mark.parametrize("name", ["plain", "with space"])
def test_the_library_is_found_beside_a_moved_program(tmp_path, name):
    (tmp_path / name).mkdir()
    shutil.copy(LIBRARY, tmp_path / name)
    (tmp_path / "link").symlink_to(shutil.copy(BUSBAR, tmp_path / name))
    assert_passes(run_python(RAISE_RTS, executable=tmp_path / "link"))


def test_the_library_is_found_where_it_is_installed(tmp_path):
    subprocess.run(["cmake", "--install", LIBRARY.parent], env={**os.environ, "DESTDIR": str(tmp_path)}, check=True)
    program = next(tmp_path.glob("**/bin/busbar"))
    assert not program.with_name(LIBRARY.name).exists()
    assert_passes(run_python(RAISE_RTS, executable=program))


def test_without_the_library_a_run_warns_and_exec_fails(tmp_path):
    program = shutil.copy(BUSBAR, tmp_path)
    run, alone = (busbar(command, "--", "true", executable=program) for command in ("run", "exec"))
    assert run.returncode == 0 and "starts without it" in run.stderr
    assert alone.returncode == 2 and f"{LIBRARY.name} is neither in {tmp_path}" in alone.stderr
