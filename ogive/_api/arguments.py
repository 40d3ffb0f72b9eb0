"""Brings the arguments of the Python calls into the form that `pipeline` takes."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any


def names_of(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """Take one name, several or none."""
    return (given,) if isinstance(given, str) else tuple(() if given is None else given)


def settings_by_kind(function: str, given: dict[str, Any], *kinds: Any) -> list[dict[str, Any]]:
    """Share keyword arguments out among the dataclasses that have them, and refuse any other."""
    groups = [{field.name for field in fields(kind)} for kind in kinds]
    known = set[str]().union(*groups)
    for name in given.keys() - known:
        raise TypeError(
            f"{function}() has no setting {name!r}; it has: {', '.join(sorted(known))}."
        )
    return [{name: value for name, value in given.items() if name in names} for names in groups]
