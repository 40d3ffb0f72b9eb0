"""A query that a user wrote: its errors, and its result as a frame."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import duckdb

from ..errors import InputError, OgiveError
from ..store.database import Database
from .arguments import text_of

if TYPE_CHECKING:
    import polars as pl

_LOOK_UP = "SHOW TABLES lists the tables, and DESCRIBE skills the columns of one."


@contextmanager
def query_errors(query: str) -> Iterator[None]:
    """Blames the query for what DuckDB raises, unless the machine or Ctrl-C was the cause."""
    text_of(query, "query")
    try:
        yield
    except duckdb.InterruptException:
        raise
    except duckdb.OutOfMemoryException as error:
        raise OgiveError(str(error), "query") from None
    except duckdb.Error as error:
        is_a_name = isinstance(error, duckdb.CatalogException | duckdb.BinderException)
        raise InputError(str(error), "query", _LOOK_UP if is_a_name else "") from None


def query_frame(
    db: Database, query: str, params: Sequence[Any] | Mapping[str, Any]
) -> "pl.DataFrame":
    """The result, in which a repeated column name gets a number: `player`, `player_1`."""
    import polars as pl

    if not isinstance(params, list | tuple | Mapping):
        raise InputError(f"{params!r} is not a list or a dict.", "params", f"Give [{params!r}].")
    with query_errors(query):
        relation = db.connection.sql(query, params=params)
        if relation is None:
            return pl.DataFrame()
        if len(set(relation.columns)) < len(relation.columns):
            relation = relation.project("*")
        # polars cannot take DuckDB's intervals, so they travel as microseconds.
        columns = zip(relation.columns, relation.types, strict=True)
        batches = [name for name, kind in columns if str(kind) == "INTERVAL"]
        if batches:
            quoted = ('"' + name.replace('"', '""') + '"' for name in batches)
            replaced = ", ".join(f"epoch_us({name}) AS {name}" for name in quoted)
            relation = relation.project(f"* REPLACE ({replaced})")
        try:
            return pl.DataFrame(relation).cast(dict.fromkeys(batches, pl.Duration("us")))
        except pl.exceptions.PolarsError as error:
            raise InputError(str(error), "query") from None
