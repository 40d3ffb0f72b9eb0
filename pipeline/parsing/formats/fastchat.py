"""The raw logs of a FastChat arena, in which votes stand among the chats that led to them."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import NoGamesError
from ..scratch import Scratch
from ..table import DAMAGE, LINE, RAW, Table
from .nested import Record
from .spool import Row, Spool, own, text_of

_WINNERS = {"leftvote": "model_a", "rightvote": "model_b", "tievote": "tie", "bothbad_vote": "tie"}
_EVENT_FIELDS = (("model", "state"), ("models", "states"))


def is_fastchat(event: Any) -> bool:
    """Say whether a record is an event of such a log."""
    fields = set(event) if isinstance(event, dict) else set()
    return any({"tstamp", "type", *more} <= fields for more in _EVENT_FIELDS)


def fastchat_table(events: Iterable[Record], scratch: Scratch) -> Table:
    """Make a row of each vote between two models. Other events are no games."""
    spool = Spool(_votes(events), scratch)
    if not spool.headers:
        raise NoGamesError("it is a FastChat log with no votes.")
    return Table("FastChat log", spool.headers, spool.chunks, implied={"lineup_separator": "none"})


def _votes(events: Iterable[Record]) -> Iterator[Row]:
    for record in events:
        event = record.value if isinstance(record.value, dict) else {}
        winner = _WINNERS.get(str(event.get("type")))
        if winner or record.damage:
            yield {
                "tstamp": text_of(event.get("tstamp")),
                "model_a": _model(event, 0),
                "model_b": _model(event, 1),
                "winner": winner,
                own(LINE): record.line,
                own(RAW): record.raw,
                own(DAMAGE): record.damage,
            }


def _model(event: dict[str, Any], side: int) -> str | None:
    """Name a side. In an anonymous battle `models` is blank, and only the state has the name."""
    for field in ("states", "models"):
        pair = event.get(field)
        item = pair[side] if isinstance(pair, list) and len(pair) == 2 else None
        name = item.get("model_name") if isinstance(item, dict) else item
        if name and isinstance(name, str):
            return name
    return None
