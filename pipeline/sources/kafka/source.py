"""A topic as a stream. Its offsets are kept in the store, and so are published with the games."""

import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import NoGamesError
from ...options.read_options import ReadOptions
from ..addresses import shown
from ..source import Delivery
from ..stream import Stream
from .topic import Message, Offsets, Topic

MOST_MESSAGES = 100_000  # in one delivery to a live writer
_CHUNK_MESSAGES = 50_000  # in memory together


class KafkaSource(Stream):
    def __init__(self, address: str, *, sync: bool) -> None:
        self.name = self.shown = shown(address)
        self._topic, self._sync = Topic(address), sync

    def has_news(self, cursor: str | None) -> bool:
        first, ends = self._topic.extent()
        stored = _offsets(cursor)
        return any(stored.get(number, first[number]) != end for number, end in ends.items())

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        from .collecting import Collector
        from .primed import SAMPLE, Primer

        state, stored = json.loads(cursor or "{}"), _offsets(cursor)
        first, ends = self._topic.extent()
        offsets, warnings, era = first | stored, [], state.get("era", 0)
        if any(offset > ends.get(number, 0) for number, offset in stored.items()):
            offsets, era = dict(first), era + 1
            warnings.append("the topic seems to have been made anew, and is read from its start.")
        elif lost := sum(max(first[number] - offset, 0) for number, offset in stored.items()):
            offsets = {number: max(offsets[number], first[number]) for number in ends}
            warnings.append(f"up to {lost:,} of its messages expired before they were read.")
        # A few messages may be too little for the reader, so they are tried again with the next.
        if starts_again := state.get("starts_again", False):
            offsets, state = dict(first), {}
        if self.is_followed and cursor:
            bounded = _bounded(offsets, ends)
            self.is_behind, ends = bounded != ends, bounded
        primer = Primer.loaded(state.get("primer"), options, self.shown, scratch)
        label = self._topic.name + f"-era{era}" * bool(era)
        collector = Collector(primer, label, state.get("lines", 0), scratch, sync=self._sync)
        for chunk in _chunks(self._topic.messages(offsets, ends)):
            collector.take(chunk)
        if offsets == (stored or first) and not collector.has_messages:
            raise NoGamesError("it has no new messages.", self.shown)
        if (refusal := primer.refusal) and not primer.texts:
            warnings.append(f"no message so far is a game: {refusal.cause} {refusal.fix}".strip())
        reading, withdrawn = collector.finish(warnings)
        state = {"starts_again": not (state or primer.texts) and collector.lines <= SAMPLE}
        state |= {"offsets": offsets, "era": era, "lines": collector.lines}
        state["primer"] = primer.saved()
        return Delivery(reading, not starts_again, lambda: json.dumps(state), withdrawn)

    def close(self) -> None:
        self._topic.close()


def _offsets(cursor: str | None) -> Offsets:
    offsets = json.loads(cursor)["offsets"] if cursor else {}
    return {int(number): offset for number, offset in offsets.items()}


def _bounded(offsets: Offsets, ends: Offsets) -> Offsets:
    """Take the same share of each partition's backlog, so that none falls behind in time."""
    backlog = {number: end - offsets[number] for number, end in ends.items()}
    share = min(MOST_MESSAGES / max(sum(backlog.values()), 1), 1)
    return {number: offsets[number] + math.ceil(share * backlog[number]) for number in ends}


def _chunks(pieces: Iterable[list[Message]]) -> Iterator[list[Message]]:
    """Join pieces, and order them by time as far as that keeps each partition's order."""
    chunk: list[Message] = []
    for piece in pieces:
        chunk += piece
        if len(chunk) >= _CHUNK_MESSAGES:
            yield _in_order(chunk)
            chunk = []
    if chunk:
        yield _in_order(chunk)


def _in_order(messages: list[Message]) -> list[Message]:
    latest: dict[int, int] = {}

    def key(message: Message) -> tuple[int, int]:
        latest[message.partition] = max(latest.get(message.partition, 0), message.time)
        return latest[message.partition], message.partition

    return sorted(messages, key=key)
