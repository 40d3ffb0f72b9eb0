"""Calls of the kernel from Python: on a run of games, or on one game again and again."""

from functools import partial
from typing import Any

import numpy as np

from ....compiling import bound
from ...games import Floats, Games
from ...model import Prepared, Rated, State, note_games, noting_arguments
from .field import NO_NOTES, working_space
from .kernel import rate_games
from .tables import MODE_GAMES


def run(
    settings: Floats, state: State, games: Games, learn: bool, notes: Floats = NO_NOTES
) -> Rated:
    rated = Rated.empty(games)
    rate_games(*_arguments(settings, state, games, learn, rated, notes))
    return rated


def writes_to_modes(state: State) -> bool:
    """Whether even a forecast would, by `start_no_mode`, so that it needs a copy of them."""
    return len(state.modes) > 1 and not state.modes[0, MODE_GAMES]


def prepared(settings: Floats, state: State, game: Games) -> Prepared:
    """Make every array that rating or forecasting `game` needs, once."""
    rated, believed = Rated.empty(game), np.empty(1)
    note = bound(note_games, *noting_arguments(state, game, believed))
    learn = bound(
        rate_games, *_arguments(settings, state, game._replace(day=believed), True, rated)
    )

    def rate() -> Rated:
        note()
        learn()
        return rated

    rows = np.empty((len(game.player), state.players.shape[1]))
    copy_rows = partial(state.players.take, game.player, 0, rows, "clip")
    modes = state.modes.copy() if writes_to_modes(state) else state.modes
    own = state._replace(players=rows, modes=modes), game._replace(player=np.arange(len(rows)))
    look_ahead = bound(rate_games, *_arguments(settings, *own, False, rated))
    copies_modes, copy_forecast = modes is not state.modes, rated.forecast.copy

    def forecast() -> Floats:
        copy_rows()
        if copies_modes:
            modes[:] = state.modes
        look_ahead()
        return copy_forecast()

    return Prepared(rate, forecast)


def _arguments(
    settings: Floats,
    state: State,
    games: Games,
    learn: bool,
    rated: Rated,
    notes: Floats = NO_NOTES,
) -> tuple[Any, ...]:
    teams, participants = len(games.home), len(games.player)
    if len(games.day) > 1:
        teams = int(np.diff(games.team_start).max())
        participants = int(np.diff(games.participant_start[games.team_start]).max())
    slots = state.slots.shape[1] if learn else 0
    space = working_space(teams, participants, slots, games.context.shape[1] // 2, notes)
    return settings, state[:7], tuple(games), space, learn, *rated
