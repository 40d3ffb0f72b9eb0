"""Gives lasting numbers to pools and, within a pool, to aliases, modes and variants."""

from itertools import count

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
    distinct, index = _distinct(pl.DataFrame({"pool": pools, "name": names}))
    known = db.frame("sources.codes", kind=kind, wanted=distinct)
    found = distinct.join(known, on=["pool", "name"], how="left", maintain_order="left")
    if (new := found.filter(pl.col("code").is_null(), pl.col("name").is_not_null())).height:
        last = dict(db.rows("sources.last_codes", kind=kind))
        before_first = -1 if kind == "alias" else 0  # 0 stands for no mode, or no variant
        code = pl.col("pool").replace_strict(last, default=before_first, return_dtype=pl.Int32)
        new = new.with_columns(code=code + pl.int_range(1, pl.len() + 1).over("pool"))
        key = name_keys(new["name"])
        db.append(
            "_ogive.codes", new.with_columns(key=key.set(key == new["name"], None)), kind=kind
        )
        found = found.update(new.cast(found.schema), on=["pool", "name"], maintain_order="left")
    return found.select(pl.col("code").fill_null(0), hash=text_hashes(found["name"]))[index]


def _distinct(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """Give the distinct rows as they first appear, and each row's place among them. Joining by
    hashes is quicker than by texts, and another seed parts two rows whose hashes are equal."""
    for seed in count():
        keys = rows.hash_rows(seed).to_frame("key")
        first = keys["key"].arg_unique()
        places = keys[first].with_row_index()
        distinct = rows[first]
        index = keys.join(places, on="key", how="left", maintain_order="left")["index"]
        if distinct[index].equals(rows):
            break
    return distinct, index
