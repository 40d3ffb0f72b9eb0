"""Runs this checkout's command line in other processes, and compares the stores that it makes."""

import compileall
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import duckdb

ROOT = Path(__file__).resolve().parents[1]
OGIVE = [sys.executable, "-P", "-m", "ogive"]
RESULTS = ("games", "participants", "skills", "skill_history", "pair_predictions", "metrics")
_STOPWATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def environment(**more: str) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(ROOT), **more}


def measure(*arguments: object, **more: str) -> Cost:
    """The wall time and the peak memory of one command, from start to exit. A small process starts
    it, since a child's peak memory is counted from that of its parent."""
    command = [sys.executable, "-S", "-c", _STOPWATCH, *OGIVE, *map(str, arguments)]
    seconds, peak = subprocess.check_output(command, env=environment(**more)).split()
    return Cost(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024))


def medians(turns: int, *timers: Callable[[], float]) -> list[float]:
    """Give each timer's median. They take turns, so a slow spell of the machine meets them all."""
    times = [[timer() for timer in timers] for _ in range(turns)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def compile_sources() -> None:
    """Write the bytecode, as pip does when it installs."""
    for package in ("ogive", "flows", "pipeline", "cdn_engine"):
        compileall.compile_dir(ROOT / package, quiet=1)


def holds_lock(store: Path, pid: int) -> bool:
    try:
        return store.with_name(f"{store.name}.lock").read_text() == str(pid)
    except FileNotFoundError:
        return False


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
