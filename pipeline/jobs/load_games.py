"""Files straight to the arrays that kernels read, with no store: for experiments and benchmarks."""

import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from cdn_engine.rating.games import Games

from ..errors import InputError
from ..history.batches import BatchLoader
from ..ingest.catalog import Catalog
from ..ingest.deduplicate import deduplicate
from ..ingest.log import Log
from ..ingest.request import Request
from ..ingest.stage import Ingest
from ..options.read_options import ReadOptions
from ..records.time_keys import EARLIEST, LATEST
from ..runner import Observer
from ..sources.locate import locate
from ..store.database import Database
from ..store.migrations import upgrade


class Loaded(NamedTuple):
    """Games in the order of a run, and the name of each code."""

    games: Games
    modes: list[str]
    variants: list[str]
    players: list[str]
    columns: list[str]  # of the context


def load_games(paths: Sequence[str | Path], options: ReadOptions | None = None) -> Loaded:
    """Load the games of one pool, exactly as `ogive run` would rate them."""
    options, quiet = options or ReadOptions(), Observer()
    with tempfile.TemporaryDirectory() as folder, closing(Database.open(":memory:")) as db:
        scratch = Path(folder)
        upgrade(db, scratch)
        db.run("session.macros")
        db.set_setting("case_sensitive", options.case_sensitive)
        request, log = Request(Path(), locate(paths, scratch), options), Log(db)
        Ingest(log, request, scratch, quiet).take_all(
            Catalog(db).changed(request.sources, request, quiet)
        )
        deduplicate(log, quiet)
        if (pools := len(db.rows("sources.pools"))) != 1:
            raise InputError(f"these sources hold {pools} pools of games.", "", "Give one.")
        loader = BatchLoader(db, 0)
        pool_names = loader.pool_names
        games = loader.load(EARLIEST, LATEST)
        names = pool_names.modes, pool_names.variants, pool_names.aliases.to_list()
        return Loaded(games, *names, list(pool_names.context))
