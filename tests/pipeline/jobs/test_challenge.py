"""Parameters that stay current."""

import gzip
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import pipeline
from pipeline.store.reading import connect
from tests.stores import query, run, value

GAMES = 2400


def write_games(path, games, luck):
    random = np.random.default_rng(0)
    skill, first = random.normal(size=30), random.integers(30, size=GAMES)
    second = (first + random.integers(1, 30, size=GAMES)) % 30
    won = skill[first] - skill[second] + luck * random.normal(size=GAMES) > 0
    table = {
        "date": np.datetime64("2024-01-01", "us") + np.arange(GAMES) * np.timedelta64(1, "h"),
        "winner": [f"p{n}" for n in np.where(won, first, second)],
        "loser": [f"p{n}" for n in np.where(won, second, first)],
    }
    pl.DataFrame(table).head(games).write_csv(path)
    return path


def outgrown(tmp_path, luck, **settings):
    store, path = tmp_path / "ogive.duckdb", tmp_path / "games.csv"
    run(store, write_games(path, 20, luck), params=None, **settings)
    assert pipeline.challenge(store) == []
    run(store, write_games(path, GAMES, luck), params=None)
    return store


def log_loss(store, start, stop):
    return value(
        store,
        """SELECT avg(-ln(CASE result WHEN 'win' THEN p_win ELSE p_loss END / (p_win + p_loss)))
        FROM pair_predictions WHERE position >= ? AND position < ?""",
        start,
        stop,
    )


def test_better_parameters_are_adopted_and_later_judged_only_on_unseen_games(tmp_path):
    store, trial = outgrown(tmp_path, luck=30.0), (GAMES // 2, 3 * GAMES // 4)
    before = log_loss(store, *trial)
    assert len(pipeline.challenge(store)) == 1
    ((old, new, adopted),) = query(
        store, "SELECT incumbent_log_loss, challenger_log_loss, adopted FROM challenges"
    )
    assert (old, new, adopted) == (
        pytest.approx(before),
        pytest.approx(log_loss(store, *trial)),
        True,
    )
    assert new < old
    assert pipeline.challenge(store) == []
    written = pipeline.write_report(store)
    assert "were adopted" in written.path.read_text()
    assert (
        value(store, "SELECT sum(games) FROM metrics WHERE held_out AND evaluation_id IS NULL")
        == GAMES // 4
    )
    assert pipeline.evaluate(store).overall()[0].games == GAMES // 4


def test_parameters_that_forecast_worse_are_not_adopted_nor_tried_every_night(tmp_path):
    store, path = outgrown(tmp_path, luck=30.0), tmp_path / "games.csv"
    # The first half is all luck and the rest all skill, so a fit on the first half misleads.
    lucky, skilful = pl.read_csv(path), pl.read_csv(write_games(path, GAMES, luck=0.3))
    pl.concat([lucky.head(GAMES // 2), skilful.slice(GAMES // 2)]).write_csv(path)
    run(store, path, params=None, on_change="sync")
    skills = query(store, "FROM skills ORDER BY ALL")
    (tried,) = pipeline.challenge(store)
    assert "not adopted" in tried.describe()
    assert query(store, "FROM skills ORDER BY ALL") == skills
    assert pipeline.challenge(store) == []


def test_it_can_be_turned_off(tmp_path):
    store = outgrown(tmp_path, luck=30.0, auto_fit=False)
    assert pipeline.challenge(store) == []
    assert len(pipeline.challenge(store, asked=True)) == 1


def test_it_is_off_in_an_upgraded_store(tmp_path):
    (released,) = Path(__file__).parents[1].glob("store/released/version-1*.duckdb.gz")
    (store := tmp_path / "old.duckdb").write_bytes(gzip.decompress(released.read_bytes()))
    run(store, write_games(tmp_path / "games.csv", GAMES, luck=30.0), params=None)
    assert pipeline.challenge(store) == []
    assert connect(store).settings()["auto_fit"] is False
