"""The demo's files."""

from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from pathlib import Path

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..options.settings import DEFAULT_WAIT
from ..report.simulated import SUFFIX, is_simulated
from ..runner import Runner
from ..sources.demo_league import CONTEXT, DIVISIONS, demo_league
from ..store.reading import read_store, wal_of
from ..store.whole_files import replacing
from .publishing import writing


@dataclass(frozen=True)
class Demo:
    """A store of simulated games, and the files beside it that are named after it."""

    store: Path
    options = ReadOptions(context=(CONTEXT,))
    divisions = DIVISIONS

    @property
    def games(self) -> Path:
        return self.store.with_suffix(SUFFIX)

    @property
    def report(self) -> Path:
        return self.store.with_suffix(".html")

    @property
    def site(self) -> Path:
        return self.store.with_name(f"{self.store.stem}-site")

    def prepare(self, today: date, runner: Runner) -> None:
        """Write the league as of `today`. The store of a demo with other games or dates is removed,
        since its parameters may have been fitted on games that would now be held out."""
        league = demo_league(today).write_csv().encode()
        with writing(self.store, "demo", DEFAULT_WAIT, runner) as draft:
            if draft.has_store and self._is_stale(sha256(league).hexdigest()):
                runner.observer.note(f"Replacing {self.store}, the store of an earlier demo.")
                wal_of(self.store).unlink(missing_ok=True)
                self.store.unlink()
            with replacing(self.games) as file:
                file.write_bytes(league)

    def _is_stale(self, fingerprint: str) -> bool:
        """Tell whether the store is that of another demo. Any other store is refused."""
        with read_store(self.store) as db:
            sources = dict(db.rows("report.sources"))
        if fingerprint in sources.values():
            return False
        others = [name for name in sources if not is_simulated(name, sources[name])]
        if others or not sources:
            why = f"it has games from {others[0]}" if others else "no demo has made it"
            cause = f"the demo would replace it, but {why}."
            raise InputError(cause, str(self.store), "Name a new file with --db.")
        return True
