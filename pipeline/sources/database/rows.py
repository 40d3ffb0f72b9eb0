"""The rows of a table or a query, in the order of its cursor column, and the SQL that asks of them.

Two values of that column divide the rows. Those up to `low` are *settled*, and are only checked now
and then. Those from there up to `high` are *recent*: they have been read, and are read again with
the next ones, since a transaction that commits late adds rows there. The rest are *new*.
"""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Setting
from ...options.read_options import ReadOptions
from .client import Client, identifier

RECENT_ROWS = 1_000
_MOST_RECENT_ROWS = 100_000  # where many rows share one value of the cursor
_NAMES_LISTED = 12

Value = str | None
"""A value of the cursor column as a SQL literal; None is before every value."""


class Tally(NamedTuple):
    """How many rows there are, and the sum of their hashes."""

    rows: int = 0
    hashes: int = 0

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.rows + other.rows, self.hashes + other.hashes)


class Rows:
    """To be made and used within one snapshot of the client."""

    def __init__(self, client: Client, options: ReadOptions, place: str) -> None:
        self._client, self._place = client, place
        if options.query:
            self._relation, key = f"({options.query.strip().rstrip(';')}\n)", []
        else:
            self._relation = self._table(options.table)
            key = client.primary_key(self._relation)
        self.columns = client.columns(self._relation)
        if len(set(self.columns)) < len(self.columns):
            raise InputError("two columns have one name.", Setting("query"), "Rename one with AS.")
        cursor = key[0].name if len(key) == 1 and key[0].is_integer else None
        if options.cursor:
            cursor = self._one_of(options.cursor, self.columns, "column", "cursor")
        self._key = [column.name for column in key]
        self.has_cursor = cursor is not None
        self._cursor = _column(cursor) if cursor else "NULL"
        order = dict.fromkeys(filter(None, [cursor, *self._key]))
        self._order = f" ORDER BY {', '.join(map(_column, order))}" if order else ""

    def after(self, value: Value) -> str:
        """Write the condition on the rows after a value. Like the next two, it is for `t`."""
        return f"{self._cursor} IS NOT NULL" if value is None else f"{self._cursor} > {value}"

    def between(self, low: Value, high: Value) -> str:
        return "1 = 0" if high is None else f"{self.after(low)} AND {self._cursor} <= {high}"

    def up_to(self, value: Value) -> str:
        unknown = f"{self._cursor} IS NULL"
        return unknown if value is None else f"({unknown} OR {self._cursor} <= {value})"

    def of_games_with(self, condition: str, id_column: str) -> str:
        """Write the condition on all the rows of the games of which some row meets another."""
        if self._key == [id_column]:
            return condition
        return f"{_column(id_column)} IN (SELECT {_column(id_column)} {self._where(condition)})"

    def without_id(self, id_column: str) -> str:
        return f"{_column(id_column)} IS NULL"

    def exist(self, condition: str = "1 = 1") -> bool:
        return bool(self._client.rows(f"SELECT 1 {self._where(condition)} LIMIT 1"))

    def count(self, condition: str) -> int:
        return int(self._client.rows(f"SELECT count(*) {self._where(condition)}")[0][0])

    def tally(self, condition: str) -> Tally:
        hashes = f"CAST(coalesce(sum({self._client.row_hash(self.columns)}), 0) AS TEXT)"
        ((rows, total),) = self._client.rows(f"SELECT count(*), {hashes} {self._where(condition)}")
        return Tally(rows, int(total))

    def value(self, condition: str, *, skip: int = 0, from_end: bool = True) -> Value:
        """Give the cursor's value in the last or first row that meets a condition, after `skip`."""
        if not self.has_cursor:
            return None
        order = f"ORDER BY {self._cursor} {'DESC' if from_end else 'ASC'} LIMIT 1 OFFSET {skip}"
        inner = f"SELECT {self._cursor} AS v {self._where(condition)} {order}"
        found = self._client.rows(f"SELECT {self._client.as_literal('v')} FROM ({inner}) one")
        return str(found[0][0]) if found else None

    def settled_up_to(self, low: Value, high: Value) -> Value:
        """Move `low` on, leaving enough recent rows, and if it can be, all that share a value."""
        unsettled = self.between(low, high)
        oldest = self.value(unsettled, skip=RECENT_ROWS - 1)
        if oldest is None:
            return low
        before = self.value(f"{unsettled} AND {self._cursor} < {oldest}") or low
        is_crowded = self.value(self.between(before, high), skip=_MOST_RECENT_ROWS)
        return oldest if is_crowded else before

    def spool(self, conditions: Sequence[str], path: Path) -> int:
        """Save the rows that meet each condition in turn as an Arrow file, and count them."""
        import pyarrow as pa

        clauses = (f"WHERE {condition}{self._order}" for condition in conditions)
        batches = chain.from_iterable(self._client.batches(self._relation, c) for c in clauses)
        if (first := next(batches, None)) is None:
            return 0
        rows = 0
        with pa.ipc.new_file(path, first.schema) as file:
            for batch in chain([first], batches):
                file.write_batch(batch)
                rows += batch.num_rows
        return rows

    def _where(self, condition: str) -> str:
        return f"FROM {self._relation} t WHERE {condition}"

    def _table(self, given: str | None) -> str:
        relations = self._client.relations()
        if given is None:
            listed = _listed(relation.names[0] for relation in relations)
            fix = f"Give --table NAME, or --query SQL. It has {listed}."
            raise InputError("no table of games is named.", self._place, fix)
        by_name = {name: relation.sql for relation in relations for name in relation.names}
        return by_name[self._one_of(given, list(by_name), "table", "table")]

    def _one_of(self, given: str, names: Sequence[str], kind: str, setting: str) -> str:
        for name in [name for name in names if name == given] or names:
            if name.casefold() == given.casefold():
                return name
        close = get_close_matches(given, names, n=1)
        fix = f"Did you mean {close[0]!r}?" if close else f"It has {_listed(names)}."
        raise InputError(f"{self._place} has no {kind} {given!r}.", Setting(setting), fix)


def _column(name: str) -> str:
    return f"t.{identifier(name)}"


def _listed(names: Iterable[str]) -> str:
    quoted = [repr(name) for name in names]
    return ", ".join(quoted[:_NAMES_LISTED]) + ", …" * (len(quoted) > _NAMES_LISTED) or "none"
