import shutil

import polars as pl
import pytest

from pipeline import evaluate
from pipeline.sources.simulation import League
from tests.stores import run


@pytest.fixture(scope="session")
def races():
    """400 simulated games of four, in two modes. Some are replaced for the last quarter."""
    (rows,) = League(games=400, players=40, teams=4, days=120).chunks()
    number = pl.col("game_id").str.strip_prefix("sim").cast(pl.Int64)
    late = (number > 300) & (pl.col("player") < "h")
    return rows.with_columns(
        player=pl.when(late).then("young " + pl.col("player")).otherwise("player"),
        mode=pl.when(number % 3 == 0).then(pl.lit("sprint")).otherwise(pl.lit("long")),
    )


@pytest.fixture(scope="session")
def evaluated(races, tmp_path_factory):
    """The races, rated by a fitted cdn and elo, with one evaluation. Only read it."""
    store = tmp_path_factory.mktemp("evaluated") / "ogive.duckdb"
    run(store, races, params=None, model=("cdn", "elo"))
    evaluate(store)
    return store


@pytest.fixture
def copy(evaluated, store):
    shutil.copyfile(evaluated, store)
    return store
