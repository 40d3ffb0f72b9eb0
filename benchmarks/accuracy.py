"""Forecasts on held-out games: python -m benchmarks.accuracy DATA [HALO] [--into docs/accuracy.md]

`cdn` and the tuned `trueskill` have the parameters that a plain run fits. The `trueskill` and
`openskill` packages run at their defaults on the same games. Exits with 1 if a floor is missed.
"""

import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import trueskill
from openskill.models import PlackettLuce

import pipeline
from cdn_engine.rating.forecast import COLUMNS, MEAN, VARIANCE
from cdn_engine.rating.games import Floats, Games
from cdn_engine.rating.model import Model
from cdn_engine.rating.scoring import Scores, score
from pipeline.jobs.load_games import load_games
from pipeline.options.settings import RunSettings
from pipeline.rating.pool_models import pool_models_of
from pipeline.store.reading import read_store

from .data_sets import STREAM, data_sets, held_out, parser, replay
from .pages import publish, table

FLOORS = {
    "football": 0.453,
    "nfl": 0.6279,  # FiveThirtyEight's Elo
    "afl": 0.588,
    "f1": 0.559,
    "llmfao": 0.5775,
    "ufc": 0.676,
    "snooker": 0.600,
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


def peer_forecasts(games: Games, newcomer: Callable[[], Any], peer: Any) -> Floats:
    """A team performs as the sum of its players, each with the variance sigma^2 + beta^2."""
    rows = np.zeros((len(games.rank), len(COLUMNS)))
    ratings: dict[int, Any] = {}
    line_ups = [games.player[a:b].tolist() for a, b in pairwise(games.participant_start)]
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


def fitted_by_a_run(paths: list[Path], names: tuple[str, ...]) -> list[Model]:
    """These models, with the parameters that a run with no other setting gives them."""
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "ogive.duckdb")
        pipeline.run(store, paths, settings=RunSettings(model=names))
        with read_store(store) as db:
            models = {pool_model.model: pool_model.build() for pool_model in pool_models_of(db)}
    return [models[name] for name in names]


def measure(name: str, paths: list[Path]) -> Iterator[tuple[str, list[Scores]]]:
    """Each row's label, and the scores of its four columns on the second half of the games."""
    data = load_games(paths)
    games = data.games
    classic, open_skill = trueskill.TrueSkill(), PlackettLuce()
    forecasts = [
        peer_forecasts(games, classic.create_rating, classic),
        peer_forecasts(games, open_skill.rating, open_skill),
        *(replay(model, data) for model in fitted_by_a_run(paths, ("trueskill", "cdn"))),
    ]
    for label, group in held_out(name, data).items():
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
