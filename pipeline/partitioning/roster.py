"""Who is who in a pool: which spellings are one player."""

from typing import NamedTuple, Self

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags, Ints

from ..records.names import name_key
from ..store.database import Database


class Roster(NamedTuple):
    """The names of one pool. The arrays have an entry for each spelling's code.

    A player's code is that of the oldest spelling of their own name, so it outlasts new spellings,
    and names that are merged into theirs.
    """

    spellings: pl.Series
    keys: pl.Series  # what each spelling is compared by, before merges
    player: Ints
    place: Ints  # of the player, in order of name
    own: Flags  # not a name that was merged into another
    modes: list[str]  # by code, with "" for no mode
    variants: list[str]

    @classmethod
    def load(cls, db: Database, pool: int) -> Self:
        spellings = db.frame("partitions.names", kind="spelling", pool=pool)["name"]
        case_sensitive = db.is_case_sensitive()
        keys = _keys(spellings, case_sensitive)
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
        return cls(spellings, keys, oldest[place], place, own, modes, variants)


def merge_targets(db: Database, pool: int, case_sensitive: bool) -> dict[str, str]:
    """For the key of each name that was given up, the key at the end of its chain of merges."""
    targets: dict[str, str] = {}
    for of_pool, *names in db.rows("edits.merges"):
        old, new = (name_key(name, case_sensitive) for name in names)
        new = targets.get(new, new)
        if of_pool == pool and old != new:
            targets = {key: new if to == old else to for key, to in targets.items()} | {old: new}
    return targets


def _keys(spellings: pl.Series, case_sensitive: bool) -> pl.Series:
    if case_sensitive:
        return spellings
    # Lower case is case folding only for ASCII.
    others = (spellings.str.len_bytes() != spellings.str.len_chars()).arg_true()
    keys = spellings.str.to_lowercase()
    return keys.scatter(others, [name_key(n) for n in spellings[others]]) if len(others) else keys
