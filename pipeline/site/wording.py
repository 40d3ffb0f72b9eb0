"""Numbers, days and names, as a player reads them."""

import zlib
from collections.abc import Callable
from datetime import UTC, datetime, time
from typing import Any

from markupsafe import escape

from ..queries.explaining import ordinal
from ..report.page import MINUS

_HUES = 12


def points(rating: float) -> str:
    return f"{rating:z.0f}".replace("-", MINUS)


def signed(change: float) -> str:
    return f"{change:+.0f}".replace("-", MINUS) if round(change) else "0"


def direction(change: float | None) -> str:
    """Give the class that colours a change."""
    return "level" if not round(change or 0) else "up" if (change or 0) > 0 else "down"


def chance(share: float) -> str:
    """Write a chance, which is never rounded to a certainty."""
    return "<1%" if share < 0.005 else ">99%" if share >= 0.995 else f"{share:.0%}"


def score(value: float) -> str:
    return f"{value:.10g}".replace("-", MINUS)


def local(moment: datetime) -> datetime:
    """Give a time in the machine's zone. Midnight in UTC is how a day with no time is stored."""
    if moment.time() == time() or moment.year < 1970:
        return moment
    try:
        return moment.replace(tzinfo=UTC).astimezone()
    except (ValueError, OverflowError):
        return moment


def initials(name: str) -> str:
    words = ["".join(filter(str.isalnum, word)) for word in name.split()]
    letters = [word[0] for word in words if word]
    return "".join([*letters[:1], *letters[1:][-1:]]).upper()[:2] or "?"


def hue(name: str) -> int:
    """Give a name a colour that it keeps."""
    return zlib.crc32(name.encode(errors="replace")) % _HUES * (360 // _HUES)


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}{'' if text.endswith(('.', '?')) else '.'}"


FILTERS: dict[str, Callable[..., Any]] = {
    "exact": escape,  # for the value of a form's field, which must come back as it is
    **{
        function.__name__: function
        for function in (
            *(points, signed, direction, chance, score, local, initials, hue, sentence, ordinal),
        )
    },
}
