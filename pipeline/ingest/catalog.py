"""Tells which sources are new or have changed, without parsing any."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..runner import Observer
from ..sources.files import Source, inode, stamp_of
from ..store.database import Database


class SourceRecord(NamedTuple):
    """A source as it was last read."""

    source: int
    name: str
    stamp: str | None
    fingerprint: str
    options: str
    failed: bool
    earlier: list[str] | None = None  # the fingerprints that it had before


class ChangedSource(NamedTuple):
    """A source that needs taking in."""

    source: Source
    entry: SourceRecord  # as it will be recorded
    before: SourceRecord | None
    moved: bool = False  # only its name has changed

    @property
    def reinterpreted(self) -> bool:
        """The same bytes, to be read in another way."""
        return self.before is not None and self.before.fingerprint == self.entry.fingerprint

    @property
    def other_options(self) -> bool:
        before = self.before
        return not (before is None or before.failed or _alike(before.options, self.entry.options))


def entries(db: Database) -> list[SourceRecord]:
    return [SourceRecord(*row) for row in db.rows("sources.known")]


def touched(
    sources: Sequence[Source], known: list[SourceRecord], options: ReadOptions
) -> list[Source]:
    """The sources that may have changed, judged without opening them."""
    by_name, given = {entry.name: entry for entry in known}, _encode(options)
    return [
        source
        for source in sources
        if (entry := by_name.get(source.name)) is None
        or source.stamp is None
        or not (entry.stamp == source.stamp and _would_read_alike(entry, source, given))
    ]


def arrivals(
    sources: Sequence[Source], known: list[SourceRecord], options: ReadOptions, observer: Observer
) -> list[ChangedSource]:
    """The sources whose content the store has not seen."""
    by_name = {entry.name: entry for entry in known}
    by_content = {entry.fingerprint: entry for entry in known if not entry.failed}
    outdated = {fingerprint: entry for entry in known for fingerprint in entry.earlier or ()}
    given, number = _encode(options), max((entry.source for entry in known), default=0)
    fingerprints = [(source, _fingerprint(source, options)) for source in sources]
    moves = {}
    for source, fingerprint in reversed(fingerprints):  # of several copies, the first is the move
        twin = by_content.get(fingerprint)
        if twin and _would_read_alike(twin, source, given) and _was_renamed(twin, source, by_name):
            renamed = twin._replace(name=source.name, stamp=source.stamp)
            moves[twin.source] = ChangedSource(source, renamed, twin, moved=True)
    found = list(moves.values())
    moved = {arrival.source.name for arrival in found}
    for source, fingerprint in fingerprints:
        if source.name in moved:
            continue
        before = by_name.get(source.name)
        twin = by_content.get(fingerprint) or outdated.get(fingerprint)
        if before is not None and before.source not in moves:
            if before.fingerprint == fingerprint and _would_read_alike(before, source, given):
                continue
            entry = SourceRecord(
                before.source, source.name, source.stamp, fingerprint, given, False
            )
            found.append(ChangedSource(source, entry, before))
        elif twin is not None and _would_read_alike(twin, source, given):
            if source.asked_for:
                observer.note(f"{source.shown}: passed over, since it was read as {twin.name}.")
            continue
        else:
            number += 1
            name = f"{source.name} {number}" if source.anonymous else source.name
            entry = SourceRecord(number, name, source.stamp, fingerprint, given, False)
            found.append(ChangedSource(source, entry, None))
        by_content[fingerprint] = entry
    return found


def _was_renamed(twin: SourceRecord, source: Source, by_name: dict[str, SourceRecord]) -> bool:
    """Whether a file with the bytes of `twin` is that one, moved or restored, and not a copy."""
    if not (source.stamp and twin.stamp) or by_name.get(source.name) == twin:
        return False
    there = stamp_of(Path(twin.name))
    if there is None or by_name[twin.name] != twin:
        return source.name not in by_name or by_name[source.name].fingerprint != twin.fingerprint
    return inode(source.stamp) == inode(twin.stamp) != inode(there)


def _encode(options: ReadOptions) -> str:
    """Only what differs from the defaults, so that a later release may add options."""
    defaults = asdict(ReadOptions())
    chosen = {name: value for name, value in asdict(options).items() if value != defaults[name]}
    return json.dumps(chosen, sort_keys=True)


def _would_read_alike(entry: SourceRecord, source: Source, options: str) -> bool:
    if entry.failed:  # a file that is asked for by name must fail aloud again
        return entry.options == options and not source.asked_for
    return _alike(entry.options, options)


def _alike(options: str, others: str) -> bool:
    lenient = {"strict": None, "max_rejects": None}
    return bool(json.loads(options) | lenient == json.loads(others) | lenient)


def _fingerprint(source: Source, options: ReadOptions) -> str:
    if source.path is None:
        return _table_fingerprint(source, options)
    try:
        with source.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        if not source.asked_for:
            return "unreadable"  # reading it will say why, and set it aside
        raise InputError(f"{error.strerror}.", source.shown, "Let this user read it.") from error


def _table_fingerprint(source: Source, options: ReadOptions) -> str:
    """A table has no bytes of its own, so it is known by the games in it."""
    from ..parsing import read_table

    digest = hashlib.sha256()
    for batch in read_table(source.table, options).batches:
        for table in batch:
            digest.update(table.write_csv().encode())
    return digest.hexdigest()
