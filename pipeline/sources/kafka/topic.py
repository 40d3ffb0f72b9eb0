"""Reads a topic by offsets. It joins no consumer group and commits nothing."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote

from ...errors import InputError, TransientError
from ..addresses import parts_of, shown, without_secrets
from ..stream import driver

CONFIG_VARIABLE = "OGIVE_KAFKA_CONFIG"
TIMEOUT_SECONDS = 10.0
_DEFAULTS = {
    "group.id": "ogive",
    "client.id": "ogive",
    "isolation.level": "read_committed",
    "fetch.wait.max.ms": "10",  # a question about offsets waits behind the last fetch
    "fetch.queue.backoff.ms": "10",
    "reconnect.backoff.max.ms": "1000",
}
_FIXED = {
    "enable.auto.commit": "false",
    "enable.auto.offset.store": "false",
    "allow.auto.create.topics": "false",
    "enable.partition.eof": "true",
    "auto.offset.reset": "error",
}
_REFUSALS = ("_AUTHENTICATION", "_INVALID_ARG", "_SSL", "TOPIC_AUTHORIZATION_FAILED")

Offsets = dict[int, int]
"""By partition."""


class Message(NamedTuple):
    time: int  # milliseconds since 1970
    partition: int
    offset: int
    value: bytes | None  # None in a tombstone
    key: bytes | None = None


class Topic:
    def __init__(self, address: str) -> None:
        self._address, self._place = address, shown(address)
        self.name = unquote(parts_of(address).path.strip("/"))
        if not (self.name and parts_of(address).netloc):
            raise InputError("it names no topic.", self._place, "Give kafka://HOST:PORT/TOPIC.")
        self._kafka = driver("confluent_kafka", "kafka", self._place)
        self._consumer: Any = None
        self._complaint: Any = None  # the client's last, which says why a call has timed out

    def extent(self) -> tuple[Offsets, Offsets]:
        """Give each partition's first offset, and the one after its last."""
        with self._connected() as consumer:
            found = consumer.list_topics(self.name, timeout=TIMEOUT_SECONDS).topics[self.name]
            if found.error is not None:
                raise self._kafka.KafkaException(found.error)
            marks = {
                number: consumer.get_watermark_offsets(
                    self._kafka.TopicPartition(self.name, number), timeout=TIMEOUT_SECONDS
                )
                for number in found.partitions
            }
        return {n: low for n, (low, _) in marks.items()}, {n: end for n, (_, end) in marks.items()}

    def messages(self, offsets: Offsets, ends: Offsets) -> Iterator[list[Message]]:
        """Give the messages from `offsets` up to `ends`, and move `offsets` on as they come."""
        unread = {number for number in ends if offsets[number] < ends[number]}
        with self._connected() as consumer:
            consumer.assign([self._kafka.TopicPartition(self.name, n, offsets[n]) for n in unread])
            deadline = time.monotonic() + TIMEOUT_SECONDS
            while unread:
                wanted = min(sum(ends[number] - offsets[number] for number in unread), 10_000)
                if taken := self._take(consumer.consume(wanted, 0.05), unread, offsets, ends):
                    yield taken
                    deadline = time.monotonic() + TIMEOUT_SECONDS
                elif time.monotonic() > deadline:
                    raise TransientError("the messages stopped coming.", self._place, "Try again.")
            consumer.unassign()

    def close(self) -> None:
        consumer, self._consumer = self._consumer, None
        if consumer is not None:
            consumer.close()

    def _take(
        self, received: list[Any], unread: set[int], offsets: Offsets, ends: Offsets
    ) -> list[Message]:
        taken = []
        for each in received:
            number, offset, error = each.partition(), each.offset(), each.error()
            if error is not None and error.name() != "_PARTITION_EOF":
                raise self._kafka.KafkaException(error)
            if number not in unread:
                continue
            if error is None and offset < ends[number]:
                taken.append(Message(each.timestamp()[1], number, offset, each.value(), each.key()))
                offset += 1
            # Compaction and transactions leave gaps, so the last offset may have no message.
            offsets[number] = max(offsets[number], min(offset, ends[number]))
            if error is not None or offset >= ends[number]:
                unread.remove(number)
        return taken

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            if self._consumer is None:
                self._complaint = None
                quiet = logging.Logger("kafka", logging.CRITICAL + 1)
                hooks = {"error_cb": self._hear, "logger": quiet}
                self._consumer = self._kafka.Consumer(self._config() | hooks)
            yield self._consumer
        except self._kafka.KafkaException as failure:
            if self._consumer is not None:
                self._consumer.poll(0)  # which passes the complaints on
            self.close()
            error = self._complaint or failure.args[0]
            cause = without_secrets(f"{error.str().rstrip('.')}.", self._address)
            if error.name() in _REFUSALS:
                fix = f"Check the client's settings, in the file that {CONFIG_VARIABLE} names."
                raise InputError(cause, self._place, fix) from None
            fix = "Check that the brokers run and have this topic, and try again."
            raise TransientError(cause, self._place, fix) from None

    def _hear(self, error: Any) -> None:
        if error.name() in _REFUSALS:
            self._complaint = error

    def _config(self) -> dict[str, Any]:
        parts = parts_of(self._address)
        given = _properties(os.environ.get(CONFIG_VARIABLE)) | dict(parse_qsl(parts.query))
        if parts.username:
            given["sasl.username"] = unquote(parts.username)
        if parts.password:
            given["sasl.password"] = unquote(parts.password)
        return _DEFAULTS | given | _FIXED | {"bootstrap.servers": parts.netloc.rpartition("@")[2]}


def _properties(path: str | None) -> dict[str, str]:
    """Read a file of librdkafka's settings, with one `name=value` on each line."""
    try:
        lines = Path(path).read_text(encoding="utf-8").splitlines() if path else []
    except (OSError, UnicodeError) as error:
        cause = f"its file cannot be read ({type(error).__name__})."
        raise InputError(cause, CONFIG_VARIABLE, "Name a file of name=value lines.") from None
    pairs = (line.partition("=") for line in lines if not line.lstrip().startswith("#"))
    return {name.strip(): value.strip() for name, is_set, value in pairs if is_set}
