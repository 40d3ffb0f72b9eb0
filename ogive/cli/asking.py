"""What the commands that ask the store share: options, and how an answer is shown to people."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from pipeline import InputError, clean_name, name_key

from .output import print_table

if TYPE_CHECKING:
    from pipeline import Answer

Model = Annotated[str | None, Parameter(help="The model; by default cdn, if the store has it.")]
Mode = Annotated[str | None, Parameter(help="The kind of game.")]
Variant = Annotated[str | None, Parameter(help="The variant of the game.")]
At = Annotated[
    str | None, Parameter(help="When the game is played; by default, when the latest one was.")
]
New = Annotated[
    tuple[str, ...],
    Parameter(
        help="One of the players who is a newcomer, and no misspelling. May be repeated.",
        show_default=False,
    ),
]

Context = Annotated[
    tuple[str, ...],
    Parameter(
        help="Something known of the game: `map=dust`, one value for each team as in `age=31,28`, "
        "or by player as in `age=ann:31,bob:28`. May be repeated.",
        show_default=False,
    ),
]

VERSUS = "vs"

_FORMATS = {"rating": ".0f", "uncertainty": ".0f", "change": "+z.0f", "mean_place": ".1f"}
_FORMATS |= {"gain": ".3g", "times_random": ".1f"}


def context_of(given: Sequence[str], players: Sequence[str], teams: int) -> dict[str, Any]:
    """Turn the values of `--context` into the dict that Python takes."""
    context, keys = dict[str, Any](), {name_key(clean_name(player)) for player in players}
    for text in given:
        column, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{text!r} has no value.", "--context", f"Write {text}=VALUE.")
        parts = value.split(",")
        named = [part.rpartition(":") for part in parts]
        if all(name_key(clean_name(name)) in keys for name, _, _ in named):
            earlier = context.get(column)
            own = {name: value for name, _, value in named}
            context[column] = earlier | own if isinstance(earlier, dict) else own
        else:
            context[column] = parts if len(parts) == teams else value
    return context


def teams_of(words: Sequence[str]) -> list[list[str]]:
    """Split players into teams at each `vs`."""
    teams: list[list[str]] = [[]]
    for word in words:
        if word == VERSUS:
            teams.append([])
        else:
            teams[-1].append(word)
    return teams


def print_answer(table: "Answer", format: str, most_names: int = 1000) -> None:
    """CSV and JSON get everything. People get rounded numbers, and no column that is empty."""
    if format != "table":
        print_table(list(table.columns), table.rows, format)
        return
    rows = [tuple(_names(value, most_names) for value in row) for row in table.rows]
    table = table._replace(rows=rows)
    shown = [name for name in table.columns if table.has(name) or not rows]
    chances = {name: ".1%" for name in shown if name.startswith("p_")}
    print_table(shown, table.select(*shown).rows, format, _FORMATS | chances)


def _names(value: Any, most: int) -> Any:
    if not isinstance(value, list):
        return value
    more = f" +{len(value) - most:,}" if len(value) > most else ""
    return ", ".join(value[:most]) + more or None
