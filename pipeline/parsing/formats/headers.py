"""Finds the header among the first rows of a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ...options.read_options import ReadOptions
from ..layouts.vocabulary import is_known_header
from ..table import Settings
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

    @property
    def selector(self) -> Settings:
        """The setting that picks this header."""
        return {"header": self.line}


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
        yield _header(_continued(filled, options.header), options.header)
    elif not options.columns and _HALO_ROW.fullmatch(",".join(next(iter(filled.values())))):
        yield Header(_HALO_HEADERS, 0, HALO)
    elif options.header == 0 or (not options.score_sheet and _starts_with_a_game(filled)):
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
            yield _header(_continued(filled, line), line)


def _header(names: list[str], line: int) -> Header:
    return Header(names, line, f"header on line {line}" if line > 1 else "")


def _continued(rows: dict[int, list[str]], line: int) -> list[str]:
    """Number the columns of a header that was merged over several, which draw on the same names."""
    names = list(rows[line])

    def words(at: int) -> set[str]:
        cells = (row[at] for number, row in rows.items() if number > line and at < len(row))
        return {cell for cell in cells if cell and not is_value(cell)}

    start = 0
    for at, name in enumerate(rows[line]):
        if name or not rows[line][start] or not words(at) & words(start):
            start = at
        else:
            names[start], names[at] = (f"{rows[line][start]} {n - start + 1}" for n in (start, at))
    return names


def _starts_with_a_game(rows: dict[int, list[str]]) -> bool:
    """Whether the first row is like those below it, and so is no header."""
    first, *others = [row for row in rows.values() if sum(map(bool, row)) > 1] or [[]]
    others = [row for row in others if row != first]
    below = [[row[at] for row in others if at < len(row) and row[at]] for at in range(len(first))]
    if any(
        is_known_header(cell) and cell not in cells
        for cell, cells in zip(first, below, strict=True)
    ):
        return False
    if others and sum(is_known_header(cell) and cell not in first for cell in others[0]) > 1:
        return False  # a title, with the header below it
    valued = [sum(map(is_value, cells)) > len(cells) / 2 for cells in below]
    if not others:
        return any(map(is_value, first))
    if any(valued):
        cells = [cell for cell, is_valued in zip(first, valued, strict=True) if is_valued and cell]
        return bool(cells) and all(map(is_value, cells)) and len(first) >= len(others[0])
    # With only words, a name in the first row comes back in a column that draws on the same names.
    return any(
        cell in other and (len(first) == 2 or set(own) & set(other))
        for cell, own in zip(first[:50], below, strict=False)
        for other in below[:50]
    )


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
