"""Whether a cell holds one name or several: `Ann & Bob` is two, `Trinidad & Tobago` is one."""

from collections import Counter

import polars as pl

from ..table import LIST_SEPARATOR
from ..values.text import as_text, keyword

BRACKETS = "[]"
"""Stands for a list written as code: ["ann", "bob"]."""

_SEPARATORS = (";", "|", "\n", "\v", "+", "/", "&", ",", " and ")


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
        if kind == "lineup" or (share >= 0.8 and (separator != "," or kind == "team")):
            return separator
        if _parts_recombine(filled, separator, common=share >= 0.1):
            return separator
    spaced = kind in ("lineup", "team") and filled.str.contains(" ", literal=True).all()
    return " " if spaced and _parts_recombine(filled, " ", common=True) else None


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
        # Families share surnames and strangers first names, but neither change places.
        swapped = {group[0] for group in groups} & {group[-1] for group in groups}
        return len(swapped) > len(parts) * (0.45 if separator == " " else 0.25)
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
