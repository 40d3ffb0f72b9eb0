"""One written date, or one time of day."""

import re
import unicodedata
from datetime import UTC, date, datetime

DAY = 86_400_000_000
"""In microseconds, as are all instants here."""

ORDERS = ("day-first", "month-first", "year-first")

_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mars marzo marco maart mrz mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_OF = {
    name[:length]: month
    for month, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_FILLER = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|tu|we|th|fr|sa|su|di|mi|do|so|st|nd|rd|of|at|de|er"
)
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9},
    **{"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"bst": 1, "aest": 10, "aedt": 11},
}
# A month or a day that is not known, as in 2024.03.?? or 00/03/2024, is taken to be the first.
_UNKNOWN_PART = re.compile(
    r"(?:(?<=[-/.])|^)(?:\?\??|xx|__|\*\*|00?)(?=[-/.].*\d{4})"
    r"|(?:(?<=\d{4}[-/.])|(?<=\d{4}[-/.]..[-/.]))(?:\?\??|xx|__|\*\*|00)(?![\d?])"
)
_CLOCK = re.compile(
    r"(\d\d?)(?:[:h.](\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?m\.?)? ?"
    r"([a-z]{1,4})? ?(?:([+-])(\d\d?):?(\d\d)?)?"
)


def read_day(text: str, order: str | None) -> int | None:
    """The start of the day. With no `order`, only dates that need none are read."""
    letters = unicodedata.normalize("NFKD", text.lower())
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    tokens = re.findall(r"[a-z]+|[0-9]+", _UNKNOWN_PART.sub("01", plain))
    words = [t for t in tokens if t.isalpha() and (t in _MONTH_OF or not _FILLER.fullmatch(t))]
    digits = [token for token in tokens if token.isdigit()]
    if any(len(token) > 8 for token in digits):
        return None
    if len(words) == 1 and words[0] in _MONTH_OF:
        if len(digits) == 1 and len(digits[0]) == 4:
            digits.append("1")
        if len(digits) != 2:
            return None
        year_first = len(digits[0]) == 4 or (order == "year-first" and len(digits[1]) < 4)
        year, day = digits if year_first else digits[::-1]
        return _day(year, str(_MONTH_OF[words[0]]), day)
    if words:
        return None
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [
            digits[0][:4],
            *(part.replace("00", "01") for part in (digits[0][4:6], digits[0][6:])),
        ]
    if len(digits) == 2 and len(digits[0]) == 4 and len(digits[1]) == 2:
        digits.append("1")
    if len(digits) != 3:
        return None
    first, second, third = digits
    if len(first) == 4 or order == "year-first":
        return _day(first, second, third)
    if order is None:
        return None
    return _day(third, second, first) if order == "day-first" else _day(third, first, second)


def _day(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    number = int(year)
    if len(year) == 2:
        # Results lie in the past, so the century is the latest that does not pass next year.
        latest = datetime.now(UTC).year + 1
        number = latest - (latest - number) % 100
    try:
        return (date(number, int(month), int(day)).toordinal() - _EPOCH) * DAY
    except ValueError:
        return None


def read_clock(text: str) -> tuple[int, int | None] | None:
    """The time since midnight, and the offset from UTC if one is written."""
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour, minute, second, fraction, half, zone, sign, zone_hour, zone_minute = found.groups()
    hours, minutes, seconds = int(hour), int(minute or 0), int(second or 0)
    if hours > (12 if half else 24) or minutes > 59 or seconds > 60 or not (minute or half):
        return None
    if (zone and zone not in _ZONE_HOURS) or int(zone_hour or 0) > 14:
        return None
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    time = ((hours * 60 + minutes) * 60 + seconds) * 10**6 + int((fraction or "").ljust(6, "0")[:6])
    if sign:
        return time, int(sign + "60000000") * (int(zone_hour) * 60 + int(zone_minute or 0))
    return time, _ZONE_HOURS[zone] * 3_600_000_000 if zone else None
