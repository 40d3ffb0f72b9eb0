"""Compressed files, unpacked within the limits."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ...errors import InputError
from .. import limits
from ..quoting import listed
from ..scratch import Scratch
from .damage import library_errors
from .unread import refuse_unread_package

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PACKINGS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", _ZIP: "zip"}
_LAYERS = 3


def is_workbook(path: Path) -> bool:
    """Whether an unpacked file is a workbook: any other zip file has been opened by then."""
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def unpacked(path: Path, scratch: Scratch) -> Path:
    """The file itself, or what it holds if it is compressed."""
    size = path.stat().st_size
    for _ in range(_LAYERS + 1):
        packing = _packing(path)
        if packing is None:
            return path
        target = scratch.new_file()
        with _opened(path, packing) as packed:
            if packed is None:
                return path
            with target.open("wb") as file:
                while block := _read(packed):
                    file.write(block)
                    limits.check_unpacked(file.tell(), size)
        path = target
    raise InputError(f"it is compressed more than the limit of {_LAYERS} times over.")


def _packing(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(10)
    if start[:3] == b"BZh" and start[4:] == b"1AY&SY":
        return "bz2"
    return next((name for mark, name in _PACKINGS.items() if start.startswith(mark)), None)


def _read(packed: IO[bytes]) -> bytes:
    with library_errors():
        return packed.read(limits.MB)


@contextmanager
def _opened(path: Path, packing: str) -> Iterator[Any]:
    import importlib
    import zipfile

    if packing != "zip":
        with importlib.import_module(packing).open(path) as file:
            yield file
        return
    with library_errors():
        archive = zipfile.ZipFile(path)
        names = [name for name in archive.namelist() if not name.endswith("/")]
        names = [name for name in names if not name.startswith(("__MACOSX/", "."))]
        member = archive.open(names[0]) if len(names) == 1 else None
    with archive:
        refuse_unread_package(names)
        if member is None and not {"[Content_Types].xml", "mimetype"} & set(names):
            raise InputError(
                f"the archive holds {len(names)} files: {listed(names, 5)}.",
                fix="Unpack it, and pass the folder or one file.",
            )
        yield member
