"""Gives players the skills with which they start."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from cdn_engine.rating.conversions import Imported

from ..errors import InputError, Setting
from ..ingest.codes import pool_codes
from ..ingest.log import Log
from ..options.settings import DEFAULT_POOL
from ..queries.arguments import name_of
from ..records.names import name_key
from ..records.time_keys import EARLIEST
from ..store.database import Database
from .finding import add_aliases, one_pool, pool_code


@dataclass(frozen=True)
class StartWith:
    """Replace a pool's starting skills, given as pairs of a player and their rating."""

    skills: Sequence[tuple[str, Imported]]
    pool: str | None = None

    def __call__(self, log: Log) -> None:
        db = log.db
        pool = self._pool(db)
        rows = [(name_of(name, "player"), *rating) for name, rating in self.skills]
        case_sensitive, first = db.is_case_sensitive(), dict[str, str]()
        for name, *_ in rows:
            if (other := first.setdefault(name_key(name, case_sensitive), name)) != name:
                cause = f"{other!r} and {name!r} are one player in this store."
                raise InputError(cause, "starting skills", "Keep one row for each player.")
        schema = {"player": str, "mean": float, "sd": float, "in_noise_units": bool}
        db.run("edits.clear_starting_skills", pool=pool)
        db.append("_ogive.starting_skills", pl.DataFrame(rows, schema, orient="row"), pool=pool)
        add_aliases(db, pool, [name for name, *_ in rows])
        db.run("partitions.replan_from", pool=pool, time_key=EARLIEST, rerate=True)

    def _pool(self, db: Database) -> int:
        """Find the pool. Until a store has games, any name is taken for a new one."""
        pools = dict(db.rows("sources.pools"))
        if not pools or (self.pool is not None and not db.value("log.next_game")):
            name = DEFAULT_POOL if self.pool is None else name_of(self.pool, Setting("pool"))
            return pool_codes(db, [name])[name]
        if self.pool is not None:
            return pool_code(db, self.pool)
        return one_pool(db, [(code,) for code in pools.values()], "starting skills")
