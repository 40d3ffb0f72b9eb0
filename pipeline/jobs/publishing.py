"""The stages that every job which changes a store goes through."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from ..options.settings import RunSettings
from ..records.summary import Summary
from ..records.time_keys import now
from ..runner import Runner
from ..store.draft import Draft, open_draft
from . import run_log

if TYPE_CHECKING:
    from ..ingest.log import Log


@contextmanager
def writing(store: Path, request: str, wait: float, runner: Runner) -> Iterator[Draft]:
    """Make this process the store's only writer, and give its private copy."""
    with ExitStack() as stack:

        def lock() -> Draft:
            return stack.enter_context(open_draft(store, request, wait, runner.observer.note))

        yield runner.stage("lock", lock, repeatable=True)


@dataclass
class Job:
    """A command that changes a store."""

    command: str
    settings: RunSettings
    runner: Runner
    dry_run: bool = False
    started_at: datetime = field(default_factory=now)

    def writing(self, store: Path, *arguments: object) -> AbstractContextManager[Draft]:
        """Take the store's draft. Only a job with the same arguments carries on from another's."""
        settings = replace(self.settings, wait=0, settle=0)
        request = ascii((self.command, settings, self.dry_run, *arguments))
        return writing(store, request, self.settings.wait, self.runner)

    def carry_out(
        self, draft: Draft, stage: str, change: Callable[["Log"], Summary | None]
    ) -> Summary:
        """Change the draft's log, then partition, fit and rate what that touches, and publish.
        A change that gives None has found nothing to do."""
        from ..history.partitions import replan
        from ..ingest.deduplicate import Effect, deduplicate
        from ..ingest.log import Log
        from ..rating.fit import choose_parameters
        from . import consequences

        db, runner, settings = draft.db, self.runner, self.settings

        def change_log() -> tuple[Summary, Effect] | None:
            if (summary := change(log := Log(db))) is None:
                return None
            effect = deduplicate(log, runner.observer)
            for name, games in effect._asdict().items():
                setattr(summary, name, len(games))
            return summary, effect

        if (changed := runner.stage(stage, change_log)) is None:
            return Summary(games=db.value("runs.games"), fixtures=db.value("fixtures.count"))
        summary, effect = changed
        from ..fixtures.stage import renew_fixtures
        from ..rating.stage import rate_pools

        run_log.open_run(db, self.command, self.started_at, summary, draft.resumed)
        if not self.dry_run:
            draft.mark_resumable()
        edited = any((summary.corrected, summary.withdrawn, summary.voided, summary.restored))
        summary.replayed_from = runner.stage("partition", lambda: replan(db, settings, edited))
        refit, scratch = self.command == "fit", draft.scratch
        runner.stage("fit", lambda: choose_parameters(db, settings, runner, scratch, refit=refit))
        runner.stage("rate", lambda: rate_pools(db, scratch, runner, summary))
        for (pool,) in db.rows("edits.empty_pools"):
            db.run("edits.drop_pool", pool=pool)
        summary.fixtures = renew_fixtures(db)
        summary.timings = runner.timings
        run_log.close_run(db, summary, runner.run_id)
        if self.dry_run or summary.replayed_from is not None:
            consequences.add_to(summary, draft, effect if self.dry_run else None)
        if self.dry_run:
            return replace(summary, run_id=None, dry_run=True)
        runner.stage("publish", draft.publish)
        return summary
