"""A time key is a game's place in time: microseconds since 1970 in UTC or, for an undated game,
`UNDATED` + its source * 2^32 + its place in the file, which comes after every date."""

from datetime import UTC, datetime, timedelta

UNDATED = 1 << 62
EARLIEST = -(1 << 62)
LATEST = (1 << 63) - 1
PER_DAY = 86_400_000_000
SOURCE_SHIFT = 32

_EPOCH = datetime(1970, 1, 1)


def to_time(time_key: int) -> datetime | None:
    return None if time_key >= UNDATED else _EPOCH + timedelta(microseconds=time_key)


def from_time(time: datetime) -> int:
    if time.tzinfo is not None:
        time = time.astimezone(UTC).replace(tzinfo=None)
    return (time - _EPOCH) // timedelta(microseconds=1)


def now() -> datetime:
    """Give the present as the store keeps times: in UTC, with no zone."""
    return datetime.now(UTC).replace(tzinfo=None)
