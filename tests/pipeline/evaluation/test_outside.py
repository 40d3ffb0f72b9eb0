"""`ogive evaluate --against`."""

import numpy as np
import polars as pl
import pytest
from scipy.special import log_ndtr

import ogive
from pipeline import InputError

GAMES = 400


@pytest.fixture(scope="module")
def games():
    random = np.random.default_rng(0)
    first, chance = random.integers(10, size=GAMES), random.uniform(0.15, 0.85, GAMES)
    table = pl.DataFrame(
        {
            "red": [f"p{n}" for n in first],
            "blue": [f"p{n}" for n in (first + random.integers(1, 10, size=GAMES)) % 10],
            "winner": np.where(random.random(GAMES) < chance, "red", "blue"),
            "chance": pl.Series(chance).set(pl.Series(np.arange(GAMES) % 4 == 0), None),
        }
    )
    sides = {"red": 1.05 * pl.col("chance"), "blue": 1.05 * (1 - pl.col("chance"))}  # with a margin
    return table.with_columns(
        percent=100 * pl.col("chance"),
        blue_hope=1 - pl.col("chance"),
        **{f"{side}_decimal": 1 / p for side, p in sides.items()},
        **{
            f"{side}_american": pl.when(p > 0.5).then(-100 * p / (1 - p)).otherwise(100 / p - 100)
            for side, p in sides.items()
        },
    )


@pytest.fixture(scope="module")
def store(games, tmp_path_factory):
    games.write_csv(path := tmp_path_factory.mktemp("odds") / "fights.csv")
    return ogive.rate(path, settle=0)


@pytest.mark.parametrize("column", ["chance", "percent", "blue_hope", "decimal", "american"])
def test_every_form_gives_the_log_loss_of_the_chances(games, store, column):
    later = games.slice(GAMES // 2).drop_nulls("chance")
    given = later.select(pl.when(winner="red").then("chance").otherwise(1 - pl.col("chance")))
    table = store.evaluate(against=column)
    assert set(table["games"]) == {later.height}
    outside = table.filter(model=column).row(0, named=True)
    assert outside["log_loss"] == pytest.approx(-np.log(given.to_numpy()).mean())
    assert outside["log_loss_difference"] + outside["log_loss_margin"] < 0  # players are equals


def test_the_win_odds_of_a_field_rank_all_its_pairs(tmp_path):
    random = np.random.default_rng(0)
    strength = random.normal(size=(300, 5))
    draws = strength[..., None] + random.normal(size=(300, 5, 2000))
    wins = ((draws == draws.max(axis=1, keepdims=True)).sum(axis=2) + 0.5) / 2000
    rows = {"race": np.repeat(np.arange(300), 5), "horse": [f"h{n}" for n in range(5)] * 300}
    rows |= {"rank": (-draws[..., 0]).argsort().argsort().ravel() + 1, "odds": 0.85 / wins.ravel()}
    pl.DataFrame(rows).with_columns(pl.col("odds").clip(1.0)).write_csv(path := tmp_path / "r.csv")
    store = ogive.rate(path, params="default", settle=0)
    gaps = strength[:, :, None] - strength[:, None, :]
    truth = -log_ndtr(gaps[draws[:, :, None, 0] > draws[:, None, :, 0]] / np.sqrt(2)).mean()
    found = store.evaluate(against="odds").filter(model="odds")["log_loss"].item()
    assert found == pytest.approx(truth, abs=0.01)


def test_a_column_that_cannot_be_read_is_refused(games, store, tmp_path):
    with pytest.raises(InputError, match=r"no column .odds"):
        store.evaluate(against="odds")
    games.write_csv(path := tmp_path / "fights.csv")
    changed = ogive.rate(path, params="default", settle=0)
    games.slice(1).write_csv(path)
    with pytest.raises(InputError, match="changed since the last run"):
        changed.evaluate(against="chance")
