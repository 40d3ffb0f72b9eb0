"""Finds the columns that hold a game's context: those that the user names, and the side."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cdn_engine.rating.context import SIDE

from ..quoting import listed, quoted
from ..table import Table
from .layout import Column, ContextColumn, Holder, Layout, Side
from .vocabulary import header_key

SIDE_NAMES = (
    *("white", "black", "red", "blue", "yellow", "left", "right", "radiant", "dire", "ct"),
    *("t", "attack", "defence", "defense", "attackers", "defenders", "axis", "allies", "x", "o"),
)
"""Labels of teams that name a side of the board or the map, and not a club."""

_SIDE_HEADERS = ("side", "colour", "color", "corner", "teamside", "teamcolour", "teamcolor")
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_NOUNS = frozenset({"player", "team", "p", "t"})
_COLUMNS_SEARCHED = 300


def add_context(table: Table, layout: Layout, wanted: Sequence[str]) -> None:
    """Give the layout the wanted columns that the table has, and the names of its sides."""
    columns = [Column(*each) for each in enumerate(table.headers)]
    keys = {header_key(name) for name in wanted}
    layout.sides = [s for s in layout.sides if not (s.player and header_key(s.player) in keys)]
    families = list(_families(columns, layout.sides)) if wanted else []
    for name in wanted:
        if not (found := _find(name, columns, families, layout.sides)):
            layout.missing_context[name] = _absence(name, table, layout)
        elif all(found.columns != other.columns for other in layout.context):
            layout.context.append(found)
    _add_side(columns, layout)


def candidates(table: Table, layout: Layout) -> list[str]:
    """List the names that `--context` could take: the columns that have values and no role."""
    used = {column for _, column in layout.assignments()} | {layout.side}
    used |= {column for each in layout.context for column in each.columns.values()}
    columns = [Column(*each) for each in enumerate(table.headers[:_COLUMNS_SEARCHED])]
    free = [c for c in columns if c not in used and c.of(table.sample).drop_nulls().n_unique() > 1]
    names: dict[Column, str] = {}
    for family in _families(free, layout.sides):
        if names.keys().isdisjoint(family.columns.values()):
            names |= dict.fromkeys(family.columns.values(), family.name)
    return list(dict.fromkeys(names.get(column, column.header.strip()) for column in free))


def _find(
    name: str, columns: list[Column], families: list[ContextColumn], sides: list[Side]
) -> ContextColumn | None:
    key = header_key(name)
    own = [column for column in columns if column.header.strip() == name]
    own += [
        c for c in columns if key in (header_key(c.header), header_key(c.header.split(".")[-1]))
    ]
    for family in families:
        if own[0] in family.columns.values() if own else header_key(family.name) == key:
            return family if own else family._replace(name=name)
    if not own:
        return None
    # A column for one side only, such as `white_handicap`, says nothing of the other.
    tokens = set(_tokens(own[0].header))
    marked = [n for n, marks in enumerate(_marks(sides)) if marks & tokens]
    holder = Holder(marked[0]) if len(marked) == 1 and len(tokens) > 1 else Holder()
    return ContextColumn(name, {holder: own[0]})


def _families(columns: list[Column], sides: list[Side]) -> Iterator[ContextColumn]:
    """Give each set of columns whose headers differ as those of the players, or the sides, do."""
    if not sides or any(side.player for side in sides):
        return
    yield from _of_members(columns, sides)
    found: dict[str, dict[Holder, Column]] = defaultdict(dict)
    names: dict[str, str] = {}
    nouns = _NOUNS | set.intersection(*(set(_tokens(s.naming[0].header)) for s in sides))
    for number, marks in enumerate(_marks(sides)):
        marks |= {mark[0] for mark in marks if mark.isalpha()}
        for column in columns[:_COLUMNS_SEARCHED]:
            for rest, name in _without(column.header, marks, nouns):
                found[rest].setdefault(Holder(number), column)
                names.setdefault(rest, name)
    for rest, family in found.items():
        if len(set(family.values())) == len(sides):
            yield ContextColumn(names[rest], family)


def _without(header: str, marks: set[str], nouns: frozenset[str]) -> Iterator[tuple[str, str]]:
    """Give what is left of a header without a side's mark, and a name for its family."""
    tokens = _tokens(header)
    for at, token in enumerate(tokens):
        if token in marks:
            before = tokens[: at - 1] if at and tokens[at - 1] in nouns else tokens[:at]
            after = tokens[at + 1 :]
            rest = before + (after[1:] if len(after) > 1 and after[0] in nouns else after)
            if rest:
                yield "".join(rest), re.sub(r"_(?=\d)", "", "_".join(rest))
    key = header_key(header)
    for mark in sorted(marks):  # as in `HS` and `AS`, which no shorter name would make plainer
        for left in {key.removeprefix(mark), key.removesuffix(mark)} - {key, ""}:
            yield left, header.strip()


def _of_members(columns: list[Column], sides: list[Side]) -> Iterator[ContextColumn]:
    """Give the families that have a column for each player of a team, as `red_1_hero` has."""
    headers = {
        Holder(number, place): _tokens(member.player.header)
        for number, side in enumerate(sides)
        for place, member in enumerate(side.members)
    }
    if len(headers) == len(sides) or len({len(tokens) for tokens in headers.values()}) > 1:
        return
    differs = [len(set(tokens)) > 1 for tokens in zip(*headers.values(), strict=True)]
    nouns = _NOUNS | {t for t, d in zip(headers[Holder(0, 0)], differs, strict=True) if not d}
    found: dict[str, dict[Holder, Column]] = defaultdict(dict)
    for holder, tokens in headers.items():
        marks = [token for token, is_mark in zip(tokens, differs, strict=True) if is_mark]
        for column in columns[:_COLUMNS_SEARCHED]:
            own = [token for token in _tokens(column.header) if token not in nouns]
            for at in range(len(own) - len(marks) + 1):
                if own[at : at + len(marks)] == marks and len(own) > len(marks):
                    found["_".join(own[:at] + own[at + len(marks) :])].setdefault(holder, column)
    for name, family in found.items():
        if len(set(family.values())) == len(headers):
            yield ContextColumn(name, family)


def _marks(sides: list[Side]) -> list[set[str]]:
    """Give the words by which each side's headers differ from every other side's."""
    words = [
        set.intersection(*(set(_tokens(m.player.header)) for m in side.members)) | {side.label}
        if side.members
        else set()
        for side in sides
    ]
    return [own.difference({""}, *(other for other in words if other is not own)) for own in words]


def _tokens(header: str) -> list[str]:
    return [token.lower() for token in _TOKEN.findall(header)]


def _add_side(columns: list[Column], layout: Layout) -> None:
    """A side is named by the headers of a game's row, or by a column of a player's row. Winner and
    loser are results, and home has an advantage of its own."""
    named = [column for each in layout.context for column in each.columns.values()]
    sides = layout.sides
    if any(each.name == SIDE for each in layout.context):
        return
    if not sides:
        taken = [column for role, column in layout.assignments() if role != "team"]
        found = [c for c in columns if header_key(c.header) in _SIDE_HEADERS and c not in taken]
        layout.side = next((column for column in found if column not in named), None)
        layout.teams_name_sides = not found and layout.roles.get("team") not in named
    elif len(sides) == 2 and not (layout.mirrored or layout.venue) and all(map(_is_named, sides)):
        layout.side_names = [_name_of(side) for side in sides]
    if layout.side_names or layout.side:
        layout.missing_context.pop(SIDE, None)


def _is_named(side: Side) -> bool:
    return side.label not in ("", "opponent") and not (side.place or side.home or side.player)


def _name_of(side: Side) -> str:
    if len(side.label) > 2:
        return side.label
    header = side.members[0].player.header.strip().lower()
    return header if len(side.members) == 1 else f"side {side.label}"


def _absence(name: str, table: Table, layout: Layout) -> str:
    possible = candidates(table, layout)
    close = difflib.get_close_matches(name, possible, 1)
    hint = f"Did you mean {quoted(close[0])}?" if close else f"These could be: {listed(possible)}."
    return f"there is no column {quoted(name)}. {hint if possible else ''}".strip()
