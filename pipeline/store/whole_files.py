"""Writes a file so that nobody sees half of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a hidden file to write, which takes the place of `path` if all goes well."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a pipe or a device must stay what it is
        return
    target = path.resolve()
    partial = target.parent / f".{target.name}.{os.getpid()}.part"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(target)
    except OSError as error:
        cause = f"it cannot be written: {error.strerror or error}."
        raise InputError(
            cause, str(path), "Name a file in a folder that you can write to."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()
