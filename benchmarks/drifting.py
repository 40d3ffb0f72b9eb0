"""A simulated league of duels whose skills take random walks, known at every game."""

from typing import NamedTuple

import numpy as np

from cdn_engine.rating.games import Floats, Games

_DAYS, _DAILY_DRIFT, _STRETCHES = 1000, 0.03, 10


class Drifting(NamedTuple):
    games: Games
    players: int
    truth: Floats  # per participant

    def judge(self, mean: Floats, sd: Floats) -> tuple[float, float]:
        """Give the root mean square error, and the share within the 90% intervals. Results show
        neither the level nor the unit of skill, so the level is matched in each tenth of the games,
        and the unit over all of them."""
        own, true = (x.reshape(_STRETCHES, -1) for x in (mean, self.truth))
        own, true = ((x - x.mean(axis=1, keepdims=True)).ravel() for x in (own, true))
        unit = float(own @ true / (own @ own))
        errors = unit * own - true
        return float(np.sqrt(np.mean(errors**2))), float(np.mean(abs(errors) < 1.645 * unit * sd))


def drifting(seed: int, games: int = 4000, players: int = 40) -> Drifting:
    random, day = np.random.default_rng(seed), np.arange(games) * _DAYS // games
    first = random.integers(players, size=games)
    pairs = np.sort(
        np.column_stack([first, (first + random.integers(1, players, games)) % players])
    )
    walks = random.normal(scale=_DAILY_DRIFT, size=(_DAYS, players)).cumsum(axis=0)
    truth = (random.normal(size=players) + walks)[day[:, np.newaxis], pairs]
    performance, none = random.normal(truth), np.zeros(games, np.int64)
    unknown, no = np.full(2 * games, np.nan), np.zeros(2 * games, np.bool_)
    played = Games(
        team_start=2 * np.arange(games + 1),
        day=day.astype(float),
        mode=none,
        variant=none,
        participant_start=np.arange(2 * games + 1),
        home=no,
        rank=1 + (performance < performance[:, ::-1]).ravel().astype(np.int64),
        team_score=unknown,
        player=pairs.ravel(),
        score=unknown,
        weight=np.ones(2 * games),
        dnf=no,
    )
    return Drifting(played, players, truth.ravel())
