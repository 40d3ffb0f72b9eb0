"""The cost of one call to a Rater, beside the same call to `trueskill` and `openskill`.

    python -m benchmarks.rater [--into docs/benchmarks/speed.md]

Times are medians of CPU time, after compiling. It fails if `observe` or `predict` is slower than
openskill's for one player against another.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import trueskill
from openskill.models import PlackettLuce

from cdn_engine import Rater

from .commands import medians
from .pages import publish, table

LIBRARIES = ("Ogive", "`trueskill`", "`openskill`")
SHAPES = {"1 v 1": (2, 1), "5 v 5": (2, 5), "8 players alone": (8, 1)}


def seconds(call: Callable[[], object], calls: int = 1) -> float:
    start = time.process_time()
    for _ in range(calls):
        call()
    return (time.process_time() - start) / calls


def league(players: int) -> Rater:
    rng, rater = np.random.default_rng(0), Rater()
    for n in range(players):
        rater.set_skill(f"player {n}", rng.normal(), rng.uniform(0.2, 1))
    return rater


def one_game(shape: str, teams: int, size: int) -> Iterator[tuple[str, dict[str, float]]]:
    """Give each kind of call, with its seconds in each library that has it."""
    rater, ranks = league(10_000), list(range(teams))
    names = [[f"player {team * size + seat}" for seat in range(size)] for team in ranks]
    microsoft, luce = trueskill.TrueSkill(), PlackettLuce()
    theirs = [[microsoft.create_rating() for _ in team] for team in names]
    luces = [[luce.rating() for _ in team] for team in names]
    jobs: dict[str, dict[str, Callable[[], object]]] = {
        "observe": {
            "Ogive": lambda: rater.observe(names, ranks),
            "`trueskill`": lambda: microsoft.rate(theirs, ranks),
            "`openskill`": lambda: luce.rate(luces, ranks),
        },
        "predict": {
            "Ogive": lambda: rater.predict(names),
            "`openskill`": lambda: (luce.predict_win(luces), luce.predict_draw(luces)),
        },
    }
    for job, calls in jobs.items():
        costs = medians(21, *(partial(seconds, call, 300) for call in calls.values()))
        yield f"`{job}`, {shape}", dict(zip(calls, costs, strict=True))


def large_calls() -> Iterator[tuple[str, Callable[[], object]]]:
    names = [f"player {n}" for n in range(20_000)]
    yield "`observe`, 20,000 newcomers in one game", lambda: Rater().observe(names, range(20_000))
    for players, teams in (12, 4), (100, 2), (100, 20):
        call = partial(league(players).balance, names[:players], teams)
        yield f"`balance`, {players} players in {teams} teams", call


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, help="a page whose marked table to replace")
    arguments = parser.parse_args()
    costs = dict(row for shape, sizes in SHAPES.items() for row in one_game(shape, *sizes))
    rows = [
        [call, *(f"{1e6 * cost[name]:,.1f} µs" if name in cost else "" for name in LIBRARIES)]
        for call, cost in costs.items()
    ]
    for name, call in large_calls():
        rows.append([name, f"{medians(3, partial(seconds, call))[0]:.2f} s", "", ""])
    publish(table(["Call", *LIBRARIES], rows), "calls", arguments.into)
    duels = [cost for call, cost in costs.items() if call.endswith("1 v 1")]
    raise SystemExit(any(cost["Ogive"] > cost["`openskill`"] for cost in duels))


if __name__ == "__main__":
    main()
