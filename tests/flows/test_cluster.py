"""A run on a real Dask scheduler with two worker processes, all on loopback."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

from flows import rating
from pipeline.history import batches
from pipeline.options.settings import RunSettings
from tests.stores import LEAGUE, contents, environment, run, write

# Unless it is given a host, Dask finds its own address by opening a socket toward a public one.
# The hook stops any such attempt before it is made, which would fail the test.
_NODE = """
import asyncio, os, signal, sys
from distributed import Scheduler, Worker

def only_loopback(event, arguments):
    if event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        if arguments[1][0] != "127.0.0.1":
            os._exit(3)

def die_in_the_second_job(event, arguments, jobs=[]):
    if event == "open" and str(arguments[0]).endswith(".job"):
        jobs.append(arguments[0])
        if len(jobs) == 2:
            os.kill(os.getpid(), signal.SIGKILL)

async def main(scheduler=None, fate=None):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    node = Worker(scheduler, nthreads=1, **local) if scheduler else Scheduler(port=0, **local)
    async with node:
        if fate == "die":
            sys.addaudithook(die_in_the_second_job)
        print(node.address, flush=True)
        await node.finished()

sys.addaudithook(only_loopback)
asyncio.run(main(*sys.argv[1:]))
"""


@pytest.fixture
def node():
    """Starts a scheduler or, given its address, a worker. Gives the process and its address."""
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-P", "-c", _NODE, *arguments]
            process = subprocess.Popen(
                command, env=environment(), stdout=subprocess.PIPE, text=True
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process, process.stdout.readline().strip()

        yield start


def test_a_run_on_dask_equals_the_local_run_though_a_worker_is_killed(
    prefect_server, node, tmp_path, store, monkeypatch
):
    monkeypatch.setattr(batches, "BATCH_PARTICIPANTS", 250)
    header, *rows = (line.split(",") for line in LEAGUE.read_text().splitlines()[:1201])
    rows = [[*row, "ab"[number // 2 % 2]] for number, row in enumerate(rows)]
    path = write(tmp_path / "two-pools.csv", rows, [*header, "pool"])
    scheduler, address = node()
    (steady, _), (doomed, _) = node(address), node(address, "die")

    models = ("cdn", "elo")
    rating.run(store, [str(path)], settings=RunSettings(model=models, settle=0), dask=address)
    assert (scheduler.poll(), steady.poll(), doomed.poll()) == (None, None, -9)
    run(local := tmp_path / "local.duckdb", path, model=models, params=None)
    assert contents(store) == contents(local)
