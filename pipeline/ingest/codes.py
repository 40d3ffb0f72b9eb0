"""Gives lasting numbers to pools and, within a pool, to aliases, modes and variants."""

import numpy as np
import polars as pl

from ..history.pool_names import name_keys
from ..store.database import Database
from .content_hash import text_hashes


def pool_codes(db: Database, names: list[str]) -> dict[str, int]:
    """Give every pool's number, after adding those of `names` that are new."""
    codes: dict[str, int] = dict(db.rows("sources.pools"))
    for name in sorted(set(names) - set(codes)):
        codes[name] = max(codes.values(), default=-1) + 1
        db.run("sources.add_pool", pool=codes[name], name=name)
    return codes


def name_codes(db: Database, kind: str, pools: pl.Series, names: pl.Series) -> pl.DataFrame:
    """Give the `code` and the `hash` of each name, both 0 for a null, and store the new names.
    Only these names are looked up."""
    if names.null_count() == len(names):
        size = len(names)
        return pl.DataFrame({"code": np.zeros(size, np.int32), "hash": np.zeros(size, np.uint64)})
    rows = pl.DataFrame({"pool": pools, "name": names})
    if pools.min() == pools.max():  # one key is much faster than two
        on = ["name"]
        distinct = rows.select(
            pl.col("pool").first(), names.drop_nulls().unique(maintain_order=True).alias("name")
        )
    else:
        on, distinct = ["pool", "name"], rows.drop_nulls().unique(maintain_order=True)
    known = db.frame("sources.codes", kind=kind, wanted=distinct)
    found = distinct.join(known, on=["pool", "name"], how="left", maintain_order="left")
    if (new := found.filter(pl.col("code").is_null())).height:
        last = dict(db.rows("sources.last_codes", kind=kind))
        before_first = -1 if kind == "alias" else 0  # 0 stands for no mode, or no variant
        code = pl.col("pool").replace_strict(last, default=before_first, return_dtype=pl.Int32)
        new = new.with_columns(code=code + pl.int_range(1, pl.len() + 1).over("pool"))
        key = name_keys(new["name"])
        db.append(
            "_ogive.codes", new.with_columns(key=key.set(key == new["name"], None)), kind=kind
        )
        found = pl.concat([found.drop_nulls(), new.cast(found.schema)])
    found = found.with_columns(hash=text_hashes(found["name"]))
    coded = rows.join(found, on=on, how="left", maintain_order="left")
    return coded.select("code", "hash").fill_null(0)
