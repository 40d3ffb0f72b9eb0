"""Compares a draft with the published store: whose rating moves, and which games change."""

from contextlib import nullcontext

import polars as pl

from ..ingest.deduplicate import Effect
from ..records.summary import GameChange, Move, Summary
from ..store.draft import Draft
from ..store.reading import read_store

_MOVES, _GAMES = 5, 20  # that are listed; a dry run lists twice as many moves


def add_to(summary: Summary, draft: Draft, effect: Effect | None) -> None:
    """List the largest moves in `summary`, and the games of `effect` if it is given."""
    has_games = draft.has_store and draft.db.value("evaluation.last_run") > 1
    with read_store(draft.store) if has_games else nullcontext(draft.db) as published:
        before, after = (db.frame("edits.ratings") for db in (published, draft.db))
        both = before.join(after, on=["model", "pool", "player"], suffix="_after")
        moves = both.with_columns(by=(pl.col("rating_after") - pl.col("rating")).abs())
        largest = moves.filter(pl.col("rating").round() != pl.col("rating_after").round()).sort(
            -pl.col("by"), "player"
        )
        shown = largest.head(2 * _MOVES if effect else _MOVES)
        summary.moves = [
            Move(*row) for row in shown["model", "player", "rating", "rating_after"].rows()
        ]
        summary.moved = largest.height
        for change, games in effect._asdict().items() if effect else ():
            db = published if change in ("withdrawn", "voided") else draft.db
            rows = db.rows("edits.describe", chosen=games.sort().head(_GAMES).to_frame("game"))
            summary.changes += [GameChange(change, *row) for row in rows]
