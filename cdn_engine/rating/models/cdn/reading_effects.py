"""Reads the effects out of a state, in the units of their columns."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ... import context
from ...context import Effects
from ...games import Floats, Ints
from ...model import State
from ...records import fields
from . import block
from .columns import (
    COLUMN_WIDTH,
    FIRST_LABEL_ROW,
    SIDE_SLOPE_ROW,
    SLOPE_ROW,
    SPREAD_ROW,
    Column,
    Effect,
)
from .skill import OFFSET_WIDTH, PLAYER_WIDTH

_MEAN, _VARIANCE, _SLOT, _COLUMN = map(fields(Effect).index, ("mean", "variance", "slot", "column"))
_OF_NUMBERS = {
    context.SLOPE: SLOPE_ROW,
    context.SIDE_SLOPE: SIDE_SLOPE_ROW,
    context.SPREAD: SPREAD_ROW,
}


def column_record(state: State, index: int) -> dict[str, float]:
    start = block.POOL_WIDTH + index * COLUMN_WIDTH
    numbers = state.pool[0, start : start + COLUMN_WIDTH].tolist()
    return dict(zip(fields(Column), numbers, strict=True))


def effects_in(state: State, params: Mapping[str, float], columns: tuple[str, ...]) -> Effects:
    """List every effect that a game has used. Offsets are those of the state's players."""
    parts = [Effects.none()]
    for index, name in enumerate(columns):
        parts += _of_column(state, index, params[f"offsets:{name}"])
    return Effects._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _of_column(state: State, index: int, offset_spread: float) -> Iterator[Effects]:
    column, table = column_record(state, index), state.effects
    used = (table[:, _VARIANCE] > 0.0) | (table[:, _SLOT] > 0.0)
    unit, side = math.sqrt(column["variance"]), int(column["side"])
    for kind, row in _OF_NUMBERS.items():
        if used[3 * index + row]:
            mean, sd = _moments(state, np.array([3 * index + row]), centred=False)
            of_side = side if kind == context.SIDE_SLOPE else 0
            yield _rows(index, kind, 0, of_side, -1, mean / unit, sd / unit, unit)
    is_own = table[FIRST_LABEL_ROW::2, _COLUMN] == index + 1
    for kind, step in ((context.LABEL, 0), (context.WITH_SIDE, 1)):
        labels = np.flatnonzero(is_own & used[FIRST_LABEL_ROW + step :: 2])
        # If everyone always has a label, games show only how the labels differ from each other.
        centred = kind == context.LABEL and len(labels) > 1 and not column["gaps"]
        mean, sd = _moments(state, FIRST_LABEL_ROW + 2 * labels + step, centred)
        yield _rows(index, kind, labels, side * step, -1, mean, sd, math.nan)
    keys, means, variances = (state.players[:, PLAYER_WIDTH + n :: OFFSET_WIDTH] for n in range(3))
    own = is_own[np.maximum(-keys, 0).astype(np.int64)]
    player, _ = np.nonzero(own)
    # What a player's offsets have in common cannot be told from their skill.
    prior = offset_spread**2
    sd = np.sqrt(np.minimum(variances[own] + prior / own.sum(axis=1)[player], prior))
    yield _rows(index, context.OFFSET, -keys[own], 0, player, means[own], sd, math.nan)


def _moments(state: State, rows: Ints, centred: bool) -> tuple[Floats, Floats]:
    """Return the means and sds of effects, or of their differences from their average."""
    mean, variance = state.effects[rows, _MEAN], state.effects[rows, _VARIANCE]
    with_all = variance.copy()
    joint = np.flatnonzero(state.effects[rows, _SLOT])
    if len(joint):
        slots = state.effects[rows[joint], _SLOT].astype(np.int64)
        covariance = block.dense_covariance(state.slots, state.covariance, int(slots.max()) + 1)
        covariance = covariance[np.ix_(slots, slots)]
        mean[joint] += state.slots[block.MOVED, slots]
        variance[joint], with_all[joint] = np.diag(covariance), covariance.sum(axis=1)
    if centred:
        mean -= mean.mean()
        variance += (with_all.mean() - 2.0 * with_all) / len(rows)
    return mean, np.sqrt(np.maximum(variance, 0.0))


def _rows(*columns: float | Ints | Floats) -> Effects:
    *codes, mean, sd, unit = np.broadcast_arrays(*columns)
    return Effects._make([*(column.astype(np.int64) for column in codes), mean, sd, unit])
