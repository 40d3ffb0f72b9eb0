"""Collects what is wrong with the rows of a chunk, and makes the rejects."""

from typing import Literal

import numpy as np
import polars as pl

from ...records.game_table import REJECT_SCHEMA
from ..layouts.outcomes import CALLED_OFF
from ..quoting import quoted
from ..table import LINE, RAW
from ..values.text import as_keywords, as_text, map_distinct
from .runs import Array, Runs

_RAW_CHARACTERS = 4_000

Kind = Literal["fault", "replaced", "repeated", "no game", "awaited"]
"""A game that is replaced under its id is a fault too, unless it was waiting for its result."""


class Faults:
    """The reasons to set games aside. Of a game's reasons, the first to be noted is given."""

    def __init__(self, rows: pl.DataFrame, games: Runs) -> None:
        self._rows, self.games = rows, games
        self._found: list[pl.DataFrame] = []
        self.rejected = np.zeros(len(games), bool)
        self._awaited = np.zeros(len(games), bool)
        self._ruled_out = np.zeros(len(games), bool)
        self.namesakes: set[tuple[str, str]] = set()
        """Names that differ only in case, and that meet in a game."""

    @property
    def awaited(self) -> Array:
        """Whether each game was set aside for want of a result that may still come."""
        return self._awaited & ~self._ruled_out

    def not_played(self, where: pl.Series, words: pl.Series) -> None:
        """Set aside the games of the rows `where` is true, whose `words` say why."""
        if where.any():
            called_off = as_keywords(words).is_in(CALLED_OFF)
            self.note(where & called_off, "not played: {}", words, kind="no game")
            self.note(where & ~called_off, "not played: {}", words, kind="awaited")

    def note(
        self,
        where: pl.Series | Array,
        reason: str,
        value: pl.Series | None = None,
        *,
        rows: Array | None = None,
        kind: Kind = "fault",
    ) -> None:
        """Set aside the games of the rows `where` is true. `value` fills the {} in `reason`.

        `where` and `value` run over the chunk's rows, or over `rows` if that is given.
        """
        if not where.any():
            return
        at = where.arg_true().to_numpy() if isinstance(where, pl.Series) else np.flatnonzero(where)
        row = (at if rows is None else rows[at]).astype(np.int64)
        game = self.games.index[row]
        found = pl.DataFrame({"game": game, "row": row}).with_columns(
            reason=pl.lit(reason), faulty=kind in ("fault", "replaced")
        )
        if value is not None:
            before, _, after = reason.partition("{}")
            cells = value.gather(at)
            cells = (cells.cast(pl.String) if cells.dtype.is_float() else as_text(cells)).fill_null(
                ""
            )
            shown = quoted if reason != "{}" else str
            texts = map_distinct(cells, lambda cell: before + shown(cell) + after, pl.String)
            found = found.with_columns(reason=texts)
        self._found.append(found.filter(~self.rejected[game]))
        if kind == "awaited":
            self._awaited[game] = True
        elif kind == "no game":
            self._ruled_out[game] = True
        elif kind == "fault":  # once a game is known to have no result, its cells may hold anything
            self._ruled_out[game[~self.rejected[game]]] = True
        self.rejected[game] = True

    def rejects(self, fixtures: pl.DataFrame | None = None) -> pl.DataFrame:
        """One row for each game set aside, with `faulty` false where it was only not played.
        `fixtures` has the `fixture` of some `game`s."""
        if not self._found:
            return REJECT_SCHEMA.to_frame().with_columns(faulty=pl.lit(True))
        found = pl.concat(self._found).unique("game", keep="first").sort("game")
        if fixtures is None:
            found = found.with_columns(fixture=pl.lit(None, pl.String))
        else:
            found = found.join(fixtures, on="game", how="left", maintain_order="left")
        members = self.games.spread(self.rejected)
        rows = self._rows.filter(members)
        if RAW in rows.columns:
            raw = rows[RAW]
        else:
            cells = [as_text(rows[name]).alias(name) for name in rows.columns if name.isdigit()]
            joined = pl.concat_str(pl.all().fill_null(""), separator=",")
            raw = pl.DataFrame(cells).select(joined).to_series()
        texts = (
            pl.DataFrame({"game": self.games.index[members], RAW: raw})
            .group_by("game", maintain_order=True)
            .agg(pl.col(RAW).drop_nulls().str.head(_RAW_CHARACTERS).str.join("\n"))
        )
        return found.select(
            line=self._rows[LINE].gather(found["row"]),
            reason="reason",
            raw=texts[RAW].str.head(_RAW_CHARACTERS),
            fixture="fixture",
            faulty=pl.col("faulty") & pl.col("fixture").is_null(),
        )
