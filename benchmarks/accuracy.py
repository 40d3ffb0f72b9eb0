"""Forecasts on held-out games.

    python -m benchmarks.accuracy DATA [HALO] [--into docs/benchmarks/accuracy.md]

`cdn` and the tuned `trueskill` have the parameters that a plain run fits. The `trueskill` and
`openskill` packages run at their defaults, and kickscore and TrueSkill Through Time are tuned on
the first half. Exits with 1 if a floor is missed.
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
from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.model import Model
from cdn_engine.rating.scoring import score
from pipeline.evaluation.intervals import block_count, margins
from pipeline.jobs.load_games import Loaded, load_games
from pipeline.options.read_options import ReadOptions
from pipeline.options.settings import RunSettings
from pipeline.rating.pool_models import pool_models_of
from pipeline.store.reading import read_store

from .data_sets import STREAM, data_sets, held_out, parser, replay
from .pages import publish, table
from .smoothers import through_time, with_kickscore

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
CONTEXT = {  # the columns, and the floor with them
    "llmfao": (("prompt", "shown"), 0.525),
    "ufc": (("corner", "age", "reach_cm"), 0.658),
    "snooker": (("frames_to_win",), 0.599),
    "tennis": (("court", "age", "best_of"), math.inf),
    "horses": (("jockey", "trainer", "stall", "carried"), math.inf),
    "legends": (("champion",), math.inf),
}
PEERS = ("trueskill", "openskill", "Tuned TrueSkill", "kickscore", "TTT")
_MOST_SMOOTHED = 150_000  # participants
HEADERS = {
    "accuracy": ("Data", *PEERS, "`cdn`", "Against the best peer"),
    "calibration": (
        "Data",
        "Pair error of the best peer",
        "Of `cdn`",
        "Calibration of win, draw, loss",
    ),
    "context": ("Data", "`--context`", "Without", "With", "Change"),
}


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


def fitted_by_a_run(paths: list[Path], names: tuple[str, ...], options: ReadOptions) -> list[Model]:
    """These models, with the parameters that a run with no other setting gives them."""
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "ogive.duckdb")
        pipeline.run(store, paths, options, RunSettings(model=names))
        with read_store(store) as db:
            models = {pool_model.model: pool_model.build() for pool_model in pool_models_of(db)}
    return [models[name] for name in names]


def package_forecasts(name: str, data: Loaded, kept: Path | None) -> dict[str, Floats]:
    """Run the peers' packages, or take their forecasts from the folder in which they are `kept`.
    The two that revise the past are too slow for the largest sets."""
    if kept and (kept / f"{name}.npz").exists():
        return dict(np.load(kept / f"{name}.npz"))
    classic, open_skill = trueskill.TrueSkill(), PlackettLuce()
    forecasts = {
        "trueskill": peer_forecasts(data.games, classic.create_rating, classic),
        "openskill": peer_forecasts(data.games, open_skill.rating, open_skill),
    }
    if len(data.games.player) <= _MOST_SMOOTHED:
        for peer, package in {"TTT": through_time, "kickscore": with_kickscore}.items():
            if (rows := package.forecasts(data)) is not None:
                forecasts[peer] = rows
    if kept:
        kept.mkdir(parents=True, exist_ok=True)
        np.savez(kept / f"{name}.npz", **forecasts)
    return forecasts


def change(games: Games, group: Ints, new: Floats, old: Floats) -> str:
    """Word the change in log loss from one forecast to another, with its 95% interval."""
    scored = group == 0
    blocks = block_count(int(scored.sum()))
    block = np.where(scored, (np.cumsum(scored) - 1) * blocks // scored.sum(), -1)
    after, before = (score(games, forecast, block, blocks) for forecast in (new, old))
    gaps, base = after.log_loss_sum - before.log_loss_sum, before.total().log_loss[0]
    (margin,) = margins(gaps[np.newaxis], after.decided, seed=0)
    return f"{gaps.sum() / after.decided.sum() / base:+.1%} ± {margin / base:.1%}"


def measure(
    name: str, paths: list[Path], kept: Path | None
) -> Iterator[tuple[str, list[str], bool]]:
    """Give each row with the name of its table, and whether it meets its floor."""
    data = load_games(paths)
    games, forecasts = data.games, package_forecasts(name, data, kept)
    tuned, cdn = (
        replay(m, data) for m in fitted_by_a_run(paths, ("trueskill", "cdn"), ReadOptions())
    )
    forecasts["Tuned TrueSkill"] = tuned
    for label, group in held_out(name, data).items():
        scores = {peer: score(games, rows, group, 1) for peer, rows in forecasts.items()}
        own, best = (
            score(games, cdn, group, 1),
            min(scores, key=lambda peer: scores[peer].log_loss[0]),
        )
        cells = [f"{scores[peer].log_loss[0]:.4f}" if peer in scores else "" for peer in PEERS]
        loss, against = own.log_loss[0], change(games, group, cdn, forecasts[best])
        yield (
            "accuracy",
            [label, *cells, f"{loss:.4f}", against],
            loss <= FLOORS.get(label, math.inf),
        )
        errors = (f"{each.pair_error[0]:.2f}" for each in (scores[best], own))
        calibration = ", ".join(f"{error:.3f}" for error in own.calibration_by_outcome[0])
        yield "calibration", [label, *errors, calibration], True
    if name in CONTEXT:
        columns, floor = CONTEXT[name]
        (model,) = fitted_by_a_run(paths, ("cdn",), options := ReadOptions(context=columns))
        seeing = replay(model, load_games(paths, options))
        lower = score(games, seeing, group, 1).log_loss[0]
        cells = [name, ", ".join(columns), f"{loss:.4f}", f"{lower:.4f}"]
        yield "context", [*cells, change(games, group, seeing, cdn)], lower <= floor


def main() -> int:
    arguments = parser(__doc__)
    arguments.add_argument("--keep", type=Path, help="a folder for the packages' slow forecasts")
    options = arguments.parse_args()
    tables: dict[str, list[list[str]]] = {marker: [] for marker in HEADERS}
    missed = []
    for name, paths in data_sets(options).items():
        for marker, row, is_met in measure(name, paths, options.keep):
            tables[marker].append(row)
            print(*row, sep=" | ", file=sys.stderr)
            missed += [] if is_met else [f"{row[0]} ({marker})"]
    for marker, rows in tables.items():
        publish(table(HEADERS[marker], rows), marker, options.into)
    print(f"Floors missed: {', '.join(missed)}" if missed else "Every floor is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
