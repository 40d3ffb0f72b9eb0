"""Finds the pool and the player that an edit names."""

from collections.abc import Sequence
from difflib import get_close_matches

import polars as pl

from ..errors import InputError
from ..history.pool_names import PoolNames
from ..ingest.codes import name_codes
from ..queries.arguments import name_of, one_of, require_one_pool
from ..records.names import name_key
from ..store.database import Database


def find_player(db: Database, name: str, pool: str | None) -> tuple[int, PoolNames, int]:
    """Give the one pool that has this name, that pool's names, and the code of the alias."""
    key = name_key(name_of(name, "player"), db.is_case_sensitive())
    pools = [pool_code(db, pool)] if pool is not None else [c for _, c in db.rows("sources.pools")]
    names = {code: PoolNames.load(db, code) for code in pools}
    if not (found := [(code,) for code in pools if (names[code].keys == key).any()]):
        close = get_close_matches(name, [alias for n in names.values() for alias in n.aliases], n=3)
        fix = f"Did you mean {' or '.join(map(repr, close))}?" if close else "Check the spelling."
        raise InputError("there is no such player.", name, fix)
    code = one_pool(db, found, name)
    return code, names[code], (names[code].keys == key).arg_true()[0]


def add_aliases(db: Database, pool: int, names: list[str]) -> None:
    pools = pl.Series([pool] * len(names), dtype=pl.Int32)
    name_codes(db, "alias", pools, pl.Series(names, dtype=pl.String))


def pool_code(db: Database, name: str) -> int:
    pools: dict[str, int] = dict(db.rows("sources.pools"))
    return pools[one_of(name, pools, "pool")]


def one_pool(db: Database, found: Sequence[Sequence[int]], place: str) -> int:
    """Give the pool with which each row of `found` starts, or refuse if they differ."""
    names = {pool: name for name, pool in db.rows("sources.pools")}
    require_one_pool([names[row[0]] for row in found], place)
    return found[0][0]
