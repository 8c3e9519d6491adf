"""Who is let in, how much they may send, and what they cannot slow down."""
import json
import os
import re
import socket
from pathlib import Path

import pytest

from api_client import Api
from harness import PATIENCE, Wire, busbar, read_request, wait_for

TOKEN = "correct-horse"


@pytest.fixture
def server(serve):
    return serve("--http", 0, "--speed", 0, "--device", "asco-group5@1")


def test_it_listens_on_loopback(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+", server.ready["http"])
    server.wait_for_log(server.ready["http"])


def test_a_bad_or_taken_address_is_refused(server):
    for arguments, words in [(["--http", "web"], "--http: "), (["--http", Api(server).port], "--http: "),
                             (["--http", "0.0.0.0:0"], "needs a token"), (["--http-token", TOKEN], "needs --http"),
                             (["--http", 0, "--http-token", "short"], "8 to 200")]:
        run = busbar("run", *arguments)
        assert run.returncode == 2 and words in run.stderr, run.stderr


@pytest.mark.parametrize("by_option", [True, False])
def test_a_token_guards_the_api_but_not_the_page(serve, by_option):
    server = (serve("--http", 0, "--http-token", TOKEN) if by_option else
              serve("--http", 0, env={**os.environ, "BUSBAR_HTTP_TOKEN": TOKEN}))
    api = Api(server)
    for headers in [{}, {"Authorization": "Bearer " + TOKEN[:-1]}, {"Authorization": TOKEN}]:
        assert api.refusal("GET", "/events", headers=headers)[0] == 401
        assert api.refusal("POST", "/reset", headers=headers)[0] == 401
    assert Api(server, Authorization="Bearer " + TOKEN).get("/state")["resets"] == 0
    assert api.raw("GET", "/").status == 200
    assert TOKEN not in server.log + server.ready_path.read_text()


def test_other_origins_and_hosts_are_refused(server):
    api = Api(server)
    for headers in [{"Origin": "http://elsewhere.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"},
                    {"Origin": f"http://127.0.0.1:{api.port + 1}"}, {"Host": "elsewhere.example"},
                    {"Host": "elsewhere.example", "Origin": "http://elsewhere.example"}]:
        assert api.refusal("PATCH", "/sources/utility", {"failed": True}, headers)[0] == 403
        assert api.raw("GET", "/", headers=headers).status == 403
    assert not Api(server, Origin=server.ready["http"]).get("/sources/utility")["failed"]


def test_only_the_pages_own_files_are_served(server):
    api = Api(server)
    page = api.raw("GET", "/")
    assert page.headers["Content-Type"].startswith("text/html")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert api.raw("POST", "/").status == 405
    for path in ["/../openapi.json", "/%2e%2e/web.c", "/../../../scenarios/outage.lua", "//README.md", "/api/v2/state"]:
        assert api.raw("GET", path).status == 404


def test_bodies_have_limits(server):
    api = Api(server)
    fits = b'{"advance": 1}'.ljust(65536)
    assert api.call("POST", "/clock", fits)["now"] == 1
    assert api.refusal("POST", "/clock", headers={"Content-Length": str(1 << 40)}) == (
        413, "a body has at most 65536 bytes")
    assert api.refusal("POST", "/clock", iter([fits, b" "]))[0] == 413
    assert "8 levels" in api.refusal("POST", "/clock", b"[" * 60000)[1]
    assert api.call("POST", "/clock", iter([b'{"adva', b'nce": 1}']))["now"] == 2


def test_connections_and_streams_have_limits(server):
    api = Api(server)
    held = [api.send("GET", "/api/v1/clock") for _ in range(128)]
    assert all(connection.getresponse().read() for connection in held)
    assert api.refusal("GET", "/clock") == (503, "the server has its limit of 128 connections")
    held += [socket.create_connection(("127.0.0.1", api.port)) for _ in range(40)]
    with Wire(server.pty) as wire:
        assert wire.read(1, 14)
    for connection in held:
        connection.close()
    wait_for(lambda: api.raw("GET", "/api/v1/clock").status == 200)

    streams = [api.events() for _ in range(32)]
    assert api.refusal("GET", "/events") == (503, "the server has its limit of 32 event streams")
    streams.pop().response.close()
    wait_for(lambda: api.send("GET", "/api/v1/events").getresponse().status == 200)


def test_a_reader_that_stops_holds_up_neither_the_bus_nor_others(serve):
    server = serve("--http", 0, "--speed", 0, "--device", "asco-group5@1-247")
    api = Api(server)
    with socket.socket() as stalled, Wire(server.pty) as wire:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.settimeout(PATIENCE)
        stalled.connect(("127.0.0.1", api.port))
        stalled.sendall(b"GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert stalled.recv(12) == b"HTTP/1.1 200"
        events = api.events("?limit=0")
        events.until("state")
        for _ in range(20):
            wire.send(read_request(1, 14) * 100)
            wire.receive(700)
        told = 0
        while told < 2000:
            name, data = events.next()
            told += {"request": 1, "missed": data.get("count")}.get(name, 0)
        assert told == json.loads(api.raw("GET", "/api/v1/state").data)["request_count"] == 2000


def test_an_idle_run_sleeps(server):
    def wakings():
        status = Path(f"/proc/{server.process.pid}/status").read_text()
        return "S (sleeping)" in status and re.findall(r"ctxt_switches:\s*(\d+)", status)

    api = Api(server)
    api.post("/clock", speed=1, advance=1)
    kept_alive = api.send("GET", "/api/v1/state")
    kept_alive.getresponse().read()
    kept_alive.sock.settimeout(1.2)

    def stays_asleep():
        before = wakings()
        with pytest.raises(TimeoutError):
            kept_alive.sock.recv(1)
        return before and wakings() == before
    wait_for(stays_asleep, "the run to sleep")
