"""Context: what is known of a game before it is played, such as the map, the side or an age.

`Games.context` has two numbers for each participant and column: the code of a label, or 0, and a
number, or NaN. A whole number has both, since it may be a quantity or the id of something. Each
pair of a column and a label has a code of its own.
"""

from typing import NamedTuple

import numpy as np

from .games import Floats, Ints

MAX_COLUMNS = 24
SIDE = "side"
"""The column that holds the name of a side. It counts only while it does not give results away."""

SEPARATOR = "\x1f"
"""Stands between a column and a value in the name of a label. No name can hold it."""

KINDS = ("label", "slope", "spread", "side", "side slope", "offset")
LABEL, SLOPE, SPREAD, WITH_SIDE, SIDE_SLOPE, OFFSET = range(len(KINDS))
HOME = -1  # in the place of a side's label


class Effects(NamedTuple):
    """What a model has learned of its context, with one entry for each effect.

    A label's effect and a player's offset add to a skill. A slope adds so much for each unit of the
    number. A spread is the fall, for each unit, in the log of the sd of a performance. The two
    kinds with a side add to the advantage of that side.
    """

    column: Ints
    kind: Ints
    label: Ints  # 0 for a number
    side: Ints  # a label, `HOME`, or 0
    player: Ints  # -1 for an effect that all share
    mean: Floats
    sd: Floats
    unit: Floats  # the sd of the column's numbers; NaN for a label

    @classmethod
    def none(cls) -> "Effects":
        return cls._make([*np.empty((5, 0), np.int64), *np.empty((3, 0))])
