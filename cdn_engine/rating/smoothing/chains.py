"""The prior over skills: a chain in time for each player, with a lasting part and a form.

A node is one participant. Nodes stay in the order of the games, and each player's latest state is
kept in a table, so every pass reads memory in sequence. With K the prior's covariance and D a
precision for each node, `factorise` and `solve` are the Kalman filter and smoother (in the form of
Durbin and Koopman, which inverts nothing) that apply the inverse of K^-1 + D.
"""

import math
from typing import NamedTuple

import numpy as np

from ...compiling import kernel
from ..games import Floats, Ints


class Chains(NamedTuple):
    """On the way to a node, the lasting part gains the variance `drift`, and the form is multiplied
    by `kept` and gains the variance `fresh`. Both start at 0, with no variance."""

    player: Ints
    drift: Floats
    kept: Floats
    fresh: Floats
    players: int


@kernel
def factorise(chains: Chains, precision: Floats) -> tuple[Floats, Floats]:
    """Return the gains that `solve` needs, and the diagonal of the inverse of K^-1 + D."""
    nodes = len(chains.player)
    gains, variance = np.empty((nodes, 3)), np.empty(nodes)
    table = np.zeros((chains.players, 3))  # of the lasting part, of both, and of the form
    for node in range(nodes):
        own, kept = table[chains.player[node]], chains.kept[node]
        lasting, both = own[0] + chains.drift[node], own[1] * kept
        form = own[2] * kept * kept + chains.fresh[node]
        u, v = lasting + both, both + form
        shrink = 1.0 / (1.0 + precision[node] * (u + v))
        gains[node, 0], gains[node, 1], gains[node, 2] = u, v, shrink
        weight = shrink * precision[node]
        own[0], own[1], own[2] = (
            lasting - weight * u * u,
            both - weight * u * v,
            form - weight * v * v,
        )
    table[:] = 0.0  # now the information that later nodes hold
    for node in range(nodes - 1, -1, -1):
        own, kept = table[chains.player[node]], chains.kept[node]
        u, v, shrink = gains[node, 0], gains[node, 1], gains[node, 2]
        a, b = own[0] * u + own[1] * v, own[1] * u + own[2] * v
        later, weight = u * a + v * b, shrink * precision[node]
        variance[node] = max(shrink * (u + v) - shrink * shrink * later, 0.0)
        common = weight + weight * weight * later
        own[0] += common - 2.0 * weight * a
        own[1] = kept * (own[1] + common - weight * (a + b))
        own[2] = kept * kept * (own[2] + common - 2.0 * weight * b)
    return gains, variance


@kernel
def solve(chains: Chains, precision: Floats, gains: Floats, right: Floats) -> Floats:
    """Return x with (K^-1 + D) x = `right`."""
    nodes = len(right)
    x, table = np.empty(nodes), np.zeros((chains.players, 2))
    for node in range(nodes):
        player = chains.player[node]
        lasting, form = table[player, 0], table[player, 1] * chains.kept[node]
        x[node] = lasting + form
        surprise = gains[node, 2] * (right[node] - precision[node] * x[node])
        table[player, 0] = lasting + gains[node, 0] * surprise
        table[player, 1] = form + gains[node, 1] * surprise
    table[:] = 0.0
    for node in range(nodes - 1, -1, -1):
        player = chains.player[node]
        u, v, lasting, form = gains[node, 0], gains[node, 1], table[player, 0], table[player, 1]
        ahead = x[node] + u * lasting + v * form
        pull = gains[node, 2] * (right[node] - precision[node] * ahead)
        x[node] = ahead + (u + v) * pull
        table[player, 0], table[player, 1] = lasting + pull, (form + pull) * chains.kept[node]
    return x


@kernel
def drawn(chains: Chains, normals: Floats) -> Floats:
    """Turn two standard normals for each node into a draw from the prior."""
    x, table = np.empty(len(chains.player)), np.zeros((chains.players, 2))
    for node in range(len(x)):
        own = table[chains.player[node]]
        own[0] += math.sqrt(chains.drift[node]) * normals[node, 0]
        own[1] = own[1] * chains.kept[node] + math.sqrt(chains.fresh[node]) * normals[node, 1]
        x[node] = own[0] + own[1]
    return x


@kernel
def about_level(chains: Chains, x: Floats) -> Floats:
    """Take from each node the average over all players at that time. One who is still to come, or
    who has left, counts as at their first or last game."""
    latest, total, count = np.full(chains.players, np.nan), 0.0, 0.0
    for node in range(len(x)):
        if math.isnan(latest[chains.player[node]]):
            latest[chains.player[node]] = x[node]
            total, count = total + x[node], count + 1.0
    centred = np.empty(len(x))
    for node in range(len(x)):
        total += x[node] - latest[chains.player[node]]
        latest[chains.player[node]] = x[node]
        centred[node] = x[node] - total / count
    return centred


@kernel
def node_before(player: Ints, players: int) -> Ints:
    """Return the same player's node before each node, or -1."""
    before, latest = np.empty(len(player), np.int64), np.full(players, -1)
    for node in range(len(player)):
        before[node], latest[player[node]] = latest[player[node]], node
    return before


@kernel
def summed(change: Floats, before: Ints) -> Floats:
    """Add up the changes along each chain, in place."""
    for node in range(len(change)):
        change[node] += change[before[node]] if before[node] >= 0 else 0.0
    return change
