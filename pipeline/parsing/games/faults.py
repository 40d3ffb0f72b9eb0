"""Collects what is wrong with the rows of a chunk, and makes the rejects."""

import numpy as np
import polars as pl

from ...records.game_table import REJECT_SCHEMA
from ..quoting import quoted
from ..table import LINE, RAW
from ..values.text import as_text, map_distinct
from .runs import Array, Runs

_RAW_CHARACTERS = 4_000


class Faults:
    """The reasons to set games aside. Of a game's reasons, the first to be noted is given."""

    def __init__(self, rows: pl.DataFrame, games: Runs) -> None:
        self._rows, self.games = rows, games
        self._found: list[pl.DataFrame] = []
        self.rejected = np.zeros(len(games), bool)
        self.namesakes: set[tuple[str, str]] = set()
        """Names that differ only in case, and that meet in a game."""

    def note(
        self,
        where: pl.Series | Array,
        reason: str,
        value: pl.Series | None = None,
        *,
        rows: Array | None = None,
        faulty: bool = True,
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
            reason=pl.lit(reason), faulty=faulty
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
        self.rejected[game] = True

    def rejects(self) -> pl.DataFrame:
        """One row for each game set aside, with `faulty` false where it was only not played."""
        if not self._found:
            return REJECT_SCHEMA.to_frame().with_columns(faulty=pl.lit(True))
        found = pl.concat(self._found).unique("game", keep="first").sort("game")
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
            faulty="faulty",
        )
