"""Whether a store's hindsight can answer a question."""

from collections.abc import Sequence

from cdn_engine.rating.registry import DEFAULT_MODEL

from ..errors import InputError, Setting
from ..runner import Observer
from ..store.database import Database
from .lookup import Scope


def check_hindsight(db: Database, within: Sequence[Scope], observer: Observer) -> None:
    """Refuse if there is none, and warn if it is out of date."""
    if any(scope.model != DEFAULT_MODEL for scope in within):
        raise InputError(f"only {DEFAULT_MODEL} has it.", Setting("hindsight"), "Leave it out.")
    state = dict(db.rows("hindsight.up_to_date"))
    if not any(scope.pool in state for scope in within):
        raise InputError("the store has none yet.", Setting("hindsight"), "Run `ogive hindsight`.")
    if not all(state.get(scope.pool) for scope in within):
        observer.warn("Hindsight is out of date: the games have changed. Run `ogive hindsight`.")
