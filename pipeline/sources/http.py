"""Fetches a source from an http(s) address."""

import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..errors import InputError, TransientError
from ..parsing import limits

TIMEOUT_SECONDS = 30.0
DEADLINE_SECONDS = 3600.0
PAUSES_SECONDS = (0.5, 2.0)
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}


def download(url: str, folder: Path) -> Path:
    """Save what is at `url` in `folder`, under the last part of its path.

    Raises `TransientError` if every try met a fault that may pass, and otherwise `InputError`.
    """
    try:
        parts = urlsplit(url)
    except ValueError as error:
        raise InputError(f"this is not a usable address ({error}).", "URL") from None
    # Messages are logged, so they leave out the password and the query, which may hold a token.
    place = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
    name = "".join(c for c in unquote(parts.path).rpartition("/")[2] if c.isalnum() or c in "._- ")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / (name[-60:].strip(". ") or "download")
    for pause in PAUSES_SECONDS:
        try:
            return _fetch(url, target, place)
        except TransientError:
            time.sleep(pause)
    return _fetch(url, target, place)


def _fetch(url: str, target: Path, place: str) -> Path:
    import httpx

    partial = target.with_name(target.name + ".part")
    deadline = time.monotonic() + DEADLINE_SECONDS
    try:
        # The body is saved as sent: if it is compressed, reading unpacks it within the limits.
        with httpx.stream(
            "GET",
            url,
            headers={"Accept-Encoding": "gzip"},
            timeout=TIMEOUT_SECONDS,
            follow_redirects=True,
        ) as response:
            _check_status(response.status_code, response.reason_phrase, place)
            _check_size(int(response.headers.get("Content-Length", 0)), place)
            with partial.open("wb") as file:
                for block in response.iter_raw():
                    file.write(block)
                    _check_size(file.tell(), place)
                    if time.monotonic() > deadline:
                        raise InputError("the download took too long.", place, "Fetch it by hand.")
        return partial.replace(target)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects, UnicodeError) as e:
        raise InputError(f"the address cannot be fetched ({e}).", place, "Check it.") from None
    except httpx.HTTPError as error:
        cause = "timed out" if isinstance(error, httpx.TimeoutException) else f"failed ({error})"
        raise TransientError(f"the download {cause}.", place, "Try again later.") from None
    finally:
        partial.unlink(missing_ok=True)


def _check_status(status: int, phrase: str, place: str) -> None:
    cause = f"the server answered {status} {phrase}."
    if status in _PASSING_STATUSES:
        raise TransientError(cause, place, "Try again later.")
    if status != 200:
        raise InputError(cause, place, "Check the address, and that it needs no login.")


def _check_size(size: int, place: str) -> None:
    if size > limits.DOWNLOAD_BYTES:
        cause = f"the download is over the limit of {limits.in_units(limits.DOWNLOAD_BYTES)}."
        raise InputError(cause, place, "Fetch it by hand, and pass the file.")
