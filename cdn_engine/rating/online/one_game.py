"""The arrays of a single game, made once and filled again for each game of that size.

Making a dozen small arrays would take several times as long as rating the game.
"""

from collections.abc import Sequence
from functools import partial
from struct import Struct

import numpy as np
from numpy.typing import NDArray

from ..games import NO_CONTEXT, Games

_TYPES = {"d": np.float64, "q": np.int64, "?": np.bool_}


class OneGame:
    """`games` holds whatever was last given to the two setters. Each takes the values of its
    columns as one run of arguments.

    `set_line_up` takes the day, the mode, the variant, `participant_start`, `player` and `home`.
    `set_result` takes `rank`, `team_score`, `score`, `weight` and `dnf`.
    """

    def __init__(self, teams: int, participants: int, context_width: int) -> None:
        line_up = [
            (1, "d"),
            (1, "q"),
            (1, "q"),
            (teams + 1, "q"),
            (participants, "q"),
            (teams, "?"),
        ]
        result = [(teams, "q"), (teams, "d"), *((participants, kind) for kind in "dd?")]
        self.set_line_up, (day, mode, variant, starts, player, home) = _packed(line_up)
        self.set_result, (rank, team_score, *own) = _packed(result)
        context = np.empty((participants, context_width)) if context_width else NO_CONTEXT
        known = np.array((0, teams)), day, mode, variant, starts, home
        self.games = Games._make([*known, rank, team_score, player, *own, context])


def _packed(columns: Sequence[tuple[int, str]]) -> tuple[partial[None], list[NDArray[np.generic]]]:
    """Lay columns of these lengths and `struct` types end to end. Return what fills them all."""
    layout = Struct("".join(f"{count}{kind}" for count, kind in columns))
    memory, arrays, start = bytearray(layout.size), list[NDArray[np.generic]](), 0
    for count, kind in columns:
        arrays.append(np.frombuffer(memory, _TYPES[kind], count, start))
        start += arrays[-1].nbytes
    return partial(layout.pack_into, memory, 0), arrays
