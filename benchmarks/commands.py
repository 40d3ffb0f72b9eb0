"""Runs this checkout's command line in other processes, and compares the stores that it makes."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import duckdb

ROOT = Path(__file__).resolve().parents[1]
OGIVE = [sys.executable, "-P", "-m", "ogive"]
RESULTS = ("games", "participants", "skills", "skill_history", "pair_predictions", "metrics")


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def environment(**more: str) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(ROOT), **more}


def measure(*arguments: object, **more: str) -> Cost:
    """The wall time and the peak memory of one command, from start to exit."""
    command, start = [*OGIVE, *map(str, arguments)], time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, env=environment(**more), stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - start, usage.ru_maxrss * unit)


def differences(one: Path, other: Path) -> int:
    """How many rows of the tables of results are in one store and not in the other."""
    found = 0
    with (
        duckdb.connect(one, read_only=True) as first,
        duckdb.connect(other, read_only=True) as second,
    ):
        for table in RESULTS:
            a, b = (db.execute(f"FROM {table}").fetchall() for db in (first, second))
            found += len(set(a) ^ set(b)) + abs(len(a) - len(b))
    return found
