"""A season's games so far: when it began, who its sides are, and what they have earned."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from cdn_engine.rating.tournaments.season import Scoring

from ..errors import InputError, Setting
from ..records.time_keys import EARLIEST, PER_DAY
from .arguments import Numbers, numbers_of

BREAK_DAYS = 70  # longer than a winter break, and shorter than the summer between two seasons
_USUAL_DRAWS = 0.1  # share of the duels, from which a sport with scores counts as football does
_LOYALTY = 0.9


def season_start(days: Sequence[int], first_fixture: int | None) -> int:
    """Give the time key of the first day after the latest long break. `days` are those with games,
    in order, and a break before the first fixture means that the season has not begun."""
    coming = [] if first_fixture is None else [first_fixture // PER_DAY]
    dated = np.array([*days, *coming], np.int64)
    after_breaks = dated[1:][np.diff(dated) >= BREAK_DAYS]
    return int(after_breaks[-1]) * PER_DAY if len(after_breaks) else EARLIEST


def has_clubs(participants: pl.DataFrame) -> bool:
    """Tell whether the teams' labels name clubs, and are not such as red and blue: there are more
    of them than one game has sides, and players keep to theirs."""
    most_sides = participants.group_by("game").agg(pl.col("side").n_unique())["side"].max()
    spells = participants.group_by("player", "team").len()
    loyal = spells.group_by("player").agg(pl.col("len").max())["len"].sum()
    is_many = participants["team"].n_unique() > int(most_sides or 0)  # type: ignore[arg-type]
    return is_many and loyal >= _LOYALTY * participants.height


def teams_of(participants: pl.DataFrame) -> pl.DataFrame:
    """Give a row for each team of each game, with the number of `teams` in that game and, in a
    duel with scores, its `lead`."""
    teams = participants.group_by("game", "side").agg(
        pl.col("rank", "score").first(), pl.col("dnf").all()
    )
    count, score = pl.len().over("game"), pl.col("score")
    lead = pl.when(count == 2).then(2 * score - score.sum().over("game"))
    return teams.with_columns(teams=count, lead=lead).sort("teams", "game", "side")


def scoring_of(points: Numbers | None, place_points: Numbers | None, draws: float) -> Scoring:
    """`draws` is the share of the pool's games that had scores and were drawn."""
    of_duel = [3.0, 1.0, 0.0] if draws >= _USUAL_DRAWS else [1.0, 0.5, 0.0]
    example = "the points for a win, a draw and a loss, such as 3,1,0"
    if points is not None and len(of_duel := numbers_of(points, "points", example)) != 3:
        fix = f"Give {example}. For the places in a field, give --place-points."
        raise InputError(f"{points!r} is not three numbers.", Setting("points"), fix)
    example = "the points for first place, second place and so on, such as 25,18,15"
    places = () if place_points is None else numbers_of(place_points, "place_points", example)
    return Scoring(of_duel[0], of_duel[1], of_duel[2], places)


def with_points(teams: pl.DataFrame, scoring: Scoring) -> pl.DataFrame:
    """Add the `points` that each team earned."""
    points = [np.empty(0)]
    for (size,), of_size in teams.group_by("teams", maintain_order=True):
        standing = -of_size["rank"].cast(pl.Float64).to_numpy().reshape(-1, size).T
        dropped_out = of_size["dnf"].to_numpy().reshape(-1, size).T
        if size == 2:
            points.append(scoring.of_duel(np.sign(standing - standing[::-1])).T.ravel())
        else:
            points.append(scoring.of_field(standing, dropped_out).T.ravel())
    return teams.with_columns(points=np.concatenate(points))
