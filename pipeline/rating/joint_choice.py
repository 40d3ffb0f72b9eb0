"""Whether a store's `cdn` may keep joint skills. The store remembers what the user has said, and
which pools an earlier release rated: their ratings go on as before until `ogive fit`."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from cdn_engine.rating.registry import DEFAULT_MODEL

from ..options.settings import RunSettings
from ..runner import Observer
from ..store.database import Database
from .pool_models import PoolModel


class JointChoice(NamedTuple):
    wanted: bool | None  # None leaves it to the parameters
    upgraded: frozenset[int]  # pools
    just_upgraded: bool

    @classmethod
    def load(
        cls, db: Database, settings: RunSettings, pool_models: Iterable[PoolModel], *, refit: bool
    ) -> Self:
        """Combine what the store remembers with this run's settings, and remember the result."""
        stored = db.settings()
        wanted = stored.get("joint") if settings.joint is None else settings.joint
        former = {m.pool for m in pool_models if m.model == DEFAULT_MODEL and m.revision == 1}
        upgraded = former | set(stored.get("upgraded_pools", ()))
        if refit and DEFAULT_MODEL in (settings.model or [DEFAULT_MODEL]):
            upgraded = set()
        db.set_setting("joint", wanted)
        db.set_setting("upgraded_pools", sorted(upgraded))
        return cls(wanted, frozenset(upgraded), bool(former))

    def applied_to(self, model: str, pool: int, params: Mapping[str, float]) -> dict[str, float]:
        """Return a model's parameters with this choice made."""
        chosen = dict(params)
        if model == DEFAULT_MODEL and self.wanted is not None:
            chosen["joint"] = float(self.wanted)
        if model == DEFAULT_MODEL and pool in self.upgraded:
            chosen["joint_size"] = 0.0
        return chosen

    def reverses(self, pool_model: PoolModel) -> bool:
        """Whether this choice turns joint skills on where they were off, or off where in use."""
        params = pool_model.choice.params
        if self.wanted is None or "joint" not in params or pool_model.pool in self.upgraded:
            return False
        return (
            not params["joint"] if self.wanted else bool(params["joint"] and params["joint_size"])
        )

    def explain(self, observer: Observer) -> None:
        if self.upgraded and self.wanted is not False:
            tell = observer.warn if self.just_upgraded else observer.note
            tell(
                "An earlier release made this store, so its skills stay independent. `ogive fit` "
                "gives it joint skills, which compare groups that seldom meet much better; "
                "`--no-joint` keeps it as it is."
            )
