"""What a run is asked to take in, and how."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..options.read_options import ReadOptions
from ..options.settings import OnChange
from ..sources.source import Source


class Request(NamedTuple):
    store: Path  # as the user named it, for the commands that warnings suggest
    sources: Sequence[Source]  # changed or not
    options: ReadOptions
    on_change: OnChange = "auto"
    replaces: str | None = None
    new_context: Collection[str] = ()  # the columns that the store has not been given before
