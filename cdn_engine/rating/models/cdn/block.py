"""The joint Gaussian over the skills of a pool's latest players: its covariance C, by slot.

Slot 0 holds the pool's level, which is the average skill of its active players. Every other slot
holds one player's skill, or one effect of the context. A player outside the block is a multiple of
the level plus a part of their own, so they still move with the pool (see `Player.loading`).

A game changes C by a few terms -v v^T. Applying one would be bound by memory, so they wait in
`State.slots` until there are eight. They wait there between runs too, which is why cutting a run
changes no bit. Only the lower triangle of C is kept, row after row.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....compiling import routine, step
from ...games import Floats
from ...records import bare, fields, record_reader
from .skill import Player, player_at

LEVEL = 0
OUTGROWN = 8  # a pool with more players than this for each slot goes on with independent skills

# The rows of `State.slots`. The first eight are the vectors v that are waiting, or zeros.
WAITING = 8
MOVED = WAITING  # the sum of all changes to the slot's mean
OWNER = WAITING + 1  # the code of the player
LAST_SEEN = WAITING + 2  # `Pool.participants` at the owner's latest game, or `FREE`
SPARE = WAITING + 3  # working space, two rows
SLOT_ROWS = WAITING + 5
FREE = -1.0
EFFECT = math.inf  # as `LAST_SEEN`: the slot is an effect's, for good
EFFECT_SLOTS = 48  # that come on top of the players'

_ACTIVE_ROUNDS = 8.0  # a player is active until the others have had about so many games each
_LEAST_LOADING = 0.01
_MOST_LEVEL_VARIANCE = 0.5


class Pool:
    """The start of the one row of `State.pool`."""

    players: float  # who have played
    participants: float  # in all games so far
    experience: float  # of recent participants, from 0 for newcomers to 1
    slots: float  # in use, beside the level's
    effects: float  # slots that are not players'
    waiting: float
    level_set: float  # `participants` when the level was last worked out
    players_then: float  # `players` at that time
    dissolved: float  # 1 once the pool has outgrown the block


pool_at = record_reader(Pool)
POOL_WIDTH = len(fields(Pool))


class Block(NamedTuple):
    pool: Pool
    slots: Floats
    triangle: Floats


def triangle_size(slots: int) -> int:
    return slots * (slots + 1) // 2


def dense_covariance(slots: Floats, triangle: Floats, size: int) -> Floats:
    """Return C for the first `size` slots as a square table, with the waiting terms applied."""
    covariance = np.zeros((size, size))
    covariance[np.tril_indices(size)] = triangle[: triangle_size(size)]
    covariance += np.tril(covariance, -1).T
    for vector in slots[:WAITING, :size]:
        covariance -= np.outer(vector, vector)
    return covariance


def check(
    slots: Floats, triangle: Floats, pool: Mapping[str, float], slot_of: Floats, of_effects: Floats
) -> None:
    """Raise ValueError unless every count, slot and owner is in range. `slot_of` is by player."""
    used = pool["slots"]
    sized = 0 <= used < slots.shape[1] and len(triangle) == triangle_size(slots.shape[1])
    if sized and 0 <= pool["waiting"] < WAITING and ((slot_of >= 0) & (slot_of <= used)).all():
        seen = slots[LAST_SEEN, 1 : int(used) + 1]
        taken = 1 + np.flatnonzero((seen != FREE) & (seen != EFFECT))
        effects = 1 + np.flatnonzero(seen == EFFECT)
        owners = np.flatnonzero(slot_of)[np.argsort(slot_of[slot_of > 0])]
        if (
            np.array_equal(slot_of[owners], taken)
            and np.array_equal(slots[OWNER, taken], owners)
            and np.array_equal(np.sort(of_effects[of_effects != 0]), effects)
            and pool["effects"] == len(effects)
        ):
            return
    raise ValueError("its joint skills are damaged")


@step
def _index(a: int, b: int) -> int:
    high = max(a, b)
    return high * (high + 1) // 2 + min(a, b)


@routine
def covariance_of(block: Block, a: int, b: int) -> float:
    value: float = block.triangle[_index(a, b)]
    for row in range(WAITING):
        value -= block.slots[row, a] * block.slots[row, b]
    return value


@routine
def catch_up(block: Block, player: Player) -> float:
    """Bring a player's mean up to date with the block. Return the part of their variance about the
    level that the block holds."""
    slot, loading = int(player.slot), player.loading
    player.mean += loading * (block.slots[MOVED, slot] - player.moved)
    player.moved = block.slots[MOVED, slot]
    own = loading * covariance_of(block, slot, slot) - 2.0 * covariance_of(block, slot, LEVEL)
    return max(loading * own + covariance_of(block, LEVEL, LEVEL), 0.0)


@routine
def add_row(block: Block, slot: int, weight: float, total: Floats) -> None:
    """Add `weight` times a slot's row of C to `total`, leaving out the waiting terms."""
    row = block.triangle[_index(slot, 0) : _index(slot, slot)]
    for column in range(slot):
        total[column] += weight * row[column]
    index, triangle, sums = _index(slot, slot), bare(block.triangle), bare(total)
    for column in range(slot, len(total)):
        sums[column] += weight * triangle[index]
        index += column + 1


@routine
def condition_on(block: Block, vector: Floats, surprise: float) -> None:
    """Observe a variable with unit variance. `vector` is its covariance with each slot, and
    `surprise` how far it was from its mean."""
    moved, waiting = block.slots[MOVED], block.slots[int(block.pool.waiting)]
    for slot in range(len(vector)):
        moved[slot] += surprise * vector[slot]
        waiting[slot] = vector[slot]
    block.pool.waiting += 1.0
    if block.pool.waiting == WAITING:
        _apply_waiting(block)


@step
def _waiting_at(v: Floats, j: int) -> tuple[float, ...]:
    return v[0, j], v[1, j], v[2, j], v[3, j], v[4, j], v[5, j], v[6, j], v[7, j]


@step
def _less_products(x: float, a: tuple[float, ...], b: tuple[float, ...]) -> float:
    x = x - a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
    return x - a[4] * b[4] - a[5] * b[5] - a[6] * b[6] - a[7] * b[7]


@routine
def _apply_waiting(block: Block) -> None:
    """Two rows of C go together, since reading the vectors is most of the work."""
    v, size = block.slots, int(block.pool.slots) + 1
    if size % 2:
        block.triangle[0] = _less_products(block.triangle[0], _waiting_at(v, 0), _waiting_at(v, 0))
    for i in range(size % 2, size, 2):
        upper, lower = block.triangle[_index(i, 0) :], block.triangle[_index(i + 1, 0) :]
        a, b = _waiting_at(v, i), _waiting_at(v, i + 1)
        for j in range(i + 1):
            column = _waiting_at(v, j)
            upper[j] = _less_products(upper[j], a, column)
            lower[j] = _less_products(lower[j], b, column)
        lower[i + 1] = _less_products(lower[i + 1], b, b)
    for vector in range(WAITING):
        for slot in range(size):
            v[vector, slot] = 0.0
    block.pool.waiting = 0.0


@routine
def admit(block: Block, players: Floats, code: int, capacity: int) -> None:
    """Move the lasting part of a player's variance into the block. If they have no slot and none is
    free, they take that of the player who has been idle longest."""
    player = player_at(players, code, 0)
    if player.slot == LEVEL:
        slot = 1
        for other in range(2, int(block.pool.slots) + 1):
            if block.slots[LAST_SEEN, other] < block.slots[LAST_SEEN, slot]:
                slot = other
        if not block.pool.slots or block.slots[LAST_SEEN, slot] != FREE:
            if block.pool.slots - block.pool.effects < capacity:
                block.pool.slots += 1.0
                slot = int(block.pool.slots)
            else:
                _retire(block, player_at(players, int(block.slots[OWNER, slot]), 0))
        for other in range(int(block.pool.slots) + 1):
            block.triangle[_index(slot, other)] = player.loading * block.triangle[_index(other, 0)]
        block.triangle[_index(slot, slot)] = player.loading**2 * block.triangle[0]
        for row in range(WAITING):
            block.slots[row, slot] = player.loading * block.slots[row, LEVEL]
        block.slots[OWNER, slot], block.slots[LAST_SEEN, slot] = code, block.pool.participants
        player.slot, player.loading, player.moved = slot, 1.0, block.slots[MOVED, slot]
    form = min(max(player.covariance, 0.0), player.variance)
    add_variance(block, int(player.slot), player.variance - form)
    player.variance = player.covariance = player.form_variance = form


@routine
def admit_effect(block: Block, variance: float) -> int:
    """Give an effect a slot, which has never been used, and return it; 0 if there is none left."""
    if block.pool.effects == EFFECT_SLOTS:
        return 0
    block.pool.effects += 1.0
    block.pool.slots += 1.0
    slot = int(block.pool.slots)
    block.slots[LAST_SEEN, slot] = EFFECT
    add_variance(block, slot, variance)
    return slot


@step
def add_variance(block: Block, slot: int, variance: float) -> None:
    block.triangle[_index(slot, slot)] += variance


@step
def _is_skill(block: Block, slot: int) -> bool:
    """Whether a slot holds a player or the level, and not an effect."""
    return bool(block.slots[LAST_SEEN, slot] != EFFECT)


@routine
def _retire(block: Block, player: Player) -> None:
    """Take a player out of the block, keeping their regression on the level."""
    catch_up(block, player)
    slot, level = int(player.slot), max(covariance_of(block, LEVEL, LEVEL), 1e-12)
    with_level = covariance_of(block, slot, LEVEL)
    loading = min(max(with_level / level, _LEAST_LOADING), 1.0)
    rest = covariance_of(block, slot, slot) - loading * (2.0 * with_level - loading * level)
    # The player is a part of this level, and will not be a part of the one that they come back to.
    count = block.pool.slots - block.pool.effects
    player.variance += max(rest, 1e-12) * count / max(count - 1.0, 1.0)
    player.slot, player.loading, player.moved = LEVEL, loading, block.slots[MOVED, LEVEL]


@routine
def detach(block: Block, player: Player, free_slot: bool) -> None:
    """Make a skill independent of all others, with the sd that it has about the level."""
    shared = catch_up(block, player)
    if player.loading:
        player.variance += max(shared, 1e-12)
    if free_slot and player.slot != LEVEL:
        block.slots[LAST_SEEN, int(player.slot)] = FREE
    player.slot, player.loading = LEVEL, 0.0


@routine
def lift_prior(block: Block, player: Player, precision: float) -> None:
    """Take this much precision out of the prior of a player whose own games now place them well.

    A newcomer's prior is right for one player. But twenty such priors also claim that a group of
    twenty is average to within 0.2, which a division or a continent is not. Lifting them changes
    little that games have measured, and leaves the group's level to its few games with others.
    The player's own entry is cut down to that of their closest company, so that in a pool with no
    groups this changes next to nothing.
    """
    _apply_waiting(block)
    size, slot = int(block.pool.slots) + 1, int(player.slot)
    row, closest = block.slots[SPARE, :size], 0.0
    common = block.triangle[_index(slot, LEVEL)] - block.triangle[LEVEL]
    for other in range(size):
        row[other] = block.triangle[_index(slot, other)] - block.triangle[_index(LEVEL, other)]
        if _is_skill(block, other):
            row[other] -= common
            closest = max(closest, row[other] if other != slot else 0.0)
    row[slot] = closest = min(closest, row[slot])
    gain = precision / (1.0 - precision * closest)
    for i in range(size):
        subtract(block.triangle[_index(i, 0) : _index(i + 1, 0)], -gain * row[i], row[: i + 1])
    player.established = 1.0


@routine
def subtract(row: Floats, factor: float, vector: Floats) -> None:
    for column in range(len(vector)):
        row[column] -= factor * vector[column]


@routine
def dissolve(block: Block, players: Floats) -> None:
    """Go on with independent skills for good. The effects must have left."""
    for code in range(len(players)):
        detach(block, player_at(players, code, 0), True)
    block.pool.dissolved = 1.0


@routine
def renew_level(block: Block, entry_drift: float) -> None:
    """Make slot 0 the average of those who are active now, if that has not been done lately.

    As a pool grows, its newcomers change: amateurs follow professionals, or small countries large
    ones. A newcomer is always 0, so it is everyone else's common level that becomes less sure.
    """
    pool, size = block.pool, int(block.pool.slots) + 1
    grown, members = pool.players > 1.1 * pool.players_then, pool.slots - pool.effects
    if not grown and pool.participants - pool.level_set < 2.0 * members:
        return
    pool.level_set = pool.participants
    _apply_waiting(block)
    growth = math.log(pool.players / pool.players_then) if pool.players_then else 0.0
    growth *= min(6.0 * pool.experience, 1.0)  # those who start a pool together are one intake
    pool.players_then = pool.players
    for a in range(size if growth else 0):
        for b in range(a + 1 if _is_skill(block, a) else 0):
            if _is_skill(block, b):
                block.triangle[_index(a, b)] += entry_drift * entry_drift * growth
    since = max(pool.participants - _ACTIVE_ROUNDS * members, 0.0)
    active, level = block.slots[SPARE, :size], block.slots[SPARE + 1, :size]
    count = 0.0
    for slot in range(size):
        seen = block.slots[LAST_SEEN, slot]
        active[slot], level[slot] = slot != LEVEL and since <= seen < EFFECT, 0.0
        count += active[slot]
    for slot in range(1, size):
        if active[slot]:
            add_row(block, slot, 1.0 / count, level)
    level[LEVEL] = 0.0
    for slot in range(1, size):
        level[LEVEL] += active[slot] * level[slot] / count
    for slot in range(size):
        block.triangle[_index(slot, LEVEL)] = level[slot]
    # Drift would otherwise leave a closed pool free to stand anywhere against its next newcomer.
    if level[LEVEL] > _MOST_LEVEL_VARIANCE:
        scale = math.sqrt(level[LEVEL] - _MOST_LEVEL_VARIANCE) / level[LEVEL]
        for slot in range(size):
            level[slot] *= scale
        condition_on(block, level, 0.0)
