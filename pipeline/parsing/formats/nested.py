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
from ..games.gathering import check_game_size
from ..layouts.cell_lists import IN_ORDER
from ..layouts.vocabulary import BY_FATE, ROLES, header_key, hints, names_a_side
from ..quoting import quoted
from ..scratch import Scratch
from ..table import DAMAGE, LINE, LIST_SEPARATOR, RAW, RECORD, Table
from .spool import Row, Spool, own, text_of

_TEAMS = ("teams", "sides", "lineups")
_LINEUPS = ("players", "members", "lineup", "roster", "names", "playerids")
_NUMBERS = ("scores", "ranks", "placements", "positions")
_MEMBERS = (
    *(*_TEAMS, *_LINEUPS, "participants", "competitors", "entries", "drivers", *IN_ORDER),
    *("results", "playerscores", *_NUMBERS),
)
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
            if not _are_numbers(values[0]) or _key(name) in _LINEUPS:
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
    key = key or _members_key(game)
    if key is None or not (game.get(key) and isinstance(game[key], list | dict)):
        return [_flat(game)]
    if _is_pair_with_scoreline(game, game[key]):
        return [_flat(game)]
    seen.add("members")
    members, opened = _members(game, key), _key(key) not in _MEMBERS
    shared = {k: v for k, v in game.items() if not isinstance(v, list) and _key(k) not in _MEMBERS}
    shared.pop(key, None)
    base = {k: v for k, v in _flat(shared).items() if _key(k) not in ("score", "rank")}
    if any(base[k] == "0" for k in base if _key(k) in ROLES["winner"]):
        seen.add("winner 0")
    rows = [
        base | row for n, member in enumerate(members) for row in _participants(member, n, opened)
    ]
    check_game_size(len(rows), record.line)
    if _is_won_by_number(base, game[key]):
        rows = [row | {_TEAM_NUMBER: str(number)} for number, row in enumerate(rows)]
    for name, winners in game.items():
        if _key(name) in ROLES["winner"] and isinstance(winners, list) and winners:
            named = set(map(text_of, winners))
            for row in rows:
                row["won"] = text_of(row.get("player") in named or row.get("team") in named)
    return rows or [base]


def _are_bare_names(listed: Any) -> bool:
    return type(listed) is list and all(type(n) is str and not n.isdigit() for n in listed)


def _is_pair_with_scoreline(game: Row, listed: Any) -> bool:
    """Whether two names have their scores in one field, as two sides in a row do."""
    lines = (v for k, v in game.items() if _key(k) in (*ROLES["scoreline"], *ROLES["result"]))
    is_pair = len(listed) == 2 and _are_bare_names(listed)
    return is_pair and any(type(line) is str and "-" in line[1:] for line in lines)


def _is_won_by_number(shared: Row, listed: Any) -> bool:
    """Whether the winner is given by its place in the list."""
    winners = (shared[name] or "" for name in shared if _key(name) in ROLES["winner"])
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


def _key(name: Any) -> str:
    return header_key(str(name))


def _unwrapped(game: Row) -> Row:
    """Objects that only group a game's fields add nothing to their names."""
    for name, value in game.items():
        if isinstance(value, dict) and _key(name) in ("game", "match", "info", "meta", "metadata"):
            return _unwrapped(value | {k: v for k, v in game.items() if k != name})
    return game


def _with_sides_named(game: Row) -> Row:
    """Take a pair of lists such as `win` and `lose` for the winners and the losers."""
    lists = (name for name, value in game.items() if type(value) is list)
    sides = {name: f"{BY_FATE[_key(name)]}s" for name in lists if _key(name) in BY_FATE}
    if len(sides) == len(set(sides.values()) - set(game)) == 2:
        return {sides.get(name, name): value for name, value in game.items()}
    return game


def looks_like_a_game(fields: Row) -> bool:
    """Whether an object is a game or a row of one, and not a wrapper or a list of clubs."""
    keys = set(map(_key, fields))
    is_row = bool(keys & set(ROLES["game_id"]) and keys & set(ROLES["player"]))
    groups = [fields, *(value for value in fields.values() if isinstance(value, dict))]
    return is_row or any(map(has_sides, groups)) or _members_key(fields) is not None


def has_sides(fields: Row) -> bool:
    """Whether fields such as `home` and `away` say who played."""
    return len({names_a_side(str(name)) for name in fields} - {None}) > 1


def _members_key(game: Row) -> str | None:
    """The field that lists who played, unless fields such as `home` and `away` do."""
    if has_sides(game):
        return None
    found = []
    for name, value in game.items():
        if _key(name) not in _MEMBERS or not isinstance(value, list | dict) or not value:
            continue
        if isinstance(value, dict):
            if not all(names_a_side(str(label)) for label in value):
                found.append((False, _MEMBERS.index(_key(name)), name))
        elif isinstance(value[0], list | dict) or _key(name) not in _NUMBERS:
            # Bare `teams` beside `players` only say which team each player is in.
            labels_only = _key(name) in _TEAMS and not isinstance(value[0], list | dict)
            found.append((labels_only, _MEMBERS.index(_key(name)), name))
    return min(found)[2] if found else None


def _members(game: Row, key: str) -> list[Row]:
    """Each team or player as an object, with what parallel lists and maps say about it."""
    listed = game[key]
    if isinstance(listed, dict):
        field = "rank" if _key(key) in ("ranks", "placements", "positions", *IN_ORDER) else "score"
        field = "result" if _key(key) == "results" and _are_words(listed.values()) else field
        field = field if _key(key) in _MEMBERS else key
        members = [{"name": name} | _as_object(value, field) for name, value in listed.items()]
    elif all(map(_is_name_and_number, listed)):
        members = [{"name": name, key: number} for name, number in listed]
    else:
        members = [_as_object(value, "name") for value in listed]
        if _key(key) in IN_ORDER and not isinstance(listed[0], dict):
            members = [member | {"rank": place} for place, member in enumerate(members, 1)]
    for name, values in game.items():
        field = _key(name).removesuffix("s")
        if name == key or not isinstance(values, list | dict) or _key(name) in ROLES["winner"]:
            continue
        if isinstance(values, dict):
            values = [values.get(text_of(member.get("name"))) for member in members]
        elif values and all(isinstance(value, dict) for value in values):
            field, values = "name", _names_by_id(members, values)
        elif not _are_numbers(values) and (_key(name) in IN_ORDER or _lists_again(members, values)):
            if _key(name) not in IN_ORDER and not hints(str(name)) & {"winner", "rank"}:
                continue  # the same players in an order of its own, so it is no parallel list
            order = {text_of(player): place for place, player in enumerate(values, 1)}
            field, values = "rank", [order.get(text_of(member.get("name"))) for member in members]
        for member, value in zip(members, values, strict=False):
            if len(values) == len(members) and not isinstance(value, list | dict | None):
                member.setdefault({"point": "points", "goal": "goals"}.get(field, field), value)
    return members


def _is_name_and_number(item: Any) -> bool:
    is_pair = type(item) is list and len(item) == 2
    return is_pair and _are_numbers(item[1:]) and not _are_numbers(item[:1])


def _lists_again(members: list[Row], values: list[Any]) -> bool:
    """Whether these are the values that one of the members' own fields has, in any order."""
    listed = sorted(map(str, values))
    return any(sorted(str(m.get(field)) for m in members) == listed for field in members[0])


def _names_by_id(members: list[Row], people: list[Row]) -> list[Any]:
    """Look the members up in a list of the same game's players, with their ids and names."""
    names = {str(person.get("id")): person.get("name") for person in people}
    for field in members[0]:
        ids = [str(member.get(field)) for member in members]
        if hints(str(field)) >= {"id", "player"} and set(ids) == set(names):
            return [names[key] for key in ids]
    return []


def _are_numbers(values: Iterable[Any]) -> bool:
    return all(str(value).lstrip("-").replace(".", "", 1).isdigit() for value in values)


def _are_words(values: Iterable[Any]) -> bool:
    return all(str(value).isalpha() for value in values)


def _as_object(value: Any, field: str) -> Row:
    if isinstance(value, dict):
        return dict(value)
    return {"players": value} if isinstance(value, list) else {field: value}


def _participants(member: Row, number: int, opened: bool) -> Iterator[Row]:
    lineup = next((k for k in member if _key(k) in _LINEUPS and member[k] is not None), None)
    if lineup is None and opened:
        lists = (k for k, value in member.items() if type(value) is list and value)
        lineup = next((k for k in lists if not _are_numbers(member[k])), None)
    if lineup is None or not isinstance(member[lineup], list | dict):
        yield _renamed(_flat(member), {"name": "player", "id": "player_id"})
        return
    team = _flat({k: v for k, v in member.items() if k != lineup})
    team = _renamed(team, dict.fromkeys(ROLES["score"], "team_score") | {"id": "team_id"})
    label = next((k for name in ("name", *ROLES["team"]) for k in team if _key(k) == name), None)
    team |= {"team": team.pop(label or "", None), _TEAM_NUMBER: str(number)}
    for player in _members({"players": member[lineup]}, "players") if member[lineup] else ():
        yield team | _renamed(_flat(player), {"name": "player", "id": "player_id"})


def _renamed(row: Row, names: dict[str, str]) -> Row:
    for name in sorted(row, key=lambda name: _key(name) != "score"):
        if (new := names.get(_key(name))) and new not in row:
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
        elif len(value) == 2 and _key(header) in (*ROLES["scoreline"], "result", "goals"):
            row[header] = None if value == [None, None] else f"{value[0]}-{value[1]}"
        else:
            row[header] = "".join(f"{text_of(item) or ''}{LIST_SEPARATOR}" for item in value)
    return row
