"""Which players are linked by a chain of games: the connected components, by union-find.

The first column of a player's row is their group, or 0 before their first game. `links[0]` counts
the groups. For each group, `links` holds the group that it has joined or, if it has joined none,
minus the number of groups that it stands for. So a player's row changes only when they play.
"""

import numpy as np

from ..compiling import borrowing_kernel, step
from .games import Floats, Ints

GROUP = 0


@step
def link(players: Floats, links: Floats, codes: Ints) -> None:
    """Join the components of one game's players. The largest keeps its root."""
    root = 0
    for code in codes:
        other = _root_of(players, links, code)
        if root and other and other != root:
            if links[other] < links[root]:
                root, other = other, root
            links[root] += links[other]
            links[other] = root
        root = root or other
    if not root:
        links[0] += 1.0
        root = int(links[0])
        links[root] = -1.0
    for code in codes:
        players[code, GROUP] = root


def with_room(links: Floats, players: Floats) -> Floats:
    """Return `links` with room for every group that those who have not played could start."""
    used = int(links[0]) + 1 if len(links) else 1
    size = used + int(np.count_nonzero(players[:, GROUP] == 0)) // 2
    if size == len(links):
        return links
    resized = np.zeros(size)
    resized[: min(used, len(links))] = links[:used]
    return resized


def components_of(links: Floats, groups: Floats) -> Ints:
    """Return the root of each group: equal for players who are linked, and 0 for newcomers."""
    roots = groups.astype(np.int64)
    while (joined := (links[roots] > 0) & (roots > 0)).any():
        roots[joined] = links[roots[joined]]
    return roots


@borrowing_kernel
def are_linked(links: Floats, players: Floats, codes: Ints) -> bool:
    """Whether all those of these players who have played are in one component."""
    root = 0
    for code in codes:
        other = _root_of(players, links, code)
        if root and other and other != root:
            return False
        root = root or other
    return True


@step
def _root_of(players: Floats, links: Floats, code: int) -> int:
    group = int(players[code, GROUP])
    while group and links[group] > 0.0:
        group = int(links[group])
    return group


def is_sound(links: Floats, groups: Floats) -> bool:
    """Whether every group exists and leads to a root, as it must before a kernel follows it."""
    count = links[0] if len(links) else -1
    if not (0 <= count < len(links) and ((groups >= 0) & (groups <= count)).all()):
        return False
    parents = links[: int(count) + 1]
    if not ((parents[1:] <= -1) | ((parents[1:] >= 1) & (parents[1:] <= count))).all():
        return False
    ends = np.where(parents > 0, parents, np.arange(len(parents))).astype(np.int64)
    for _ in range(len(ends).bit_length()):
        ends = ends[ends]
    return bool((parents[ends[1:]] < 0).all())
