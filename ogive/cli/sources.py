"""`ogive sources`."""

from pipeline import DEFAULT_STORE

from .options import Db, Format
from .output import print_table


def sources(*, db: Db = DEFAULT_STORE, format: Format = "table") -> None:
    """List what the store has read: each source's games, those that have left it and were kept,
    and its records that were set aside."""
    from pipeline import read_store

    columns = ["source", "games", "kept", "rejects"]
    columns += [] if format == "table" else ["fingerprint", "description"]
    with read_store(db) as store:
        records = store.records("sources.listed")
    print_table(columns, [[record[name] for name in columns] for record in records], format)
