"""Finds the header among the first rows of a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ...options.read_options import ReadOptions
from ..layouts.vocabulary import ROLES, header_key
from ..values.text import is_value, tidy

SEARCHED_LINES = 50

_HALO_ROW = re.compile(r"\d\d [A-Z][a-z]+ \d{4} \d\d:\d\d:\d\d(,\d+){5},-?\d+")
_HALO_HEADERS = ["played_at", "game_id", "variant", "map", "player", "team", "score"]
HALO = "the Halo 2 beta's columns"


class Header(NamedTuple):
    """A reading of the top of a table."""

    names: list[str]
    line: int  # the rows start below it; 0 if they start at the top
    remark: str


def possible_headers(rows: dict[int, list[str]], options: ReadOptions) -> Iterator[Header]:
    """Each row that could be the header, the likeliest first. `rows` are by line number."""
    filled = {line: [tidy(cell) for cell in row] for line, row in rows.items()}
    filled = {line: row for line, row in filled.items() if any(row)}
    if not filled:
        return
    width = max(map(len, filled.values()))
    if options.header:
        if options.header not in filled:
            raise InputError(f"line {options.header}, which --header names, is empty.")
        yield _header(filled[options.header], options.header)
    elif not options.columns and _HALO_ROW.fullmatch(",".join(next(iter(filled.values())))):
        yield Header(_HALO_HEADERS, 0, HALO)
    elif options.header == 0 or _starts_with_a_game(filled, options):
        yield Header([f"column {number}" for number in range(1, width + 1)], 0, "no header")
    else:
        # A title or a row of group names fills fewer cells than the rows of the table do.
        usual = Counter(sum(map(bool, row)) for row in filled.values()).most_common(1)[0][0]
        lines = [line for line, row in filled.items() if sum(map(bool, row)) > 1]
        lines.sort(key=lambda line: sum(map(bool, filled[line])) < usual * 0.6)
        wordy = [line for line in lines[1:] if not any(map(is_value, filled[line]))]
        for line in (lines[:1] or [min(filled)]) + wordy:
            if line - 1 in filled and _repeats_itself(filled[line]):
                yield _header(_joined(filled[line - 1], filled[line]), line)
            yield _header(filled[line], line)


def _header(names: list[str], line: int) -> Header:
    return Header(names, line, f"header on line {line}" if line > 1 else "")


def _starts_with_a_game(rows: dict[int, list[str]], options: ReadOptions) -> bool:
    """Columns that are all given by number may well have no header, and a game must not be lost."""
    if not options.columns or not all(at.isdecimal() for at in options.columns.values() if at):
        return False
    first, *others = [row for row in rows.values() if sum(map(bool, row)) > 1] or [[]]
    if any(header_key(cell) in keys for cell in first for keys in ROLES.values()):
        return False
    return any(map(is_value, first)) or bool({c for row in others for c in row if c} & set(first))


def _repeats_itself(row: list[str]) -> bool:
    names = [cell for cell in row if cell]
    return len(set(names)) < len(names)


def _joined(groups: list[str], names: list[str]) -> list[str]:
    """`Home` and `Away`, each over `Team, Score`, as merged cells are saved."""
    joined, group = [], ""
    for name, above in zip(names, groups + [""] * len(names), strict=False):
        group = above or group
        joined.append(f"{group} {name}".strip() if names.count(name) > 1 else name or above)
    return joined
