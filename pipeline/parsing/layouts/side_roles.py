"""What each column is to a side, where its header alone would mislead."""

import re
from collections import Counter

from .columns import Columns
from .layout import Column
from .vocabulary import NAMING, SideRole, header_key, side_role

_VICTORY = re.compile("winner|wins", re.IGNORECASE)
_LEAST_SURE = 99

_Roles = list[tuple[SideRole, Column]]


def roles_in_sides(columns: Columns) -> _Roles:
    """Each column that could belong to a side, with its role there."""
    return _numbered(_by_content(columns, columns.side_roles()))


def _by_content(columns: Columns, roles: _Roles) -> _Roles:
    """The roles, put right where the cells show that a header means something else."""
    # In Australian football, goals are only a part of the score.
    partial = any("behinds" in column.header.lower() for column in columns.all)
    namesakes = Counter(role for role, _ in roles if role.kind in NAMING and not role.doubt)
    named = {role for role, column in roles if namesakes[role] > 1 and columns.holds_text(column)}
    scores = Counter(role.doubt for role, _ in roles if role.kind == "score")
    found = []
    for role, column in roles:
        header = column.header
        is_tally = role.kind == "score" and scores[role.doubt] > 1
        if role.doubt < 0 or (header_key(header) == "winner" and columns.named("loser")):
            pass
        elif partial and "goals" in header.lower():
            continue
        elif _VICTORY.search(header) and not is_tally and _holds_flags(columns, column):
            # As `home_is_winner`, or `home_wins` where there is no `away_wins` to count against.
            role = side_role(_VICTORY.sub(" won ", header)) or role
        elif role in named and not columns.holds_text(column):
            # As `Opp` is a score beside `Opponent`. What is empty, or odds, gives way too.
            kind = "score" if columns.holds_counts(column) else role.kind
            role = role._replace(kind=kind, doubt=_LEAST_SURE)
        found.append((role, column))
    return found


def _holds_flags(columns: Columns, column: Column) -> bool:
    words = set(columns.words(column))
    return bool(words) and (words <= {"0", "1"} or words <= {"true", "false"})


def _numbered(roles: _Roles) -> _Roles:
    """`Player, Score, Player, Score` is `Player 1, Score 1, Player 2, Score 2`."""
    repeats = Counter(header_key(column.header) for role, column in roles if not role.side)
    seen: Counter[str] = Counter()
    numbered = []
    for role, column in roles:
        key = header_key(column.header)
        if not role.side and repeats[key] > 1 and role.kind != "score":
            seen[key] += 1
            role = role._replace(side=str(seen[key]))
        numbered.append((role, column))
    return numbered
