"""PostgreSQL, through ADBC, which reads straight into Arrow."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ...errors import InputError, OgiveError, TransientError
from ..addresses import parts_of, shown, without_secrets
from ..stream import driver
from .client import Key, Relation, identifier, literal

# With these, a server that has vanished is noticed within a minute.
_CONNECTION = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
_CONNECTION |= {"tcp_user_timeout": 60_000}
# The text of a row, which is hashed, and of a cursor, which is stored, depends on these. They are
# set for each transaction, since a pooler may share the session with others.
_SETTINGS = {
    "standard_conforming_strings": "on",
    "DateStyle": "ISO",
    "TimeZone": "UTC",
    "extra_float_digits": "3",
}
# Classes of SQLSTATE: lost connections, rollbacks, resources, locks, operators, the system.
_PASSING_STATES = ("08", "40", "53", "55", "57", "58")
_REFUSALS = re.compile(r"authenticat|password|pg_hba|does not exist|invalid|denied|certificate")
_INTERRUPTIONS = re.compile(r"cancel|terminat|deadlock|out of memory|could not")
_NOISE = re.compile(r"^.*\bERROR: +|^[A-Z_]+: |\[libpq\] |\bLINE \d+:.*|\.? SQLSTATE: .*")
_RELATIONS = """
    SELECT c.relname::text, n.nspname::text, pg_table_is_visible(c.oid), c.oid::regclass::text
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^(pg_|information_schema$)'
    ORDER BY 2, 1
"""
_PRIMARY_KEY = """
    SELECT a.attname::text, a.atttypid IN (20, 21, 23)
    FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = ANY (i.indkey)
    WHERE i.indisprimary AND i.indrelid = {}::regclass ORDER BY a.attnum
"""


class Postgres:
    """A `Client`. What the address leaves out, libpq takes from `PG*` and `~/.pgpass`."""

    product = "PostgreSQL"

    def __init__(self, address: str) -> None:
        self._address = address
        self._dbapi = driver("adbc_driver_postgresql.dbapi", "postgres", shown(address))
        self._connection: Any = None

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        try:
            if self._connection is None:
                self._connect()
            self._execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            settings = (f"set_config('{name}', '{text}', true)" for name, text in _SETTINGS.items())
            self.rows(f"SELECT {', '.join(settings)}")
            yield
            self._execute("ROLLBACK")
        except BaseException as error:
            was_connected = self._connection is not None
            self.close()
            if isinstance(error, self._dbapi.Error | _Broken):
                raise self._explained(error, was_connected) from None
            raise

    def rows(self, statement: str) -> list[tuple[Any, ...]]:
        return [
            row
            for batch in self._batches(statement)
            for row in zip(*(column.to_pylist() for column in batch), strict=True)
        ]

    def relations(self) -> list[Relation]:
        return [
            Relation((*[name] * is_visible, f"{schema}.{name}"), sql)
            for name, schema, is_visible, sql in self.rows(_RELATIONS)
        ]

    def primary_key(self, relation: str) -> list[Key]:
        return [Key(*row) for row in self.rows(_PRIMARY_KEY.format(literal(relation)))]

    def columns(self, relation: str) -> list[str]:
        return list(self._schema(relation).names)

    def as_literal(self, expression: str) -> str:
        return f"quote_literal({expression}::text)"

    def row_hash(self, columns: Sequence[str]) -> str:
        return "hashtext(ROW(t.*)::text)"

    def batches(self, relation: str, clauses: str) -> Iterator[Any]:
        selected = ", ".join(
            f"t.{identifier(field.name)}{_cast(field)} AS {identifier(field.name)}"
            for field in self._schema(relation)
        )
        return self._batches(f"SELECT {selected} FROM {relation} t {clauses}")

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            with suppress(self._dbapi.Error, RuntimeError):
                connection.close()

    def _connect(self) -> None:
        given = parts_of(self._address).query
        defaults: dict[str, object] = {"fallback_application_name": "ogive", **_CONNECTION}
        if "PGCONNECT_TIMEOUT" not in os.environ:
            defaults["connect_timeout"] = 10
        query = [f"{name}={value}" for name, value in defaults.items()] + [given] * bool(given)
        rest = self._address.partition("://")[2].partition("?")[0]
        address = f"postgresql://{rest}?{'&'.join(query)}"  # of two values, the later holds
        self._connection = self._dbapi.connect(address, autocommit=True)

    def _execute(self, statement: str) -> None:
        with self._connection.cursor() as cursor:
            cursor.adbc_statement.set_sql_query(statement)
            cursor.adbc_statement.execute_update()

    def _schema(self, relation: str) -> Any:
        with self._connection.cursor() as cursor:
            return cursor.adbc_execute_schema(f"SELECT * FROM {relation} t")

    def _batches(self, statement: str) -> Iterator[Any]:
        import pyarrow as pa

        with self._connection.cursor() as cursor:
            cursor.execute(statement)
            try:
                yield from cursor.fetch_record_batch()
            except (OSError, pa.ArrowException) as error:
                raise _Broken(str(error)) from None

    def _explained(self, error: BaseException, was_connected: bool) -> OgiveError:
        said = without_secrets(str(error), self._address).partition("Query was:")[0]
        # An error among the rows has no SQLSTATE.
        is_of_statement = "]: ERROR:" in said and not _INTERRUPTIONS.search(said)
        said = _NOISE.sub("", said)
        said, place = " ".join(said.replace("^", "").split()).rstrip("."), shown(self._address)
        state = getattr(error, "sqlstate", None) or ""
        if not was_connected and _REFUSALS.search(said):
            fix = "Check the address. A password may be in PGPASSWORD or ~/.pgpass."
            return InputError(f"{said}.", place, fix)
        if was_connected and (not state.startswith(_PASSING_STATES) if state else is_of_statement):
            return InputError(f"{said}.", place, "Check --table, --query and --cursor.")
        return TransientError(f"{said}.", place, "Check that the server runs, and try again.")


class _Broken(Exception):
    """The rows of a result stopped coming."""


def _cast(field: Any) -> str:
    """Have the server write out the types that Arrow lacks or the reader does not know, such as
    uuid, numeric, json and interval."""
    import pyarrow as pa

    is_list = pa.types.is_list(field.type)
    kind = field.type.value_type if is_list else field.type
    tests = ("is_integer", "is_floating", "is_boolean", "is_string", "is_date", "is_timestamp")
    is_known = any(getattr(pa.types, test)(kind) for test in tests)
    return "" if is_known else "::text[]" if is_list else "::text"
