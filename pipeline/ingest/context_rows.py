"""Turns the context in the game table into rows of the store's log."""

import numpy as np
import polars as pl

from cdn_engine.rating.context import SEPARATOR, SIDE

from ..records.game_table import LABEL, NUMBER, context_names
from ..store.database import Database
from .codes import name_codes
from .content_hash import mix, number_hashes

_SCHEMA = pl.Schema(
    {"ordinal": pl.Int64, "pool": pl.Int32, "alias": pl.Int32}
    | {"context": pl.Int32, "label": pl.Int32, "number": pl.Float64}
)


def encode_context(
    db: Database, rows: pl.DataFrame, pool: pl.Series, alias: pl.DataFrame, starts: np.ndarray
) -> tuple[pl.DataFrame, pl.Series]:
    """Give a row for each value that is there, and a hash of each game's values. The hash is null
    for a game with none, and odd if it has more than the names of its sides."""
    columns = [(name, rows[LABEL + name], rows[NUMBER + name]) for name in context_names(rows)]
    if rows["side_name"].count():
        columns.append(
            (SIDE, rows["side_name"], pl.repeat(None, rows.height, dtype=pl.Float64, eager=True))
        )
    parts = [pl.DataFrame(schema=_SCHEMA)]
    sums, kinds = np.zeros(len(starts), np.uint64), np.zeros(len(starts), np.uint64)
    for name, labels, numbers in columns:
        given = labels.is_not_null() | numbers.is_not_null()
        column = name_codes(
            db, "context", pool, pl.select(pl.when(given).then(pl.lit(name))).to_series()
        )
        label = name_codes(db, "label", pool, name + SEPARATOR + labels)
        values = {"context": column["code"], "label": label["code"], "number": numbers}
        part = pl.DataFrame(
            {"ordinal": rows["ordinal"], "pool": pool, "alias": alias["code"], **values}
        )
        parts.append(part.filter(given).cast(_SCHEMA))
        hashes = [each["hash"].to_numpy() for each in (alias, column, label)]
        sums += np.add.reduceat(mix([*hashes, number_hashes(numbers)]) * given.to_numpy(), starts)
        has_value = np.logical_or.reduceat(given.to_numpy(), starts)
        kinds |= has_value * np.uint64(2 if name == SIDE else 3)
    hashes_of_games = pl.Series((sums << np.uint64(1)) | (kinds & np.uint64(1)))
    return pl.concat(parts), hashes_of_games.set(pl.Series(kinds == 0), None)
