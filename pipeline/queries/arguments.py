"""Checks what a user gave, before a store is asked about it."""

from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from ..errors import InputError, Setting
from ..records.names import clean_name, name_key

_MOST_LISTED = 12


def text_of(value: Any, what: str) -> str:
    """A command line can hold bytes that are not UTF-8, which neither DuckDB nor polars takes."""
    if not isinstance(value, str) or value.encode(errors="replace").decode() != value:
        raise InputError(f"{value!r} is not text in UTF-8.", what)
    return value


def name_of(value: Any, what: str) -> str:
    """A name as it would be stored."""
    if not isinstance(value, str) or not clean_name(value):
        raise InputError(f"{value!r} is not a name.", what, "Give some text.")
    return clean_name(text_of(value, what))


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


def count_of(value: Any, flag: str) -> int:
    """A whole number from 0, which None is too. NumPy's become Python's."""
    return int(_from_zero(value or 0, Integral, flag, "a whole number"))


def days_of(value: Any, flag: str) -> float:
    return float(_from_zero(value, Real, flag, "a number"))


def one_of(given: str, known: Collection[str], kind: str, fix: str = "", what: str = "") -> str:
    """The model, pool, mode or variant as the store spells it, whatever its case. `kind` is the
    setting, and `what` the thing's name in a message if that is another."""
    name = name_of(given, Setting(kind))
    alike = [other for other in known if name_key(other) == name_key(name)]
    if name in known or len(alike) == 1:
        return name if name in known else alike[0]
    close = get_close_matches(name, known, n=1)
    have = f"It has {_listing(known)}." if known else f"Its games name no {what or kind}."
    fix = f"Did you mean {close[0]!r}?" if close else f"{have} {fix}".strip()
    raise InputError(f"the store has no {what or kind} {name!r}.", Setting(kind), fix)


def require_one_pool(pools: Collection[str], place: str = "") -> None:
    if len(pools) > 1:
        cause = f"{'this' if place else 'This'} could be in any of the pools {_listing(pools)}."
        raise InputError(cause, place, "Give --pool.")


def _from_zero(value: Any, kind: type, flag: str, wanted: str) -> Any:
    number: Any = value if isinstance(value, kind) else -1
    if not 0 <= number < 2**53:
        raise InputError(f"{value!r} cannot be used.", flag, f"Give {wanted} from 0.")
    return number


def _listing(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = f" and {len(ordered) - _MOST_LISTED:,} more" if len(ordered) > _MOST_LISTED else ""
    return ", ".join(map(repr, ordered[:_MOST_LISTED])) + more
