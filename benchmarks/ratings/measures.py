"""What is measured of a store's ratings. Everything is read through its public SQL."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

import ogive
from cdn_engine.rating.games import Flags, Floats

from .leagues import League

LEADERS = 30
_RIDGE = 0.01  # keeps the Bradley-Terry skill of one who never lost finite

_CONTRADICTIONS = f"""
WITH leaders AS (FROM leaderboard(top := {LEADERS}) WHERE active)
SELECT avg((win_chance(a.player, b.player) < win_chance(b.player, a.player))::INTEGER)
FROM leaders a JOIN leaders b ON a.mean > b.mean
"""
_CHANCES = """
SELECT chance_better(a.player, b.player) FROM skills a, skills b
WHERE a.model = 'cdn' AND b.model = 'cdn' ORDER BY a.player, b.player
"""


class Measures(NamedTuple):
    """Shares, from 0 to 1. Where a league has divisions, the pairs are those across them."""

    wrong: float  # pairs that the means put in the wrong order
    wrong_by_bradley_terry: float
    wrong_by_trueskill: float
    stated: float  # the mean of `chance_better` for the player with the higher mean
    covered: float  # players whose true place is within their range
    contradicted: float


def contradictions(store: ogive.Store) -> float:
    """The share of pairs of active leaders in which the higher mean is the underdog."""
    return float(store.sql(_CONTRADICTIONS).item())


def measure(league: League, across_only: bool, **settings: object) -> Measures:
    """Rate the league as a plain run does, with fitted parameters, and compare with the truth."""
    store = ogive.rate(league.table, model=["cdn", "trueskill"], **settings)
    table, truth = store.leaderboard().sort("player"), league.skills
    pairs = ~np.eye(len(truth), dtype=bool)
    if across_only:
        pairs = league.division[:, np.newaxis] != league.division
    chances = store.sql(_CHANCES).to_numpy().reshape(pairs.shape)
    true_place = 1 + np.argsort(np.argsort(-truth))
    trueskill = store.leaderboard(model="trueskill").sort("player")
    return Measures(
        _wrong(table["mean"].to_numpy(), truth, pairs),
        _wrong(bradley_terry(league), truth, pairs),
        _wrong(trueskill["mean"].to_numpy(), truth, pairs),
        float(np.maximum(chances, 1 - chances)[pairs].mean()),
        float(((table["best_place"] <= true_place) & (table["worst_place"] >= true_place)).mean()),
        contradictions(store),
    )


def bradley_terry(league: League) -> Floats:
    """The most likely fixed skills, given all the games at once."""
    players = len(league.skills)
    rows = np.eye(players)[league.line_ups].mean(axis=2)
    leads = rows[:, 0] - rows[:, 1]

    def loss(skills: Floats) -> tuple[float, Floats]:
        gaps = leads @ skills
        value = np.logaddexp(0, -gaps).sum() + 0.5 * _RIDGE * skills @ skills
        return value, _RIDGE * skills - expit(-gaps) @ leads

    return minimize(loss, np.zeros(players), jac=True, method="L-BFGS-B").x


def _wrong(means: Floats, truth: Floats, pairs: Flags) -> float:
    agree = (means[:, np.newaxis] > means) == (truth[:, np.newaxis] > truth)
    return float(1 - agree[pairs].mean())
