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
    watch: "pipeline.Watch",
) -> None:
    writer = pipeline.LiveWriter(
        store,
        sources,
        options,
        settings,
        Terminal(),
        every=every,
        watch=watch,
        on_published=print_summary,
    )
    on_stop_signal(writer.stop)
    tell(f"Following {', '.join(map(pipeline.shown_name, sources))} into {store}. Ctrl-C stops.")
    with watch.running("run --follow", sources):
        writer.run(strict=True)


def on_stop_signal(stop: Callable[[], None]) -> None:
    """Call `stop` on Ctrl-C or SIGTERM. A second signal ends the process at once, which harms no
    store. A signal that the process was started to ignore stays ignored."""
    stops = (signal.SIGINT, signal.SIGTERM)
    heeded = [number for number in stops if signal.getsignal(number) != signal.SIG_IGN]

    def handle(*_: object) -> None:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=stop).start()  # the interrupted code may hold a lock that it needs

    for number in heeded:
        signal.signal(number, handle)
