"""Brings a store's tables, views and macros up to this release.

Tables change only through the numbered files of sql/migrations, and a store's format version is
the number of them that it has had. Views and macros hold no data, so they are dropped and made
again from sql/views and sql/macros whenever those differ from the ones in the store.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

import duckdb

from ..errors import InputError
from .assets import SQL
from .database import Database

MIGRATIONS = sorted((SQL / "migrations").glob("*.sql"))
_KINDS = {"view": "VIEW", "macro": "MACRO", "table macro": "MACRO TABLE"}


def is_current(db: Database, path: Path) -> bool:
    """Tell whether `upgrade` has nothing to do. Refuses a store from a newer release."""
    settings = db.settings()
    version = settings.get("format_version", 0)
    if version > len(MIGRATIONS):
        raise InputError(
            f"this store has format version {version}, and this release of Ogive knows only "
            f"versions up to {len(MIGRATIONS)}. It has not been touched.",
            str(path),
            "Upgrade Ogive.",
        )
    return bool(version == len(MIGRATIONS) and settings["definitions"] == _definitions_digest())


def upgrade(db: Database, path: Path) -> bool:
    """Apply what is missing, in one transaction, and say whether anything was."""
    if is_current(db, path):
        return False
    settings = db.settings()
    try:
        with db.transaction():
            for kind, name in settings.get("defined", []):
                quoted = ".".join('"' + part.replace('"', '""') + '"' for part in name.split("."))
                db.connection.execute(f"DROP {_KINDS[kind]} IF EXISTS {quoted}")
            for migration in MIGRATIONS[settings.get("format_version", 0) :]:
                db.connection.execute(migration.read_text(encoding="utf-8"))
            db.connection.execute(_definitions())
            db.set_setting("defined", _defined())
            db.set_setting("definitions", _definitions_digest())
            db.set_setting("format_version", len(MIGRATIONS))
    except duckdb.CatalogException as error:
        if "already exists" not in str(error):
            raise
        raise InputError(
            f"something of your own has a name that Ogive needs. {error}",
            str(path),
            "Rename it, or choose another file with --db.",
        ) from error
    return True


@cache
def _definitions() -> str:
    files = [*sorted((SQL / "views").glob("*.sql")), *sorted((SQL / "macros").glob("*.sql"))]
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def _definitions_digest() -> str:
    return hashlib.sha256(_definitions().encode()).hexdigest()


def _defined() -> list[tuple[str, str]]:
    """List the kind and the name of each view and macro."""
    created = re.findall(r"^CREATE (VIEW|MACRO) ([\w.]+)([^;]*)", _definitions(), re.MULTILINE)
    return [
        ("table macro" if re.search(r"\)\s+AS TABLE\b", body) else kind.lower(), name)
        for kind, name, body in created
    ]
