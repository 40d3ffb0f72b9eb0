"""Layouts with a whole game in each row: finding the sides, and each side's columns."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count, takewhile
from string import ascii_lowercase

from ..values.scorelines import scoreline
from .columns import Columns
from .layout import Column, Member, Side
from .side_roles import roles_in_sides
from .side_scores import add_scores
from .vocabulary import NAMING, PLACES, SIDE_PAIRS, WINNER_PAIRS, header_key

_INITIALS = {"home": "h", "away": "av", "winner": "w", "loser": "l", "red": "r", "blue": "b"}
_FIRST_BY_CUSTOM = ("", "home", "h", "white", "winner", "w", "first", "0", "1", "a")

_Parts = dict[tuple[str, str], Column]
"""A side's columns, by slot and kind."""


def find_sides(columns: Columns) -> list[list[Side]]:
    """Each set of sides that the headers suggest, the likeliest first."""
    roles = roles_in_sides(columns)
    parts: dict[str, _Parts] = defaultdict(dict)
    for role, column in sorted(roles, key=lambda pair: pair[0].doubt):
        parts[role.side].setdefault((role.slot, role.kind), column)
    named = [label for label, own in parts.items() if any(kind in NAMING for _, kind in own)]
    mapped = {role.side for role, _ in roles if role.doubt < 0 and role.kind in NAMING}
    choices = _label_sets(named, parts)
    if len(mapped) > 1 and not any(mapped <= set(labels) for labels in choices):
        choices.append([label for label in named if label in mapped])
    choices.sort(key=lambda labels: -len(mapped & set(labels)))
    loose_scores = [column for role, column in roles if (role.side, role.kind) == ("", "score")]
    scores = {label: own["", "score"] for label, own in parts.items() if ("", "score") in own}
    codes = {
        role.side: c for role, c in roles if role.kind in NAMING and _is_id(c) and not role.slot
    }
    found = []
    for labels in choices:
        sides = [_side(columns, label, _with_initials(label, parts)) for label in labels]
        for side in sides:
            side.code = codes.get(side.label)
        if _are_sides(columns, sides):
            if labels[0] not in _FIRST_BY_CUSTOM:
                # No custom says whether red or blue comes first in `3-1`, so the columns do.
                sides.sort(key=lambda side: side.members[0].player.position)
            add_scores(columns, sides, scores, loose_scores)
            _add_places(columns, sides)
            found.append(sides)
    return found


def _are_sides(columns: Columns, sides: list[Side]) -> bool:
    if not all(side.members and _holds_names(columns, side.members[0].player) for side in sides):
        return False
    first, second = sides[:2]
    return not _is_box_score(columns, first, second.members[0].player)


def _is_box_score(columns: Columns, first: Side, opponent: Column) -> bool:
    """Whether the first side's opponents are teams: those that another column has for its rows."""
    player = first.members[0].player
    if opponent not in columns.free and player not in columns.free:
        return False
    opponents = set(columns.words(opponent))
    among_players = len(opponents & set(columns.words(player)))
    teams = set(columns.words(first.team)) if first.team and not first.label else set()
    if len(opponents & teams) > among_players:
        return True
    others = [
        c for c in columns.text_columns() if c not in (player, opponent) and not among_players
    ]
    return any(are_opposed(columns, team, opponent) for team in others)


def are_opposed(columns: Columns, team: Column, opponent: Column) -> bool:
    """Whether two columns list meetings from both sides: with `a, b` there is a row `b, a`.

    A name that only one column has is left out, since the other may spell it differently.
    """
    ones, others = (columns.cells(column).head(1000).to_list() for column in (team, opponent))
    pairs, in_both = set(zip(ones, others, strict=True)), set(ones) & set(others)
    comparable = [pair for pair in pairs if in_both.issuperset(pair)]
    mirrored = sum(one != other and (other, one) in pairs for one, other in comparable)
    return mirrored > max(0.7 * len(comparable), 0.3 * len(pairs))


def _holds_names(columns: Columns, column: Column) -> bool:
    """Players may be numbers, but not fractions, nor counts under a bare `W` or `L`."""
    if column not in columns.free or not columns.is_numeric(column):
        return True
    fractions = columns.cells(column).head(500).str.contains(r"^-?\d*\.\d*[1-9]$")
    return len(header_key(column.header)) > 1 and fractions.sum() <= fractions.count() / 2


def _label_sets(named: list[str], parts: dict[str, _Parts]) -> list[list[str]]:
    def run(labels: Iterable[str]) -> list[str]:
        return list(takewhile(named.__contains__, labels))

    def having(*kinds: str) -> list[str]:
        return [s for s in named if s and any(kind in kinds for _, kind in parts[s])]

    later_places = (*PLACES[1:], *(f"{n}th" for n in range(len(PLACES) + 1, 200)))
    colours = [label for label in having("score") if label not in ("winner", "loser")]
    sets = [run(pair) for pair in SIDE_PAIRS]
    if len(colours) > 2 and any(set(pair) < set(colours) for pair in sets if len(pair) == 2):
        sets.insert(0, colours)
    sets += [run(map(str, count(0))) or run(map(str, count(1))), run(ascii_lowercase)]
    sets += [run(pair) for pair in WINNER_PAIRS]
    sets += [run(("first", *later_places)), run(("winner", *later_places))]
    sets += [run(("winner", "runner")), run(("", "opponent")), having("score")]
    sets += [found for kind in NAMING if kind != "name" and len(found := having(kind)) == 2]
    # Some of four players are not the two sides, however well their columns fit.
    return [
        labels
        for i, labels in enumerate(sets)
        if len(labels) > 1 and not any(set(labels) <= set(earlier) for earlier in sets[:i])
    ]


def _with_initials(label: str, parts: dict[str, _Parts]) -> _Parts:
    """A side's columns, with results that go by its initial, as `hgoal` and `bResult` do."""
    own = dict(parts[label])
    for initial in _INITIALS.get(label, ""):
        for part in (("", "score"), ("", "won")):
            if column := parts.get(initial, {}).get(part):
                own.setdefault(part, column)
    return own


def _side(columns: Columns, label: str, own: _Parts) -> Side:
    side = Side(label, [], score=own.get(("", "score")), won=own.get(("", "won")))
    side.home = label in ("home", "h")
    whole = [own["", kind] for kind in NAMING if ("", kind) in own]
    # Numbers beside a name are an id, a head count, odds or, if whole and headed `home`, a score.
    numeric = [c for c in whole if len(whole) > 1 and columns.is_numeric(c)]
    for column in numeric if len(numeric) < len(whole) else ():
        if column == own.get(("", "player")):
            continue
        whole.remove(column)
        if column == own.get(("", "name")) and columns.holds_counts(column) and not _is_id(column):
            side.score = side.score or column
    members: dict[str, Member] = {}
    for (slot, kind), column in own.items():
        # Without the word "player", numbers under `home_1` are a period's score.
        sure = kind == "player" or (len(label) > 1 and not whole)
        if slot and kind in NAMING and (sure or not columns.is_numeric(column)):
            members.setdefault(slot, Member(column, own.get((slot, "score"))))
    side.members = list(members.values())
    completes_members = len(members) == 1 and not {"1", "a"} & set(members)
    if whole and (not members or completes_members):
        side.members.insert(0, Member(whole.pop(0)))
    # `winner_id` beside `winner_name` is the same player again, and no team.
    side.team = next((c for c in whole if not _is_id(c)), None)
    side.rank = own.get(("", "rank"))
    return side


def _is_id(column: Column) -> bool:
    return header_key(column.header).rstrip("0123456789").endswith("id")


def _add_places(columns: Columns, sides: list[Side]) -> None:
    """`first` is a place, unless it only says who began, as in `first_player`."""
    first = sides[0]
    if first.label == "first":
        header = header_key(columns.stated_header(first.members[0].player))
        has_result = bool(first.score or columns.find("winner") or columns.find("result"))
        has_result = has_result or (len(sides) == 2 and _has_results_both_ways(columns))
        if not re.search("place|gold", header) and (
            has_result or header not in ("first", "1st", "1stplayer1")
        ):
            return
    elif first.label not in ("winner", "w"):
        return
    for place, side in enumerate(sides, 1):
        side.place, side.rank = place, None


def _has_results_both_ways(columns: Columns) -> bool:
    """Whether any column has scores such as `1-0` for the first side, and for the second."""
    for column in columns.free[:50]:
        margins = [pair[0] - pair[1] for pair in map(scoreline, columns.words(column)) if pair]
        if len(margins) > len(columns.words(column)) / 2 and min(margins) < 0 < max(margins):
            return True
    return False
