"""The parameters and the records of context columns. A parameter's name is `part:column`."""

from collections.abc import Iterable, Mapping
from typing import Annotated as With

from ....compiling import step
from ...context import MAX_COLUMNS, SIDE
from ...games import Floats
from ...model import Parameter
from ...records import fields, record_reader
from .block import POOL_WIDTH
from .parameters import Settings, parameters_of


class ColumnSettings:
    """One of these follows `Settings` for each column. A spread of 0 turns its effects off."""

    labels: With[float, (0.25, 0.002, 3, 0.3), "Spread of the effects of labels that differ"]
    slope: With[float, (0.25, 0.002, 3, 0.2), "Spread of the worth of one sd of a number"]
    offsets: With[float, (0.25, 0.002, 3, 0.3), "Spread of a player's offsets for a game's label"]
    spread: With[float, (0.12, 0.002, 1, 0.1), "Spread of a game's number's effect on log noise"]
    sides: With[float, (0.15, 0.002, 3, 0.2), "Spread of a game's value's effect on a side"]
    memory: With[float, (2e4, 10, 1e7, 4e4), "Uses over which an effect changes by its spread"]
    ids: With[float, (0, 0, 1, 0), "1: whole numbers are also labels"]

    index: float  # its place in `Games.context`; the records themselves are in order of name
    guarded: float


class Column:
    """What has been seen of a column. These follow `Pool` in `State.pool`."""

    games: float  # in which it had a value
    differed: float  # games in which its values were not all alike
    gaps: float  # games in which only some had a value
    labels: float
    first_label: float
    side: float  # the label of the side to which its effects with a side belong, or `HOME`
    numbers: float
    mean: float
    variance: float


class Effect:
    """A row of `State.effects`: three for each possible column, and then two for each label."""

    mean: float  # in the block, the slot's `MOVED` comes on top
    variance: float  # 0 until it is first used, and in the block
    slot: float
    column: float  # its index plus 1, once the label has been seen
    results: float  # of a label in a guarded column, lately
    wins: float
    term: float  # working space, which is 0 between games


SLOPE_ROW, SIDE_SLOPE_ROW, SPREAD_ROW = range(3)
FIRST_LABEL_ROW = 3 * MAX_COLUMNS
COLUMN_WIDTH, EFFECT_WIDTH = len(fields(Column)), len(fields(Effect))
PARTS = {parameter.name: parameter for parameter in parameters_of(ColumnSettings)}
SPREADS = ("labels", "slope", "offsets", "spread", "sides")
_SIDE_DEFAULTS = dict.fromkeys(SPREADS, 0.0) | {"labels": 0.1}

effect_at = record_reader(Effect)
_settings_at, _column_at = record_reader(ColumnSettings), record_reader(Column)
_SETTINGS_WIDTH, _COLUMN_SETTINGS_WIDTH = len(fields(Settings)), len(fields(ColumnSettings))


@step
def column_settings_in(settings: Floats, n: int) -> ColumnSettings:
    return _settings_at(settings, 0, _SETTINGS_WIDTH + n * _COLUMN_SETTINGS_WIDTH)


@step
def column_in(pool: Floats, index: int) -> Column:
    return _column_at(pool, 0, POOL_WIDTH + index * COLUMN_WIDTH)


@step
def label_row(label: float) -> int:
    """The row of a label's own effect. Its effect with a side is in the next."""
    return FIRST_LABEL_ROW + 2 * int(label)


def columns_in(names: Iterable[str]) -> tuple[str, ...]:
    """List the columns that these parameters speak of."""
    columns = tuple(dict.fromkeys(name.partition(":")[2] for name in names if ":" in name))
    if len(columns) > MAX_COLUMNS:
        raise ValueError(f"There are {len(columns)} context columns; use at most {MAX_COLUMNS}.")
    return columns


def column_defaults(column: str) -> dict[str, float]:
    defaults = {part: parameter.default for part, parameter in PARTS.items()}
    defaults |= _SIDE_DEFAULTS if column == SIDE else {}
    return {f"{part}:{column}": value for part, value in defaults.items()}


def column_parameter(name: str) -> Parameter | None:
    """Describe the parameter of a column, if this is the name of one."""
    part, _, column = name.partition(":")
    if part not in PARTS or not column:
        return None
    return PARTS[part]._replace(name=name, low=0.0 if part in SPREADS else PARTS[part].low)


def free_parameters(params: Mapping[str, float], column: str) -> list[Parameter]:
    """List the parameters of a column that a search may move."""
    on = [part for part in SPREADS if params[f"{part}:{column}"] >= PARTS[part].low]
    return [PARTS[part]._replace(name=f"{part}:{column}") for part in (*on, "memory") if on]


def column_settings(params: Mapping[str, float], columns: tuple[str, ...]) -> list[float]:
    """Lay out the `ColumnSettings` of these columns."""
    numbers: list[float] = []
    for column in sorted(columns):
        numbers += [params[f"{part}:{column}"] for part in PARTS]
        numbers += [columns.index(column), column == SIDE]
    return numbers
