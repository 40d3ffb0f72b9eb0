"""Past NFL seasons from their midpoints: python -m benchmarks.outlook NFL_GAMES_CSV [--into PAGE]

One file grows season by season, with the second half of the latest regular season as fixtures. Each
time it goes through `ogive.rate` and `Store.outlook`. The parameters are fitted every ten seasons,
on the games so far. Exits with 1 unless the 80% ranges of final wins cover 75% to 85%.
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import polars as pl

import ogive
from cdn_engine.rating.tournaments.season import central_range

from .pages import publish, table

_WINS = (1, 0, 0)
_REFIT = 10  # seasons
_SIMULATIONS = 10_000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", type=Path, help="FiveThirtyEight's nfl_games.csv")
    parser.add_argument("--first", type=int, default=1970, help="the first season to replay")
    parser.add_argument("--last", type=int, default=2020)
    parser.add_argument("--into", type=Path, help="a page whose marked table is to be replaced")
    options = parser.parse_args()
    games = pl.read_csv(options.games, try_parse_dates=True).sort("date", maintain_order=True)
    seasons = range(options.first, options.last + 1)
    parts = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for number, season in enumerate(seasons):
            parts.append(_replay(games, season, Path(folder), number > 0 and number % _REFIT == 0))
    found = pl.concat(parts)
    covers = pl.col("wins").is_between(pl.col("points_low"), pl.col("points_high"))
    summary = found.group_by("method", maintain_order=True).agg(
        covered=covers.mean(),
        stated=pl.col("range_chance").mean(),
        width=(pl.col("points_high") - pl.col("points_low")).mean(),
        error=(pl.col("expected_points") - pl.col("wins")).pow(2).mean().sqrt(),
    )
    rows = [
        [method, f"{covered:.1%}", f"{stated:.1%}", f"{width:.2f}", f"{error:.2f}"]
        for method, covered, stated, width, error in summary.rows()
    ]
    header = "Method", "Ranges that held", "Their stated chance", "Mean width", "RMS error in wins"
    publish(table(header, rows), "outlook", options.into)
    print(f"{len(found) // 2:,} teams in {len(seasons)} seasons, {seasons[0]} to {seasons[-1]}")
    return int(not 0.75 <= summary["covered"][0] <= 0.85)


def _replay(games: pl.DataFrame, season: int, folder: Path, refit: bool) -> pl.DataFrame:
    """Give each team's final wins, and what was forecast for them by either method."""
    regular = games.filter(season=season, playoff=0)
    midpoint = regular["date"][len(regular) // 2]
    known = pl.concat([games.filter(pl.col("season") < season), regular])
    scores = pl.when(pl.col("date") < midpoint).then(pl.col("score1", "score2"))
    known.select("date", "neutral", "team1", "team2", scores).write_csv(folder / "nfl.csv")
    store = ogive.rate(folder / "nfl.csv", db=folder / "nfl.duckdb", settle=0)
    if refit:
        store.fit()
    outlook = store.outlook(points=_WINS, since=regular["date"][0], simulations=_SIMULATIONS)
    lead = pl.col("score1") - pl.col("score2")
    winners = regular.select(player=pl.when(lead > 0).then("team1").when(lead < 0).then("team2"))
    wins = winners["player"].value_counts(name="wins")
    independent = _independent(outlook, store.fixture_predictions, season)
    both = pl.concat(
        [outlook.with_columns(method=pl.lit("`ogive outlook`")), independent], how="diagonal"
    )
    return both.select(independent.columns).join(wins, on="player", how="left").fill_null(0)


def _independent(outlook: pl.DataFrame, forecasts: pl.DataFrame, seed: int) -> pl.DataFrame:
    """Toss a coin for each game with its forecast, as if the skills were known."""
    rng = np.random.default_rng(seed)
    wins = {
        team: np.full(_SIMULATIONS, so_far) for team, so_far in outlook["player", "points"].rows()
    }
    for a, b, win, loss in forecasts["team_a", "team_b", "p_win", "p_loss"].rows():
        lot = rng.random(_SIMULATIONS)
        wins[a] += lot < win
        wins[b] += lot > 1 - loss
    method = "The same forecasts, with each game on its own"
    rows = [(method, team, own.mean(), *central_range(own, 0.8)) for team, own in wins.items()]
    names = "method", "player", "expected_points", "points_low", "points_high", "range_chance"
    return pl.DataFrame(rows, names, orient="row")


if __name__ == "__main__":
    sys.exit(main())
