"""Fetches a source from an http(s) address."""

import codecs
import gzip
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

from ..errors import InputError, TransientError
from ..parsing import limits
from .addresses import parts_of, shown, without_secrets

if TYPE_CHECKING:
    import httpx

TIMEOUT_SECONDS = 30.0
DEADLINE_SECONDS = 3600.0
PAUSES_SECONDS = (0.5, 2.0)
LONGEST_PAUSE_SECONDS = 120.0  # a server that asks for more is left for a later run
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}


class Download(NamedTuple):
    path: Path
    encoding: str | None  # that the server declared, if the text needs it
    may_be_cut: bool  # the reply just stopped, which a lost connection would look like


def download(url: str, folder: Path) -> Download:
    """Save what is at `url` in `folder`, under the last part of its path.

    Raises `TransientError` if every try met a fault that may pass, and otherwise `InputError`.
    """
    last = unquote(parts_of(shown(url)).path).rpartition("/")[2].replace("…", "download")
    name = "".join(c for c in last if c.isalnum() or c in "._- ")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / (name[-60:].strip(". ") or "download")
    for pause in PAUSES_SECONDS:
        try:
            return _fetch(url, target)
        except TransientError as error:
            if error.retry_after > LONGEST_PAUSE_SECONDS:
                raise
            time.sleep(max(pause, error.retry_after))
    return _fetch(url, target)


def _fetch(url: str, target: Path) -> Download:
    import httpx

    partial, place = target.with_name(target.name + ".part"), shown(url)
    deadline = time.monotonic() + DEADLINE_SECONDS
    try:
        # The body is saved as sent: if it is compressed, reading unpacks it within the limits.
        with _unlogged(), _client(place) as client, client.stream("GET", url) as response:
            _check_status(response, place)
            _check_size(int(response.headers.get("Content-Length", 0)), place)
            with partial.open("wb") as file:
                for block in response.iter_raw():
                    file.write(block)
                    _check_size(file.tell(), place)
                    if time.monotonic() > deadline:
                        raise InputError("the download took too long.", place, "Fetch it by hand.")
        framing = {"content-length", "transfer-encoding", "content-encoding"}
        encoding = _encoding(response.charset_encoding, partial)
        return Download(partial.replace(target), encoding, framing.isdisjoint(response.headers))
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects, UnicodeError) as e:
        cause = f"the address cannot be fetched ({without_secrets(str(e), url)})."
        raise InputError(cause, place, "Check it.") from None
    except httpx.HTTPError as error:
        said = without_secrets(str(error), url)
        cause = "timed out" if isinstance(error, httpx.TimeoutException) else f"failed ({said})"
        raise TransientError(f"the download {cause}.", place, "Try again later.") from None
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _unlogged() -> Iterator[None]:
    """Keep httpx from writing the whole address to the log of a program that calls Ogive."""
    log, thread = logging.getLogger("httpx"), threading.get_ident()
    log.addFilter(of_others := lambda record: record.thread != thread)
    try:
        yield
    finally:
        log.removeFilter(of_others)


def _client(place: str) -> "httpx.Client":
    import httpx

    try:
        headers = {"Accept-Encoding": "gzip"}
        return httpx.Client(headers=headers, timeout=TIMEOUT_SECONDS, follow_redirects=True)
    except ImportError:
        fix = 'Install it: pip install "httpx[socks]"'
        raise InputError("a SOCKS proxy is set, and its driver is missing.", place, fix) from None
    except (ValueError, httpx.InvalidURL):  # whose words may hold the proxy's password
        fix = "Let ALL_PROXY, HTTP_PROXY and HTTPS_PROXY start with http://, https:// or socks5://."
        raise InputError("the proxy that is set cannot be used.", place, fix) from None


def _check_status(response: "httpx.Response", place: str) -> None:
    cause = f"the server answered {response.status_code} {response.reason_phrase}."
    if response.status_code in _PASSING_STATUSES:
        seconds = _seconds(response.headers.get("Retry-After", ""))
        fix = f"It asks for a pause of {seconds:.0f} s." if seconds else "Try again later."
        error = TransientError(cause, place, fix)
        error.retry_after = seconds
        raise error
    if response.status_code != 200:
        raise InputError(cause, place, "Check the address, and that it needs no login.")


def _seconds(retry_after: str) -> float:
    """Read a `Retry-After`, which is a number of seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after[:9])
    with suppress(ValueError, OverflowError):
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0.0)
    return 0.0


def _encoding(declared: str | None, path: Path) -> str | None:
    """Give the declared encoding, unless the text is plainly Unicode: many servers declare
    ISO-8859-1 for whatever they send."""
    with suppress(LookupError, OSError, EOFError, ValueError), path.open("rb") as file:
        name = codecs.lookup(declared or "utf-8").name
        "a".encode(name)
        start = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(
            1 << 20
        )
        if name in ("utf-8", "ascii") or start.startswith((codecs.BOM_LE, codecs.BOM_BE)):
            return None
        with suppress(UnicodeError):
            if not codecs.getincrementaldecoder("utf-8")().decode(start).isascii():
                return None
        return "cp1252" if name == "iso8859-1" else name  # as browsers take it
    return None


def _check_size(size: int, place: str) -> None:
    if size > limits.DOWNLOAD_BYTES:
        cause = f"the download is over the limit of {limits.in_units(limits.DOWNLOAD_BYTES)}."
        raise InputError(cause, place, "Fetch it by hand, and pass the file.")
