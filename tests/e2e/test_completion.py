"""The bash completion, asked as bash asks it."""
import re
import subprocess

import pytest

from harness import BUSBAR, ROOT, busbar

ASK = """
    source "$1"; shift
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _busbar "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    printf '%s\\n' "${COMPREPLY[@]}"
"""


def complete(*words, folder=None):
    result = subprocess.run(["bash", "-c", ASK, "bash", ROOT / "scripts/install/completion.bash", BUSBAR, *words],
                            capture_output=True, text=True, cwd=folder)
    assert result.stderr == ""
    return set(result.stdout.splitlines()) - {""}


def test_every_command_and_option_of_the_help_is_offered():
    commands = set(re.findall(r"^  busbar ([a-z]+)", busbar("--help").stdout, re.M))
    assert complete("") == commands | {"--help", "--version"}
    for command in commands:
        options = re.findall(r"^  (?:-., )?(--\S+)", busbar(command, "--help").stdout, re.M)
        assert complete(command, "--") == set(options)


@pytest.mark.parametrize("words, offers", [
    (["run", "outag"], {"outage"}),
    (["run", "--strict", "my"], {"my test.lua"}),
    (["run", "--device", "asco-group5"], {"asco-group5@"}),
    (["run", "--device", "my"], {"my meter.CSV@"}),
    (["run", "--framing", ""], {"rtu", "ascii"}),
    (["run", "--framing", "=", "a"], {"ascii"}),
    (["run", "--speed", ""], {"max"}),
    (["run", "--seed", ""], set()),
    (["run", "--fault", "bad_c"], {"bad_crc"}),
    (["run", "--pty", "my"], {"my test.lua", "my meter.CSV"}),
    (["run", "--", "mbpol"], {"mbpoll"}),
    (["run", "--", "mbpoll", "--"], set()),
    (["map", "my"], {"my meter.CSV"}),
    (["map", "asco-group5", "--format", "m"], {"markdown"}),
    (["list", "mo"], {"models"}),
])
def test_values(tmp_path, words, offers):
    (tmp_path / "my test.lua").touch()
    (tmp_path / "my meter.CSV").touch()
    assert complete(*words, folder=tmp_path) == offers
