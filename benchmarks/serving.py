"""Starts `ogive web` in another process, on a free port of 127.0.0.1."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx

from .commands import OGIVE, environment

TOKEN = "a-token-for-a-benchmark"


class Server(NamedTuple):
    process: subprocess.Popen[str]
    address: str

    def client(self) -> httpx.Client:
        headers = {"Authorization": f"Bearer {TOKEN}"}
        return httpx.Client(base_url=self.address, headers=headers, timeout=240, trust_env=False)

    def metric(self, name: str) -> float:
        with self.client() as client:
            return float(re.findall(rf"^{name} (.*)", client.get("metrics").text, re.MULTILINE)[0])


@contextmanager
def web(store: Path) -> Iterator[Server]:
    command = [*OGIVE, "web", "--db", str(store), "--port", "0"]
    env = environment(OGIVE_TOKEN=TOKEN)
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (found := re.search(r"http://\S+", process.stdout.readline())):
                raise SystemExit("The service did not start.")
            yield Server(process, found[0])
        finally:
            process.terminate()
