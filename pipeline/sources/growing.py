"""Lets a live writer read a log that is never finished: its whole lines so far."""

import shutil
import tempfile
from pathlib import Path

from ..options.read_options import ReadOptions
from ..store.holders import writers
from .files import FileSource

_LINE_FORMATS = (".csv", ".tsv", ".tab", ".psv", ".jsonl", ".ndjson", ".log", ".txt")
_LONGEST_LINE = 1 << 20


def whole_lines(file: FileSource, cursor: str | None, scratch: Path) -> FileSource | None:
    """Copy a file that is being written up to its last line break, or give None unless it is only
    being added to: a new one by a writer in append mode, and a known one after what was read."""
    path = Path(file.path or "")
    if path.suffix.lower() not in _LINE_FORMATS or writers([path], appending=False):
        return None
    if cursor is None and not writers([path]):
        return None
    folders = [part for part in path.absolute().parent.parts if "=" in part]
    copy = Path(tempfile.mkdtemp(dir=scratch), *folders, path.name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    with shutil.copyfile(path, copy).open("r+b") as text:
        start = text.seek(max(copy.stat().st_size - _LONGEST_LINE, 0))
        if not (end := text.read().rfind(b"\n") + 1):
            return None
        text.truncate(start + end)
    lines = FileSource(file.name, file.shown, copy, asked_for=False)
    lines.fingerprint(ReadOptions(), cursor)
    return lines if cursor is None or lines.has_only_grown else None
