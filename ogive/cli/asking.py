"""What the commands that ask the store share: options, and how an answer is shown to people."""

from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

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

_FORMATS = {"rating": ".0f", "uncertainty": ".0f", "change": "+z.0f", "mean_place": ".1f"}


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
