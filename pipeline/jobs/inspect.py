"""Reads sources as a run would, and stores nothing."""

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..options.read_options import ReadOptions
from ..parsing.preview import Preview, preview
from ..records.game_table import Reading
from ..sources.locate import locate
from ..sources.source import Source
from ..sources.stream import Stream


def inspect_sources(arguments: Sequence[str], options: ReadOptions, top: int) -> list[Preview]:
    """Say how each source is read, with its first `top` games and rejects."""
    previews = []
    with tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        for source in locate(arguments, Path(folder), options):
            try:
                previews.append(
                    preview(partial(_whole, source, Path(folder)), options, source.shown, top)
                )
            finally:
                if isinstance(source, Stream):
                    source.close()
    return previews


def _whole(source: Source, scratch: Path, options: ReadOptions) -> Reading:
    return source.read(options, scratch, None).reading
