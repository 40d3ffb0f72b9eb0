"""The `key=value` folders of a partitioned data set, which hold columns that its files omit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import polars as pl

from ..quoting import listed
from ..table import Table

_NULLS = ("", "__HIVE_DEFAULT_PARTITION__", "NULL")


def folder_values(path: Path) -> dict[str, str | None]:
    """Find the value of each key in the names of the folders above a file."""
    values: dict[str, str | None] = {}
    for folder in path.absolute().parent.parts:
        if found := re.fullmatch(r"([\w %-]+)=([^\ud800-\udfff]*)", folder):
            values[unquote(found[1])] = None if found[2] in _NULLS else unquote(found[2])
    return values


def with_constants(table: Table, constants: dict[str, str | None]) -> Table:
    """Add a column for each constant, unless the table has a column of that name."""
    own = {header.casefold() for header in table.headers}
    added = {key: value for key, value in constants.items() if key.casefold() not in own}
    if not (added and table.headers):
        return table
    width = len(table.headers)
    cells = {str(at): pl.lit(value, pl.String) for at, value in enumerate(added.values(), width)}

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks([at for at in columns if at < width] or [0]):
            yield rows.with_columns(**cells)

    form = f"{table.form}, {listed(added)} from the folders"
    return replace(table, form=form, headers=[*table.headers, *added], chunks=chunks)
