"""`ogive sql`."""

import sys
from itertools import chain
from typing import Annotated

from cyclopts import Parameter

from pipeline import DEFAULT_STORE, InputError

from .options import Db, Format
from .output import print_lines, print_table

_PLAN = ["explain_key", "explain_value"]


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
    from pipeline import query_errors, read_store

    text = sys.stdin.read() if query == "-" else query
    if not text.strip():
        raise InputError("it is empty.", "query", 'Try `ogive sql "FROM skills"`.')
    with read_store(db) as store, query_errors(text):
        result = store.connection.execute(text)
        if result is None or not result.description:
            return
        columns = [column[0] for column in result.description]
        rows = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
        if columns == _PLAN and format == "table":
            print_lines(line for _, plan in rows for line in plan.splitlines())
        else:
            print_table(columns, rows, format)
