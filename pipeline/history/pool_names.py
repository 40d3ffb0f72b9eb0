"""Who is who in a pool: which aliases are one player."""

from typing import NamedTuple, Self

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags, Ints

from ..records.names import name_key
from ..store.database import Database


class PoolNames(NamedTuple):
    """The names of one pool, or some of them. The arrays have an entry for each alias, and
    `player` is an index into them.

    A player is the oldest alias of their own name, so their code outlasts new aliases, and names
    that are merged into theirs.
    """

    codes: Ints  # rising
    aliases: pl.Series
    keys: pl.Series  # what each alias is compared by, before merges
    player: Ints
    place: Ints  # of the player, in order of name
    own: Flags  # not a name that was merged into another
    modes: list[str]  # by code, with "" for no mode
    variants: list[str]
    context: dict[str, int]  # the code of each column, in order of name
    labels: int  # one more than the highest code

    @classmethod
    def load(cls, db: Database, pool: int, since: int | None = None) -> Self:
        """Load every alias or, given a time key, those of the players who play from then on and
        of those who have been merged."""
        case_sensitive = db.is_case_sensitive()
        if since is None:
            rows = db.frame("partitions.names", kind="alias", pool=pool)
        else:
            merged = pl.Series(
                [name for _, *two in db.rows("edits.merges") for name in two], dtype=pl.String
            )
            used = db.frame("partitions.names_since", pool=pool, first=since)["name"]
            wanted = name_keys(pl.concat([used, merged])).to_frame("key")
            rows = db.frame("partitions.names_with_keys", pool=pool, wanted=wanted)
        codes, aliases = rows["code"].to_numpy().astype(np.int64), rows["name"]
        keys = aliases if case_sensitive else name_keys(aliases)
        targets = merge_targets(db, pool, case_sensitive)
        roots = keys.replace(targets) if targets else keys
        place = roots.rank("dense").to_numpy().astype(np.int64) - 1
        own = (keys == roots).to_numpy()
        oldest = np.full(len(keys), len(keys), np.int64)
        np.minimum.at(oldest, place[own], np.flatnonzero(own))
        modes, variants = (
            ["", *(name for _, name in db.rows("partitions.names", kind=kind, pool=pool))]
            for kind in ("mode", "variant")
        )
        context = context_columns(db, pool)
        labels = db.value("partitions.labels", pool=pool) if context else 1
        return cls(
            codes, aliases, keys, oldest[place], place, own, modes, variants, context, labels
        )


def context_columns(db: Database, pool: int) -> dict[str, int]:
    rows = db.rows("partitions.names", kind="context", pool=pool)
    return dict(sorted((name, code) for code, name in rows))


def merge_targets(db: Database, pool: int, case_sensitive: bool) -> dict[str, str]:
    """Map the key of each name that was given up to the key at the end of its chain of merges."""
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
