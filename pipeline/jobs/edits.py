"""An operator's decisions: voids, merges and starting skills. Each outlasts later runs.

These are the changes that `edit.py` makes.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import polars as pl

from ..errors import InputError, Setting
from ..history.pool_names import PoolNames, merge_targets
from ..ingest.codes import Codes, pool_codes
from ..options.settings import DEFAULT_POOL
from ..queries.arguments import name_of, one_of, require_one_pool
from ..records.names import clean_name, name_key
from ..records.time_keys import EARLIEST, now
from ..runner import Observer
from ..store.database import Database

_MADE_UP_ID = re.compile(r"(.+-)\d{3,}(-[0-9a-f]{6})")


@dataclass(frozen=True)
class Void:
    """Strike games out or, with `undo`, let them count again."""

    game_ids: Sequence[str]
    pool: str | None = None
    undo: bool = False
    observer: Observer = field(default_factory=Observer, repr=False)

    def __call__(self, db: Database) -> None:
        pool = _pool_code(db, self.pool) if self.pool is not None else None
        for game_id in dict.fromkeys(name_of(given, "game") for given in self.game_ids):
            voided = db.rows("edits.find_void", game_id=game_id, pool=pool)
            if self.undo:
                if not voided:
                    raise InputError("it is not void.", f"game {game_id}", "See the table `voids`.")
                db.run("edits.unvoid", game_id=game_id, pool=_one_pool(db, voided, game_id))
                continue
            shape = _MADE_UP_ID.fullmatch(game_id)
            prefix, suffix = shape.groups() if shape and not voided else (None, None)
            found = db.rows(
                "edits.find_game", game_id=game_id, pool=pool, prefix=prefix, suffix=suffix
            )
            if not found and voided:
                self.observer.note(f"The game {game_id} is void already.")
                continue
            if not found or len({row[0] for row in found}) < len(found):
                raise InputError(
                    "no game that counts has this id.",
                    f"game {game_id}",
                    "Look it up in the table `participants`, or with `ogive player NAME`.",
                )
            _one_pool(db, found, game_id)
            db.run("edits.void", game_id=game_id, game=found[0][1], now=now())


@dataclass(frozen=True)
class Merge:
    """Give the games of the name `old` to the name `new` or, with `undo`, take them back."""

    old: str
    new: str | None = None
    pool: str | None = None
    undo: bool = False
    observer: Observer = field(default_factory=Observer, repr=False)

    def __call__(self, db: Database) -> None:
        case_sensitive = db.is_case_sensitive()
        old = name_key(name_of(self.old, "OLD"), case_sensitive)
        pool, pool_names = self._find(db, old)
        targets = merge_targets(db, pool, case_sensitive)
        if self.undo:
            merges = [(p, name) for p, name, _ in db.rows("edits.merges") if p == pool]
            names = [name for _, name in merges if name_key(name, case_sensitive) == old]
            if not names:
                raise InputError("it was never merged.", self.old, "See the table `merges`.")
            for name in names:
                db.run("edits.unmerge", pool=pool, old=name)
        elif not self._join(db, pool, pool_names, targets, case_sensitive):
            return
        after = PoolNames.load(db, pool).player[: len(pool_names.player)]
        moved = np.flatnonzero(after != pool_names.player).tolist()
        whole = bool(db.rows("edits.starting_skills", pool=pool))
        db.run("edits.replan_aliases", pool=pool, aliases=moved, whole=whole)
        db.run(
            "pool_models.mark_skills_stale", pool=pool
        )  # a name may have changed only in its capitals

    def _join(
        self,
        db: Database,
        pool: int,
        pool_names: PoolNames,
        targets: dict[str, str],
        case_sensitive: bool,
    ) -> bool:
        if self.new is None:
            raise InputError("there is no name to merge it into.", self.old, "Give OLD and NEW.")
        name = name_of(self.new, "NEW")
        old, new = name_key(clean_name(self.old), case_sensitive), name_key(name, case_sensitive)
        if old in targets and targets[old] == targets.get(new, new):
            self.observer.note(f"{self.old!r} and {name!r} have been merged already.")
            return False
        if old in targets:
            fix = "Take that back first, with `ogive merge --undo`."
            raise InputError("it has been merged into another name already.", self.old, fix)
        if name == clean_name(self.old) or old == targets.get(new):
            raise InputError(f"{name!r} is the same player already.", self.old)
        players = pool_names.player[pool_names.keys.is_in([old, new]).to_numpy()]
        aliases = np.flatnonzero(np.isin(pool_names.player, players)).tolist()
        if game_id := db.value("edits.shared_game", pool=pool, aliases=aliases):
            raise InputError(
                f"{name!r} also plays in the game {game_id}, so they cannot be one player.",
                self.old,
                "If that game is a mistake, strike it out with `ogive void` first.",
            )
        if not (pool_names.keys == new).any():
            self.observer.note(f"Renaming {self.old!r}: nobody in the pool is called {name!r}.")
        _add_aliases(db, pool, [name])
        db.run("edits.merge", pool=pool, old=clean_name(self.old), new=name, now=now())
        return True

    def _find(self, db: Database, key: str) -> tuple[int, PoolNames]:
        pools = [_pool_code(db, self.pool)] if self.pool is not None else _pools(db).values()
        pools_names = {pool: PoolNames.load(db, pool) for pool in pools}
        found = [
            (pool,) for pool, pool_names in pools_names.items() if (pool_names.keys == key).any()
        ]
        if not found:
            names = (name for pool_names in pools_names.values() for name in pool_names.aliases)
            raise InputError("there is no such player.", self.old, _suggestion(self.old, names))
        pool = _one_pool(db, found, self.old)
        return pool, pools_names[pool]


@dataclass(frozen=True)
class StartWith:
    """Replace a pool's starting skills: (player, mean, sd), where a newcomer is 0 and 1."""

    skills: Sequence[tuple[str, float, float]]
    pool: str | None = None

    def __call__(self, db: Database) -> None:
        pool = self._pool(db)
        rows = [(name_of(name, "player"), mean, sd) for name, mean, sd in self.skills]
        case_sensitive, first = db.is_case_sensitive(), dict[str, str]()
        for name, _, _ in rows:
            if (other := first.setdefault(name_key(name, case_sensitive), name)) != name:
                cause = f"{other!r} and {name!r} are one player in this store."
                raise InputError(cause, "starting skills", "Keep one row for each player.")
        schema = {"player": pl.String, "mean": pl.Float64, "sd": pl.Float64}
        db.run("edits.clear_starting_skills", pool=pool)
        db.append("_ogive.starting_skills", pl.DataFrame(rows, schema, orient="row"), pool=pool)
        _add_aliases(db, pool, [name for name, _, _ in rows])
        db.run("partitions.replan_from", pool=pool, time_key=EARLIEST)

    def _pool(self, db: Database) -> int:
        """Until a store has games, nothing says that the name of a pool is misspelt."""
        pools = _pools(db)
        if not pools or (self.pool is not None and not db.value("sources.next_game")):
            name = DEFAULT_POOL if self.pool is None else name_of(self.pool, Setting("pool"))
            return pool_codes(db, [name])[name]
        if self.pool is not None:
            return _pool_code(db, self.pool)
        return _one_pool(db, [(code,) for code in pools.values()], "starting skills")


def _add_aliases(db: Database, pool: int, names: list[str]) -> None:
    pools = pl.Series([pool] * len(names), dtype=pl.Int32)
    Codes(db, "alias").encode(pools, pl.Series(names, dtype=pl.String))


def _pools(db: Database) -> dict[str, int]:
    return dict(db.rows("sources.pools"))


def _pool_code(db: Database, name: str) -> int:
    pools = _pools(db)
    return pools[one_of(name, pools, "pool")]


def _one_pool(db: Database, found: Sequence[Sequence[int]], place: str) -> int:
    names = {pool: name for name, pool in _pools(db).items()}
    require_one_pool([names[row[0]] for row in found], place)
    return found[0][0]


def _suggestion(name: str, names: Iterable[str]) -> str:
    close = get_close_matches(name, list(names), n=3)
    return f"Did you mean {' or '.join(map(repr, close))}?" if close else "Check the spelling."
