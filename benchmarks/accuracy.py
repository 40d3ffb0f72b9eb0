"""Forecasts on held-out games: python -m benchmarks.accuracy DATA [HALO] [--into docs/accuracy.md]

`cdn` and the tuned `trueskill` are read from the store that a plain run makes. The `trueskill` and
`openskill` packages run at their defaults on the same games. Exits with 1 if a floor is missed.
"""

import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import trueskill
from openskill.models import PlackettLuce

from cdn_engine.rating.forecast import COLUMNS, MEAN, VARIANCE
from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.scoring import Scores, score
from pipeline import stages
from pipeline.arrays import load_games
from pipeline.settings import RunSettings

from .data_sets import HALO_MODES, STREAM, data_sets, parser, publish, table

FLOORS = {
    "football": 0.466,
    "nfl": 0.6279,  # FiveThirtyEight's Elo
    "afl": 0.588,
    "f1": 0.559,
    "Halo HeadToHead": 0.562,
    "Halo SmallTeam": 0.560,
    "Halo LargeTeam": 0.610,
    "Halo FreeForAll": 0.545,
    f"{STREAM}: HeadToHead": 0.490,
    f"{STREAM}: SmallTeam": 0.570,
    f"{STREAM}: LargeTeam": 0.595,
    f"{STREAM}: FreeForAll": 0.545,
}
HEADER = (
    *("Data", "trueskill", "openskill", "Tuned TrueSkill", "`cdn`"),
    *("Under tuned", "Floor", "Calibration of win, draw, loss"),
)
FORECASTS = (Path(__file__).parent / "forecasts.sql").read_text()


def peer_forecasts(games: Games, newcomer: Callable[[], Any], peer: Any) -> Floats:
    """A team performs as the sum of its players, each with the variance sigma^2 + beta^2."""
    rows, ratings = np.zeros((len(games.rank), len(COLUMNS))), {}
    line_ups = [games.player[a:b].tolist() for a, b in pairwise(games.seat_start)]
    for first, stop in pairwise(games.team_start.tolist()):
        names = line_ups[first:stop]
        teams = [[ratings.get(name) or newcomer() for name in team] for team in names]
        for row, team in enumerate(teams, first):
            rows[row, MEAN] = math.fsum(rating.mu for rating in team)
            rows[row, VARIANCE] = sum(rating.sigma**2 + peer.beta**2 for rating in team)
        rated = peer.rate(teams, ranks=games.rank[first:stop].tolist())
        for team, after in zip(names, rated, strict=True):
            ratings.update(zip(team, after, strict=True))
    return rows


def stored_forecasts(paths: list[Path], models: tuple[str, ...]) -> list[Floats]:
    """The forecast rows of each model, from a run with no other setting."""
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "ogive.duckdb")
        stages.run(store, paths, settings=RunSettings(model=models))
        with duckdb.connect(store, read_only=True) as db:
            found = [db.execute(FORECASTS, [model]).fetchnumpy() for model in models]
    return [np.column_stack([columns[name] for name in COLUMNS]) for columns in found]


def measure(name: str, paths: list[Path]) -> Iterator[tuple[str, list[Scores]]]:
    """Each row's label, and the scores of its four columns on the second half of the games."""
    games, modes, *_ = load_games(paths)
    classic, open_skill = trueskill.TrueSkill(), PlackettLuce()
    forecasts = [
        peer_forecasts(games, classic.create_rating, classic),
        peer_forecasts(games, open_skill.rating, open_skill),
        *stored_forecasts(paths, ("trueskill", "cdn")),
    ]
    held_out = np.arange(games.size) >= games.size // 2
    rows = {name: held_out}
    if name == STREAM:
        rows = {f"{name}: {m}": held_out & (games.mode == modes.index(m)) for m in HALO_MODES}
    for label, chosen in rows.items():
        group: Ints = np.where(chosen, 0, -1)
        yield label, [score(games, forecast, group, 1) for forecast in forecasts]


def main() -> int:
    options = parser(__doc__).parse_args()
    rows, missed = [], []
    for name, paths in data_sets(options).items():
        for label, scores in measure(name, paths):
            cells = [f"{s.pair_error[0]:.2f} / {s.log_loss[0]:.4f}" for s in scores]
            tuned, cdn = scores[-2:]
            gain = 1.0 - cdn.log_loss[0] / tuned.log_loss[0]
            calibration = ", ".join(f"{error:.3f}" for error in cdn.calibration_by_outcome[0])
            rows.append([label, *cells, f"{gain:.1%}", f"{FLOORS[label]:g}", calibration])
            print(*rows[-1], sep=" | ", file=sys.stderr)
            if not cdn.log_loss[0] <= FLOORS[label]:
                missed.append(label)
    publish(table(HEADER, rows), "accuracy", options.into)
    print(f"Floors missed: {', '.join(missed)}" if missed else "Every floor is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
