"""Forecasts that were made elsewhere, such as odds, as a rival to the models."""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import ndtri

from cdn_engine.rating.forecast import COLUMNS, MEAN, VARIANCE
from cdn_engine.rating.games import Flags, Floats
from cdn_engine.rating.matchups.placings import win_chances

from ..errors import InputError, Setting
from ..history.batches import GameBatch

_MOSTLY = 0.95
_LEAST_CHANCE = 1e-6
_STEPS = 20


class Outside(NamedTuple):
    """Each team's chance to win, for the games in which every team has one."""

    name: str
    form: str  # how the column states them
    chances: pl.DataFrame  # `game`, `side` and `chance`

    @classmethod
    def from_values(cls, name: str, teams: pl.DataFrame) -> "Outside":
        """Make sense of a `number`, or null, for each `game` and `side`."""
        number, size = pl.col("number"), pl.len().over("game")
        teams = teams.filter(number.is_not_null().any().over("game")).sort("game", "side")
        if teams.is_empty():
            raise InputError(f"{name!r} holds no numbers.", Setting("against"), _FORMS)
        alike = teams.select((number.n_unique().over("game") == 1).mean()).item()
        if alike > _MOSTLY:  # one figure for a game speaks of the side that comes first
            teams = teams.with_columns(pl.when(pl.col("game").is_first_distinct()).then(number))
        form, chance = _form(name, teams)
        chance = pl.when(chance.is_between(0, 1)).then(chance)
        rest = pl.when(size == 2, chance.count().over("game") == 1).then(
            1 - chance.sum().over("game")
        )
        teams = teams.with_columns(chance=chance.fill_null(rest))
        chance = pl.col("chance")
        teams = teams.filter(chance.count().over("game") == size, chance.sum().over("game") > 0)
        # This takes out a bookmaker's margin, and the chance of a draw.
        return cls(name, form, teams.select("game", "side", chance / chance.sum().over("game")))

    def forecast(self, batch: GameBatch) -> tuple[Floats, Flags]:
        """Give forecast rows with these chances, and say which games have them."""
        games, sizes = batch.games, np.diff(batch.games.team_start)
        teams = pl.DataFrame({"game": batch.game.repeat(sizes), "side": batch.side})
        known = teams.join(self.chances, on=["game", "side"], how="left", maintain_order="left")
        chances = known["chance"].to_numpy()
        has = ~np.isnan(chances[games.team_start[:-1]])
        rows = np.zeros((len(chances), len(COLUMNS)))
        rows[:, MEAN], rows[:, VARIANCE] = _probit(np.nan_to_num(chances, nan=0.5)), 2.0
        for game in np.flatnonzero(has & (sizes > 2)):
            _match_wins(rows[games.team_start[game] : games.team_start[game + 1]])
        return rows, has


_FORMS = "Give a column of chances, percentages, decimal odds or American odds."


def _form(name: str, teams: pl.DataFrame) -> tuple[str, pl.Expr]:
    number, given = pl.col("number"), teams["number"].drop_nulls()

    def mostly(holds: pl.Series) -> bool:
        return holds.sum() > _MOSTLY * len(holds)

    if mostly(given.is_between(0, 1)):
        return "chances", number
    if mostly(given.abs() >= 100):
        chance = pl.when(number > 0).then(100 / (number + 100)).otherwise(number / (number - 100))
        return "American odds", pl.when(number.abs() >= 100).then(chance)
    # Odds leave a book of about 1; percentages read as odds leave one of a few hundredths.
    book = teams.group_by("game").agg(book=(1 / number).sum())["book"].to_numpy()
    if mostly(given >= 1) and np.median(book) > 0.2:
        return "decimal odds", 1 / number
    if mostly(given.is_between(0, 100)):
        return "percentages", number / 100
    raise InputError(f"the numbers in {name!r} are no forecasts.", Setting("against"), _FORMS)


def _probit(chances: Floats) -> Floats:
    return np.asarray(ndtri(np.clip(chances, _LEAST_CHANCE, 1 - _LEAST_CHANCE)))


def _match_wins(rows: Floats) -> None:
    """Move the means of a field until its chances of winning are those whose probits they were."""
    wanted = rows[:, MEAN].copy()
    for _ in range(_STEPS):
        miss = wanted - _probit(win_chances(rows))
        rows[:, MEAN] += miss
        if np.abs(miss).max() < 1e-3:
            return
