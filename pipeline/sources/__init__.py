"""Reads game records into the game table."""

from pathlib import Path
from typing import Any

import polars as pl

from ..errors import InputError
from ..game_table import GAME_SCHEMA, REJECT_SCHEMA, Batch, Reading
from ..read_options import SUFFIXES, ReadOptions
from .downloading import download

__all__ = ["SUFFIXES", "ReadOptions", "download", "read", "read_table"]


def read(
    path: Path, options: ReadOptions, *, name: str | None = None, scratch: Path | None = None
) -> Reading:
    """The games in a CSV or Parquet file."""
    try:
        with path.open("rb") as file:
            parquet = file.read(4) == b"PAR1"
        table = pl.read_parquet(path) if parquet else pl.read_csv(path, infer_schema=False)
        return read_table(table, options)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise InputError(str(error).splitlines()[0], name or str(path)) from None


def read_table(table: Any, options: ReadOptions) -> Reading:
    """The games in a table, in the long or the home and away layout."""
    rows = pl.DataFrame(table).with_row_index("line", 2)
    if "home_team" in rows.columns:
        neutral = pl.col("neutral") == "TRUE" if "neutral" in rows.columns else pl.lit(False)
        rows = pl.concat(
            rows.select(
                "line",
                played_at="date",
                player=f"{side}_team",
                score=f"{side}_score",
                home=~neutral & (side == "home"),
            )
            for side in ("home", "away")
        ).with_columns(ordinal="line")
    else:
        rows = rows.with_columns(pl.col("line").min().over("game_id")).with_columns(ordinal="line")
    given = set(rows.columns)
    if rows.schema.get("played_at") == pl.String:
        rows = rows.with_columns(pl.col("played_at").str.to_datetime())
    for flag in ("home", "dnf"):
        if rows.schema.get(flag) == pl.String:
            rows = rows.with_columns(pl.col(flag).str.to_lowercase().is_in(["true", "1"]))
    defaults = {"lower_is_better": options.lower_is_better, "home": False, "dnf": False}
    defaults |= {"weight": 1.0, "mode": options.mode, "pool": options.pool}  # type: ignore[dict-item]
    rows = rows.select(
        (pl.col(name) if name in given else pl.lit(defaults.get(name))).cast(kind).alias(name)
        for name, kind in GAME_SCHEMA.items()
    ).sort("ordinal", maintain_order=True)
    if "score" in given and "team_score" not in given:
        team = pl.coalesce("team", "player")
        rows = rows.with_columns(team_score=pl.col("score").sum().over("ordinal", team))
    if "rank" not in given:
        rank = pl.col("team_score").rank("dense", descending=not options.lower_is_better)
        rows = rows.with_columns(rank=rank.over("ordinal").cast(pl.Int32))
    return Reading("a table of games", iter([Batch(rows, REJECT_SCHEMA.to_frame())]))
