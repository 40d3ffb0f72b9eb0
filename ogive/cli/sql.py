"""`ogive sql`."""

import sys
from itertools import chain
from typing import Annotated

from cyclopts import Parameter

from pipeline.errors import InputError
from pipeline.settings import DEFAULT_STORE

from .options import Db, Format
from .output import print_table


def sql(
    query: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    db: Db = DEFAULT_STORE,
    format: Format = "table",
) -> None:
    """Run a query on the store, which is opened read-only.

    Parameters
    ----------
    query
        The SQL, or `-` to read it from standard input.
    """
    import duckdb

    from pipeline.store.reading import read_store

    text = sys.stdin.read() if query == "-" else query
    if not text.strip():
        raise InputError("it is empty.", "query", 'Try `ogive sql "FROM skills"`.')
    with read_store(db) as store:
        try:
            result = store.connection.execute(text)
            if result is not None and result.description:
                rows = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
                print_table([column[0] for column in result.description], rows, format)
        except duckdb.InterruptException:
            raise
        except duckdb.Error as error:
            fix = '`ogive sql "SHOW TABLES"` lists the tables, and "DESCRIBE skills" the columns.'
            raise InputError(str(error), "query", fix) from error
