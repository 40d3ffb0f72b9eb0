"""A column of dates or times, whose form is decided for the column as a whole."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import polars as pl

from ..questions import question
from ..quoting import quoted
from ..table import Settings
from .calendar import DAY, ORDERS, read_clock, read_day
from .numbers import Parsed, numbers
from .text import MISSING, as_text, map_distinct, names

_FIX = "Pass --dates day-first or --dates month-first."
_INSTANT = pl.Datetime("us")
_NEEDS_ORDER = r"^[A-Za-z,. ]*([0-9]{1,2} ?[-/. ] ?[0-9]{1,2} ?[-/. ] ?[0-9]{2,4})(?:[^0-9:]|$)"
_CLOCK = r"[0-9]{1,2}(?:[:h][0-9]{2}|\s?[ap]\.?m\b).*$"
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-][\d:]+)?)?")
_NO_YEAR = r"^(?:\d{0,3}\?+|x{4}|0000)[-/.]..[-/.]..$|^..[-/.]..[-/.](?:\?+|x{4})$|^\?+$"
_SPREADSHEET_1970 = 25_569


@dataclass(frozen=True)
class DateForm:
    """What a single cell cannot say about itself."""

    order: str | None = None
    serials: bool = False  # a number such as 2024 counts a spreadsheet's days, and is no year
    zone: str | None = None


def date_order(header: str, chunks: Iterable[pl.Series]) -> str | None:
    """The order in dates such as 03/04/24, reading only as far as is needed to settle it."""
    readings: dict[str, dict[str, int | None]] = {}
    for cells in chunks:
        if cells.dtype.is_temporal() or cells.dtype.is_numeric():
            return None
        text = as_text(cells)
        for date in text.str.extract(_NEEDS_ORDER).drop_nulls().unique(maintain_order=True):
            days = {order: read_day(date, order) for order in ORDERS}
            if any(day is not None for day in days.values()):
                readings[date] = days
        if not readings and text.null_count() < len(text):
            return None
        if order := _settled(header, readings):
            return order
    for date, days in readings.items():
        if days["day-first"] != days["month-first"]:
            one, other = (_spelled(days[order]) for order in ORDERS[:2])
            cause = f"{date} could be {one} or {other}, and no other row settles it."
            raise question(
                cause, f"column {quoted(header)}", _FIX, _likeliest(readings, ORDERS[:2])
            )
    return "day-first" if readings else None


def _settled(header: str, readings: dict[str, dict[str, int | None]]) -> str | None:
    place = f"column {quoted(header)}"
    strays = [
        date for date, days in readings.items() if not any(days[o] is not None for o in ORDERS[:2])
    ]
    if len(strays) > max(1, len(readings) / 10):
        cause = f"{strays[0]} is a date only if its year comes first."
        fix = "Pass --dates year-first, or the order of the other dates."
        raise question(cause, place, fix, _likeliest(readings, ORDERS))
    for date in strays:  # a slip such as 31/02/24, which is set aside with its game
        del readings[date]
    against = {o: [date for date, days in readings.items() if days[o] is None] for o in ORDERS}
    possible = [order for order in ORDERS if not against[order]]
    if against["day-first"] and against["month-first"]:
        one, other = against["month-first"][0], against["day-first"][0]
        cause = f"{one} and {other} are not in the same order."
        raise question(cause, place, _FIX, _likeliest(readings, ORDERS[:2]))
    if "day-first" in possible and "month-first" in possible:
        return None
    if len(possible) == 2:
        # 24-03-15 is nearly always a valid day-first date too, but one that scatters the games.
        usual, year_first = ([days[o] or 0 for days in readings.values()] for o in possible)
        if max(year_first) - min(year_first) < (max(usual) - min(usual)) / 3:
            cause = f"{next(iter(readings))} could have its year first or last."
            fix = f"Pass --dates year-first or --dates {possible[0]}."
            raise question(cause, place, fix, _likeliest(readings, possible))
    return possible[0]


def _likeliest(readings: dict[str, dict[str, int | None]], orders: Iterable[str]) -> list[Settings]:
    """Put first the order that reads the most dates, and that keeps the games closest together."""

    def cost(order: str) -> tuple[int, int]:
        days = [day for read in readings.values() if (day := read[order]) is not None]
        return -len(days), sum(abs(later - earlier) for earlier, later in pairwise(days))

    return [{"dates": order} for order in sorted(orders, key=cost)]


def _spelled(day: int | None) -> str:
    date = datetime(1970, 1, 1) + timedelta(microseconds=day or 0)
    return f"{date.day} {date:%B %Y}"


def has_serials(cells: pl.Series) -> bool:
    """Whether the column holds a spreadsheet's counts of days."""
    if cells.dtype.is_temporal():
        return False
    return as_text(cells).str.contains(r"^ *[0-9]{5}([.,][0-9]+)? *$").any()


def instants(cells: pl.Series, form: DateForm, clocks: pl.Series | None = None) -> Parsed:
    """Times in UTC. `clocks` holds the time of day, where that has a column of its own."""
    wrong = pl.repeat(False, len(cells), eager=True)
    offset = pl.repeat(None, len(cells), dtype=pl.Int64, eager=True)
    if isinstance(cells.dtype, pl.Datetime) and cells.dtype.time_zone:
        local, offset = cells.dt.epoch("us"), offset.fill_null(0)
    elif cells.dtype in (pl.Datetime, pl.Date):
        local = cells.dt.epoch("us")
    elif len(cells):
        local, offset, wrong = _from_text(as_text(cells), form)
    else:
        local = offset
    if clocks is not None:
        time, clock_offset = _clocks(_lower(clocks).str.extract(f"({_CLOCK}|^[0-9.]+$)"))
        local += time.fill_null(0) * (local % DAY == 0)
        offset = offset.fill_null(clock_offset)
    # Python's own dates, in which results are shown, run from the year 1 to 9999.
    beyond = (~local.is_between(-719_000 * DAY, 2_932_000 * DAY)).fill_null(False)
    if beyond.any():
        local, wrong = local.set(beyond, None), wrong | beyond
    return Parsed(_in_utc(local, offset, form.zone).cast(_INSTANT), wrong)


def _from_text(cells: pl.Series, form: DateForm) -> tuple[pl.Series, pl.Series, pl.Series]:
    """Local times, their offsets from UTC, and which cells are wrong."""
    starts = cells.ne_missing(cells.shift()).scatter(0, True)
    text, spread = cells.filter(starts), starts.cum_sum() - 1
    local, offset = _iso(text)
    wrong = pl.repeat(False, len(text), eager=True)
    if len(rest := (local.is_null() & text.is_not_null()).arg_true()):
        parts = zip((local, offset, wrong), _written(text.gather(rest), form), strict=True)
        local, offset, wrong = (whole.scatter(rest, part) for whole, part in parts)
    return local.gather(spread), offset.gather(spread), wrong.gather(spread)


def _iso(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The cells that have the first one's ISO form, which is the common case, read quickly."""
    unknown = pl.repeat(None, len(text), dtype=pl.Int64, eager=True)
    first = text.drop_nulls().head(1)
    found = _ISO.fullmatch(first[0]) if len(first) else None
    if not found:
        return unknown, unknown.clone()
    separator, zone = found.groups()
    pattern = "%Y-%m-%d" + (f"{separator}%H:%M:%S%.f" if separator else "") + "%#z" * bool(zone)
    times = text.str.to_datetime(pattern, time_unit="us", strict=False, cache=False)
    # The parser would take 03-04-24 for a day in the year 3.
    local = times.dt.epoch("us").set((times.dt.year() < 1000).fill_null(False), None)
    return local, local * 0 if zone else unknown


def _lower(cells: pl.Series) -> pl.Series:
    return names(cells).str.to_lowercase()


def _written(cells: pl.Series, form: DateForm) -> tuple[pl.Series, pl.Series, pl.Series]:
    # Days and times of day each repeat far more than whole instants do, so they are read apart.
    text = _lower(cells).str.replace(r" ?(\([a-z ]+\)|\[[a-z_/]+\])$", "")
    text = text.str.replace(r"^([0-9]{8})t?([0-9]{2})([0-9]{2})([0-9]{2})(z?)$", "$1 $2:$3:$4$5")
    text = text.str.replace(
        r"^(.+) ([0-9]+:[0-9:]+(?: [a-z]+| [+-][0-9]+)?) ([0-9]{4})$", "$1 $3 $2"
    )
    clock = text.str.extract(f"(?:^|[ t,_-])({_CLOCK})")
    day_text = text.str.strip_suffix(clock.fill_null("")).str.strip_chars_end(" t,_-")
    count, count_offset = _counted(text, form)
    day_text = day_text.set(count.is_not_null(), None)
    day = map_distinct(day_text, lambda date: read_day(date, form.order), pl.Int64)
    time, offset = _clocks(clock)
    local = (day + time.set(clock.is_null(), 0)).fill_null(count)
    empty = (text.is_in([*MISSING, "nan", "unknown"]) | text.str.contains(_NO_YEAR)).fill_null(True)
    return local, offset.fill_null(count_offset), local.is_null() & ~empty


def _clocks(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    plain = text.str.to_time("%H:%M:%S%.f", strict=False).to_physical() // 1000
    rest = text.set(plain.is_not_null(), None)
    read = {clock: read_clock(clock) or (None, None) for clock in rest.drop_nulls().unique()}
    time = plain.fill_null(map_distinct(rest, lambda clock: read[clock][0], pl.Int64))
    return time, map_distinct(rest, lambda clock: read[clock][1], pl.Int64)


def _counted(text: pl.Series, form: DateForm) -> tuple[pl.Series, pl.Series]:
    """Bare numbers, told apart by size: years, a spreadsheet's days, and Unix times."""
    bare = text.str.extract(r"^([0-9]+(?:[.,][0-9]+)?(?:e\+?[0-9]+)?)$").str.replace(
        ",", ".", literal=True
    )
    n = pl.col("n")
    serial = n.is_between(1 if form.serials else 10_000, 99_999)
    year = n.is_between(1000, 2999) & (n == n.floor())
    local = (
        pl.when(serial)
        .then(((n - _SPREADSHEET_1970) * 86_400).round() * 1e6)
        .when(year)
        .then(pl.date(pl.when(year).then(n).cast(pl.Int32), 1, 1).dt.epoch("us"))
    )
    for unit in (1, 10**3, 10**6, 10**9):
        local = local.when(n.is_between(1e8 * unit, 1e10 * unit)).then(n * (1e6 / unit))
    read = pl.DataFrame({"n": numbers(bare).values}).select(
        local=local.round().cast(pl.Int64), offset=pl.when(n >= 1e8).then(pl.lit(0, pl.Int64))
    )
    return read["local"], read["offset"]


def _in_utc(local: pl.Series, offset: pl.Series, zone: str | None) -> pl.Series:
    if zone is None:
        return local if offset.null_count() == len(offset) else local - offset.fill_null(0)

    def zoned(times: pl.Series) -> pl.Series:
        placed = times.cast(_INSTANT).dt.replace_time_zone(
            zone, ambiguous="earliest", non_existent="null"
        )
        return placed.dt.epoch("us")

    # A time that the clocks skipped is read with the offset of the day before.
    return (local - offset).fill_null(zoned(local)).fill_null(zoned(local - DAY) + DAY)
