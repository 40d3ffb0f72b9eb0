"""Which stores have joint skills."""

import gzip
import json
from pathlib import Path

import pytest

import ogive
import pipeline
from pipeline import RunSettings
from tests.stores import LEAGUE, Heard, query, run, value, write

FORMAT_1 = Path(__file__).parents[1] / "store" / "released" / "version-1.duckdb.gz"


def moves_others(store):
    """Whether one more game moves the mean of anyone who is not in it."""
    rater = ogive.open(store).rater(model="cdn")
    a, b, *others = before = rater.skills()
    rater.observe([a, "newcomer"], [1, 2])
    return any(rater.skill(name).mean != before[name].mean for name in [b, *others])


@pytest.mark.parametrize("params", [None, "default"])
def test_a_store_that_starts_from_its_first_games_has_them(tmp_path, store, params):
    for day in (1, 2):
        games = write(tmp_path / f"{day}.csv", [[f"2026-01-0{day}", "ann", "bob", 2, 1]])
        run(store, games, params=params)
    assert moves_others(store)


@pytest.mark.parametrize("params", [None, "default"])
def test_the_setting_turns_them_off_and_on_and_is_remembered(tmp_path, store, params):
    run(store, LEAGUE, params=params, joint=False)
    run(store, write(tmp_path / "more.csv", [["2026-01-01", "otter", "lynx", 2, 1]]), params=params)
    assert not moves_others(store)
    pipeline.fit(store)
    assert not moves_others(store)
    run(store, LEAGUE, params=None, joint=True)
    assert moves_others(store)
    pipeline.fit(store, RunSettings(joint=False))
    assert not moves_others(store)


@pytest.mark.parametrize("params", [None, "default"])
def test_an_upgraded_store_answers_at_once_and_stays_independent_until_a_fit(
    tmp_path, store, params
):
    store.write_bytes(gzip.decompress(FORMAT_1.read_bytes()))
    chance = "SELECT win_chance('otter', 'badger')"
    released, fitted = value(store, chance), "SELECT parameters FROM models WHERE model = 'cdn'"
    beta = json.loads(value(store, fitted))["beta"]
    assert ogive.open(store).sql(chance).item() == pytest.approx(released)
    assert ogive.open(store).rater().predict(["otter", "badger"]).win[0] == pytest.approx(
        released, abs=0.005
    )

    (day,) = query(store, "SELECT max(played_at) FROM games")
    games = write(tmp_path / "more.csv", [[*day, "x", "y", 2, 1]])
    run(store, games, params=params, heard=(heard := Heard()))
    assert sum("stay independent" in warning for warning in heard.warnings) == 1
    assert not moves_others(store)
    if params is None:
        assert json.loads(value(store, fitted))["beta"] == beta
        assert value(store, chance) == pytest.approx(released, abs=0.02)

    pipeline.fit(store)
    assert moves_others(store)
