"""What a database source asks of its kind of database."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol


class Relation(NamedTuple):
    """A table or a view."""

    names: tuple[str, ...]  # by which a user may call it, the shortest first
    sql: str


class Key(NamedTuple):
    """A column of a primary key."""

    name: str
    is_integer: bool


class Client(Protocol):
    """A read-only connection. In each statement, the rows of games are called `t`."""

    product: str

    def snapshot(self) -> AbstractContextManager[None]:
        """Connect if need be, let the statements within see one state of the database, and turn
        the driver's errors into ours."""

    def rows(self, statement: str) -> list[tuple[Any, ...]]: ...

    def relations(self) -> list[Relation]: ...

    def primary_key(self, relation: str) -> list[Key]: ...

    def columns(self, relation: str) -> list[str]: ...

    def as_literal(self, expression: str) -> str:
        """Write SQL that gives the value of an expression as the text of a SQL literal."""

    def row_hash(self, columns: Sequence[str]) -> str:
        """Write SQL that gives a hash of the row `t`, small enough to be summed."""

    def batches(self, relation: str, clauses: str) -> Iterator[Any]:
        """Give the rows that the clauses select, as Arrow record batches."""

    def close(self) -> None: ...


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
