"""`ogive web`."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

import pipeline
from ogive.web.settings import WebSettings
from pipeline import DEFAULT_STORE, AlertSettings, InputError, OgiveError, ReadOptions, RunSettings

from .config import has_configured_sources, sources_or_configured
from .following import on_stop_signal
from .options import Alerts, Db, Rating, Reading, Sources
from .output import print_lines
from .terminal import Terminal

if TYPE_CHECKING:
    from ..web.server import Serving

Web = Annotated[WebSettings, Parameter(name="*", group="Web")]


def web(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    report: Annotated[
        Path | None, Parameter(help="The report to show. By default report.html, beside the store.")
    ] = None,
    web: Web = WebSettings(),
    alerts: Alerts = AlertSettings(),
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Serve the league site and the API until stopped. The store need not exist.

    Any sources are followed, as by `ogive run --follow`. Writing needs the token, which is
    OGIVE_TOKEN or else is made up and printed.
    """
    if source and web.read_only:
        raise InputError("it cannot be used with sources.", "--read-only", "Leave one of them out.")
    follows = source or (has_configured_sources() and not web.read_only)
    sources = sources_or_configured(source) if follows else []
    stopping, watch = threading.Event(), pipeline.Watch(db, alerts, Terminal())
    on_stop_signal(stopping.set)
    with ExitStack() as stack:
        served = stack.enter_context(
            web_service(db, web, report, sources, options, settings, watch)
        )
        if not web.read_only:
            stack.enter_context(watch.running("web", sources))
        while not stopping.wait(1):
            if not served.thread.is_alive():
                raise OgiveError("The web server has stopped.")


@contextmanager
def web_service(
    store: Path,
    web: WebSettings,
    report: Path | None,
    sources: Sequence[str],
    options: ReadOptions,
    settings: RunSettings,
    watch: "pipeline.Watch",
) -> Iterator["Serving"]:
    """Serve for as long as the block lasts, and say where."""
    from ..web.server import TOKEN_VARIABLE, serving

    # A request waits for the writer's thread each time that it needs the interpreter again.
    sys.setswitchinterval(0.0005)
    observer = Terminal()
    service = pipeline.Service(
        store, sources, options, settings, observer, read_only=web.read_only, watch=watch
    )
    with serving(service, web, report, observer) as served:
        lines = [f"Serving {store} at {served.address}{f' for {web.url}' if web.url else ''}"]
        if served.made_up_token:
            lines.append(f"Token: {served.made_up_token}  (set {TOKEN_VARIABLE} to keep one)")
        print_lines(lines)
        yield served
