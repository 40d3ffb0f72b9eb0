"""A polars, pandas or Arrow table as a source."""

import hashlib
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..options.read_options import ReadOptions
from .source import Delivery


@dataclass
class TableSource:
    table: Any
    name: str = "<table>"
    shown: str = "table"
    path: Path | None = None
    stamp: str | None = None
    modified: float = math.nan
    asked_for: bool = True
    anonymous: bool = True

    def fingerprint(self, options: ReadOptions, cursor: str | None) -> str:
        """Hash the games in the table, which has no bytes of its own."""
        digest = hashlib.sha256()
        for games, rejects in self.read(options, Path(), None).reading.batches:
            # Without the columns that format 1 lacked, so that its tables are known again.
            games = games.drop("mark", "side_name")
            digest.update((games.write_csv() + rejects.write_csv()).encode())
        return digest.hexdigest()

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        from ..parsing import read_table

        return Delivery(read_table(self.table, options))
