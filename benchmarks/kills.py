"""Kills runs, followers and `serve` at random moments, on simulated leagues.

    python -m benchmarks.kills [runs] [files] [postgresql] [sqlite] [s3] [kafka] [serve] [--kills N]

`runs` are of files that arrive out of order, so that they append and replay, while another process
queries the store. That fails unless every query succeeds and sees a whole store, and the last store
equals a single clean run. The next five follow a source, and `serve` is timed as it starts again.
"""

import argparse
import multiprocessing
import random
import signal
import subprocess
import tempfile
import time
from collections import Counter
from functools import partial
from multiprocessing.queues import SimpleQueue
from multiprocessing.synchronize import Event
from pathlib import Path

import duckdb
import polars as pl

from pipeline.sources.simulation import League

from . import follower_kills, serve_kills
from .commands import OGIVE, differences, environment, holds_lock
from .feeds import FEEDS

GAMES_PER_FILE = 400
_WHOLE = """
    SELECT (SELECT count(*) FROM games), (SELECT count(*) FROM pair_predictions),
           (SELECT count(*) // 2 FROM skill_history), (SELECT sum(games) // 2 FROM skills),
           (SELECT arg_max(games, run_id) FROM runs)
"""


def trial(folder: Path, kills: int, seed: int = 0) -> Counter[str]:
    """Counts of what happened. Anything under a key that starts with "fault" is a failure."""
    draw, store, inbox = random.Random(seed), folder / "killed.duckdb", folder / "inbox"
    inbox.mkdir()
    league = League(games=GAMES_PER_FILE * (3 * kills + 3), players=200, seed=seed)
    files = list(pl.concat(league.chunks()).iter_slices(2 * GAMES_PER_FILE))
    order = sorted(range(len(files)), key=lambda number: number + draw.uniform(0, 3))

    def drop() -> None:
        if order:
            files[order[0]].write_parquet(inbox / f"{order.pop(0)}.parquet")

    for _ in range(2):  # the first run may compile; the second shows how long a run works
        drop()
        seconds = _run(store, inbox, None)[1]
    context = multiprocessing.get_context("spawn")
    stop, answers = context.Event(), context.SimpleQueue()
    reader = context.Process(target=_query, args=(store, stop, answers))
    reader.start()
    counts: Counter[str] = Counter()
    try:
        while counts["kills"] < kills:
            drop()
            status, took = _run(store, inbox, draw.uniform(0, seconds * 1.05))
            counts[{0: "runs that finished first", -9: "kills"}.get(status, "faulty runs")] += 1
            if status != -9:
                seconds = took
            elif draw.random() < 0.3:
                status, seconds = _run(store, inbox, None)
                counts["faulty recoveries" if status else "recoveries"] += 1
        counts["faulty recoveries" if _run(store, inbox, None)[0] else "recoveries"] += 1
    finally:
        stop.set()
        reader.join()
    counts.update(answers.get() if reader.exitcode == 0 else {"faulty reader": 1})
    _run(clean := folder / "clean.duckdb", inbox, None)
    counts["faulty rows"] = differences(store, clean)
    counts["faulty leftovers"] = len(list(folder.glob("killed.duckdb.*")))
    return counts


def _run(store: Path, inbox: Path, kill_after: float | None) -> tuple[int, float]:
    """The exit status, and the seconds from when the run had the lock."""
    flags = ["--db", str(store), "--params", "default", "--settle", "0"]
    quiet = subprocess.DEVNULL
    command = [*OGIVE, "run", str(inbox), *flags]
    with subprocess.Popen(command, env=environment(), stdout=quiet, stderr=quiet) as process:
        while process.poll() is None and not holds_lock(store, process.pid):
            time.sleep(0.002)
        start = time.monotonic()
        try:
            process.wait(kill_after)
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGKILL)
    return process.returncode, time.monotonic() - start


def _query(store: Path, stop: Event, answers: "SimpleQueue[Counter[str]]") -> None:
    counts: Counter[str] = Counter()
    most = 0
    while not stop.wait(0.05):
        try:
            with duckdb.connect(store, read_only=True, config={"threads": 1}) as connection:
                games, *others = connection.execute(_WHOLE).fetchall()[0]
        except duckdb.Error:
            counts["faulty queries"] += 1
            continue
        whole = set(others) == {games} and games % GAMES_PER_FILE == 0 and games >= most
        counts["queries" if whole else "faulty answers"] += 1
        most = games
    answers.put(counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", nargs="*", help="by default all")
    parser.add_argument("--kills", type=int, help="by default 100 runs, 20 followers, 6 of serve")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    trials = {"runs": (trial, 100)}
    trials |= {n.lower(): (partial(follower_kills.trial, kind), 20) for n, kind in FEEDS.items()}
    trials |= {"serve": (serve_kills.trial, 6)}
    if unknown := set(arguments.trials) - set(trials):
        parser.error(f"there is no trial {unknown.pop()!r}; there are: {', '.join(trials)}")
    faults = 0
    for title in arguments.trials or trials:
        carry_out, kills = trials[title]
        with tempfile.TemporaryDirectory() as folder:
            counts = carry_out(Path(folder), arguments.kills or kills, arguments.seed)
        print(
            title, *(f"{n:7,} {name}" for name, n in sorted(counts.items())), sep="\n", flush=True
        )
        faults += sum(number for name, number in counts.items() if name.startswith("fault"))
    raise SystemExit(faults > 0)


if __name__ == "__main__":
    main()
