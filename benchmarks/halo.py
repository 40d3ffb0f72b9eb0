"""Figure 7(b) of Huang and Frey, rerun.

    python -m benchmarks.halo FOLDER [--into docs/benchmarks/halo.md]

FOLDER holds the four CSV files of the Halo 2 Beta Dataset, which is for research only. The tables
are printed as Markdown; docs/benchmarks/halo.md explains them.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import MEAN
from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.model import Model
from cdn_engine.rating.models.paper import Paper
from cdn_engine.rating.registry import model_class
from cdn_engine.rating.scoring import Scores, score
from pipeline.jobs.load_games import Loaded, load_games

from .pages import publish, table

MODES = ("HeadToHead", "FreeForAll", "SmallTeam", "LargeTeam")
CREDIT = (
    "Credits for the use of the Halo 2 Beta Dataset are given to "
    "Microsoft Research Ltd. and Bungie."
)
# From JMLR 12 (2011): Figure 18, and (mu, rho, beta, sigma) of section 4.3.
PUBLISHED = {
    "Elo": (33.24, 32.14, 34.92, 39.49),
    "TrueSkill": (32.44, 30.82, 35.23, 38.15),
    "CDN": (32.03, 11.77, 15.61, 27.85),
}
SETTINGS = {
    "HeadToHead": (25, -0.95, 20, 0.25),
    "FreeForAll": (50, -0.2, 10, 0.2),
    "SmallTeam": (20, -0.1, 10, 0.027),
    "LargeTeam": (1, -0.9, 1, 0.01),
}
WARM_UP = 0.05  # the share of games on which the published settings get their cutpoints

PLAIN = "as printed"
SHIFTED = "scores from the minimum"
SHIFTED_WIDE = "scores from the minimum, 1/sigma"
TIE_COSTS = {"half": 0.5, "an error": 1.0, "free": 0.0}


class Reading(NamedTuple):
    """One way to count errors."""

    direction: str = "both"
    equal_forecast: str = "half"
    denominator: str = "decided pairs"


READINGS = [
    Reading(*choice)
    for choice in product(
        ("both", "one, by team label", "one, by player id"),
        TIE_COSTS,
        ("decided pairs", "all pairs", "ordered pairs", "teams", "games"),
    )
]
SHOWN = [
    (PLAIN, Reading()),
    (PLAIN, Reading("both", "half", "ordered pairs")),
    (PLAIN, Reading("one, by team label", "an error", "all pairs")),
    (PLAIN, Reading("one, by player id", "an error", "all pairs")),
    (PLAIN, Reading("one, by team label", "free", "all pairs")),
    (PLAIN, Reading("one, by team label", "an error", "teams")),
    (SHIFTED, Reading()),
    (SHIFTED_WIDE, Reading()),
]


class Results:
    """Table rows by their label, with one entry for each mode."""

    def __init__(self) -> None:
        self.whole: dict[str, list[float]] = defaultdict(list)
        self.held_out: dict[str, list[str]] = defaultdict(list)
        self.readings: dict[tuple[str, str, Reading], list[float]] = defaultdict(list)


def published_model(mode: str, setup: str) -> Paper:
    mu, rho, beta, sigma = SETTINGS[mode]
    sd = 1 / sigma if setup == SHIFTED_WIDE else sigma
    return Paper({"mu": mu, "rho": rho, "beta": beta, "sigma": sd, "noise": sd, "width": sd})


def from_the_minimum(games: Games) -> Games:
    """Scores counted from the lowest, and results from their sums, which favours a larger team."""
    scores = games.score - games.score.min()
    totals = np.add.reduceat(scores, games.participant_start[:-1])
    return games._replace(score=scores, team_score=totals, rank=-totals.astype(np.int64))


def forecasts(model: Model, data: Loaded) -> Floats:
    state = model.grow(None, len(data.players), data.modes, len(data.variants))
    return model.rate(state, data.games).forecast


def scores_from(start: int, games: Games, forecast: Floats) -> Scores:
    return score(games, forecast, np.where(np.arange(games.size) < start, -1, 0), 1)


def team_labels(path: Path, data: Loaded) -> Ints:
    """Each team's number in the file, which the pipeline's arrays do not keep."""
    columns = ["time", "game", "variant", "map", "player", "team", "score"]
    rows = (
        pl.read_csv(path, has_header=False, new_columns=columns)
        .filter(pl.col("team").n_unique().over("game") > 1)
        .with_columns(pl.col("time").str.to_datetime("%d %B %Y %H:%M:%S").max().over("game"))
        .sort("time", "game")
    )
    label = {
        (g, str(p)): t for g, p, t in rows.select(pl.col("game").rle_id(), "player", "team").rows()
    }
    games = data.games
    game = np.repeat(np.arange(games.size), np.diff(games.team_start))
    first = games.player[games.participant_start[:-1]]
    return np.array([label[g, data.players[p]] for g, p in zip(game, first, strict=True)])


def error_rates(
    start: int, games: Games, forecast: Floats, labels: Ints
) -> Iterator[tuple[Reading, float]]:
    """The printed count is of pairs n < m where n finished ahead and was not forecast ahead."""
    sizes = np.diff(games.team_start)[start:]
    pairs = [
        (games.team_start[start:-1][sizes == n, None, None] + np.c_[np.triu_indices(n, 1)])
        for n in np.unique(sizes)
    ]
    a, b = np.concatenate([block.reshape(-1, 2) for block in pairs]).T
    ahead = games.rank[a] < games.rank[b]
    winner, loser = np.where(ahead, a, b), np.where(ahead, b, a)
    decided = games.rank[a] != games.rank[b]
    lead = forecast[winner, MEAN] - forecast[loser, MEAN]
    counted = {
        "both": decided,
        "one, by team label": decided & (labels[winner] < labels[loser]),
        "one, by player id": decided & (winner < loser),
    }
    totals = {
        "decided pairs": decided.sum(),
        "all pairs": len(a),
        "ordered pairs": 2 * len(a),
        "teams": sizes.sum(),
        "games": len(sizes),
    }
    for reading in READINGS:
        errors = (lead < 0) + TIE_COSTS[reading.equal_forecast] * (lead == 0)
        yield reading, 100 * errors[counted[reading.direction]].sum() / totals[reading.denominator]


def run_mode(path: Path, results: Results) -> None:
    data = load_games([path])
    games, labels = data.games, team_labels(path, data)
    warm, half = round(WARM_UP * games.size), games.size // 2

    def note_held_out(label: str, forecast: Floats) -> None:
        later = scores_from(half, games, forecast)
        results.held_out[label].append(f"{later.pair_error[0]:.2f} / {later.log_loss[0]:.4f}")

    for setup in (PLAIN, SHIFTED, SHIFTED_WIDE):
        own = data if setup == PLAIN else data._replace(games=from_the_minimum(games))
        paper = published_model(path.stem, setup)
        paper = paper.with_cutpoints(own.games.between(0, warm), data.modes)
        for name, model in (("paper", paper), ("trueskill", model_class("trueskill")())):
            forecast = forecasts(model, own)
            for reading, rate in error_rates(warm, own.games, forecast, labels):
                results.readings[name, setup, reading].append(rate)
            if (name, setup) == ("paper", PLAIN):
                label = "`paper`, published settings"
                results.whole[label].append(scores_from(warm, games, forecast).pair_error[0])
                later = scores_from(half, games, forecast).pair_error[0]
                results.held_out[label].append(f"{later:.2f}")
    seen = games.between(0, half)
    deviations = dict.fromkeys(("sigma", "beta", "noise"), float(seen.score.std()))
    lowest = Paper({"mu": float(seen.score.min()), **deviations}).with_cutpoints(seen, data.modes)
    later = scores_from(half, games, forecasts(lowest, data)).pair_error[0]
    results.held_out["`paper`, μ at the lowest score"].append(f"{later:.2f}")
    for name in ("paper", "elo", "trueskill", "cdn"):
        model = model_class(name)()
        if name != "paper":
            forecast = forecasts(model, data)
            note_held_out(f"`{name}`, defaults", forecast)
        if name in ("elo", "trueskill"):
            error = scores_from(warm, games, forecast).pair_error[0]
            results.whole[f"`{name}`, defaults"].append(error)
        fitted = model.fitted(seen, data.modes)
        note_held_out(f"`{name}`, fitted", forecasts(fitted, data))


def numbers(values: Iterable[float]) -> list[str]:
    return [f"{value:.2f}" for value in values]


def reading_table(results: Results, keys: Iterable[tuple[str, Reading]]) -> str:
    rows = [["Published CDN", "", "", "", *numbers(PUBLISHED["CDN"])]]
    for setup, reading in keys:
        both = (results.readings[name, setup, reading] for name in ("paper", "trueskill"))
        rows.append([setup, *reading, *(f"{a:.2f} ({b:.2f})" for a, b in zip(*both, strict=True))])
    return table(["Setup", "Direction", "Equal forecast", "Denominator", *MODES], rows)


def report(results: Results) -> str:
    gaps = {
        (setup, reading): np.abs(np.subtract(rates, PUBLISHED["CDN"]))
        for (name, setup, reading), rates in results.readings.items()
        if name == "paper"
    }
    on_all = min(gaps, key=lambda key: gaps[key].max())
    on_two = min(gaps, key=lambda key: gaps[key][1:3].max())
    published = [[f"Published {name}", *numbers(row)] for name, row in PUBLISHED.items()]
    rerun = [[label, *numbers(row)] for label, row in results.whole.items()]
    parts = [
        "### Beside the published figures",
        f"Pair error in percent, on all games but the first {WARM_UP:.0%}.",
        table(["Model", *MODES], published + rerun),
        "### On held-out games",
        "Pair error / log loss on the second half of the games. Fits see only the first half.",
        table(["Model", *MODES], ([label, *row] for label, row in results.held_out.items())),
        "### Readings of the error formula",
        "Error in percent of `paper` at the published settings, and of `trueskill` in brackets.",
        reading_table(results, SHOWN),
        f"Of {len(gaps)} combinations, the first below is the nearest in all four modes, and is "
        f"up to {gaps[on_all].max():.2f} points off. The second is the nearest in FreeForAll and "
        f"SmallTeam alone, and is up to {gaps[on_two][1:3].max():.2f} off in those.",
        reading_table(results, [on_all, on_two]),
        CREDIT,
    ]
    return "\n\n".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--into", type=Path, help="a page whose block of results to replace")
    arguments = parser.parse_args()
    paths = [arguments.folder / f"{mode}.csv" for mode in MODES]
    if missing := [path.name for path in paths if not path.is_file()]:
        parser.error(f"{arguments.folder} lacks {', '.join(missing)}; unpack the data set there.")
    results = Results()
    for path in paths:
        print(f"Rating {path.stem}", file=sys.stderr)
        run_mode(path, results)
    publish(report(results), "results", arguments.into)


if __name__ == "__main__":
    main()
