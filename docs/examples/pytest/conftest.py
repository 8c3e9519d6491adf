"""A `plant` fixture: one paused busbar for the whole suite, reset before each test."""
import json
import os
import subprocess
from collections.abc import Iterator
from http.client import HTTPConnection
from typing import Any

import pytest


class Plant:
    def __init__(self, ready: dict[str, Any]) -> None:
        self.address: str = ready["http"].removeprefix("http://")
        self.modbus_port = int(ready["buses"][0]["tcp"].rpartition(":")[2])

    def call(self, method: str, path: str, **body: Any) -> Any:
        connection = HTTPConnection(self.address, timeout=60)
        try:
            connection.request(method, "/api/v1" + path, json.dumps(body))
            response = connection.getresponse()
            answer = json.load(response)
        finally:
            connection.close()
        assert response.status < 300, answer["error"]
        return answer

    def advance(self, seconds: float) -> None:
        self.call("POST", "/clock", advance=seconds)


@pytest.fixture(scope="session")
def simulator(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Plant]:
    ready = tmp_path_factory.mktemp("busbar") / "ready.json"
    # The command starts once the ports are open. It prints them, then keeps the run alive until this process lets go.
    command = [os.environ.get("BUSBAR", "busbar"), "run", "--device", "asco-group5@1", "--speed", "0", "--tcp", "0",
               "--http", "0", "--ready-file", str(ready), "--", "cat", str(ready), "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout
        yield Plant(json.loads(process.stdout.readline()))


@pytest.fixture
def plant(simulator: Plant) -> Plant:
    simulator.call("POST", "/reset")
    return simulator
