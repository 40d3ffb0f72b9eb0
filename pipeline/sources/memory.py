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
        """Hash the games in the table, which has no bytes of its own, and then their context."""
        from ..records.game_table import GAME_SCHEMA

        of_games, of_context, has_context = hashlib.sha256(), hashlib.sha256(), False
        for games, rejects in self.read(options, Path(), None).reading.batches:
            # Without the columns that format 1 lacked, so that its tables are known again.
            content = games.select(GAME_SCHEMA.names()).drop("mark", "side_name")
            of_games.update((content.write_csv() + rejects.drop("fixture").write_csv()).encode())
            if (context := games.drop(GAME_SCHEMA.names())).width:
                has_context = True
                of_context.update(
                    (context.write_csv() + "".join(rejects["fixture"].drop_nulls())).encode()
                )
        return f"{of_games.hexdigest()} {of_context.hexdigest() * has_context}".strip()

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        from ..parsing import read_table

        return Delivery(read_table(self.table, options))
