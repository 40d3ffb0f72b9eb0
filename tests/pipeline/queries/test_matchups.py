import shutil

import polars as pl
import pytest

import ogive
import pipeline
from pipeline import Merge


def replayed(model, games, rater=None):
    rater = rater or ogive.Rater(model, {"joint": 1} if model == "cdn" else None)
    for game in games:
        rater.observe(**game)
    return rater


@pytest.mark.parametrize("model", ["cdn", "elo", "paper"])
def test_a_rater_gives_the_same_bits_as_the_batch_path(store, season, model):
    live, restored = replayed(model, season), store.rater(model=model)
    stored = store.skills.filter(model=model).select("player", "mean", "sd").rows()
    assert {(name, skill.mean, skill.sd) for name, skill in live.skills().items()} == set(stored)
    teams, setting = [["Ann", "Zoë"], ["bob"], ["stranger"]], {"mode": "rapid", "home": 1}
    assert restored.predict(teams, **setting).win == live.predict(teams, **setting).win
    assert store.predict(teams, new="stranger", model=model, **setting).win == (
        live.predict(teams, **setting).win
    )


def test_a_rater_from_a_store_goes_on_as_the_store_does(store, season, results, tmp_path):
    first = results.filter(pl.col("played_at") < season[70]["played_at"])
    growing = ogive.rate(first, db=tmp_path / "store.duckdb", params="default")
    before = growing.predict(["bob", "cat"]).win
    assert replayed("cdn", season[70:], growing.rater()).skills() == store.rater().skills()
    assert growing.predict(["bob", "cat"]).win == before
    ogive.rate(results, db=growing.path)
    assert growing.predict(["bob", "cat"]).win == store.predict(["bob", "cat"]).win != before


def test_a_name_that_was_merged_away_still_means_the_player(store, tmp_path):
    copy = ogive.open(shutil.copy(store.path, tmp_path))
    pipeline.edit(copy.path, "merge", Merge("bob", "Robert"))
    assert copy.predict(["BOB", "cat"]).teams == (("Robert",), ("cat",))
    rater = ogive.Rater.from_dict(copy.rater().to_dict())
    assert rater.skill("bob") == rater.skill("robert") != rater.skill("stranger")


def test_the_home_team_can_be_named_by_a_player(store):
    teams = [["bob", "cat"], ["ZOË", "new one"]]
    by_position = store.predict(teams, home=1, new="new one").win
    assert by_position[1] > store.predict(teams, new="new one").win[1]
    for name in ("zoe\u0308", "new one"):
        assert store.predict(teams, home=name, new="new one").win == by_position


@pytest.mark.parametrize(
    ("teams", "keywords", "message"),
    [
        (["Anne", "bob"], {}, r"Did you mean 'Ann'\? Name a newcomer as one"),
        (["pat", "bob"], {}, 'Did you mean "O\'Neil, Pat"'),
        (["ann", "bob"], {"new": "ann"}, "in the store already"),
        (["ann", "bob"], {"new": "zed"}, "not among the players"),
        (["ann", "ANN"], {}, "named twice"),
        (["ann"], {}, "two teams or more"),
        (["ann", 7], {}, "not a name"),
        (["ann", "bob"], {"home": "cat"}, "home names 'cat', who is not among"),
        (["ann", "bob"], {"variant": "x"}, "name no variant"),
    ],
)
def test_a_question_that_cannot_be_answered_is_explained(store, teams, keywords, message):
    with pytest.raises(ogive.InputError, match=message):
        store.predict(teams, **keywords)


def test_a_question_that_was_probably_not_meant_is_warned_of(store, results, recwarn):
    moded = ogive.rate(results.filter(mode="blitz"), params="default")
    moded.predict(["bob", "cat"], mode="blitz")
    store.predict(["bob", "cat"], played_at="2030-01-01")
    assert not recwarn
    with pytest.warns(UserWarning, match="Give --mode, such as 'blitz'"):
        moded.predict(["bob", "cat"])
    with pytest.warns(UserWarning, match="all that was known on 2025-03-23"):
        store.balance(["bob", "cat"], played_at="2024-06-01")


def test_the_pool_is_the_one_that_has_the_players(two_pools):
    assert two_pools.predict(["Ann", "bob"]).win[0] > 0.5 > two_pools.predict(["Ann", "cat"]).win[0]
    with pytest.raises(ogive.InputError, match="No one pool"):
        two_pools.predict(["bob", "cat"])
    with pytest.raises(ogive.InputError, match="any of the pools 'north', 'south'"):
        two_pools.predict(["Ann", "zed"], new="zed")
