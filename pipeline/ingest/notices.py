"""What a run says of a source: how it was read, and the command that settles each doubt."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ..errors import Setting, TransientError
from ..options.settings import DEFAULT_STORE
from ..records.summary import count
from ..records.time_keys import PER_DAY, UNDATED, from_time, now, to_time
from ..runner import Observer
from ..sources.source import Source
from .catalog import SourceRecord, read_alike
from .identify import Match
from .log import Log


@dataclass(frozen=True)
class Notices:
    source: Source
    store: Path
    options: str
    observer: Observer

    def read(
        self, log: Log, new: SourceRecord, old: SourceRecord | None, rejected: int, to_come: int
    ) -> None:
        shown, aside = self.source.shown, f", {rejected:,} set aside" if rejected else ""
        aside = f", {to_come:,} not yet played" * bool(to_come) + aside
        description = (new.description or "").rstrip(".")
        self.observer.note(f"{shown}: {description}; {count(new.games, 'game')}{aside}.")
        if old and old.description and not read_alike(old.options, new.options):
            self._warn(
                "read with other settings than last time, which now apply to all its games. "
                "To keep settings from run to run, put them in ogive.toml."
            )
        soon = from_time(now()) + 2 * PER_DAY  # a time zone may put today's games into tomorrow
        where = {"source": new.source, "first_new": log.first_new, "time_key": soon}
        ((games, line, first),) = log.db.rows("log.first_in_future", **where)
        if games:  # they are rated all the same, since what counts must not depend on the clock
            self.observer.warn(
                f"{shown}, line {line}: {to_time(first):%Y-%m-%d} is in the future "
                f"({count(games, 'such game')}). If the date is a slip, correct it and run again."
            )

    def matched(self, match: Match, new: SourceRecord) -> None:
        """Say what was made of the likeness between the source and a known one."""
        old, changes, is_version = match
        lost = changes.corrected.height + changes.removed.height
        left = changes.kept.filter(pl.col("ordinal") >= 0).height
        to_sync = f"If the file is the whole truth: {self._command('--on-change', 'sync')}"
        if not is_version and old.name == new.name:
            earlier = _still_count(lost + left + _undated(changes.unchanged), "earlier game")
            self._warn(f"it holds other games than before, and the {earlier}. {to_sync}")
        elif not is_version:
            if doubled := lost + left + _undated(changes.unchanged):
                self._warn(
                    f"it is much like {old.name}, of which {_still_count(doubled, 'game')} beside "
                    f"its own. If it is a new version: {self._command('--replaces', old.name)}"
                )
        elif old.name != new.name:
            text = f"{self.source.shown}: taken as a new version of {old.name}."
            if lost and Path(old.name).is_file():
                both = self._command("--on-change", "append", source=old.name)
                text += f" If the games of both should count: {both}"
            is_costly = changes.removed.height and Path(old.name).is_file()
            (self.observer.warn if is_costly else self.observer.note)(text)
        if is_version and left:
            self._warn(f"{_still_count(left, 'game', ' that it once held')}. {to_sync}")
        if new.doubtful:
            self._warn(
                f"it has changed much, but is so like its last version that {count(lost, 'game')} "
                f"of that no longer count{'s' * (lost == 1)}. If it is the next batch: "
                + self._command("--on-change", "append")
            )

    def refuse_if_cut(self, match: Match, games: int) -> None:
        """Refuse a reply of no stated length if it looks like the start of a known source."""
        old, (unchanged, corrected, added, removed, _), is_version = match
        last = pl.concat([each["ordinal"] for each in (unchanged, corrected, removed)]).max()
        has_lost_end = last in removed["ordinal"] or (games < old.games and corrected.height == 1)
        if has_lost_end and (is_version or added.height <= 1):
            raise TransientError(
                f"the reply did not say how long it is, and has {games:,} of the "
                f"{count(old.games, 'game')} that it had, so it may have been cut short.",
                self.source.shown,
                f"If it is whole, run again with --replaces {shlex.quote(old.name)}",
            )

    def older_version(self, match: Match) -> None:
        (self.observer.warn if match.changes.added.height else self.observer.note)(
            f"{self.source.shown}: passed over as an older version of {match.record.name}. If it "
            f"is the newer: {self._command('--replaces', match.record.name)}"
        )

    def copies_remain(self, holder: SourceRecord, games: int) -> None:
        if games:
            self._warn(
                f"{_still_count(games, 'game', ' that it has lost or corrected')} through "
                f"{holder.name}. Make the same change there or, if this file takes the place of "
                f"that one: {self._command('--replaces', holder.name)}"
            )

    def edited_voids(self, games: int) -> None:
        if games:
            self._warn(
                f"{count(games, 'void game')} changed. A game with no id counts again once it is "
                "edited, so void it anew if it should not."
            )

    def _warn(self, text: str) -> None:
        self.observer.warn(f"{self.source.shown}: {text}")

    def _command(self, *flags: str, source: str | None = None) -> str:
        """Write the command that reads the source again as this run did, with more flags."""
        store = [] if self.store == DEFAULT_STORE else ["--db", str(self.store)]
        words = [source or self.source.shown, *flags, *store, *_flags(self.options)]
        return f"ogive run {shlex.join(words)}"


def _flags(options: str) -> Iterator[str]:
    for name, value in json.loads(options).items():
        flag = Setting(name).flag
        for key, each in value.items() if isinstance(value, dict) else [(None, value)]:
            yield f"{flag}.{key}" if key else flag
            yield from [] if each is True else [str(each)]


def _undated(games: pl.DataFrame) -> int:
    """Count the undated games, which count twice if two sources have them."""
    return int((games["time_key"] >= UNDATED).sum())


def _still_count(games: int, noun: str, clause: str = "") -> str:
    return f"{count(games, noun)}{clause} still count{'s' * (games == 1)}"
