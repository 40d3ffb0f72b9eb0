"""The live writer on the command line."""

import signal
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import pipeline
from pipeline import ReadOptions, RunSettings

from .output import print_summary
from .terminal import Terminal, tell


def follow_until_stopped(
    store: Path,
    sources: Sequence[str],
    options: ReadOptions,
    settings: RunSettings,
    every: float | None,
) -> None:
    writer = pipeline.LiveWriter(
        store, sources, options, settings, Terminal(), every=every, on_published=print_summary
    )
    on_stop_signal(writer.stop)
    tell(f"Following {', '.join(map(pipeline.shown_name, sources))} into {store}. Ctrl-C stops.")
    writer.run(strict=True)


def on_stop_signal(stop: Callable[[], None]) -> None:
    """Call `stop` on Ctrl-C, SIGTERM or a closed terminal. A second signal ends the process at
    once, which harms no store. What `nohup` has made the process ignore stays ignored."""
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    heeded = [number for number in stops if signal.getsignal(number) != signal.SIG_IGN]

    def handle(*_: object) -> None:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=stop).start()  # the interrupted code may hold a lock that it needs

    for number in heeded:
        signal.signal(number, handle)
