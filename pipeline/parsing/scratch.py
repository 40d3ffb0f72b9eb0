"""Temporary files that last as long as a reading does."""

import shutil
import tempfile
import weakref
from itertools import count
from pathlib import Path


class Scratch:
    """A folder that is made on first use, and removed when nothing refers to it any more."""

    def __init__(self, parent: Path | None) -> None:
        self._parent = parent
        self._folder: Path | None = None
        self._numbers = count()

    def new_file(self) -> Path:
        """Say where one more temporary file may be written."""
        if self._folder is None:
            if self._parent is not None:
                self._parent.mkdir(parents=True, exist_ok=True)
            self._folder = Path(tempfile.mkdtemp(prefix="ogive-read-", dir=self._parent))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        return self._folder / f"file-{next(self._numbers)}"
