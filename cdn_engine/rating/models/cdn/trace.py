"""What a forward pass notes for a smoother, which needs to take each game's reading again."""

from typing import NamedTuple

import numpy as np

from ...games import Floats, Games
from ...records import fields
from .field import Note


class Trace(NamedTuple):
    """The fields of `Note`, the first three by team and the others by participant."""

    offset: Floats
    noise: Floats
    share: Floats
    mean: Floats
    variance: Floats
    room: Floats
    own_score: Floats
    own_precision: Floats

    @classmethod
    def of(cls, notes: Floats, games: Games) -> "Trace":
        of_teams = notes[games.participant_start[:-1], :3]
        return cls(*np.ascontiguousarray(of_teams.T), *notes.T[3:])


def blank_notes(games: Games) -> Floats:
    return np.zeros((len(games.player), len(fields(Note))))
