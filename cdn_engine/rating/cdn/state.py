"""What the model remembers: the layout of each table of its `State`."""

from ...compiling import inlined
from ..games import Floats
from .records import fields, record_reader

MAX_SLOTS = 8


class Player:
    mean: float
    variance: float
    form: float
    form_variance: float
    covariance: float
    day: float
    games: float
    dnfs: float
    expected_dnfs: float


class Offset:
    mode: float
    mean: float
    variance: float


class Mode:
    home: float
    team_size: float
    sharpness: float
    draws: float
    closeness: float
    dnfs: float
    starts: float
    games: float


class Scale:
    spread: float
    games: float
    strikes: float


player_at = record_reader(Player)
offset_at = record_reader(Offset)
mode_at = record_reader(Mode)
scale_at = record_reader(Scale)
PLAYER_WIDTH = len(fields(Player))
OFFSET_WIDTH = len(fields(Offset))
SCALE_WIDTH = len(fields(Scale))
SCALES_WIDTH = 1 + 2 * SCALE_WIDTH


@inlined
def bring_forward(table: Floats, row: int, first: int, width: int, key: int) -> None:
    """Make the slot with this key the first in its row, dropping the stalest if it is new."""
    if table[row, first] == key:
        return
    slot = first
    while slot + width < table.shape[1] and table[row, slot] != key:
        slot += width
    known = table[row, slot] == key
    for field in range(width):
        kept = table[row, slot + field] if known else 0.0
        for column in range(slot + field, first + field, -width):
            table[row, column] = table[row, column - width]
        table[row, first + field] = kept
    table[row, first] = key
