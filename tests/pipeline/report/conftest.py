import polars as pl
import pytest

from pipeline import write_report
from pipeline.sources.simulation import League
from tests.stores import run

SCRIPT = "<script>alert(1)</script>"


@pytest.fixture(scope="session")
def duels():
    (rows,) = League(games=300, players=8, days=200).chunks()
    return rows


@pytest.fixture(scope="session")
def awkward(duels, tmp_path_factory):
    """A report in which markup, or a very long word, stands wherever a user's text can."""
    folder = tmp_path_factory.mktemp("awkward")
    names = {"otter": SCRIPT, "heron": "W" * 150, "lynx": '"><img src=x onerror=alert(2)>'}
    odd = pl.col("game_id").str.contains("[13579]$")
    rows = duels.with_columns(
        pl.col("player").replace(names),
        pl.col("score").cast(pl.String),
        mode=pl.when(odd).then(pl.lit(SCRIPT)).otherwise(pl.lit("M" * 80)),
        pool=pl.lit(SCRIPT),
    )
    bad = rows[:2].with_columns(game_id=pl.lit("bad"), score=pl.lit(SCRIPT))
    small = rows[:6].with_columns(pool=pl.lit("P" * 80))
    pl.concat([rows, bad, small]).write_csv(folder / "<b>.csv", datetime_format="%F %T")
    run(folder / "ogive.duckdb", folder / "<b>.csv")
    return write_report(folder / "ogive.duckdb", title=SCRIPT, notice=SCRIPT)
