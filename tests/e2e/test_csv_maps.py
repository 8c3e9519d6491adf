"""CSV maps, from the file to a master."""
import re

import pytest

from harness import ROOT, Wire, busbar

SHEET = "Zähler\r\n\r\nName;Address;Scale;Unit;Value\r\nTempératur;0;0,1;°C;21,5\r\nPreis;1;0,01;€;0,32\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_each_encoding_gives_the_same_map(tmp_path, encoding):
    (tmp_path / "meter.csv").write_bytes(SHEET.encode(encoding))
    rows = busbar("map", tmp_path / "meter.csv", "--format", "csv").stdout.splitlines()
    assert [row.split(",")[:8] for row in rows[1:]] == [
        ["Températur", "holding", "0", "uint16", "0.1", "°C", "rw", "21.5"],
        ["Preis", "holding", "1", "uint16", "0.01", "€", "rw", "0.32"]]


def test_mbpoll_reads_a_float_from_the_shipped_map():
    result = busbar("run", "--device", f"{ROOT}/scenarios/meter.csv@7", "--", "mbpoll", "-m", "rtu", "-P", "none",
                    "-o", "10", "-a", "7", "-t", "3:float", "-B", "-r", "3", "-1", "{pty}")
    assert re.search(r"\[3\]:\s+2\.59\b", result.stdout), result.stderr


def test_devices_of_one_file_keep_their_own_values(serve, tmp_path):
    path = tmp_path / "My Meter@site.CSV"
    path.write_text("name,address,value,colour\nx,0,5,red\n")
    server = serve("--device", f"{path}@1-3", "-v")
    with Wire(server.pty) as wire:
        wire.write(2, 0, 9)
        assert [wire.read(unit, 0) for unit in (1, 2, 3)] == [[5], [9], [5]]
    assert server.log.count("note: the column 'colour' is not read") == 1


def test_a_file_is_looked_for_beside_the_scenario_first(serve, scenario, tmp_path):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    for path, value in [(tmp_path / "a.csv", 1), (elsewhere / "a.csv", 2), (elsewhere / "b.csv", 3)]:
        path.write_text(f"name,address,value\nx,0,{value}\ny,1\n")
    path = scenario("""
        sim.bus:add("a.csv", { id = 2, points = { y = 4 } })
        assert(sim.bus:add("b.csv", { id = 3 }).kind == "custom")
    """)
    with Wire(serve(path, "--device", "a.csv@1", cwd=elsewhere).pty) as wire:
        assert [wire.read(unit, 0, 2) for unit in (1, 2, 3)] == [[1, 0], [1, 4], [3, 0]]


def test_a_bad_file_stops_the_run_before_it_is_ready(tmp_path):
    (tmp_path / "bad.csv").write_text("name,address,type\npower,0,float32\nenergy,1,uint32\n")
    (tmp_path / "folder.csv").mkdir()
    for name, cause in [("bad.csv", "energy (line 3) overlaps power (line 2)"), ("absent.csv", "No such file"),
                        ("folder.csv", "Is a directory")]:
        result = busbar("run", "--device", f"{name}@1", "--", "echo", "started", cwd=tmp_path)
        assert (result.returncode, result.stdout) == (2, "")
        assert f"{name}: {cause}" in result.stderr


def test_the_most_points_load_and_one_more_is_refused(serve, tmp_path):
    path = tmp_path / "large.csv"
    rows = "name,address,value\n" + "".join(f"p{i},{i},{65535 - i}\n" for i in range(65536))
    path.write_text(rows)
    with Wire(serve("--device", f"{path}@1").pty) as wire:
        assert wire.read(1, 65533, 3) == [2, 1, 0]
    path.write_text(rows + "extra,0\n")
    assert "large.csv:65538: a model has at most 65536 points" in busbar("map", path).stderr
