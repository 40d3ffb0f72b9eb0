"""Fills the cache with the kernels of everyday commands, by using each on a few games.

`python -m cdn_engine.precompile` does so ahead of time, as when an image is built. A command that
has to compile starts this beside itself, with `--beside`, so the largest kernel comes last: that is
the one which the command is busy with.
"""

import os
import sys
import threading

import numpy as np

from .rating.games import Games, unplayed_games
from .rating.model import Rated, State
from .rating.models.cdn import Cdn
from .rating.models.cdn.trace import Trace, blank_notes
from .rating.online.rater import Rater
from .rating.registry import model_class
from .rating.scoring import score
from .rating.smoothing.smoother import smooth

_GAMES, _PLAYERS = 24, 3


def precompile() -> None:
    games = _duels()
    for name in ("elo", "trueskill", "glicko2"):
        model = model_class(name)().fitted(games, [""])
        rated = model.rate(model.grow(None, _PLAYERS, [""], 1), games)
        score(games, rated.forecast, np.zeros(_GAMES, np.int64), 1)
    Rater("elo").predict(["a", "b"])
    smoother = _Unrated({"joint": 0})
    smooth(smoother, smoother.grow(None, _PLAYERS, [""], 1), games)
    _ = Rater("elo").predict(["a", "b", "c"]).places
    Rater("elo").balance(["a", "b", "c", "d"], apart=[["a", "b"]])
    Rater().observe(["a", "b"], [1, 2])


class _Unrated(Cdn):
    """Lets the smoother run without the kernel that rates."""

    def traced(self, state: State, games: Games) -> tuple[Rated, Trace]:
        rated = Rated._make(map(np.ones_like, Rated.empty(games)))
        return rated, Trace.of(np.ones_like(blank_notes(games)), games)


def _duels() -> Games:
    teams, none = np.arange(2 * _GAMES + 1), np.zeros(_GAMES, np.int64)
    no, unknown = np.zeros(2 * _GAMES, np.bool_), np.full(2 * _GAMES, np.nan)
    starts, day, player = teams[::2].copy(), np.zeros(_GAMES), teams[:-1] % _PLAYERS
    return unplayed_games(starts, day, none, none, teams, no, player)._replace(
        rank=teams[:-1] % 2, team_score=unknown, score=unknown, weight=np.ones(len(no)), dnf=no
    )


def _end_with_parent() -> None:
    """The parent holds the other end of the standard input, so even its sudden death is seen."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    if "--beside" in sys.argv:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    precompile()
