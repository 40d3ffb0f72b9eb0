"""What the handlers of the API and of the site share."""

import asyncio
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pipeline import Observer, Service, View, report_beside

from .access import Access
from .guard import Workers
from .metrics import Metrics
from .settings import WebSettings

T = TypeVar("T")


class Backing:
    def __init__(
        self,
        service: Service,
        settings: WebSettings,
        token: str,
        report: Path | None,
        observer: Observer,
    ) -> None:
        self.service, self.settings, self.observer = service, settings, observer
        self.report = (report or report_beside(service.store)).absolute()
        self._report_is_named = report is not None
        self.access, self.metrics = Access(token, service.secret, settings), Metrics(service)
        # Posts take turns in any case, and a void must not keep them waiting for its replay.
        self.posts, self.edits, self.reads = Workers(2), Workers(1), Workers(3)

    def has_report(self, view: View) -> bool:
        """A report that only lies beside the store must be this store's."""
        if self._report_is_named:
            return self.report.is_file()
        return view.publication.owns(self.report)

    async def await_store(self, *, exact: bool = False) -> None:
        """Give the games that have been posted so far their moment to be published."""
        since = time.time()
        while self.service.is_worth_waiting(since, exact=exact):
            await asyncio.sleep(0.02)

    async def read(self, ask: Callable[[View], T], *, exact: bool = False) -> T:
        await self.await_store(exact=exact)
        return await self.reads.run(lambda: ask(self.service.view()))
