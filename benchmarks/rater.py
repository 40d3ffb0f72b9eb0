"""The cost of one call to a Rater, beside the same call to `trueskill` and `openskill`.

Run `python -m benchmarks.rater`. Times are CPU time, the least of several repeats, after compiling.
"""

import time
from collections.abc import Callable
from itertools import combinations

import numpy as np
import trueskill
from openskill.models import PlackettLuce

from cdn_engine import Rater

SHAPES = {"1 v 1": (2, 1), "5 v 5": (2, 5), "8 alone": (8, 1)}


def seconds(call: Callable[[], object], calls: int = 1, repeats: int = 7) -> float:
    call()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        for _ in range(calls):
            call()
        times.append(time.process_time() - start)
    return min(times) / calls


def league(players: int) -> Rater:
    rng, rater = np.random.default_rng(0), Rater()
    for n in range(players):
        rater.set_skill(f"player {n}", rng.normal(), rng.uniform(0.2, 1))
    return rater


def one_game(shape: str, teams: int, size: int) -> None:
    rater, ranks = league(10_000), list(range(teams))
    names = [[f"player {team * size + seat}" for seat in range(size)] for team in ranks]
    microsoft, luce = trueskill.TrueSkill(), PlackettLuce()
    theirs = [[microsoft.create_rating() for _ in team] for team in names]
    luces = [[luce.rating() for _ in team] for team in names]
    jobs: dict[str, dict[str, Callable[[], object]]] = {
        "observe": {
            "ogive": lambda: rater.observe(names, ranks),
            "trueskill": lambda: microsoft.rate(theirs, ranks),
            "openskill": lambda: luce.rate(luces, ranks),
        },
        "predict": {
            "ogive": lambda: rater.predict(names),
            "openskill": lambda: (luce.predict_win(luces), luce.predict_draw(luces)),
        },
    }
    for job, calls in jobs.items():
        costs = {name: 1e6 * seconds(call, 300) for name, call in calls.items()}
        ours = costs.pop("ogive")
        peers = "".join(f"  {name} {x:6.0f} us ({x / ours:.1f}x)" for name, x in costs.items())
        print(f"{job} {shape:8} {ours:6.1f} us{peers}")


def balance(players: int, teams: int) -> None:
    rater = league(players)
    names = list(rater.skills())
    cost = seconds(lambda: rater.balance(names, teams), repeats=2)
    forecast = rater.balance(names, teams)
    pairs = (forecast.pair(a, b) for a, b in combinations(range(teams), 2))
    edge = max(abs(pair.win - pair.loss) for pair in pairs)
    print(f"balance {players} in {teams} teams: {cost:.3f} s, largest edge {edge:.4%}")


def huge_game(players: int) -> None:
    names = [f"player {n}" for n in range(players)]
    cost = seconds(lambda: Rater().observe(names, range(players)), repeats=2)
    print(f"observe {players:,} newcomers in one game: {cost:.3f} s")


if __name__ == "__main__":
    for label, (team_count, team_size) in SHAPES.items():
        one_game(label, team_count, team_size)
    for squad in [(12, 2), (12, 4), (100, 2), (100, 10), (100, 20)]:
        balance(*squad)
    huge_game(20_000)
