"""Joins two names of one player. That outlasts later runs."""

from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError
from ..history.pool_names import PoolNames, merge_targets
from ..ingest.log import Log
from ..queries.arguments import name_of
from ..records.names import clean_name, name_key
from ..records.time_keys import now
from ..runner import Observer
from ..store.database import Database
from .finding import add_aliases, find_player


@dataclass(frozen=True)
class Merge:
    """Give the games of the name `old` to the name `new` or, with `undo`, take them back."""

    old: str
    new: str | None = None
    pool: str | None = None
    undo: bool = False
    observer: Observer = field(default_factory=Observer, repr=False)

    def __call__(self, log: Log) -> None:
        db = log.db
        case_sensitive = db.is_case_sensitive()
        old = name_key(name_of(self.old, "OLD"), case_sensitive)
        pool, pool_names, _ = find_player(db, self.old, self.pool)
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
        first = db.value("edits.first_played", pool=pool, aliases=moved, whole=whole)
        db.run("partitions.replan_from", pool=pool, time_key=first, rerate=first is not None)
        db.run("pool_models.mark_skills_stale", pool=pool)  # a name's capitals may have changed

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
        add_aliases(db, pool, [name])
        db.run("edits.merge", pool=pool, old=clean_name(self.old), new=name, now=now())
        return True
