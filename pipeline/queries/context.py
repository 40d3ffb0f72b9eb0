"""Context as a user gives it to a question, checked against the store."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, Setting
from ..records.names import name_key
from ..runner import Observer
from ..store.database import Database
from .arguments import one_of
from .lookup import Scope


def checked_context(
    db: Database, scope: Scope, context: Mapping[str, Any] | None, observer: Observer
) -> dict[str, Any]:
    """Give the context with its columns and labels spelled as the store has them. A label that no
    game has had adds nothing, so it gets a warning."""
    if not isinstance(context, Mapping | None):
        raise InputError(
            f"{context!r} cannot be used.", Setting("context"), "Give a dict by column."
        )
    checked = {}
    for given, values in (context or {}).items():
        column = _column(db, given)
        checked[column] = _spelled(values, column, _labels(db, [scope], column), observer)
    return checked


def one_value(
    db: Database, within: Sequence[Scope], context: Mapping[str, Any] | str, observer: Observer
) -> str:
    """Give `column=label` for a leaderboard, from that text or from a dict of one entry."""
    pairs = list(context.items()) if isinstance(context, Mapping) else [str(context).split("=", 1)]
    if len(pairs) != 1 or len(pairs[0]) != 2:
        fix = "Give one column and one of its values, as in surface=clay."
        raise InputError(f"{context!r} cannot be used.", Setting("context"), fix)
    column = _column(db, pairs[0][0])
    label = one_of(str(pairs[0][1]), _labels(db, within, column), "context", what=column)
    if not db.value("queries.has_offsets", context=column):
        observer.warn(f"Nobody was found to differ by {column}, so these are their usual ratings.")
    return f"{column}={label}"


def _column(db: Database, name: str) -> str:
    known = [column for (column,) in db.rows("edits.context_columns")]
    return one_of(name, known, "context", "Add one with `ogive run FILE --context COLUMN`.")


def _labels(db: Database, within: Sequence[Scope], column: str) -> set[str]:
    pools = {scope.pool for scope in within}
    rows = db.rows("queries.context_values", context=column)
    return {label for pool, label in rows if pool in pools}


def _spelled(values: Any, column: str, labels: set[str], observer: Observer) -> Any:
    if isinstance(values, Mapping):
        return {name: _spelled(value, column, labels, observer) for name, value in values.items()}
    if isinstance(values, list | tuple):
        return [_spelled(value, column, labels, observer) for value in values]
    if not isinstance(values, str) or values in labels or _is_number_or_blank(values):
        return values
    alike = sorted(label for label in labels if name_key(label) == name_key(values.strip()))
    if not alike:
        observer.warn(f"No game has had the {column} {values!r}, so nothing is known of it.")
    return alike[0] if alike else values


def _is_number_or_blank(text: str) -> bool:
    try:
        float(text.strip() or 0)
    except ValueError:
        return False
    return True
