"""What the command line does while the engine is compiled on its first use."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress

from .terminal import Terminal


class Compiling(logging.Handler):
    """Hears the engine's log. Shows the progress, and has another core compile the rest."""

    def __init__(self) -> None:
        super().__init__()
        self._terminal, self._bar = Terminal(), ExitStack()
        self._report: Callable[[float], None] | None = None
        self._beside: subprocess.Popen[bytes] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        share = getattr(record, "share", None)
        if share is None:
            self._terminal.note(record.getMessage())
            self._start_on_the_others()
        elif share < 1:
            self._report = self._report or self._bar.enter_context(
                self._terminal.progress("Compiling")
            )
            with suppress(OSError):
                self._report(share)
        else:
            self._bar.close()
            self._report = None

    def close(self) -> None:
        """Is called at exit. What is not compiled by then is left to the command that needs it."""
        if self._beside:
            self._beside.kill()
            self._beside.communicate()
            self._beside = None
        super().close()

    def _start_on_the_others(self) -> None:
        if self._beside or (os.cpu_count() or 1) < 2:
            return
        with suppress(OSError):
            self._beside = subprocess.Popen(
                [sys.executable, "-P", "-m", "cdn_engine.precompile", "--beside"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
