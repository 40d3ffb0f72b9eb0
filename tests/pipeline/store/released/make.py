"""Writes a small simulated store in this release's format, which every later release must open:

    python -m tests.pipeline.store.released.make

Run it once for each format version. A store that has been released is never made again.
"""

import gzip
import tempfile
from pathlib import Path

import duckdb
import polars as pl

import pipeline
from cdn_engine.rating.conversions import Imported
from pipeline import Merge, StartWith, Void, evaluate
from pipeline.store.migrations import MIGRATIONS
from tests.stores import LEAGUE, SIDES, query, run

NO_IDS = [
    *([f"2024-02-{day:02}", "otter", "Heron", day % 3, 1] for day in range(1, 9)),
    ["2024-02-09", "otter", "otter", 1, 0],
]


def sources():
    blitz = pl.when(pl.int_range(pl.len()) % 4 < 2).then(pl.lit("blitz"))
    league = pl.read_csv(LEAGUE, n_rows=300).with_columns(mode=blitz)
    return league, pl.DataFrame(NO_IDS, SIDES, orient="row")


def main():
    target = Path(__file__).with_name(f"version-{len(MIGRATIONS)}.duckdb.gz")
    with target.open("xb") as file, tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store.duckdb")
        run(store, *sources(), model=("cdn", "trueskill", "elo"), params=None)
        (made_up,) = query(store, "SELECT max(game_id) FROM games WHERE game_id LIKE '2024%'")
        pipeline.edit(store, "void", Void(["sim3", *made_up]))
        pipeline.edit(store, "merge", Merge("narwhal", "sea unicorn"))
        pipeline.edit(store, "import", StartWith([("lynx", Imported(1.0, 0.5))]))
        evaluate(store)
        with duckdb.connect(store) as db:
            db.execute("CREATE TABLE own_notes AS SELECT 'simulated' AS note")
        file.write(gzip.compress(store.read_bytes(), mtime=0))


if __name__ == "__main__":
    main()
