"""Turns files, folders, patterns, addresses and standard input into sources."""

import glob
import math
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..options.read_options import SUFFIXES, ReadOptions
from ..options.settings import OnChange
from ..records.names import natural_key
from .addresses import database_name, is_address, kind_of, name_in_store, shown
from .files import FileSource, stamp_of
from .memory import TableSource
from .source import Source

STDIN = "-"


def locate(
    arguments: Sequence[Any],
    scratch: Path,
    options: ReadOptions | None = None,
    on_change: OnChange = "auto",
) -> list[Source]:
    """Give the sources that the arguments stand for, each once, and a folder's by name."""
    found: dict[str, Source] = {}
    for number, argument in enumerate(arguments):
        if isinstance(argument, Source):
            found[f"{number}" if argument.anonymous else argument.name] = argument
            continue
        if not isinstance(argument, str | os.PathLike):
            found[f"{number}"] = TableSource(argument)
            continue
        text = os.fspath(argument)
        stream = _stream(text, options or ReadOptions(), sync=on_change == "sync")
        for source in [stream] if stream else _expand(text, scratch):
            if source.asked_for or source.name not in found:
                found[source.name] = source
    return list(found.values())


def shown_name(argument: Any) -> str:
    """Name an argument in a message, with no password or token."""
    if isinstance(argument, str | os.PathLike):
        return shown(os.fspath(argument))
    return argument.shown if isinstance(argument, Source) else "table"


def name_prefix(argument: Any) -> str:
    """Give the start of the names under which a store knows what is read from an argument."""
    if not isinstance(argument, str | os.PathLike):
        return argument.name if isinstance(argument, Source) else "<table>"
    text = os.path.expanduser(argument)  # noqa: PTH111
    if is_address(text):
        return database_name(text) if kind_of(text) == "postgresql" else shown(text).split("*")[0]
    if os.path.exists(text):  # noqa: PTH110
        return name_in_store(text) + "/" * Path(text).is_dir()
    return name_in_store(re.split(r"[*?[]", text)[0])


def require_present(argument: str) -> None:
    """Refuse a plain name that names nothing. A pattern may match nothing yet."""
    if "://" in argument and not is_address(argument) and not os.path.exists(argument):  # noqa: PTH110
        fix = "Addresses start with http://, https://, postgresql://, s3:// or kafka://."
        raise InputError("Ogive cannot read from this kind of address.", shown(argument), fix)
    plain = not (argument == STDIN or is_address(argument) or set(argument) & set("*?["))
    if plain and not os.path.exists(os.path.expanduser(argument)):  # noqa: PTH110, PTH111
        raise InputError("there is no such file or folder.", argument or '""', "Check the name.")


def _stream(argument: str, options: ReadOptions, *, sync: bool) -> Source | None:
    """Give the topic or the table that an argument names, if it names one."""
    if kind_of(argument) == "kafka":
        from .kafka.source import KafkaSource

        return KafkaSource(argument, sync=sync)
    if kind_of(argument) != "postgresql" and not (options.query or options.cursor):
        return None
    from .database.postgres import Postgres
    from .database.source import DatabaseSource
    from .database.sqlite import Sqlite, is_sqlite

    place, path = shown(argument), Path(os.path.expanduser(argument))  # noqa: PTH111
    if kind_of(argument) == "postgresql":
        client: Postgres | Sqlite = Postgres(argument)
        return DatabaseSource(client, database_name(argument), place, options, sync=sync)
    if path.is_file() and is_sqlite(path):
        return DatabaseSource(
            Sqlite(path, place), name_in_store(str(path)), place, options, sync=sync
        )
    return None


def _expand(argument: str, scratch: Path) -> list[Source]:
    if argument == STDIN:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped in.", "standard input", "Pipe a file, or name one.")
        return [_spool(sys.stdin.buffer, "standard input", scratch)]
    if kind_of(argument) == "s3":
        from .s3 import objects_at

        return objects_at(argument)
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
    """Tell the names under which spreadsheets, editors and copying tools keep their own files."""
    return name.startswith((".", "~$"))


def _file(path: Path, asked_for: bool) -> Source:
    try:
        modified = path.stat().st_mtime
    except OSError:
        modified = math.nan
    shown = os.fsencode(path).decode(errors="backslashreplace")
    return FileSource(name_in_store(str(path)), shown, path, stamp_of(path), modified, asked_for)


def _spool(stream: Any, shown: str, scratch: Path) -> Source:
    path = Path(tempfile.mkdtemp(dir=scratch), "stdin")
    with path.open("wb") as file:
        shutil.copyfileobj(stream, file)
    return FileSource("<stdin>", shown, path, anonymous=True)


def _fetch(address: str, scratch: Path) -> Source:
    from .http import download

    path, encoding, may_be_cut = download(address, Path(tempfile.mkdtemp(dir=scratch)))
    name = name_in_store(address)
    return FileSource(name, shown(address), path, encoding=encoding, may_be_cut=may_be_cut)
