"""Reads messages behind a *primer* of earlier good ones.

The reader tells a layout from what it is given, and one message is too little to tell it by. Behind
the primer, a batch of any size is read as the topic has been. A message that would have the primer
read otherwise is found by halving its batch, and is set aside.
"""

import json
import zlib
from base64 import b64decode, b64encode
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from heapq import nlargest
from pathlib import Path
from typing import Self

import polars as pl

from ...errors import InputError
from ...options.read_options import ReadOptions
from ...parsing import limits, read_records
from ...parsing.formats.nested import Record, check_nesting
from ...records.game_table import GAME_SCHEMA, REJECT_SCHEMA, Batch

_FIRST, _LATEST = 40, 10  # messages in the primer
_PRIMER_CHARACTERS = 200_000
SAMPLE = 1000  # how many messages are tried together, to find the first primer
_SMALL_SAMPLE, _SHAPES = 20, 20
RAW_CHARACTERS = 4_000
# Numbers stay text, as in a JSON file, so that a long id keeps all its digits.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
_IS_REPLACED = pl.col("reason").str.ends_with("has the same id, and replaces it")
_IS_NEW = pl.col("line") > 0


def decoded(line: int, message: bytes) -> Record:
    """Decode a message. If it has no `damage`, its `raw` is its whole text."""
    if len(message) > limits.JSON_LINE_BYTES:
        damage = f"it is over the limit of {limits.in_units(limits.JSON_LINE_BYTES)}"
        return Record(line, None, repr(message[:100]), damage)
    try:
        value = _DECODER.decode(text := message.decode("utf-8").removeprefix("\ufeff"))
        if type(value) is not dict:
            raise InputError("it is not a JSON object.")
        if text.count("[") + text.count("{") >= limits.NESTING:
            check_nesting(value, line)
        return Record(line, value, text)
    except InputError as error:
        damage = error.cause.rstrip(".")
    except RecursionError:
        damage = "it is nested too deeply"
    except ValueError as error:
        damage = f"it is not valid JSON ({getattr(error, 'msg', 'not UTF-8')})"
    return Record(line, None, message[:RAW_CHARACTERS].decode(errors="backslashreplace"), damage)


def set_aside(records: Sequence[Record], reason: str | None = None) -> Batch:
    rows = [(record.line, reason or record.damage, record.raw, None) for record in records]
    return Batch(pl.DataFrame(schema=GAME_SCHEMA), pl.DataFrame(rows, REJECT_SCHEMA, orient="row"))


@dataclass
class Primer:
    """Its own messages have lines below 1, and the new ones from 1."""

    options: ReadOptions
    shown: str
    scratch: Path
    description: str = "JSON messages"
    texts: list[str] = field(default_factory=list)
    missing_context: Mapping[str, str] = field(default_factory=dict)
    refusal: InputError | None = None  # why the reader has found no game to start it with

    @classmethod
    def loaded(cls, saved: str | None, options: ReadOptions, shown: str, scratch: Path) -> Self:
        stored = json.loads(zlib.decompress(b64decode(saved))) if saved else ()
        return cls(options, shown, scratch, *stored)

    def saved(self) -> str:
        packed = zlib.compress(json.dumps([self.description, self.texts]).encode())
        return b64encode(packed).decode()

    def read(self, records: Sequence[Record]) -> Iterator[Batch]:
        """Read sound records, and set aside those that are not understood."""
        if not self.texts and (refusal := self._start(records)):
            self.refusal = refusal
            yield set_aside(records, _reason(refusal))
            return
        try:
            batch = self._behind_primer(records)
        except InputError as error:
            if len(records) > 1:
                yield from self.read(records[: len(records) // 2])
                yield from self.read(records[len(records) // 2 :])
            else:
                yield set_aside(records, _reason(error))
            return
        is_replaced = batch.rejects.select(_IS_REPLACED).to_series()
        faults = batch.rejects.filter(~is_replaced)
        if is_replaced.any() and faults.height:  # a faulty message replaces nothing
            yield batch._replace(games=batch.games.clear(), rejects=faults)
            faulty = set(faults["line"])
            yield from self.read([record for record in records if record.line not in faulty])
            return
        self._keep(records, batch)
        yield batch._replace(rejects=faults)

    def _start(self, records: Sequence[Record]) -> InputError | None:
        """Make the first primer, of the first sample that has games, or say why none has."""
        refusal = None
        for sample in _samples(records):
            try:
                self.description, batch = self._read(sample)
            except InputError as error:
                refusal = refusal or error
                continue
            self._keep(sample, batch)
            return None
        return refusal

    def _behind_primer(self, records: Sequence[Record]) -> Batch:
        count = len(self.texts)
        primer = [decoded(n - count, text.encode()) for n, text in enumerate(self.texts)]
        description, batch = self._read([*primer, *records])
        if description != self.description:
            if _keeps(self._read(primer)[1], batch):
                self.description = description
            elif len(records) < _FIRST:
                raise InputError("it is not like the topic's other messages.")
            else:  # the producer has changed its format
                self.description, batch = self._read(records)
                self.texts = []
        return batch._replace(
            games=batch.games.filter(_IS_NEW), rejects=batch.rejects.filter(_IS_NEW)
        )

    def _read(self, records: Sequence[Record]) -> tuple[str, Batch]:
        """Prefer a reading that is within the user's tolerance, and settle for any with games."""
        try:
            return self._read_with(records, replace(self.options, strict=False))
        except InputError:
            with suppress(InputError):
                lenient = replace(self.options, strict=False, max_rejects=1)
                if (found := self._read_with(records, lenient))[1].games.height:
                    return found
            raise

    def _read_with(self, records: Sequence[Record], options: ReadOptions) -> tuple[str, Batch]:
        reading = read_records(lambda: iter(records), options, self.shown, self.scratch)
        if reading.spans_records:
            fix = "Send each game as one message, with both sides or a list of its players."
            raise InputError("a message holds only one player's part in a game.", self.shown, fix)
        batches, self.missing_context = list(reading.batches), reading.missing_context
        games, rejects = (
            pl.concat(tables, how="diagonal") for tables in zip(*batches, strict=True)
        )
        return reading.description, Batch(games, rejects)

    def _keep(self, records: Sequence[Record], batch: Batch) -> None:
        lines = batch.games["line"].unique()
        good = {*lines.sort().head(_FIRST), *lines.sort().tail(_LATEST)}
        texts = [*self.texts, *(str(record.raw) for record in records if record.line in good)]
        texts = list(dict.fromkeys(texts))
        self.texts = texts[:_FIRST] + texts[_FIRST:][-_LATEST:]
        while len(self.texts) > 1 and sum(map(len, self.texts)) > _PRIMER_CHARACTERS:
            del self.texts[len(self.texts) // 2]


def _samples(records: Sequence[Record]) -> Iterator[Sequence[Record]]:
    """Give stretches of the messages, and then those that have the same fields."""
    for start in range(0, len(records), SAMPLE):
        yield records[start : start + SAMPLE]
        if len(records) - start > _SMALL_SAMPLE:
            yield records[start : start + _SMALL_SAMPLE]
    shapes = defaultdict(list)
    for record in records:
        shapes[frozenset(record.value)].append(record)
    if len(shapes) > 1:
        yield from (alike[:SAMPLE] for alike in nlargest(_SHAPES, shapes.values(), key=len))


def _reason(error: InputError) -> str:
    return error.cause.splitlines()[0].rstrip(".")


def _keeps(alone: Batch, together: Batch) -> bool:
    """Tell whether the primer's games are the same with new messages behind it."""
    replaced = together.rejects.filter(_IS_REPLACED)["line"].implode()
    before = alone.games.filter(~pl.col("line").is_in(replaced))
    columns = [name for name in GAME_SCHEMA if name != "ordinal"]
    return before.select(columns).equals(together.games.filter(~_IS_NEW).select(columns))
