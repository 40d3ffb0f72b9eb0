"""Finds the known source of which a file is a new version, and what that version changes."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ..options.settings import OnChange
from ..sources.addresses import is_address, shown
from ..sources.source import Source
from .catalog import Catalog, SourceRecord, read_alike
from .diff import APPEND, SYNC, Changes, diff
from .likeness import is_plainly_version, is_version
from .log import Log
from .policy import changes_under, is_doubtful


class Match(NamedTuple):
    """A known source, and what would change if the incoming games were its new version."""

    record: SourceRecord
    changes: Changes
    is_version: bool  # or else only so alike that the user should hear of it


def identify(
    log: Log,
    catalog: Catalog,
    source: Source,
    new: SourceRecord,
    keys: pl.DataFrame,
    on_change: OnChange,
) -> Match | None:
    """Compare a source with its last version, and failing that with the sources most like it."""
    if source.anonymous and (same := catalog.with_other_context(new)):
        return Match(same, changes_under("append", log.keys(same.source), keys), True)
    matches = [_by_name(log, catalog, new, keys, on_change)]
    if not (matches[0] and matches[0].is_version) and (on_change == "sync" or not source.anonymous):
        matches += _by_content(log, catalog, source, keys, on_change)
    return max(filter(None, matches), key=lambda match: match.is_version, default=None)


def _by_name(
    log: Log, catalog: Catalog, new: SourceRecord, keys: pl.DataFrame, on_change: OnChange
) -> Match | None:
    if (record := catalog.current.get(new.name)) is None:
        return None
    stored = log.keys(record.source)
    held = stored.filter(~pl.col("has_left"))
    if record.description and not read_alike(record.options, new.options):
        if record.fingerprint == new.fingerprint and on_change != "sync":
            # The same bytes are read in another way, which replaces their games and no others.
            policy = pl.when("has_left").then(APPEND).otherwise(SYNC)
            return Match(record, diff(stored, keys, policy), True)
        return Match(record, changes_under(on_change, stored, keys), True)
    continues = on_change == "sync" or is_version(held, keys)
    if continues and on_change == "append":
        continues = not is_doubtful(changes_under("auto", stored, keys))
    return Match(record, changes_under(on_change, stored, keys), continues)


def _by_content(
    log: Log, catalog: Catalog, source: Source, keys: pl.DataFrame, on_change: OnChange
) -> Iterator[Match]:
    sizes = [
        (record.source, record.games)
        for record in catalog.records.values()
        if 0 < record.games <= 2 * keys.height and catalog.current.get(source.name) is not record
    ]
    if not sizes:
        return
    table = pl.DataFrame(sizes, ["source", "games"], orient="row")
    incoming = keys.select("ordinal", "time_key", "content_hash")
    for (number,) in log.db.rows("log.alike", sizes=table, incoming=incoming):
        record, stored = catalog.records[number], log.keys(number)
        held, is_gone = stored.filter(~pl.col("has_left")), catalog.is_gone(record)
        plain = is_plainly_version(held, keys, is_gone=is_gone)
        plain &= on_change == "sync" or not record.name.startswith("<")  # no file to follow
        changes = changes_under("auto", stored, keys)
        # A folder may hold many small batches that are alike by chance.
        likely = (is_gone or source.asked_for) and is_version(held, keys)
        likely = likely and 2 * (changes.unchanged.height + changes.corrected.height) > held.height
        # Only the query of an address differs, which may be a token under a name of its own.
        plain |= likely and is_address(record.name) and shown(record.name) == source.shown
        if on_change == "append":
            plain = plain and changes.corrected.is_empty() and changes.removed.is_empty()
        elif on_change == "sync":
            plain |= likely and (is_gone or held.height - changes.unchanged.height <= 1)
            changes = changes_under("sync", stored, keys)
        if plain or likely:
            yield Match(record, changes, plain)
