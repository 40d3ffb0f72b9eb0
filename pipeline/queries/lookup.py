"""Finds the model, pool, mode and players that a question names, or says what was meant."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, date, datetime
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..errors import InputError
from ..names import clean_name, name_key
from ..store.database import Database


class Scope(NamedTuple):
    """One model's view of one pool."""

    model: str
    pool: int
    pool_name: str


class Player(NamedTuple):
    code: int
    name: str  # as the store shows it


def scopes(db: Database, model: str | None, pool: str | None) -> list[Scope]:
    """Each pool that fits, with the model that is named or else its main one."""
    tracks = db.rows("queries.tracks")
    if model is not None:
        models = {track[0] for track in tracks}
        fix = "`ogive run FILE --model NAME` adds one."
        model = _one_of(checked(model, "--model"), models, "model", fix)
    if pool is not None:
        pool = _one_of(checked(pool, "--pool"), {track[2] for track in tracks}, "pool")
    found = [
        Scope(of_model, code, name)
        for of_model, code, name, is_main in tracks
        if (is_main if model is None else of_model == model) and pool in (None, name)
    ]
    if not found:
        raise InputError("The store has no rated games.", "", "Add some with `ogive run FILE`.")
    return found


def one_scope(candidates: Sequence[Scope]) -> Scope:
    if len(candidates) > 1:
        pools = listing(scope.pool_name for scope in candidates)
        raise InputError(f"This could be in any of the pools {pools}.", "", "Give --pool.")
    return candidates[0]


def label(db: Database, within: Sequence[Scope], kind: str, name: str | None) -> str | None:
    """A 'mode' or 'variant' as the store spells it."""
    if name is None:
        return None
    pools = {scope.pool for scope in within}
    known = {known for pool, known in db.rows("queries.labels", kind=kind) if pool in pools}
    return _one_of(checked(name, f"--{kind}"), known, kind)


def players(
    db: Database, within: Sequence[Scope], names: Iterable[str], hint: str = ""
) -> tuple[Scope, dict[str, Player]]:
    """The one pool that has all these players, and who each name is there. `hint` is added to
    the message for a name that nobody has."""
    names = list(names)
    found = find(db, within, names)
    complete = [scope for scope in within if all(name in found[scope] for name in names)]
    if complete:
        scope = one_scope(complete)
        return scope, found[scope]
    for name in names:
        if not any(name in known for known in found.values()):
            fix = f"{_suggestion(db, within, name)} {hint}".strip()
            raise InputError("there is no such player.", name, fix)
    fix = f"Pools share nothing, so name the players of one. {hint}".strip()
    raise InputError("No one pool has all of these players.", "", fix)


def find(
    db: Database, within: Sequence[Scope], names: Sequence[str]
) -> dict[Scope, dict[str, Player]]:
    """In each pool, those of the names that are a player's, under any spelling or former name."""
    case_sensitive = db.settings().get("case_sensitive", False)
    keys = {name: name_key(checked(name, "player"), case_sensitive) for name in names}
    candidates = db.rows("queries.spellings", keys=[key.lower() for key in keys.values()])
    known = {
        (model, pool, name_key(spelling, case_sensitive)): Player(code, shown)
        for model, pool, spelling, code, shown in candidates
    }
    return {
        scope: {
            name: known[scope.model, scope.pool, key]
            for name, key in keys.items()
            if (scope.model, scope.pool, key) in known
        }
        for scope in within
    }


def checked(text: str, what: str) -> str:
    """A name as it would be stored."""
    if not isinstance(text, str) or not clean_name(text):
        raise InputError(f"{text!r} is not a name.", what, "Give some text.")
    # Bytes of a command line that are not UTF-8 cannot be handed to DuckDB.
    return clean_name(text).encode(errors="replace").decode()


def time_of(value: date | str | None, flag: str) -> date | None:
    """A day, or a time in UTC with no zone."""
    try:
        if isinstance(value, str):
            text = value.strip()
            value = date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
        if isinstance(value, datetime) and value.tzinfo is not None:
            return value.astimezone(UTC).replace(tzinfo=None)
        if value is None or isinstance(value, date):
            return value
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f"{value!r} is not a date.", flag, "Write it as 2024-03-31 or 2024-03-31T18:30:00+02:00."
    )


def amount(value: Any, flag: str, *, whole: bool = True) -> Any:
    """A number from 0, as one of Python's own, which NumPy's are not."""
    number: Any = value if isinstance(value, Integral if whole else Real) else -1
    if 0 <= number < 2**53:
        return int(number) if whole else float(number)
    raise InputError(f"{value!r} cannot be used.", flag, f"Give a {'whole ' * whole}number from 0.")


def listing(names: Iterable[str], most: int = 12) -> str:
    ordered = sorted(names)
    more = f" and {len(ordered) - most:,} more" if len(ordered) > most else ""
    return ", ".join(map(repr, ordered[:most])) + more


def _one_of(name: str, known: Collection[str], kind: str, fix: str = "") -> str:
    alike = [other for other in known if name_key(other) == name_key(name)]
    if name in known or len(alike) == 1:
        return name if name in known else alike[0]
    close = get_close_matches(name, known, n=1)
    have = f"It has {listing(known)}." if known else f"Its games name no {kind}."
    fix = f"Did you mean {close[0]!r}?" if close else f"{have} {fix}".strip()
    raise InputError(f"the store has no {kind} {name!r}.", f"--{kind}", fix)


def _suggestion(db: Database, within: Sequence[Scope], name: str) -> str:
    pools, text = [scope.pool for scope in within], checked(name, "player").lower()
    near = [shown for (shown,) in db.rows("queries.similar_names", pools=pools, text=text)]
    by_key = {shown.lower(): shown for shown in near}
    # One word of a longer name: a surname alone, or a name that the shell split for want of quotes.
    close = [shown for shown in near if text in re.split(r"[\s,._-]+", shown.lower())]
    for cutoff in (0.75, 0.5):
        close = close or [by_key[key] for key in get_close_matches(text, by_key, cutoff=cutoff)]
    choices = " or ".join(map(repr, close[:4]))
    return f"Did you mean {choices}?" if choices else "Check the spelling."
