"""Kills a follower at random moments and restarts its source, while games come, late or corrected,
and are deleted. `benchmarks.kills` runs this."""

import random
import subprocess
import time
from collections import Counter
from pathlib import Path

import polars as pl

from pipeline.sources.files import stamp_of

from .commands import OGIVE, differences, environment
from .feeds import FLAGS, Feed, Follower, simulated_games

GAMES_PER_BATCH = 150
_BATCHES_PER_KILL = 3
_PATIENCE = 120  # seconds


def trial(kind: type[Feed], folder: Path, kills: int, seed: int = 0) -> Counter[str]:
    """Count what happened. Anything under a key that starts with "fault" is a failure."""
    draw, counts = random.Random(seed), Counter[str]()
    league = simulated_games(GAMES_PER_BATCH * _BATCHES_PER_KILL * kills, players=200, seed=seed)
    batches = list(league.iter_slices(GAMES_PER_BATCH))
    batches.sort(key=lambda batch: batch["game_id"][0] / GAMES_PER_BATCH + draw.uniform(0, 3))
    truth = league.clear()
    with (
        kind(folder) as feed,
        Follower(feed, folder / "killed.duckdb", "--on-change", "sync") as follower,
    ):
        _clean_run(batches[0], folder)  # which may have to compile the kernels
        for _ in range(kills):
            follower.start()
            for turn in range(_BATCHES_PER_KILL):
                feed.send(batch := batches.pop(0))
                truth = _edited(feed, pl.concat([truth, batch]), draw, counts)
                if turn == 0:
                    _await_work(follower, until_published=draw.random() < 0.8)
                time.sleep(draw.uniform(0, 1))
                if turn < _BATCHES_PER_KILL - 1 and draw.random() < 0.2:
                    feed.crash()
                    time.sleep(draw.uniform(0, 2))
                    feed.start()
                    counts["restarts of the source"] += 1
            counts["kills" if follower.is_running() else "faulty exits"] += 1
            counts["kills while it held the store"] += follower.holds_lock()
            follower.kill()
        _clean_run(truth, folder)
        follower.start()
        follower.await_games(truth.height, _PATIENCE)
        deadline = time.monotonic() + _PATIENCE  # a correction may still be on its way
        while (
            differing := differences(follower.store, folder / "clean.duckdb")
        ) and time.monotonic() < deadline:
            time.sleep(1)
    counts["faulty rows"], counts["games"] = differing, truth.height
    counts["publications"] = follower.log.read_text().count("The store holds")
    counts["faulty tracebacks"] = follower.log.read_text().count("Traceback")
    return counts


def _edited(
    feed: Feed, truth: pl.DataFrame, draw: random.Random, counts: Counter[str]
) -> pl.DataFrame:
    """Maybe correct or delete any one game that has been sent."""
    game_id, chance = draw.choice(truth["game_id"]), draw.random()
    is_it = pl.col("game_id") == game_id
    if chance < 0.3:
        truth = truth.with_columns(pl.col("home_score") + 3 * is_it.cast(pl.Int32))
        feed.correct(truth.filter(is_it))
        counts["corrections"] += 1
    elif chance < 0.5 and feed.can_delete:
        truth = truth.filter(~is_it)
        feed.delete(game_id)
        counts["deletions"] += 1
    return truth


def _clean_run(games: pl.DataFrame, folder: Path) -> None:
    games.write_parquet(folder / "truth.parquet")
    (folder / "clean.duckdb").unlink(missing_ok=True)
    command = [*OGIVE, "run", "truth.parquet", "--db", "clean.duckdb", *FLAGS]
    subprocess.run(command, cwd=folder, env=environment(), check=True, capture_output=True)


def _await_work(follower: Follower, *, until_published: bool) -> None:
    """Let the process start, so that the kill falls in its work on a machine of any speed."""
    deadline, before = time.monotonic() + _PATIENCE, stamp_of(follower.store)
    while follower.is_running() and time.monotonic() < deadline:
        if stamp_of(follower.store) != before or (follower.holds_lock() and not until_published):
            return
        time.sleep(0.01)
