"""Which rows make one game, in a table that has a row for each player.

A game is a run of rows that share a value, or the rows of a day that have the same two teams.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations, groupby
from statistics import mean
from typing import NamedTuple

from ..layouts.columns import Columns
from ..layouts.layout import Column
from ..layouts.mirrors import opponent_aliases
from ..layouts.sides import are_opposed
from ..table import RECORD
from ..values.text import keyword
from .profiles import PROFILED_ROWS, Profile

Roles = dict[str, Column | None]


class Gathering(NamedTuple):
    """One way to gather the rows into games."""

    roles: Roles
    used: list[Profile]
    rows: list[list[int]]
    is_plain: bool = True  # where not, as with a date, a group may hold several games

    def share(self, holds: Callable[[list[int]], bool]) -> float:
        """The share of the games of which something is true."""
        return mean(map(holds, self.rows))


def gatherings(columns: Columns, profiles: list[Profile]) -> Iterator[Gathering]:
    """List the ways to gather the rows into games, the likeliest first."""
    if columns.table.nested:
        yield Gathering({}, [], grouped(columns.table.sample[RECORD].head(PROFILED_ROWS).to_list()))
        return
    dates = [profile for profile in profiles if profile.kind == "date"][:1]
    labels = [p for p in profiles if p.kind == "text" or (p.is_whole and len(p.distinct) > 1)]
    labels = [p for p in labels if not p.hints & {"score", "rank", "winner"}]
    found = []
    for profile in labels:
        cells, is_hinted = _filled_down(profile.cells), "game" in profile.hints
        if rows := _runs(cells) or (is_hinted and "id" in profile.hints and _fields(cells)):
            role = "game_id" if is_hinted and "id" in profile.hints else "game_key"
            found.append(
                Gathering({role: profile.column}, [profile], rows, is_hinted or len(rows) > 1)
            )
        elif dates and (rows := _runs(list(zip(dates[0].cells, cells, strict=True)))):
            roles: Roles = {"game_key": dates[0].column, "game_key2": profile.column}
            found.append(Gathering(roles, [profile], rows, is_hinted))
    # Of two columns that both gather rows, the coarser is an event or a season.
    found.sort(key=lambda g: (not g.is_plain, "game" not in g.used[0].hints, -len(g.rows)))
    pairings = list(_pairings(columns, labels, dates))
    meetings = max((len(games.rows) for games in pairings), default=0)
    found = [games for games in found if len(games.rows) > 0.75 * meetings]
    yield from (games for games in found if games.is_plain)
    yield from pairings
    for date in dates:
        if rows := _runs(date.cells):
            is_instant = all(":" in cell and "00:00:00" not in cell for cell in date.distinct)
            yield Gathering({"game_key": date.column}, [], rows, is_instant)
    yield from (games for games in found if not games.is_plain)


def _pairings(columns: Columns, labels: list[Profile], dates: list[Profile]) -> Iterator[Gathering]:
    """In a box score, a game is the rows of one day with a team and its opponents either way."""
    texts = [profile for profile in labels if profile.kind == "text"][:30]
    for team, other in combinations(texts, 2):
        if team.distinct & other.distinct and are_opposed(columns, team.column, other.column):
            team, other = (other, team) if "opponent" in team.hints else (team, other)
            rounds = [p for p in labels if p not in (team, other) and _runs(p.cells)]
            rounds.sort(key=lambda profile: -len(profile.distinct))
            occasion = dates or rounds[:1]
            found = opponent_aliases(
                columns, team.column, other.column, [p.column for p in occasion]
            )
            same = {keyword(alias): keyword(name) for alias, name in found.items()}
            opponents = (cell and same.get(cell, cell) for cell in other.cells)
            pairs = [frozenset(pair) for pair in zip(team.cells, opponents, strict=True)]
            if rows := _fields(list(zip(pairs, *(p.cells for p in occasion), strict=True))):
                roles: Roles = {"team": team.column, "opposing_team": other.column}
                roles |= {"game_key": occasion[0].column} if occasion else {}
                yield Gathering(roles, [team, other, *occasion], rows)


def _filled_down(cells: list[str | None]) -> list[str | None]:
    if cells[0] is None or cells.count(None) < 0.45 * len(cells):
        return cells
    filled: list[str | None] = []
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled


def grouped(values: Sequence[Hashable]) -> list[list[int]]:
    """List the rows that have each value. A last group that may have been cut is left out."""
    rows = defaultdict(list)
    for row, value in enumerate(values):
        rows[value].append(row)
    whole = list(rows.values())
    return whole[:-1] if len(values) == PROFILED_ROWS and len(whole) > 1 else whole


def _fields(values: Sequence[Hashable]) -> list[list[int]]:
    """The rows that share each value, if nearly every row shares its value with another."""
    rows = grouped(values)
    shared = [own for own in rows if len(own) > 1 and values[own[0]] is not None]
    return shared if sum(map(len, shared)) > 0.9 * sum(map(len, rows)) else []


def _runs(values: Sequence[Hashable]) -> list[list[int]]:
    """Likewise, if the rows that share a value also stand together."""
    is_together = sum(1 for _ in groupby(values)) <= round(1.05 * len(set(values)))
    return _fields(values) if is_together else []
