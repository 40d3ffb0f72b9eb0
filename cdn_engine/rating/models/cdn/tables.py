"""The sizes of the tables of a `cdn` state: growing them, and checking those that were read."""

import math

import numpy as np

from ...games import Floats
from ...model import State
from ...records import fields
from . import block
from .columns import COLUMN_WIDTH, EFFECT_WIDTH, FIRST_LABEL_ROW, Effect
from .conditions import MODE_WIDTH, VARIANT_WIDTH, Mode
from .reading_effects import column_record
from .skill import MAX_MODES, OFFSET_WIDTH, PLAYER_WIDTH, Offset, Player

COLUMN = {name: column for column, name in enumerate(fields(Player))}
POOL = {name: column for column, name in enumerate(fields(block.Pool))}
OFFSETS = {
    name: slice(PLAYER_WIDTH + column, None, OFFSET_WIDTH)
    for column, name in enumerate(fields(Offset))
}
MODE_GAMES = fields(Mode).index("games")
_EFFECT_SLOT, _EFFECT_TERM = map(fields(Effect).index, ("slot", "term"))


def grown(state: State, players: int, modes: int, variants: int, form: float) -> State:
    """Add rows for newcomers, modes and variants. `form` is the sd of a newcomer's form."""
    offsets = min(max(modes - 1, 0), MAX_MODES)
    table = _enlarged(state.players, players, PLAYER_WIDTH + offsets * OFFSET_WIDTH)
    fresh = table[len(state.players) :]
    fresh[:, [COLUMN["day"], COLUMN["room"]]] = math.nan
    start_at(fresh, 0.0, 1.0, form)
    return state._replace(
        players=table,
        modes=_enlarged(state.modes, max(modes, 1), MODE_WIDTH),
        variants=_enlarged(state.variants, max(variants, 1), (offsets + 1) * VARIANT_WIDTH),
        pool=_enlarged(state.pool, 1, block.POOL_WIDTH),
    )


def with_block(state: State, capacity: int, has_context: bool) -> State:
    """Give the block just the slots that the state can come to need; none if `capacity` is 0."""
    if not capacity:
        return state._replace(slots=np.empty((0, 0)), covariance=np.empty(0))
    slots = min(capacity, len(state.players)) + 1 + block.EFFECT_SLOTS * has_context
    size = block.triangle_size(slots)
    triangle = _enlarged(state.covariance[np.newaxis], 1, size)[0, :size]
    table = np.ascontiguousarray(_enlarged(state.slots, block.SLOT_ROWS, slots)[:, :slots])
    return state._replace(slots=table, covariance=triangle)


def with_context(state: State, columns: int, labels: int, offsets: int) -> State:
    """Make room for so many columns and labels, and for so many offsets of each player."""
    return state._replace(
        players=_enlarged(state.players, 0, PLAYER_WIDTH + offsets * OFFSET_WIDTH),
        pool=_enlarged(state.pool, 1, block.POOL_WIDTH + COLUMN_WIDTH * columns),
        effects=_enlarged(state.effects, FIRST_LABEL_ROW + 2 * labels, EFFECT_WIDTH),
    )


def start_at(rows: Floats, mean: float, variance: float, form: float) -> None:
    """Give these players a skill with no history."""
    rows[:, COLUMN["mean"]] = mean
    rows[:, COLUMN["variance"]] = variance
    rows[:, COLUMN["form"]] = rows[:, COLUMN["home"]] = 0.0
    rows[:, COLUMN["form_variance"]] = rows[:, COLUMN["covariance"]] = form**2 * min(variance, 1.0)


def check(state: State, columns: int, is_joint: bool) -> None:
    """Raise ValueError unless every slot and label that a kernel would follow is in range."""
    effects = state.effects if columns else np.zeros((FIRST_LABEL_ROW + 2, EFFECT_WIDTH))
    slots = effects[:, _EFFECT_SLOT]
    if is_joint:
        pool = dict(zip(POOL, state.pool[0].tolist(), strict=False))
        block.check(state.slots, state.covariance, pool, state.players[:, COLUMN["slot"]], slots)
    first = [column_record(state, n)["first_label"] for n in range(columns)]
    labels = np.append(-state.players[:, OFFSETS["key"]].clip(max=0), first)
    in_range = (labels >= 0) & (FIRST_LABEL_ROW + 2 * labels < len(effects))
    if effects[:, _EFFECT_TERM].any() or not in_range.all() or (slots.any() and not is_joint):
        raise ValueError("its context is damaged")


def _enlarged(table: Floats, rows: int, columns: int) -> Floats:
    if rows <= table.shape[0] and columns <= table.shape[1]:
        return table
    larger = np.zeros((max(rows, table.shape[0]), max(columns, table.shape[1])))
    larger[: table.shape[0], : table.shape[1]] = table
    return larger
