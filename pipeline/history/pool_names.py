"""Who is who in a pool: which aliases are one player."""

from typing import NamedTuple, Self

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags, Ints

from ..records.names import name_key
from ..store.database import Database


class PoolNames(NamedTuple):
    """The names of one pool. The arrays have an entry for each alias's code.

    A player's code is that of the oldest alias of their own name, so it outlasts new aliases,
    and names that are merged into theirs.
    """

    aliases: pl.Series
    keys: pl.Series  # what each alias is compared by, before merges
    player: Ints
    place: Ints  # of the player, in order of name
    own: Flags  # not a name that was merged into another
    modes: list[str]  # by code, with "" for no mode
    variants: list[str]

    @classmethod
    def load(cls, db: Database, pool: int) -> Self:
        aliases = db.frame("partitions.names", kind="alias", pool=pool)["name"]
        case_sensitive = db.is_case_sensitive()
        keys = aliases if case_sensitive else name_keys(aliases)
        targets = merge_targets(db, pool, case_sensitive)
        roots = keys.replace(targets) if targets else keys
        place = roots.rank("dense").to_numpy().astype(np.int64) - 1
        own = (keys == roots).to_numpy()
        oldest = np.full(len(keys), len(keys), np.int64)
        np.minimum.at(oldest, place[own], np.flatnonzero(own))
        modes, variants = (
            ["", *(name for (name,) in db.rows("partitions.names", kind=kind, pool=pool))]
            for kind in ("mode", "variant")
        )
        return cls(aliases, keys, oldest[place], place, own, modes, variants)


def merge_targets(db: Database, pool: int, case_sensitive: bool) -> dict[str, str]:
    """For the key of each name that was given up, the key at the end of its chain of merges."""
    targets: dict[str, str] = {}
    for of_pool, *names in db.rows("edits.merges"):
        old, new = (name_key(name, case_sensitive) for name in names)
        new = targets.get(new, new)
        if of_pool == pool and old != new:
            targets = {key: new if to == old else to for key, to in targets.items()} | {old: new}
    return targets


def name_keys(aliases: pl.Series) -> pl.Series:
    """Give `name_key` of each name."""
    # Lower case is case folding only for ASCII.
    others = (aliases.str.len_bytes() != aliases.str.len_chars()).arg_true()
    keys = aliases.str.to_lowercase()
    return keys.scatter(others, [name_key(n) for n in aliases[others]]) if len(others) else keys
