"""Turns files, folders, patterns, addresses and standard input into files that are ready."""

import glob
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from ..errors import InputError, TransientError
from ..options.read_options import SUFFIXES
from ..records.names import natural_key
from ..runner import Observer
from ..store.holders import writers

STDIN = "-"
_PATIENCE = 5.0  # seconds for which a file that was asked for by name may go on being written


class Source(NamedTuple):
    """Something to read games from."""

    name: str  # how the store knows it
    shown: str  # how messages name it
    path: Path | None  # None for a table in memory
    stamp: str | None = None  # changes whenever the file does; None for a copy of ours
    asked_for: bool = True  # by name, rather than found in a folder
    anonymous: bool = False  # a later source of this name is another one, not a new version
    table: Any = None


def locate(arguments: Sequence[Any], scratch: Path) -> list[Source]:
    """The sources that the arguments stand for, each once, and a folder's in order of name."""
    found: dict[str, Source] = {}
    for number, argument in enumerate(arguments):
        if not isinstance(argument, str | os.PathLike):
            found[f"{number}"] = Source("<table>", "table", None, anonymous=True, table=argument)
            continue
        for source in _expand(os.fspath(argument), scratch):
            if source.asked_for or source.name not in found:
                found[source.name] = source
    return list(found.values())


def is_address(argument: str) -> bool:
    return argument.lower().startswith(("http://", "https://"))


def require_present(argument: str) -> None:
    """Refuse a plain name that names nothing. A pattern may match nothing yet."""
    plain = not (argument == STDIN or is_address(argument) or set(argument) & set("*?["))
    if plain and not os.path.exists(os.path.expanduser(argument)):  # noqa: PTH110, PTH111
        raise InputError("there is no such file or folder.", argument or '""', "Check the name.")


def stamp_of(path: Path) -> str | None:
    try:
        stat = path.stat()
    except OSError:
        return None
    return f"{stat.st_ino}:{stat.st_size}:{stat.st_mtime_ns}:{stat.st_ctime_ns}"


def inode(stamp: str) -> str:
    return stamp.partition(":")[0]


def is_fresh(source: Source, settle: float) -> bool:
    """Whether `finished` would wait for it."""
    return bool(source.path and source.stamp and _unsettled_for(source.path, settle))


def finished(sources: Sequence[Source], settle: float, observer: Observer) -> list[Source]:
    """The sources that nobody is still writing. The others are left for a later run."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        files = [source.path for source in sources if source.path and source.stamp]
        time.sleep(max((_unsettled_for(path, settle) for path in files), default=0.0))
        busy = {path: f"{who} is still writing it." for path, who in writers(files).items()}
        for source in sources:
            if source.path and source.stamp and stamp_of(source.path) != source.stamp:
                busy.setdefault(source.path, "it is still being written.")
        awaited = [source for source in sources if source.asked_for and source.path in busy]
        if not awaited or time.monotonic() > deadline:
            break
        sources = [s._replace(stamp=stamp_of(s.path)) if s.path and s.stamp else s for s in sources]
        time.sleep(0.1)
    for source in sources:
        if source.path is not None and source.path in busy:
            if source.asked_for:
                raise TransientError(busy[source.path], source.shown, "Run again when it is done.")
            observer.note(f"{source.shown}: {busy[source.path]} It is left for the next run.")
    return [source for source in sources if source.path not in busy]


def _unsettled_for(path: Path, settle: float) -> float:
    try:
        return min(max(path.stat().st_mtime + settle - time.time(), 0.0), settle)
    except OSError:
        return 0.0


def _expand(argument: str, scratch: Path) -> list[Source]:
    if argument == STDIN:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped in.", "standard input", "Pipe a file, or name one.")
        return [_spool(sys.stdin.buffer, "standard input", scratch)]
    if is_address(argument):
        return [_fetch(argument, scratch)]
    path = Path(os.path.expanduser(argument))  # noqa: PTH111
    if argument and os.path.isdir(path):  # noqa: PTH112
        return _files_in(path)
    if os.path.isfile(path):  # noqa: PTH113
        return [_file(path, asked_for=True)]
    if argument and os.path.exists(path):  # noqa: PTH110
        with path.open("rb") as pipe:
            return [_spool(pipe, argument, scratch)]
    require_present(argument)
    matches = sorted(glob.glob(str(path), recursive=True), key=natural_key)  # noqa: PTH207
    return [
        source
        for match in map(Path, matches)
        for source in (_files_in(match) if match.is_dir() else [_file(match, asked_for=False)])
        if source.stamp
    ]


def _files_in(folder: Path) -> list[Source]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.strerror}.", error.filename, "Let this user read the folder.")

    paths = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not _is_hidden(name) and name[-5:] != ".work"]
        paths += [Path(parent, name) for name in names if not _is_hidden(name)]
    wanted = [path for path in paths if path.suffix.lower() in SUFFIXES and path.is_file()]
    return [_file(path, False) for path in sorted(wanted, key=lambda path: natural_key(str(path)))]


def _is_hidden(name: str) -> bool:
    """Spreadsheets, editors and copying tools keep their own files under such names."""
    return name.startswith((".", "~$"))


def _file(path: Path, asked_for: bool) -> Source:
    name, shown = (os.fsencode(p).decode(errors="backslashreplace") for p in (path.resolve(), path))
    return Source(name, shown, path, stamp_of(path), asked_for)


def _spool(stream: Any, shown: str, scratch: Path) -> Source:
    path = Path(tempfile.mkdtemp(dir=scratch), "stdin")
    with path.open("wb") as file:
        shutil.copyfileobj(stream, file)
    return Source("<stdin>", shown, path, anonymous=True)


def _fetch(address: str, scratch: Path) -> Source:
    from hashlib import sha256

    from .http import download

    path = download(address, Path(tempfile.mkdtemp(dir=scratch)))
    parts = urlsplit(address)
    shown = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
    # A query may tell two sources apart, but may also hold a token, which must not be stored.
    query = f"?{sha256(parts.query.encode()).hexdigest()[:8]}" if parts.query else ""
    return Source(shown + query, shown, path)
