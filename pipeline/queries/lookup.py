"""Finds the model, pool, mode and players that a question names, or says what was meant."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ..errors import InputError
from ..records.names import name_key
from ..store.database import Database
from .arguments import name_of, one_of, require_one_pool


class Scope(NamedTuple):
    """One model's view of one pool."""

    model: str
    pool: int
    pool_name: str


class FoundPlayer(NamedTuple):
    code: int
    name: str  # as the store shows it


def scopes(db: Database, model: str | None, pool: str | None) -> list[Scope]:
    """Each pool that fits, with the model that is named or else its main one."""
    pool_models = db.rows("queries.pool_models")
    if model is not None:
        models = {pool_model[0] for pool_model in pool_models}
        fix = "`ogive run FILE --model NAME` adds one."
        model = one_of(model, models, "model", fix)
    if pool is not None:
        pool = one_of(pool, {pool_model[2] for pool_model in pool_models}, "pool")
    found = [
        Scope(of_model, code, name)
        for of_model, code, name, is_main in pool_models
        if (is_main if model is None else of_model == model) and pool in (None, name)
    ]
    if not found:
        raise InputError("The store has no rated games.", "", "Add some with `ogive run FILE`.")
    return found


def one_scope(candidates: Sequence[Scope]) -> Scope:
    require_one_pool([scope.pool_name for scope in candidates])
    return candidates[0]


def label(db: Database, within: Sequence[Scope], kind: str, name: str | None) -> str | None:
    """A 'mode' or 'variant' as the store spells it."""
    if name is None:
        return None
    pools = {scope.pool for scope in within}
    known = {known for pool, known in db.rows("queries.labels", kind=kind) if pool in pools}
    return one_of(name, known, kind)


def players(
    db: Database, within: Sequence[Scope], names: Iterable[str], hint: str = ""
) -> tuple[Scope, dict[str, FoundPlayer]]:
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
) -> dict[Scope, dict[str, FoundPlayer]]:
    """In each pool, those of the names that are a player's, under any spelling or former name."""
    case_sensitive = db.is_case_sensitive()
    keys = {name: name_key(name_of(name, "player"), case_sensitive) for name in names}
    candidates = db.rows("queries.aliases", keys=[key.lower() for key in keys.values()])
    known = {
        (model, pool, name_key(alias, case_sensitive)): FoundPlayer(code, shown)
        for model, pool, alias, code, shown in candidates
    }
    return {
        scope: {
            name: known[scope.model, scope.pool, key]
            for name, key in keys.items()
            if (scope.model, scope.pool, key) in known
        }
        for scope in within
    }


def _suggestion(db: Database, within: Sequence[Scope], name: str) -> str:
    pools, text = [scope.pool for scope in within], name_of(name, "player").lower()
    near = [shown for (shown,) in db.rows("queries.similar_names", pools=pools, text=text)]
    by_key = {shown.lower(): shown for shown in near}
    # One word of a longer name: a surname alone, or a name that the shell split for want of quotes.
    close = [shown for shown in near if text in re.split(r"[\s,._-]+", shown.lower())]
    for cutoff in (0.75, 0.5):
        close = close or [by_key[key] for key in get_close_matches(text, by_key, cutoff=cutoff)]
    choices = " or ".join(map(repr, close[:4]))
    return f"Did you mean {choices}?" if choices else "Check the spelling."
