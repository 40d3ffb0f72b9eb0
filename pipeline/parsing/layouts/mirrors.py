"""Whether a table lists games from both sides, as exports by team do."""

import polars as pl

from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout
from .leads import score_lead, stated_lead

_CROWD = 100
"""If more rows than this share a date and a result, those do not show which belong together."""


def add_mirrors(columns: Columns, layout: Layout) -> None:
    """Say if games are listed twice, and how `opponent` spells the names that `team` has."""
    by_team, date = layout.sides[0].label == "", layout.roles.get("played_at")
    shares_ids = bool(layout.key) and columns.cells(layout.key[0]).is_duplicated().any()
    date = date or (layout.key[0] if shares_ids else None)  # which tells meetings apart as well
    if len(layout.sides) != 2 or layout.sides[0].place or not (by_team or date):
        return
    one, other = (layout.players(columns.cells(side.members[0].player)) for side in layout.sides)
    lead = score_lead(columns, layout)
    lead = stated_lead(columns, layout) if lead is None or layout.winner_first else lead
    rows = pl.DataFrame({"one": one, "other": other}).with_columns(
        date=columns.cells(date) if date else pl.lit(""), lead=pl.lit(0.0) if lead is None else lead
    )
    rows = rows.drop_nulls()
    if not by_team:
        twice = rows["date"].n_unique() >= 5 and len(rows) >= 20
        layout.mirrored = twice and _mirrored(rows)[0] == len(rows)
    elif (aliases := _aliases(rows)) and _lists_twice(
        rows.with_columns(pl.col("other").replace(aliases)), bool(date)
    ):
        layout.mirrored, layout.aliases = True, aliases
    else:
        layout.mirrored = _lists_twice(rows, bool(date))
    if layout.mirrored and layout.key and not shares_ids:
        layout.roles.pop("game_id", None)  # it numbers the rows
        layout.key = []


def opponent_aliases(
    columns: Columns, team: Column, opponent: Column, occasion: list[Column]
) -> dict[str, str]:
    """In a box score, an opponent that is never a team is the team that met the same teams on the
    same occasions."""
    when = [columns.cells(column).fill_null("").alias(str(n)) for n, column in enumerate(occasion)]
    rows = pl.DataFrame({"one": columns.cells(team), "other": columns.cells(opponent)})
    rows = rows.with_columns(when).drop_nulls().unique()
    strangers = rows.filter(~pl.col("other").is_in(rows["one"].implode()))
    teams = rows.filter(~pl.col("one").is_in(rows["other"].implode()))
    teams = teams.rename({"one": "team", "other": "one"})
    met = strangers.join(teams, on=["one", *(cells.name for cells in when)])
    pairs = met.select("other", "team").unique().filter(pl.all_horizontal(pl.all().is_unique()))
    return dict(pairs.rows())


def _turned(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(one="other", other="one", lead=0.0 - pl.col("lead"))


def _mirrored(rows: pl.DataFrame) -> tuple[int, int]:
    """How many rows the other side repeats, and how many meetings it also has a row for."""
    rows = rows.with_columns(one=keys(rows["one"]), other=keys(rows["other"]))
    counts = rows.group_by(pl.all()).len()
    both = counts.join(_turned(counts), on=rows.columns)
    met = rows.join(_turned(rows), on=["one", "other", "date"], how="semi")
    return int(both.select(pl.min_horizontal("len", "len_right")).to_series().sum()), len(met)


def _lists_twice(rows: pl.DataFrame, dated: bool) -> bool:
    """Return games end as they will, where a second listing always agrees with the first."""
    repeated, met = _mirrored(rows)
    # Margins agree by chance far less often than bare wins do.
    enough = repeated >= (10 if rows["lead"].n_unique() > 3 else 20) or repeated > 0.7 * len(rows)
    return enough and repeated >= met * (0.95 if dated else 0.995)


def _aliases(rows: pl.DataFrame) -> dict[str, str]:
    """An opponent that is never a team is the team whose results are its own, day by day."""
    rows = rows.filter(pl.len().over("date", "lead") <= _CROWD).with_row_index()
    strangers = rows.filter(~pl.col("other").is_in(rows["one"].implode()))
    teams = _turned(rows.filter(~pl.col("one").is_in(rows["other"].implode())))
    votes = (
        strangers.with_columns(games=pl.len().over("other"))
        .join(teams.select("date", "lead", team="other"), on=["date", "lead"])
        .filter(pl.col("team") != pl.col("one"))
        .group_by("other", "team", "games")
        .agg(votes=pl.col("index").n_unique())
        .filter(pl.col("votes") >= 3, pl.col("votes") >= 0.9 * pl.col("games"))
        .filter(pl.col("votes") == pl.col("votes").max().over("other"))
        .filter(pl.col("other").is_unique(), pl.col("team").is_unique())
    )
    return dict(votes.select("other", "team").rows())
