"""A Rater fills the same arrays for game after game, which must never show."""

import pytest

from cdn_engine import Rater

MODELS = [("cdn", {}), ("cdn", {"joint": 1}), ("trueskill", {}), ("elo", {})]


def seasoned(model, params):
    rater = Rater(model, params)
    for day, teams in enumerate([["ann", "bob"], ["bob", 7], ["eve", "dan"]] * 3, 1):
        rater.observe(teams, [1, 2], played_at=f"2024-01-{day:02}", mode="blitz")
    return rater


@pytest.mark.parametrize("model, params", MODELS)
@pytest.mark.parametrize("pair", [("ann", "bob"), ("bob", "ann"), (7, "ann"), ("eve", "bob")])
def test_the_short_way_for_a_duel_gives_what_the_general_one_does(model, params, pair):
    rater = seasoned(model, params)
    general = rater.predict([(pair[0],), (pair[1],)], played_at="2024-01-09")
    for teams in (list(pair), [[pair[0]], [pair[1]]]):
        short = rater.predict(teams)
        assert (short.teams, short.win, short.draw) == (general.teams, general.win, general.draw)
        assert short.pair(0, 1) == general.pair(0, 1)
        assert short.linked == general.linked == ("eve" not in pair)


def test_a_known_player_cannot_meet_themselves():
    with pytest.raises(ValueError, match="named twice"):
        seasoned("cdn", {}).predict(["ann", "ann"])


@pytest.mark.parametrize("model, params", MODELS)
def test_answers_that_are_read_late_are_those_of_their_own_time(model, params):
    late, prompt = seasoned(model, params), seasoned(model, params)
    forecast, changes = late.predict(["ann", "bob"]), late.observe(["ann", "bob"], [2, 1])
    late.observe(["eve", "dan"], [1, 2])
    late.predict(["dan", 7])
    assert forecast.pair(0, 1) == prompt.predict(["ann", "bob"]).pair(0, 1)
    assert dict(changes) == dict(prompt.observe(["ann", "bob"], [2, 1]))


def test_games_of_very_many_sizes_give_what_a_rater_that_starts_afresh_does():
    rater = Rater()
    for player in range(80):
        rater.set_skill(player, 0.01 * player, 0.5)
    for size in range(2, 80):
        rater.observe(range(size), range(size))
    afresh = Rater.from_dict(rater.to_dict())
    for size in (2, 79):
        teams = list(range(size))
        assert dict(rater.observe(teams, teams)) == dict(afresh.observe(teams, teams))
