"""Gives lasting numbers to pools and, within a pool, to aliases, modes and variants."""

import numpy as np
import polars as pl

from ..store.database import Database
from .content_hash import text_words

_SCHEMA = pl.Schema({"pool": pl.Int32(), "name": pl.String(), "code": pl.Int32()})


def pool_codes(db: Database, names: list[str]) -> dict[str, int]:
    """Every pool's number, after adding those of `names` that are new."""
    codes: dict[str, int] = dict(db.rows("sources.pools"))
    for name in sorted(set(names) - set(codes)):
        codes[name] = len(codes)
        db.run("sources.add_pool", pool=codes[name], name=name)
    return codes


class Codes:
    """The names of one kind. It is stale once a transaction in which it was used is undone."""

    def __init__(self, db: Database, kind: str) -> None:
        self._db, self._kind = db, kind
        self._first = 0 if kind == "alias" else 1  # 0 stands for no mode, or no variant
        self._known = _with_words(db.frame("sources.codes", kind=kind).cast(_SCHEMA))

    def encode(self, pools: pl.Series, names: pl.Series) -> pl.DataFrame:
        """The `code` and the digest `word` of each name; both 0 for a null."""
        if names.null_count() == len(names):
            size = len(names)
            return pl.DataFrame(
                {"code": np.zeros(size, np.int32), "word": np.zeros(size, np.uint64)}
            )
        wanted = pl.DataFrame({"pool": pools, "name": names})
        found = self._look_up(wanted)
        if found["code"].null_count() > names.null_count():
            self._add(wanted.filter(found["code"].is_null() & names.is_not_null()))
            found = self._look_up(wanted)
        return found.fill_null(0)

    def _look_up(self, wanted: pl.DataFrame) -> pl.DataFrame:
        known, on = self._known, ["pool", "name"]
        if wanted["pool"].min() == wanted["pool"].max():  # one key joins much faster than two
            known, on = known.filter(pool=wanted["pool"][0]), ["name"]
        return wanted.join(known, on=on, how="left", maintain_order="left").select("code", "word")

    def _add(self, names: pl.DataFrame) -> None:
        taken = self._known.group_by("pool").len()
        new = (
            names.unique(maintain_order=True)
            .join(taken, on="pool", how="left", maintain_order="left")
            .with_columns(code=pl.int_range(pl.len()).over("pool") + pl.col("len").fill_null(0))
            .select("pool", "name", pl.col("code") + self._first)
            .cast(_SCHEMA)
        )
        self._db.append("_ogive.codes", new, kind=self._kind)
        self._known = pl.concat([self._known, _with_words(new)], rechunk=True)


def _with_words(names: pl.DataFrame) -> pl.DataFrame:
    return names.with_columns(word=pl.Series(text_words(names["name"]), dtype=pl.UInt64))
