"""Finds the field of a nested record that lists who played, and what is said of each."""

from collections.abc import Iterable
from typing import Any

from ..layouts.cell_lists import IN_ORDER
from ..layouts.vocabulary import ROLES, header_key, hints, names_a_side
from .spool import Row, text_of

_TEAMS = ("teams", "sides", "lineups")


LINEUPS = ("players", "members", "lineup", "roster", "names", "playerids")


_NUMBERS = ("scores", "ranks", "placements", "positions")


MEMBERS = (
    *(*_TEAMS, *LINEUPS, "participants", "competitors", "entries", "drivers", *IN_ORDER),
    *("results", "playerscores", *_NUMBERS),
)


def field_key(name: Any) -> str:
    """Spell a field's name as `ROLES` does."""
    return header_key(str(name))


def looks_like_a_game(fields: Row) -> bool:
    """Whether an object is a game or a row of one, and not a wrapper or a list of clubs."""
    keys = set(map(field_key, fields))
    is_row = bool(keys & set(ROLES["game_id"]) and keys & set(ROLES["player"]))
    groups = [fields, *(value for value in fields.values() if isinstance(value, dict))]
    return is_row or any(map(has_sides, groups)) or members_key(fields) is not None


def has_sides(fields: Row) -> bool:
    """Whether fields such as `home` and `away` say who played."""
    return len({names_a_side(str(name)) for name in fields} - {None}) > 1


def members_key(game: Row) -> str | None:
    """The field that lists who played, unless fields such as `home` and `away` do."""
    if has_sides(game):
        return None
    found = []
    for name, value in game.items():
        if field_key(name) not in MEMBERS or not isinstance(value, list | dict) or not value:
            continue
        if isinstance(value, dict):
            if not all(names_a_side(str(label)) for label in value):
                found.append((False, MEMBERS.index(field_key(name)), name))
        elif isinstance(value[0], list | dict) or field_key(name) not in _NUMBERS:
            # Bare `teams` beside `players` only say which team each player is in.
            labels_only = field_key(name) in _TEAMS and not isinstance(value[0], list | dict)
            found.append((labels_only, MEMBERS.index(field_key(name)), name))
    return min(found)[2] if found else None


def members_of(game: Row, key: str) -> list[Row]:
    """Each team or player as an object, with what parallel lists and maps say about it."""
    listed = game[key]
    if isinstance(listed, dict):
        field = (
            "rank" if field_key(key) in ("ranks", "placements", "positions", *IN_ORDER) else "score"
        )
        field = "result" if field_key(key) == "results" and _are_words(listed.values()) else field
        field = field if field_key(key) in MEMBERS else key
        members = [{"name": name} | _as_object(value, field) for name, value in listed.items()]
    elif all(map(_is_name_and_number, listed)):
        members = [{"name": name, key: number} for name, number in listed]
    else:
        members = [_as_object(value, "name") for value in listed]
        if field_key(key) in IN_ORDER and not isinstance(listed[0], dict):
            members = [member | {"rank": place} for place, member in enumerate(members, 1)]
    for name, values in game.items():
        field = field_key(name).removesuffix("s")
        if name == key or not isinstance(values, list | dict) or field_key(name) in ROLES["winner"]:
            continue
        if isinstance(values, dict):
            values = [values.get(text_of(member.get("name"))) for member in members]
        elif values and all(isinstance(value, dict) for value in values):
            field, values = "name", _names_by_id(members, values)
        elif not are_numbers(values) and (
            field_key(name) in IN_ORDER or _lists_again(members, values)
        ):
            if field_key(name) not in IN_ORDER and not hints(str(name)) & {"winner", "rank"}:
                continue  # the same players in an order of its own, so it is no parallel list
            order = {text_of(player): place for place, player in enumerate(values, 1)}
            field, values = "rank", [order.get(text_of(member.get("name"))) for member in members]
        for member, value in zip(members, values, strict=False):
            if len(values) == len(members) and not isinstance(value, list | dict | None):
                member.setdefault({"point": "points", "goal": "goals"}.get(field, field), value)
    return members


def _is_name_and_number(item: Any) -> bool:
    is_pair = type(item) is list and len(item) == 2
    return is_pair and are_numbers(item[1:]) and not are_numbers(item[:1])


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


def are_numbers(values: Iterable[Any]) -> bool:
    """Whether all are numbers, which JSON gives as text."""
    return all(str(value).lstrip("-").replace(".", "", 1).isdigit() for value in values)


def _are_words(values: Iterable[Any]) -> bool:
    return all(str(value).isalpha() for value in values)


def _as_object(value: Any, field: str) -> Row:
    if isinstance(value, dict):
        return dict(value)
    return {"players": value} if isinstance(value, list) else {field: value}
