"""The source catalog: what the store has read, and which sources are new or have changed."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..runner import Observer
from ..sources.addresses import is_address, name_in_store
from ..sources.files import inode, stamp_of
from ..sources.source import Source
from ..sources.stream import Stream
from ..store.database import Database
from .request import Request


class SourceRecord(NamedTuple):
    """A source as it was last read. Each batch that a file has held has a record of its own."""

    source: int
    name: str
    stamp: str | None
    fingerprint: str
    options: str
    description: str | None = None  # None if it could not be read
    cursor: str | None = None
    games: int = 0  # that it holds
    kept: int = 0  # that have left it and still count
    doubtful: bool = False  # that its last change was no next batch; the version before is saved
    former_fingerprints: Sequence[str] = ()
    former_names: Sequence[str] = ()
    predates_fixtures: bool = False  # format 1 set some of its rows aside, so it is read once more


class ChangedSource(NamedTuple):
    source: Source
    fingerprint: str
    renamed: SourceRecord | None = None  # if only its name has changed


class Catalog:
    """The records by source number. Of several with one name, the last is the file as it is now."""

    def __init__(self, db: Database | None) -> None:
        rows = db.records("sources.known") if db else []
        self.records = {row["source"]: SourceRecord(**row) for row in rows}
        self.current = {record.name: record for record in self.records.values()}

    def save(self, db: Database, record: SourceRecord) -> None:
        db.run("sources.save", **record._asdict())
        self.drop(record.source)
        self.records[record.source] = self.current[record.name] = record

    def drop(self, source: int) -> None:
        if (old := self.records.pop(source, None)) and self.current.get(old.name) is old:
            del self.current[old.name]

    def batches_of(self, name: str) -> list[SourceRecord]:
        return sorted(record for record in self.records.values() if record.name == name)

    def with_other_context(self, new: SourceRecord) -> SourceRecord | None:
        """Find the record of these very games, if only their context was not the same."""
        for record in self.records.values():
            is_same = record.fingerprint.split()[:1] == new.fingerprint.split()[:1]
            if is_same and read_alike(record.options, new.options, "context"):
                return record
        return None

    def is_gone(self, record: SourceRecord) -> bool:
        """Tell whether a record's file has been removed, or overwritten by other games."""
        is_current = self.current.get(record.name) is record
        is_there = is_address(record.name) or Path(record.name).exists()
        return bool(record.stamp) and not (is_current and is_there)

    def find(self, given: str, *, former: bool = False) -> list[SourceRecord]:
        """Give the records of the source that a user has named, by its path or its file name."""
        names = {record.name: record.name for record in self.records.values()}
        if former:
            names = {n: r.name for r in self.records.values() for n in r.former_names if n} | names
        found = {names[name] for name in (given, name_in_store(given)) if name in names}
        found = found or {names[name] for name in names if Path(name).name == given}
        if len(found) != 1:
            cause = "several sources have this name." if found else "the store has no such source."
            raise InputError(cause, name_in_store(given), "Name it as `ogive sources` does.")
        return self.batches_of(found.pop())

    def is_overruled(self, record: SourceRecord, request: Request) -> bool:
        """Tell whether the request undoes what was made of a source's earlier changes."""
        if request.replaces is not None or request.on_change == "auto":
            return request.replaces is not None
        if request.on_change == "append":
            return record.doubtful
        return record.kept > 0 or len(self.batches_of(record.name)) > 1

    def may_have_changed(self, source: Source, request: Request) -> bool:
        """Judge a source without opening it."""
        record = self.current.get(source.name)
        if record is None or source.stamp is None or record.stamp != source.stamp:
            return True
        alike = _would_read_alike(record, source, encode_options(request.options))
        return not alike or self.is_overruled(record, request)

    def changed(
        self, sources: Sequence[Source], request: Request, observer: Observer
    ) -> list[ChangedSource]:
        """Give the sources that have been renamed, and then those with content that is new."""
        known, options = self.records.values(), request.options
        given = encode_options(options)
        by_content = {record.fingerprint: record for record in known if record.description}
        seen = {old: record for record in known for old in record.former_fingerprints} | by_content
        cursors = {
            record.name: record.cursor
            for source in sources
            if (record := self.current.get(source.name)) and read_alike(record.options, given)
        }
        found = [ChangedSource(s, s.fingerprint(options, cursors.get(s.name))) for s in sources]
        renamed = {
            twin.source: ChangedSource(source, fingerprint, twin)
            for source, fingerprint, _ in reversed(found)  # of several copies, the first
            if (twin := by_content.get(fingerprint)) and self._is_renamed(twin, source, given)
        }
        changed = list(renamed.values())
        renamings = {each.source.name for each in changed}
        for source, fingerprint, _ in found:
            own, twin = self.current.get(source.name), seen.get(fingerprint)
            if (
                isinstance(source, Stream)
                and not own
                and fingerprint == source.fingerprint_at(None)
            ):
                continue  # it is still empty
            if own is not None and own.source not in renamed and source.name not in renamings:
                # A format 1 store has the hash without the values of any `key=value` folders.
                twin = own if own.fingerprint in (fingerprint, fingerprint.split()[0]) else None
            # A former version that is the run's only source is meant, unless the run is to guess.
            is_meant = (
                request.on_change != "auto" and len(request.sources) == 1 and source.asked_for
            )
            if (
                twin is not None
                and _would_read_alike(twin, source, given)
                and not self.is_overruled(twin, request)
                and not (is_meant and twin.fingerprint != fingerprint)
            ):
                if source.asked_for and twin is not own and source.name not in renamings:
                    observer.note(f"{source.shown}: passed over, since it was read as {twin.name}.")
                continue
            changed.append(ChangedSource(source, fingerprint))
            seen[fingerprint] = SourceRecord(0, source.name, None, fingerprint, given, "to be read")
        return changed

    def _is_renamed(self, twin: SourceRecord, source: Source, options: str) -> bool:
        """Tell whether a file with the bytes of `twin` is that one, moved, and not a copy."""
        own = self.current.get(source.name)
        if not (source.stamp and twin.stamp and _would_read_alike(twin, source, options)):
            return False
        if self.is_gone(twin) or own is twin:
            return own is None or own.fingerprint != twin.fingerprint
        return inode(source.stamp) == inode(twin.stamp) != inode(stamp_of(Path(twin.name)) or "")


def encode_options(options: ReadOptions) -> str:
    """Write only what differs from the defaults, so that a later release may add options."""
    defaults = asdict(ReadOptions())
    chosen = {name: value for name, value in asdict(options).items() if value != defaults[name]}
    return json.dumps(chosen, sort_keys=True)


def read_alike(options: str, others: str, *ignored: str) -> bool:
    lenient = dict.fromkeys(("strict", "max_rejects", *ignored))
    return bool(json.loads(options) | lenient == json.loads(others) | lenient)


def _would_read_alike(record: SourceRecord, source: Source, options: str) -> bool:
    if record.description is None:  # a file that is asked for by name must fail aloud again
        return record.options == options and not source.asked_for
    is_outdated = record.predates_fixtures and record.name == source.name
    return read_alike(record.options, options) and not is_outdated
