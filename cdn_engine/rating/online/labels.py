"""What a caller says of a game's context, checked and turned into `Games.context`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from ..context import SEPARATOR
from ..games import Floats, no_values
from .arguments import keys_among
from .names import LineUp, Names, clean

Context = Mapping[str, Any]
"""By column: one value for the whole game, values by player, or a list with one for each team,
which may in turn be a list with one for each of its players."""


def columns_of(context: Context) -> list[str]:
    if not isinstance(context, Mapping):
        raise TypeError(f"context is {context!r}; give a dict such as {{'map': 'dust'}}.")
    return [clean(name, "The name of a context column") for name in context]


def encoded(
    context: Context,
    known: Names,
    line_up: LineUp,
    columns: Sequence[str],
    labels: Mapping[str, int],
    has_numbers: Callable[[int], bool],
) -> tuple[Floats, dict[str, int]]:
    """Return a row for each participant, and codes for the labels that are not in `labels`.

    Text is a label, unless it spells a number and its column has had numbers before.
    """
    table, new = no_values(len(line_up.keys), len(columns)), dict[str, int]()
    for name, given in zip(columns_of(context), context.values(), strict=True):
        if name not in columns:
            continue
        index = columns.index(name)
        values = by_player(given, known, line_up, f"context[{name!r}]")
        for row, key in enumerate(line_up.keys):
            label, number = _parsed(values.get(key), name, index, has_numbers)
            table[row, 2 * index + 1] = number
            if label is not None:
                label = name + SEPARATOR + label
                code = labels.get(label) or new.setdefault(label, len(labels) + len(new))
                table[row, 2 * index] = code
    return table, new


def by_player(given: Any, known: Names, line_up: LineUp, what: str) -> dict[str, Any]:
    """Return one column's values by the keys of the players."""
    if isinstance(given, Mapping):
        keys = keys_among(known, line_up.keys, list(given), what)
        return dict(zip(keys, given.values(), strict=True))
    if not _is_list(given):
        return dict.fromkeys(line_up.keys, given)
    try:
        return {
            known.key(name): value
            for team, own in zip(line_up.given, given, strict=True)
            for name, value in zip(team, own if _is_list(own) else [own] * len(team), strict=True)
        }
    except ValueError:
        raise ValueError(
            f"{what} does not fit the teams; give one value for the game, a list with one for "
            "each team, or a dict by name."
        ) from None


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | set | Mapping)


def _parsed(
    value: Any, name: str, index: int, has_numbers: Callable[[int], bool]
) -> tuple[str | None, float]:
    if isinstance(value, str):
        try:
            number = float(value)
        except ValueError:
            number = math.inf
        if not (abs(number) < 2.0**53 and has_numbers(index)):
            return (clean(value, name) if value.strip() else None), math.nan
        value = number
    if value is None or value != value:
        return None, math.nan
    if isinstance(value, bool) or type(value).__name__ == "bool":  # NumPy has its own
        return str(bool(value)).lower(), math.nan
    if not (isinstance(value, Real) and -math.inf < value < math.inf):  # type: ignore[operator]
        raise ValueError(f"There is {value!r} in context[{name!r}]; give text or a finite number.")
    whole = int(value)  # type: ignore[call-overload]
    return str(whole) if whole == value else None, float(value) if abs(whole) < 2**53 else math.nan
