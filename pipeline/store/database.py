"""A DuckDB connection that runs the named statements of sql/statements."""

import json
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from .assets import SQL

if TYPE_CHECKING:
    import polars as pl

_CONFIG: dict[str, Any] = {
    # Without this, new files get a format that DuckDB 1.x refuses.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}


class Database:
    """Statements are named `file.name`, and take their `$parameters` as keywords. A keyword
    whose value is a frame is a table that the statement can read."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    @classmethod
    def open(cls, path: Path | str, *, read_only: bool = False, **config: Any) -> "Database":
        connection = duckdb.connect(path, read_only=read_only, config=_CONFIG | config)
        connection.execute("SET enable_progress_bar = false")
        return cls(connection)

    def close(self) -> None:
        self.connection.close()

    def run(self, statement: str, /, **parameters: Any) -> duckdb.DuckDBPyConnection:
        """Run a statement, or several under one name; the result is the last one's."""
        with self._tables(parameters):
            for text, wanted in _statement(statement):
                self.connection.execute(text, {name: parameters[name] for name in wanted})
        return self.connection

    def rows(self, statement: str, /, **parameters: Any) -> list[tuple[Any, ...]]:
        with self._tables(parameters) as values:
            return self.run(statement, **values).fetchall()

    def records(self, statement: str, /, **parameters: Any) -> list[dict[str, Any]]:
        """Give the rows of a result, each by the names of its columns."""
        result = self.run(statement, **parameters)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def value(self, statement: str, /, **parameters: Any) -> Any:
        """Give the first value of the result, or None if it has no rows."""
        rows = self.rows(statement, **parameters)
        return rows[0][0] if rows else None

    def frame(self, statement: str, /, **parameters: Any) -> "pl.DataFrame":
        import polars as pl

        ((text, wanted),) = _statement(statement)
        given = {name: parameters[name] for name in wanted}
        with self._tables(parameters):
            return pl.DataFrame(self.connection.sql(text, params=given))

    def append(self, table: str, rows: "pl.DataFrame", **constants: Any) -> None:
        """Add rows to one of our own tables, matching columns by name. A column that holds only
        nulls is left out, which is quicker, so it must have no other default."""
        if rows.height:
            rows = rows.drop(c.name for c in rows.get_columns()[1:] if c.null_count() == len(c))
            columns = "".join(f", ${name} AS {name}" for name in constants)
            with self.lend("appended", rows):
                insert = f"INSERT INTO {table} BY NAME SELECT *{columns} FROM appended"
                self.connection.execute(insert, constants)

    @contextmanager
    def lend(self, name: str, rows: "pl.DataFrame") -> Iterator[None]:
        """Let statements read a frame as the table `name`."""
        self.connection.register(name, stream := _ArrowStream(rows))
        try:
            yield
        finally:
            del stream.rows  # DuckDB holds on to the stream until the transaction ends
            with suppress(duckdb.Error):  # an aborted transaction must not hide its cause
                self.connection.unregister(name)

    @contextmanager
    def _tables(self, parameters: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """Lend the frames among the parameters, and give the others."""
        frames = {n: v for n, v in parameters.items() if hasattr(v, "__arrow_c_stream__")}
        with ExitStack() as stack:
            for name, rows in frames.items():
                stack.enter_context(self.lend(name, rows))
            yield {name: value for name, value in parameters.items() if name not in frames}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):
                self.connection.rollback()
            raise
        self.connection.commit()

    def settings(self) -> dict[str, Any]:
        """Give the store's own settings; none if this is not yet a store."""
        if not self.value("store.is_store"):
            return {}
        return {name: json.loads(value) for name, value in self.rows("store.settings")}

    def is_case_sensitive(self) -> bool:
        """Tell whether names that differ only in case are different players."""
        return bool(self.settings().get("case_sensitive"))

    def set_setting(self, name: str, value: Any) -> None:
        self.run("store.set_setting", name=name, value=json.dumps(value))


class _ArrowStream:
    """Shows DuckDB only a frame's Arrow interface, which spares the import of pyarrow."""

    def __init__(self, rows: "pl.DataFrame") -> None:
        self.rows = rows

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.rows.__arrow_c_stream__()


@cache
def _statement(name: str) -> list[tuple[str, set[str]]]:
    file, _, label = name.partition(".")
    script = re.sub(r"--.*", "", _statement_file(file)[label])
    texts = filter(str.strip, re.split(r";\s*$", script, flags=re.MULTILINE))
    return [(text, set(re.findall(r"\$([a-z_]+)", text))) for text in texts]


@cache
def _statement_file(file: str) -> dict[str, str]:
    text = (SQL / "statements" / f"{file}.sql").read_text(encoding="utf-8")
    _, *parts = re.split(r"^-- name: (\w+)$", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))
