"""Turns any number of messages into one delivery, with the last version of each game."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from ...errors import InputError
from ...records.game_table import GAME_SCHEMA, REJECT_SCHEMA, Batch, Reading
from ...records.names import clean_name
from .primed import RAW_CHARACTERS, Primer, decoded, set_aside
from .topic import Message

_GAME = ["pool", "game_id"]


class Collector:
    """Keeps the games on disk until the last message has come. Messages are numbered as `lines`.

    A game with no id gets one from its partition and offset, and a game with no time gets that of
    its message, so that neither depends on how the messages were batched.
    """

    def __init__(
        self, primer: Primer, label: str, lines: int, scratch: Path, *, sync: bool
    ) -> None:
        self._primer, self._label, self._scratch, self._sync = primer, label, scratch, sync
        self.lines, self.has_messages = lines, False
        self._files: list[Path] = []
        self._versions = [pl.DataFrame(schema=GAME_SCHEMA).select(*_GAME, "line")]
        self._rejects = [pl.DataFrame(schema=REJECT_SCHEMA)]
        self._tombstones: dict[str, int] = {}

    def take(self, messages: Sequence[Message]) -> None:
        first, records = self.lines + 1, []
        for line, message in enumerate(messages, first):
            if message.value is not None:
                records.append(decoded(line, message.value))
            elif self._sync and message.key:
                self._tombstones[clean_name(message.key.decode(errors="replace"))] = line
        self.lines, self.has_messages = self.lines + len(messages), True
        sound = [record for record in records if not record.damage]
        batches = [set_aside([record for record in records if record.damage])]
        batches += self._primer.read(sound) if sound else ()
        places = [pl.Series(column) for column in list(zip(*messages, strict=True))[:3]]
        time, partition, offset = (pl.lit(each).gather(pl.col("line") - first) for each in places)
        for batch in batches:
            games = batch.games.with_columns(
                pl.col("game_id").fill_null(
                    pl.concat_str(pl.lit(self._label), partition, offset, separator="-")
                ),
                pl.col("played_at").fill_null((1000 * time).cast(pl.Datetime("us"))),
                ordinal="line",
            )
            reason = pl.format("partition {}, offset {}: {}", partition, offset, "reason")
            raw = pl.col("raw").str.head(RAW_CHARACTERS)
            self._add(games, batch.rejects.with_columns(raw, reason=reason))

    def finish(self, warnings: list[str]) -> tuple[Reading, list[str]]:
        """Give the games, and the ids of those that tombstones withdraw."""
        rejects = pl.concat(self._rejects).sort("line")
        if self._primer.options.strict and len(
            faults := rejects.filter(pl.col("fixture").is_null())
        ):
            fix = "Leave out --strict to set it aside."
            raise InputError(f"{faults['reason'][0]}.", self._primer.shown, fix)
        last = pl.concat(self._versions).group_by(_GAME).agg(pl.col("line").max())
        ended = pl.col("game_id").replace_strict(self._tombstones, default=0, return_dtype=pl.Int64)
        lines = last.filter(pl.col("line") > ended)["line"].implode()

        def batches() -> Iterator[Batch]:
            yield Batch(pl.DataFrame(schema=GAME_SCHEMA), rejects)
            for path in self._files:
                games = pl.read_ipc(path.read_bytes()).filter(pl.col("line").is_in(lines))
                yield Batch(games, rejects.clear())

        description = self._primer.description.replace(
            "no dates, so in file order", "timed by Kafka"
        )
        reading = Reading(description, batches(), lambda known: warnings)
        missing = self._primer.missing_context
        return reading._replace(missing_context=missing), list(self._tombstones)

    def _add(self, games: pl.DataFrame, rejects: pl.DataFrame) -> None:
        self._rejects.append(rejects)
        if games.height:
            self._versions.append(games.select(*_GAME, "line").unique("line"))
            self._files.append(self._scratch / f"messages-{len(self._files)}.arrow")
            games.write_ipc(self._files[-1], compression="lz4")
