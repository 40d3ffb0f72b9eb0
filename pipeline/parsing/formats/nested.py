"""Flattens a nested record, so that the layouts of flat tables apply to it.

A record that lists its teams or players becomes a row for each player. Any other becomes one row,
with `{"home": {"score": 2}}` under the header `home score`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any, NamedTuple

import polars as pl

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..layouts.vocabulary import BY_FATE, ROLES, names_a_side
from ..limits import check_game_size
from ..quoting import quoted
from ..scratch import Scratch
from ..table import DAMAGE, LINE, LIST_SEPARATOR, RAW, RECORD, Table
from .members import LINEUPS, MEMBERS, are_numbers, field_key, members_key, members_of
from .spool import Row, Spool, own, text_of

_FIELDS_TRIED = 4
_TEAM_NUMBER = "\N{NUMERO SIGN}"


class Record(NamedTuple):
    """One item of a source, which should be a game or a row."""

    line: int
    value: Any
    raw: str | None = None
    damage: str | None = None


def record_tables(
    form: str, records: Callable[[], Iterator[Record]], options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    """Offer the records flattened, and then opened at each field that may list who played."""
    role = next((role for role in ("players", "teams") if options.columns.get(role)), None)
    top = records()
    first = list(islice(top, 20))
    fields = _listing_fields([record for record in first if isinstance(record.value, dict)])
    if role and (named := options.columns[role]) in fields and "opponent" not in options.columns:
        table = _record_table(form, chain(first, top), named, scratch)
        yield replace(table, consumed=frozenset([role]))
        return
    yield _record_table(form, chain(first, top), None, scratch)
    for tier, name in enumerate(fields[:_FIELDS_TRIED], 1):
        table = _record_table(f"{form}, players under {quoted(name)}", records(), name, scratch)
        selector = {"columns": {"players": name}}
        yield replace(table, tier=tier, selector=selector, consumed=frozenset(["players"]))


def _listing_fields(records: list[Record]) -> list[str]:
    """Find the fields that may list a game's players or teams, lists of objects first."""
    for record in records:
        check_nesting(record.value, record.line)
    games = [_unwrapped(record.value) for record in records]
    found = {}
    for name in dict.fromkeys(name for game in games for name in game):
        values = [game[name] for game in games if game.get(name)]
        if values and all(type(value) is list and len(value) > 1 for value in values[:3]):
            if not are_numbers(values[0]) or field_key(name) in LINEUPS:
                found[name] = not isinstance(values[0][0], dict | list)
        elif values and all(type(value) is dict for value in values):
            # Keys that are names change from game to game, as the names of fields do not.
            kinds = {frozenset(value) for value in values}
            if len(kinds) > max(1, len(values) / 3):
                found[name] = True
    return sorted(found, key=found.__getitem__)


def _record_table(
    form: str, records: Iterable[Record], members: str | None, scratch: Scratch
) -> Table:
    seen: set[str] = set()

    def rows() -> Iterator[Row]:
        for number, record in enumerate(records):
            is_object = isinstance(record.value, dict)
            flat = _rows(record, members, seen) if is_object else [{}]
            damage = record.damage or (None if is_object else "the record is not an object")
            for row in flat:
                row[own(LINE)], row[own(RECORD)] = record.line, number
            flat[0][own(RAW)], flat[0][own(DAMAGE)] = record.raw, damage
            yield from flat

    spool = Spool(rows(), scratch)
    headers = spool.headers
    if _TEAM_NUMBER not in headers:
        return Table(form, headers, spool.chunks, "point", nested="members" in seen)
    # Teams with no name are numbered from 1, unless a winner shows that they count from 0.
    numbers = headers.index(_TEAM_NUMBER)
    headers += [] if "team" in headers else ["team"]
    team = headers.index("team")
    label = (pl.col(str(numbers)).cast(pl.Int64) + ("winner 0" not in seen)).cast(pl.String)

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in spool.chunks([*columns, numbers, team]):
            yield rows.with_columns(pl.col(str(team)).fill_null(label))

    return Table(form, headers, chunks, "point", nested=True)


def _rows(record: Record, key: str | None, seen: set[str]) -> list[Row]:
    game = record.value
    if all(type(value) is str for value in game.values()):
        return [dict(game)]
    check_nesting(game, record.line)
    game = _with_sides_named(_unwrapped(game))
    key = key or members_key(game)
    if key is None or not (game.get(key) and isinstance(game[key], list | dict)):
        return [_flat(game)]
    if _is_pair_with_scoreline(game, game[key]):
        return [_flat(game)]
    seen.add("members")
    members, opened = members_of(game, key), field_key(key) not in MEMBERS
    shared = {
        k: v for k, v in game.items() if not isinstance(v, list) and field_key(k) not in MEMBERS
    }
    shared.pop(key, None)
    base = {k: v for k, v in _flat(shared).items() if field_key(k) not in ("score", "rank")}
    if any(base[k] == "0" for k in base if field_key(k) in ROLES["winner"]):
        seen.add("winner 0")
    rows = [
        base | row for n, member in enumerate(members) for row in _participants(member, n, opened)
    ]
    check_game_size(len(rows), record.line)
    if _is_won_by_number(base, game[key]):
        rows = [row | {_TEAM_NUMBER: str(number)} for number, row in enumerate(rows)]
    for name, winners in game.items():
        if field_key(name) in ROLES["winner"] and isinstance(winners, list) and winners:
            named = set(map(text_of, winners))
            for row in rows:
                row["won"] = text_of(row.get("player") in named or row.get("team") in named)
    return rows or [base]


def _are_bare_names(listed: Any) -> bool:
    return type(listed) is list and all(type(n) is str and not n.isdigit() for n in listed)


def _is_pair_with_scoreline(game: Row, listed: Any) -> bool:
    """Whether two names have their scores in one field, as two sides in a row do."""
    lines = (v for k, v in game.items() if field_key(k) in (*ROLES["scoreline"], *ROLES["result"]))
    is_pair = len(listed) == 2 and _are_bare_names(listed)
    return is_pair and any(type(line) is str and "-" in line[1:] for line in lines)


def _is_won_by_number(shared: Row, listed: Any) -> bool:
    """Whether the winner is given by its place in the list."""
    winners = (shared[name] or "" for name in shared if field_key(name) in ROLES["winner"])
    return any(winner.isdigit() for winner in winners) and _are_bare_names(listed)


def check_nesting(value: Any, line: int) -> None:
    """Refuse a value with more levels than the limit."""
    level = [value]
    for _ in range(limits.NESTING):
        items = (i for outer in level for i in (outer.values() if type(outer) is dict else outer))
        if not (level := [item for item in items if type(item) in (dict, list)]):
            return
    raise too_deep(line)


def too_deep(line: int) -> InputError:
    """The refusal of such a value."""
    return InputError(f"the nesting is deeper than the limit of {limits.NESTING}.", f"line {line}")


def _unwrapped(game: Row) -> Row:
    """Objects that only group a game's fields add nothing to their names."""
    for name, value in game.items():
        if isinstance(value, dict) and field_key(name) in (
            "game",
            "match",
            "info",
            "meta",
            "metadata",
        ):
            return _unwrapped(value | {k: v for k, v in game.items() if k != name})
    return game


def _with_sides_named(game: Row) -> Row:
    """Take a pair of lists such as `win` and `lose` for the winners and the losers."""
    lists = (name for name, value in game.items() if type(value) is list)
    sides = {name: f"{BY_FATE[field_key(name)]}s" for name in lists if field_key(name) in BY_FATE}
    if len(sides) == len(set(sides.values()) - set(game)) == 2:
        return {sides.get(name, name): value for name, value in game.items()}
    return game


def _participants(member: Row, number: int, opened: bool) -> Iterator[Row]:
    lineup = next((k for k in member if field_key(k) in LINEUPS and member[k] is not None), None)
    if lineup is None and opened:
        lists = (k for k, value in member.items() if type(value) is list and value)
        lineup = next((k for k in lists if not are_numbers(member[k])), None)
    if lineup is None or not isinstance(member[lineup], list | dict):
        yield _renamed(_flat(member), {"name": "player", "id": "player_id"})
        return
    team = _flat({k: v for k, v in member.items() if k != lineup})
    team = _renamed(team, dict.fromkeys(ROLES["score"], "team_score") | {"id": "team_id"})
    label = next(
        (k for name in ("name", *ROLES["team"]) for k in team if field_key(k) == name), None
    )
    team |= {"team": team.pop(label or "", None), _TEAM_NUMBER: str(number)}
    for player in members_of({"players": member[lineup]}, "players") if member[lineup] else ():
        yield team | _renamed(_flat(player), {"name": "player", "id": "player_id"})


def _renamed(row: Row, names: dict[str, str]) -> Row:
    for name in sorted(row, key=lambda name: field_key(name) != "score"):
        if (new := names.get(field_key(name))) and new not in row:
            row[new] = row.pop(name)
    return row


def _flat(fields: Row, prefix: str = "") -> Row:
    row: Row = {}
    for name, value in fields.items():
        # `driver: {driverId}` says "driver" once too often.
        repeats = len(prefix) > 3 and str(name).lower().startswith(prefix.strip().lower())
        header = f"{'' if repeats else prefix}{name}".lstrip("\0")
        if isinstance(value, dict):
            row |= _flat(value, f"{header} ")
        elif not isinstance(value, list):
            row[header] = text_of(value)
        elif any(isinstance(item, list | dict) for item in value):
            if names_a_side(header):
                members = {f"player {n}": item for n, item in enumerate(value, 1)}
                row |= _flat(members, f"{header} ")
        elif len(value) == 2 and field_key(header) in (*ROLES["scoreline"], "result", "goals"):
            row[header] = None if value == [None, None] else f"{value[0]}-{value[1]}"
        else:
            row[header] = "".join(f"{text_of(item) or ''}{LIST_SEPARATOR}" for item in value)
    return row
