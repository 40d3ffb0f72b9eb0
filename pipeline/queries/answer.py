"""An answer in rows, which needs no table library."""

from datetime import datetime
from typing import Any, NamedTuple, Self

from ..store.database import Database

_KINDS = {
    "BIGINT": int,
    "BOOLEAN": bool,
    "DOUBLE": float,
    "TIMESTAMP": datetime,
    "VARCHAR": str,
    "VARCHAR[]": list[str],
}


class Answer(NamedTuple):
    columns: dict[str, Any]  # each column's Python type, which an empty table has too
    rows: list[tuple[Any, ...]]

    @classmethod
    def query(cls, db: Database, statement: str, /, **parameters: Any) -> Self:
        result = db.run(statement, **parameters)
        columns = {name: _KINDS[str(kind)] for name, kind, *_ in result.description}
        return cls(columns, result.fetchall())

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def select(self, *names: str) -> "Answer":
        places = [list(self.columns).index(name) for name in names]
        rows = [tuple(row[place] for place in places) for row in self.rows]
        return Answer({name: self.columns[name] for name in names}, rows)

    def has(self, name: str) -> bool:
        """Whether any row has a value in this column."""
        return any(value is not None for (value,) in self.select(name).rows)
