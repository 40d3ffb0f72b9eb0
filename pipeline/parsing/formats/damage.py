"""Makes a library's failure to take a file apart a plain refusal."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError, OgiveError
from ..quoting import quoted


@contextmanager
def library_errors() -> Iterator[None]:
    """Around a call that decodes a binary format, and nothing else."""
    try:
        yield
    except (OgiveError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # their errors share no base, and a Rust panic is no Exception
        reason = quoted(str(error).partition("\n")[0] or type(error).__name__, 160)[1:-1]
        cause = f"it is damaged or cut short ({reason})."
        raise InputError(cause, fix="Save or copy it again.") from None
