"""Kills `ogive serve` at random moments, with its own Prefect server, and starts it again.
`benchmarks.kills` runs this."""

import os
import random
import signal
import subprocess
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from .commands import OGIVE, environment
from .feeds import FLAGS, Feed, simulated_games

EVERY = 20  # seconds
_GAMES_PER_FILE = 200
_PATIENCE = 180
_WAYS = [(os.killpg, signal.SIGKILL), (os.killpg, signal.SIGHUP), (os.kill, signal.SIGKILL)]


def trial(folder: Path, kills: int, seed: int = 0) -> Counter[str]:
    """Each time, `serve` must rate a new file within one interval of its start, rate a later one,
    and write the next report, which is due every minute. It is then killed, mostly during a run."""
    draw, counts = random.Random(seed), Counter[str]()
    store, report = folder / "ogive.duckdb", folder / "report.html"
    files = simulated_games(_GAMES_PER_FILE * 3 * (kills + 1), 30, seed).iter_slices(
        _GAMES_PER_FILE
    )
    env = environment(PREFECT_HOME=str(folder / "prefect"))
    env.pop("PREFECT_API_URL", None)
    with Feed(folder) as feed, (folder / "serve.log").open("ab") as log:
        command = [*OGIVE, "serve", *feed.arguments, "--every", str(EVERY), "--cron", "* * * * *"]
        for turn in range(kills + 1):
            feed.send(games := next(files))
            report.unlink(missing_ok=True)
            serve = subprocess.Popen(
                [*command, *FLAGS], cwd=folder, env=env, stdout=log, stderr=log, process_group=0
            )
            try:
                last = games["game_id"][-1]
                seconds = _seconds_until(lambda last=last: _has_game(store, last))
                if turn:
                    counts["faulty delays" if seconds > EVERY else "recoveries"] += 1
                    name = "seconds to rate, at most"
                    counts[name] = max(counts[name], round(seconds))
                feed.send(games := next(files))  # which only a scheduled flow run can take
                last = games["game_id"][-1]
                is_rated = _seconds_until(lambda last=last: _has_game(store, last)) < _PATIENCE
                counts["later scheduled runs" if is_rated else "faulty schedules"] += 1
                is_written = _seconds_until(report.exists) < _PATIENCE
                counts["reports" if is_written else "faulty reports"] += 1
                if turn < kills:
                    feed.send(next(files))
                    _kill(serve, store, draw, turn, counts)
            finally:
                serve.terminate()
                serve.wait()
    return counts


def _kill(
    serve: "subprocess.Popen[bytes]",
    store: Path,
    draw: random.Random,
    turn: int,
    counts: Counter[str],
) -> None:
    """Take turns to kill it with its flows, to close its terminal, and to kill it alone."""
    if draw.random() < 0.75:
        _seconds_until(store.with_name(f"{store.name}.lock").exists)
        time.sleep(draw.uniform(0, 1))
    else:
        time.sleep(draw.uniform(0, EVERY))
    kill, number = _WAYS[turn % len(_WAYS)]
    counts["kills while a flow held the store"] += store.with_name(f"{store.name}.lock").exists()
    kill(serve.pid, number)
    serve.wait(_PATIENCE)
    counts[f"kills by {number.name}"] += 1


def _has_game(store: Path, game_id: int) -> bool:
    with suppress(duckdb.IOException), duckdb.connect(store, read_only=True) as connection:
        return bool(connection.execute("FROM games WHERE game_id = ?", [str(game_id)]).fetchall())
    return False


def _seconds_until(condition: Callable[[], bool]) -> float:
    start = time.monotonic()
    while not condition() and time.monotonic() - start < _PATIENCE:
        time.sleep(0.2)
    return time.monotonic() - start
