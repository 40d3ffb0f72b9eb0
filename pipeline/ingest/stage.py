"""The ingest stage. Each changed source is read, compared with what the store has, and applied."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import polars as pl

from ..errors import InputError, NoGamesError, OgiveError
from ..options.settings import DEFAULT_STORE, OnChange
from ..records.summary import Summary
from ..records.time_keys import EARLIEST
from ..runner import Observer
from ..sources.source import Source
from ..sources.stream import Stream
from .catalog import Catalog, ChangedSource, SourceRecord, encode_options, read_alike
from .diff import HAS_ID
from .identify import Match, identify
from .incoming import Incoming
from .log import Log
from .notices import Notices
from .policy import changes_under, is_doubtful
from .request import Request
from .revising import remove_ended, revise

_TYPED_NAMES = 20_000


class Ingest:
    """Takes sources into the log."""

    def __init__(self, log: Log, request: Request, scratch: Path, observer: Observer) -> None:
        self._log, self._db, self._catalog = log, log.db, Catalog(log.db)
        self._request, self._scratch, self._observer = request, scratch, observer
        self._options = encode_options(request.options)
        self._summary = Summary()
        self.empty = 0  # batches and streams that turned out to have nothing to give
        self._missing_context: list[tuple[str, Mapping[str, str]]] = []  # of each source read

    def take_all(self, changed: Sequence[ChangedSource]) -> Summary:
        """Take in each source whole or not at all. One that was asked for by name stops the run if
        it cannot be read. One that was found in a folder is set aside, and holds up no other."""
        for source, fingerprint, renamed in changed:
            if renamed:
                self._save(renamed._replace(name=source.name, stamp=source.stamp))
                continue
            number = max(self._catalog.records, default=0) + 1
            name = f"{source.name} {number}" if source.anonymous else source.name
            new = SourceRecord(number, name, source.stamp, fingerprint, self._options)
            try:
                with self._db.transaction():
                    self._take(source, new)
            except OgiveError as error:
                is_batch = source.anonymous or isinstance(source, Stream)
                if isinstance(error, NoGamesError) and is_batch:
                    self.empty += 1
                    continue
                if self._request.store != DEFAULT_STORE:
                    error.add_flags("--db", str(self._request.store))
                if source.asked_for or self._request.options.strict:
                    raise
                self._set_aside(new, error)
        self._check_context()
        return self._summary

    def _take(self, source: Source, new: SourceRecord) -> None:
        request, own = self._request, self._catalog.current.get(new.name)
        notices = Notices(source, request.store, self._options, self._observer)
        incoming = self._read(source, own)
        reading, continues, cursor, *_ = incoming.delivery
        self._missing_context.append((source.shown, reading.missing_context))
        match = self._match(source, new, incoming) if request.replaces or not continues else None
        if match and incoming.delivery.may_be_cut and not request.replaces:
            notices.refuse_if_cut(match, incoming.games)
        known_rejects = 0
        if own and continues and not match and isinstance(source, Stream):
            if not read_alike(own.options, self._options):  # it has been read from its start
                self._db.run("sources.clear_rejects", source=own.source)
            growth, known_rejects = revise(self._log, own.source, incoming)
            new = new._replace(source=own.source, games=own.games + growth, kept=own.kept)
        elif own and continues and not match:
            shift = self._db.value("log.undated_shift", source=own.source)
            self._log.append(own.source, incoming.batches(), shift)
            new = new._replace(source=own.source, games=own.games + incoming.games, kept=own.kept)
        elif match is None or not match.is_version:
            self._log.append(new.source, incoming.batches())
            new = new._replace(games=incoming.games)
        elif self._is_older(source, match):
            self._db.run("sources.add_version", **new._asdict() | {"source": match.record.source})
            notices.older_version(match)
            return
        else:
            new = self._apply(new, match, incoming, notices)
            self._db.run("sources.clear_rejects", source=new.source)
        self._db.append("_ogive.rejects", incoming.rejects, source=new.source)
        new = new._replace(description=reading.description, cursor=cursor())
        if isinstance(source, Stream):
            new = new._replace(fingerprint=source.fingerprint_at(new.cursor))
        self._save(new)
        self._summary.inputs[new.name] = new.fingerprint
        # The others are judged once the games are rated, and may turn out to be fixtures.
        self._summary.rejected += max(incoming.rejects["fixture"].null_count() - known_rejects, 0)
        to_come = int(incoming.last_played.to_come(incoming.rejects).sum())
        notices.read(self._log, new, own, incoming.rejects.height - to_come, to_come)
        if match and request.on_change != "append":
            notices.matched(match, new)
        for warning in reading.warnings(lambda: self._known_players):
            self._observer.warn(f"{source.shown}: {warning}")

    def _check_context(self) -> None:
        """Refuse a new context column that no source has, and warn of sources that lack one."""
        for name in self._request.new_context if self._missing_context else ():
            if all(name in missing for _, missing in self._missing_context):
                shown, missing = self._missing_context[0]
                raise InputError(missing[name], shown, "`ogive inspect` lists the columns.")
        for shown, missing in self._missing_context:
            for sentence in missing.values():
                self._observer.warn(f"{shown}: {sentence} Its games are rated without it.")

    @cached_property
    def _known_players(self) -> pl.DataFrame:
        """The names that earlier runs brought, unless they are too many to have been typed."""
        is_small = self._db.value("sources.few_aliases", most=_TYPED_NAMES)
        return self._db.frame("sources.known_players", is_small=is_small)

    def _read(self, source: Source, own: SourceRecord | None) -> Incoming:
        """Read a source from its cursor if that will do, and otherwise whole."""

        def read(cursor: str | None) -> Incoming:
            delivery = source.read(self._request.options, self._scratch, cursor)
            return Incoming(self._db, delivery, self._scratch)

        is_settled = own and not self._catalog.is_overruled(own, self._request)
        if not (own and is_settled and read_alike(own.options, self._options)):
            return read(None)
        incoming = read(own.cursor)
        if not incoming.delivery.continues or isinstance(source, Stream):
            return incoming
        adds_to_old_games = self._db.value("log.has_ids", source=own.source, incoming=incoming.keys)
        return read(None) if adds_to_old_games else incoming

    def _match(self, source: Source, new: SourceRecord, incoming: Incoming) -> Match | None:
        """Find what the source is a version of: by the user's word, or else by name and content."""
        catalog, request = self._catalog, self._request
        on_change, replaces = request.on_change, request.replaces
        if not catalog.records:
            return None
        keys, own = incoming.keys, catalog.current.get(new.name)  # what can fail comes first
        if isinstance(source, Stream) and not replaces:  # its name says what it is a version of
            if own is None:
                return None
            remove_ended(self._log, own.source, incoming)
            return Match(own, changes_under(on_change, self._log.keys(own.source), keys), True)
        if replaces or (own and on_change == "sync"):
            replaced = catalog.find(replaces, former=True) if replaces else []
            records = replaced + catalog.batches_of(new.name)
            first, *others = dict.fromkeys(record.source for record in records)
            for other in others:
                self._log.forget(other)
                catalog.drop(other)
            policy: OnChange = "append" if on_change == "append" else "sync"
            changes = changes_under(policy, self._log.keys(first), keys)
            return Match(catalog.records[first], changes, True)
        if own and own.doubtful and on_change == "append" and own.fingerprint == new.fingerprint:
            self._restore(own)
        return identify(self._log, catalog, source, new, keys, on_change)

    def _apply(
        self, new: SourceRecord, match: Match, incoming: Incoming, notices: Notices
    ) -> SourceRecord:
        record, changes, _ = match
        is_guess = self._request.on_change == "auto" and not self._request.replaces
        same_way = record.name == new.name and read_alike(record.options, new.options)
        doubtful = is_guess and same_way and is_doubtful(changes)
        if doubtful:
            self._db.run("log.drop_previous", source=record.source)
            self._db.run("log.save_previous", source=record.source)
        if (edited := changes.corrected.filter(~HAS_ID)).height:
            notices.edited_voids(self._db.value("log.voided", chosen=edited.select("game")))
        self._log.apply(record.source, changes, incoming.batches())
        if (lost := pl.concat([edited, changes.removed], how="diagonal")).height:
            self._drop_copies(record.source, lost["time_key", "content_hash", "mark"], notices)
        return new._replace(
            source=record.source, games=incoming.games, kept=changes.kept.height, doubtful=doubtful
        )

    def _drop_copies(self, source: int, lost: pl.DataFrame, notices: Notices) -> None:
        """Delete other sources' copies of lost games where nobody could edit them any more."""
        copies = self._db.frame("log.copies", source=source, lost=lost)
        for (number,), games in copies.group_by("source", maintain_order=True):
            holder = self._catalog.records[number]
            orphans = games if self._catalog.is_gone(holder) else games.filter("has_left")
            self._log.delete(orphans["game"])
            notices.copies_remain(holder, games.height - orphans.height)

    def _is_older(self, source: Source, match: Match) -> bool:
        """Tell whether the run has both versions, and the known one was modified later and
        goes on at least as far."""
        known = next((s for s in self._request.sources if s.name == match.record.name), source)
        if self._request.replaces or not source.modified < known.modified:
            return False
        times = (match.changes.added["time_key"], match.changes.unchanged["time_key_new"])
        latest_added, latest_shared = (t.to_numpy().max(initial=EARLIEST) for t in times)
        return bool(latest_added <= latest_shared)

    def _restore(self, record: SourceRecord) -> None:
        self._log.restore_previous(record.source)
        self._db.run("sources.clear_rejects", source=record.source)
        has_left = self._log.keys(record.source)["has_left"]
        games, kept = int((~has_left).sum()), int(has_left.sum())
        self._save(record._replace(doubtful=False, fingerprint="", games=games, kept=kept))

    def _save(self, record: SourceRecord) -> None:
        before = self._catalog.records.get(record.source, record)
        self._catalog.save(self._db, record)
        if before.doubtful and not record.doubtful:
            self._db.run("log.drop_previous", source=record.source)
        if before.name != record.name:
            self._log.touch(self._db.frame("sources.shared_instants", source=record.source))

    def _set_aside(self, new: SourceRecord, error: OgiveError) -> None:
        if isinstance(error, NoGamesError) and new.name not in self._catalog.current:
            self._save(new._replace(description="no games yet"))
            return
        if isinstance(error, InputError):
            if own := self._catalog.current.get(new.name):
                new = new._replace(source=own.source, games=own.games, kept=own.kept)
            self._db.run("sources.clear_rejects", source=new.source)
            self._db.run("sources.reject_whole", source=new.source, reason=str(error))
            self._save(new._replace(doubtful=bool(own and own.doubtful)))
            self._summary.rejected += 1
            self._summary.unreadable.append(new.name)
        self._observer.warn(f"this file is left out until it changes.\n{error}")
