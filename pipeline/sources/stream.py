"""A source that has no bytes to hash, and is asked instead what has changed since its cursor."""

import math
from abc import ABC, abstractmethod
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..errors import InputError
from ..options.read_options import ReadOptions
from .source import Delivery


class Stream(ABC):
    """A `Source` such as a table or a topic. Its games have ids, and in a delivery that `continues`
    each takes the place of the stream's earlier game with that id."""

    name: str
    shown: str
    path: Path | None = None
    stamp: str | None = None
    modified = math.nan
    asked_for = True
    anonymous = False

    is_followed = False  # by a live writer, which comes back at once for what a delivery leaves
    is_behind = False  # the last delivery left some games for the next

    @abstractmethod
    def has_news(self, cursor: str | None) -> bool:
        """Tell, as cheaply as possible, whether `read` might give anything."""

    @abstractmethod
    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        """Give the games that are new or have changed since the cursor, or all if there is none.
        Raises `NoGamesError` if there is nothing to give."""

    def close(self) -> None:  # noqa: B027
        """Give up any connection. The next call makes a new one."""

    def fingerprint(self, options: ReadOptions, cursor: str | None) -> str:
        return self.fingerprint_at("past its cursor" if self.has_news(cursor) else cursor)

    def fingerprint_at(self, cursor: str | None) -> str:
        """Give the fingerprint of the stream while it has nothing after this cursor."""
        return sha256(ascii((self.name, cursor)).encode()).hexdigest()


def driver(module: str, extra: str, place: str) -> ModuleType:
    """Import a source's driver, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        fix = f'Install Ogive with its extra: pip install ".[{extra}]"'
        raise InputError(f"its driver, {module}, is not installed.", place, fix) from error
