"""Whether a cell holds one name or several: `Ann & Bob` is two, `Trinidad & Tobago` is one."""

import re
from collections import Counter

import polars as pl

from ..table import LIST_SEPARATOR
from ..values.text import as_text, keyword

BRACKETS = "[]"
"""Stands for a list written as code: ["ann", "bob"]."""

_SEPARATORS = (";", "|", "\n", "\v", "+", "/", "&", ",", " and ")


BETWEEN_NAMES = r" ?(?:[,;/+&|]| and ) ?"
_JOINER = r"\w( (?:\p{Ll}{1,3}|[-\u2013]) |[:\\])\w"


def names_in_cell(cell: str) -> list[str]:
    """Cut a cell at whatever may stand between names."""
    return [part for part in re.split(BETWEEN_NAMES, cell) if part]


def other_joiner(cells: pl.Series) -> str | None:
    """Find the commonest other mark or short word between names, as `und` is in `Ann und Bob`."""
    found = cells.head(2000).str.extract(_JOINER).drop_nulls()
    return None if found.is_empty() else str(found.mode().sort()[0])


def are_paths(cells: pl.Series) -> bool:
    """Whether cells such as `acme/model-2` name a maker and a product, and no partners."""
    distinct = cells.drop_nulls().unique(maintain_order=True).head(5000)
    pairs = [cell.split("/", 1) for cell in distinct if "/" in cell]
    makers, products = ({pair[at] for pair in pairs} for at in (0, 1))
    if makers & products or len(products) < len(pairs) or any(" " in name for name in makers):
        return False

    def versioned(names: set[str]) -> float:
        return sum(bool(re.search(r"\d|[a-z]-[a-z]", name)) for name in names) / max(1, len(names))

    return versioned(products) > 0.5 >= versioned(makers)


def find_separator(cells: pl.Series, kind: str) -> str | None:
    """What stands between players. `kind` is what the header promises, as in `SideRole`."""
    filled = as_text(cells).drop_nulls().str.strip_chars()
    if filled.is_empty():
        return None
    if filled.str.contains(LIST_SEPARATOR, literal=True).any():
        return LIST_SEPARATOR
    if filled.str.contains(r"^(\[.*\]|\{.*\})$").all():
        return BRACKETS
    shares = {s: filled.str.contains(s, literal=True).sum() / len(filled) for s in _SEPARATORS}
    commonest = max(shares.values())
    for separator, share in shares.items():
        # In "Smith, J; Lee, K" the comma is as common as the real separator, so it comes late.
        if share == 0 or share < commonest / 2:
            continue
        if separator == "/" and kind != "lineup" and are_paths(filled):
            continue
        if kind == "lineup" or (share >= 0.8 and (separator != "," or kind == "team")):
            return separator
        if _parts_recombine(filled, separator, common=share >= 0.1):
            return separator
    if (joiner := other_joiner(filled)) and _parts_change_places(filled, joiner):
        return joiner
    spaced = kind in ("lineup", "team") and filled.str.contains(" ", literal=True).all()
    return " " if spaced and _parts_recombine(filled, " ", common=True) else None


def separator_in_rows(cells: pl.Series) -> str | None:
    """Find what stands between partners in a table with a row for each player, or for each team.

    Such rows mostly hold one name, so only parts that change places show a line-up.
    """
    filled = as_text(cells).drop_nulls()
    for mark in filter(None, [*"/+&|;,", other_joiner(filled)]):
        is_common = 10 * filled.str.contains(mark, literal=True).sum() > len(filled)
        if is_common and _parts_change_places(filled, mark):
            return mark
    return None


def _parts_change_places(cells: pl.Series, separator: str, least: float = 0.25) -> bool:
    """Families share surnames and strangers first names, but neither change places."""
    distinct = cells.unique(maintain_order=True).head(5000)
    groups = [[*map(keyword, cell.split(separator))] for cell in distinct if separator in cell]
    swapped = {group[0] for group in groups} & {group[-1] for group in groups}
    return len(swapped) > max(1, least * len(set().union(*groups)))


def _parts_recombine(cells: pl.Series, separator: str, common: bool) -> bool:
    """Players turn up with different partners, where the halves of a name stay together."""
    distinct = cells.unique(maintain_order=True).head(5000)
    every = {tuple(map(keyword, cell.split(separator))) for cell in distinct}
    groups = [group for group in every if len(group) > 1]
    parts = {part for group in groups for part in group}
    if parts and all((part,) in every for part in parts):
        return common or separator != " and "
    if not common:
        return False
    if separator == " " or (separator == "," and all(len(group) == 2 for group in groups)):
        return _parts_change_places(cells, separator, 0.45 if separator == " " else 0.25)
    seen = Counter(part for group in every for part in set(group))
    return sum(seen[part] > 1 for part in parts) > 0.6 * len(parts)


def split_lineups(cells: pl.Series, separator: str) -> pl.Series:
    """Each cell as a list of untidied names."""
    text = as_text(cells)
    if separator != BRACKETS:
        return text.str.replace_all(separator, LIST_SEPARATOR, literal=True).str.split(
            LIST_SEPARATOR
        )
    items = text.str.strip_chars().str.replace_all(r"^[\[{]|[\]}]$", "")
    items = items.str.extract_all(r""""[^"]*"|'[^']*'|[^,\s][^,]*""")
    return items.list.eval(pl.element().str.replace(r"""^"(.*)"$|^'(.*)'$""", "$1$2"))
