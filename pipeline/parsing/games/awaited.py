"""The games of a chunk whose results are still to come."""

import polars as pl

from ...records.fixtures import listings
from ..values.text import keys


def awaited_listings(rows: pl.DataFrame, case_sensitive: bool) -> pl.DataFrame:
    """Give `listings` for the games that could be rated once they have a result: those with two
    teams or more, in which every player has a name of their own."""
    rows = rows.with_columns(key=keys(rows["player"], case_sensitive))
    teams = pl.col("team").drop_nulls().n_unique() + pl.col("team").null_count()
    is_whole = (teams > 1) & (pl.col("key").drop_nulls().n_unique() == pl.len())
    return listings(rows.filter(is_whole.over("game")))
