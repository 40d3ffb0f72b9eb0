"""What ingest asks of any source of games."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

from ..options.read_options import ReadOptions

if TYPE_CHECKING:
    from ..records.game_table import Reading


class Delivery(NamedTuple):
    """A source's games: all of them or, if it `continues`, those after the cursor."""

    reading: "Reading"
    continues: bool = False
    cursor: Callable[[], str | None] = lambda: None  # for the next time, once the games are read
    withdrawn: Collection[str] = ()  # the ids of games that a `Stream` takes back
    may_be_cut: bool = False  # nothing shows that its end is the source's


@runtime_checkable
class Source(Protocol):
    """Something to read games from. Its cursor is published with its games."""

    name: str  # how the store knows it
    shown: str  # how messages name it
    path: Path | None  # where its bytes are, if it has any
    stamp: str | None  # changes whenever its content does; None if only reading can tell
    modified: float  # when, if that is known, and otherwise NaN
    asked_for: bool  # by name, rather than found in a folder
    anonymous: bool  # a later source of this name is another one, and not a new version

    def fingerprint(self, options: ReadOptions, cursor: str | None) -> str:
        """Give a hash of its content. This is called before `read`, with the same cursor."""

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        """Give its games, from the cursor on if it can."""
