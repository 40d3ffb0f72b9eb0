from datetime import date, timedelta

import duckdb
import polars as pl
import pytest

from pipeline import Demo, InputError, Runner
from pipeline.sources.demo_league import demo_league
from tests.stores import LEAGUE, run, value, write

SATURDAY = date(2031, 3, 1)


@pytest.mark.parametrize("today", [SATURDAY - timedelta(days=1), SATURDAY, date(2026, 1, 4)])
def test_results_are_recent_and_fixtures_lie_ahead(today):
    league = demo_league(today)
    fixtures, results = league.filter(pl.col("home_goals").is_null()), league.drop_nulls()
    assert today - timedelta(days=7) < results["date"].max() <= today < fixtures["date"].min()
    assert league.drop("date").equals(demo_league(SATURDAY + timedelta(days=400)).drop("date"))


def test_each_season_is_a_double_round_robin_and_clubs_change_divisions():
    league = demo_league(SATURDAY).filter(pl.col("mode") != "Cup")
    league = league.with_columns(season=(pl.col("date").rank("dense") - 1) // 30)
    meetings = league.group_by("season", "mode").agg(
        games=pl.len(), pairs=pl.struct("home", "away").n_unique(), clubs=pl.col("home").n_unique()
    )
    assert meetings.select("games", "pairs", "clubs").rows() == [(16 * 15, 16 * 15, 16)] * 18
    top = league.filter(mode="Division 1")
    first, second = (set(top.filter(season=season)["home"]) for season in (0, 1))
    assert len(second - first) == 3


def test_the_store_of_another_demo_is_replaced_and_that_of_this_one_is_kept(store):
    demo = Demo(store)
    run(store, LEAGUE)  # as earlier releases' demo did
    demo.prepare(SATURDAY, Runner())
    assert not store.exists()

    run(store, demo.games, partition="year")
    assert value(store, "SELECT count(*) FROM fixtures") == 10 * 24
    demo.prepare(SATURDAY + timedelta(days=6), Runner())
    assert store.exists()
    demo.prepare(SATURDAY + timedelta(days=7), Runner())
    assert not store.exists()


def test_a_database_that_no_demo_made_is_left_alone(store):
    with duckdb.connect(store) as db:
        db.execute("CREATE TABLE notes AS SELECT 1")
    before = store.read_bytes()
    with pytest.raises(InputError):
        Demo(store).prepare(SATURDAY, Runner())
    assert store.read_bytes() == before


def test_a_store_of_other_games_is_left_alone(store, tmp_path):
    run(store, write(tmp_path / "mine.csv", [["2024-01-01", "ann", "bob", 1, 0]]))
    before = store.read_bytes()
    with pytest.raises(InputError, match=r"mine\.csv"):
        Demo(store).prepare(SATURDAY, Runner())
    assert store.read_bytes() == before
