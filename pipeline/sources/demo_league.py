"""The demo's simulated football league: three divisions and a cup, in the middle of a season.

Its sizes are round figures for professional football, chosen without regard to any model's score.
A strength is the log of the ratio of goals that a club can expect against a club of strength 0.
Goals are Poisson, which is not the likelihood of any of the models.
"""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints

from .simulation import ANIMALS

DIVISIONS, CONTEXT = ("Division 1", "Division 2", "Division 3"), "injured"

_CLUBS = f"{ANIMALS} ocelot puffin raccoon salmon toucan vole wombat wren".title().split()
_PROMOTED = 3
_SEASONS, _WEEKS_PLAYED = 6, 20  # the latter of the last season, whose 30 rounds are a week apart
_CUP_WEEKS = (3, 7, 11, 15, 19, 23)
_GOALS, _HOME = 1.3, 0.27  # about 1.5 goals at home and 1.15 away, between equals
_DIVISION_GAP, _SPREAD = 0.5, 0.3  # of the clubs' lasting strengths, between and within divisions
_FORM, _FORM_KEPT = 0.2, 0.6  # the sd of the drift around that strength, and what lasts a year
_INJURED, _INJURY_COST = 2.0, 0.06  # first-choice players who miss a game, and the cost of each
_SATURDAY, _TO_WEDNESDAY = 5, timedelta(days=3)


class _Match(NamedTuple):
    date: date
    mode: str
    home: str
    away: str
    home_goals: int | None = None
    away_goals: int | None = None
    home_injured: int | None = None
    away_injured: int | None = None


def demo_league(today: date) -> pl.DataFrame:
    """Give the results up to the latest Saturday, and then the fixtures. Only the dates depend on
    `today`."""
    latest = today - timedelta(days=(today.weekday() - _SATURDAY) % 7)
    start = latest - timedelta(weeks=52 * (_SEASONS - 1) + _WEEKS_PLAYED - 1)
    pyramid = _Pyramid(latest)
    matches = [m for n in range(_SEASONS) for m in pyramid.season(start + timedelta(weeks=52 * n))]
    return pl.DataFrame(matches, list(_Match._fields), orient="row")


class _Pyramid:
    """The clubs, with their strengths and divisions as the seasons go by."""

    def __init__(self, last_result: date) -> None:
        self._last_result, self._random = last_result, np.random.default_rng(0)
        clubs = len(_CLUBS)
        self._divisions = self._random.permutation(clubs).reshape(len(DIVISIONS), -1)
        self._lasting = self._random.normal(0, _SPREAD, clubs)
        self._lasting[self._divisions] -= _DIVISION_GAP * np.arange(len(DIVISIONS))[:, None]
        self._form = self._random.normal(0, _FORM, clubs)

    def season(self, start: date) -> Iterator[_Match]:
        """Play a year from its first Saturday, and then promote and relegate."""
        rounds = list(_double_round_robin(self._divisions.shape[1]))
        merit = np.zeros(len(_CLUBS))  # points, with goal difference in the thousandths
        in_cup = self._divisions[1:].ravel()
        for week, pairs in enumerate(rounds):
            saturday = start + timedelta(weeks=week)
            if week in _CUP_WEEKS and saturday <= self._last_result:
                ties, in_cup = self._cup_round(saturday - _TO_WEDNESDAY, in_cup)
                yield from ties
                if week == _CUP_WEEKS[0]:  # the top division enters in the second round
                    in_cup = np.concatenate([in_cup, self._divisions[0]])
            for division, clubs in zip(DIVISIONS, self._divisions, strict=True):
                for home, away in clubs[pairs]:
                    match, lead = self._play(saturday, division, home, away)
                    for club, own in ((home, lead), (away, -lead)):
                        merit[club] += 3 * (own > 0) + (own == 0) + own / 1000
                    yield match
            self._drift(1)
        self._drift(52 - len(rounds))
        self._promote(merit[self._divisions])

    def _cup_round(self, day: date, clubs: Ints) -> tuple[list[_Match], Ints]:
        """Give the ties and their winners. A draw stands, and a coin says who goes through."""
        ties, winners = [], []
        for home, away in self._random.permutation(clubs).reshape(-1, 2):
            match, lead = self._play(day, "Cup", home, away)
            ties.append(match)
            winners.append(home if (lead or self._random.normal()) > 0 else away)
        return ties, np.array(winners)

    def _play(self, day: date, mode: str, home: int, away: int) -> tuple[_Match, int]:
        """Give the match, and the home club's lead in goals."""
        listed = day, mode, _CLUBS[home], _CLUBS[away]
        if day > self._last_result:
            return _Match(*listed), 0
        injured = self._random.poisson(_INJURED, 2)
        strength = (self._lasting + self._form)[[home, away]] - _INJURY_COST * injured
        edge = (strength[0] - strength[1] + _HOME) / 2
        goals = self._random.poisson(_GOALS * np.exp([edge, -edge])).tolist()
        return _Match(*listed, *goals, *injured.tolist()), goals[0] - goals[1]

    def _drift(self, weeks: int) -> None:
        kept = _FORM_KEPT ** (weeks / 52)
        change = self._random.normal(0, _FORM * math.sqrt(1 - kept**2), len(_CLUBS))
        self._form = kept * self._form + change

    def _promote(self, merit: np.ndarray) -> None:
        tables = np.take_along_axis(self._divisions, np.argsort(-merit, kind="stable"), axis=1)
        self._divisions = tables.copy()
        self._divisions[:-1, -_PROMOTED:] = tables[1:, :_PROMOTED]
        self._divisions[1:, :_PROMOTED] = tables[:-1, -_PROMOTED:]


def _double_round_robin(clubs: int) -> Iterator[Ints]:
    """Give each round's home and away places, by the circle method."""
    for week in range(2 * (clubs - 1)):
        circle = np.append(np.roll(np.arange(clubs - 1), week), clubs - 1)
        pairs = np.column_stack([circle, circle[::-1]])[: clubs // 2]
        yield pairs[:, ::-1] if week % 2 else pairs
