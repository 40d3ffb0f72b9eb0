"""Starts `ogive web` in another process, on a free port of 127.0.0.1."""

import multiprocessing
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

import httpx

from .commands import OGIVE, environment

TOKEN = "a-token-for-a-benchmark"


class Server(NamedTuple):
    process: subprocess.Popen[str] | BaseProcess
    address: str

    def client(self) -> httpx.Client:
        """Make a client. It speaks no TLS, so it is spared the loading of certificates."""
        headers = {"Authorization": f"Bearer {TOKEN}"}
        return httpx.Client(
            base_url=self.address, headers=headers, timeout=240, trust_env=False, verify=False
        )

    def metric(self, name: str) -> float:
        with self.client() as client:
            return float(re.findall(rf"^{name} (.*)", client.get("metrics").text, re.MULTILINE)[0])


@contextmanager
def web(store: Path) -> Iterator[Server]:
    command = [*OGIVE, "web", "--db", str(store), "--port", "0"]
    env = environment(OGIVE_TOKEN=TOKEN)
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process, _address_in(process.stdout.readline()))
        finally:
            process.terminate()


@contextmanager
def forked_web(store: Path) -> Iterator[Server]:
    """The same command, in a fork of a process that has done the imports, which take seconds."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([f"{__package__}.warm_start"])
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_run_web, args=(["--db", str(store), "--port", "0"], writer))
    process.start()
    writer.close()
    try:
        with reader, os.fdopen(reader.fileno(), closefd=False) as output:
            yield Server(process, _address_in(output.readline()))
    finally:
        process.terminate()
        process.join()


def _run_web(*arguments: object) -> None:
    from .warm_start import run_web

    run_web(TOKEN, *arguments)


def _address_in(line: str) -> str:
    if not (found := re.search(r"http://\S+", line)):
        raise SystemExit("The service did not start.")
    return found[0]
