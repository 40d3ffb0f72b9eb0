"""Cases in which forecasts can be good and ratings still be wrong. The games are simulated."""

import base64
import json
from datetime import date, timedelta
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from cdn_engine import Rater
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.scoring import score
from tests.cdn_engine.rating.leagues import arrays, gaussian_league, rate

START = date(2026, 1, 1)
RELEASED = json.loads(Path(__file__).with_name("released_raters.json").read_text())


@pytest.fixture(params=[0, 1], ids=["independent", "joint"])
def params(request):
    return {"joint": request.param}


def league(params, games=400, players=12):
    """Players join one after another, so that their experience differs."""
    rater, random = Rater(params=params), np.random.default_rng(0)
    skills = random.normal(size=players)
    for game in range(games):
        pair = random.permutation(min(2 + game // 30, players))[:2]
        performances = random.normal(skills[pair])
        rater.observe([f"p{n}" for n in pair], -performances, played_at=START)
    return rater


def test_the_order_of_means_is_the_order_of_forecasts_however_much_experience_is_worth(params):
    rater = league(params | {"novice": 3, "novice_games": 200, "founders": 1})
    for a, b in combinations([*rater.skills(), "newcomer"], 2):
        win, loss = rater.predict([a, b]).win
        assert (win > loss) == (rater.skill(a).mean > rater.skill(b).mean)
    assert (rater.skill("newcomer").mean, rater.skill("newcomer").sd) == (0, 1)


def test_setting_a_skill_to_its_own_value_changes_little(params):
    rater = league(params | {"novice": 3, "novice_games": 200, "founders": 1})
    skill, before = rater.skill("p0"), rater.predict(["p0", "p5"]).win
    rater.set_skill("p0", skill.mean, skill.sd)
    assert (rater.skill("p0").mean, rater.skill("p0").sd) == pytest.approx((skill.mean, skill.sd))
    assert rater.predict(["p0", "p5"]).win == pytest.approx(before, abs=0.01)


@pytest.mark.parametrize("model", ["cdn", "elo", "trueskill"])
def test_losers_who_were_not_ranked_did_not_draw(model):
    """sublee/trueskill 15, 52"""
    rater, random = Rater(model), np.random.default_rng(0)
    for _ in range(600):
        rater.observe([f"p{n}" for n in random.permutation(8)[:4]], [1, 2, 2, 2])
    assert rater.predict(["p0", "p1", "p2", "p3"]).draw < 0.01


def test_losers_with_equal_scores_did_draw_and_only_they_are_scored_as_a_pair():
    games = arrays([[[0], [1], [2]]] * 200, [1, 2, 2] * 200)
    scored = games._replace(team_score=-games.rank.astype(float))
    for these, pairs in ((games, 2), (scored, 3)):
        forecast = rate(Cdn(), these)[1].forecast
        assert score(these, forecast, np.zeros(200, np.int64), 1).pairs[0] == 200 * pairs
    assert forecast[-1, 2] > 0.3


def test_equals_who_record_only_the_winner_do_not_drift(params):
    """beyond-all-reason/teiserver 434. A tenth of a newcomer's sd is 20 points."""
    games = arrays(
        np.random.default_rng(0).permuted(np.tile(np.arange(6), (5000, 1)), axis=1)[:, :4, None],
        [1, 2, 2, 2] * 5000,
    )
    means = rate(Cdn(params), games)[1].mean
    early, late = means[400:2000].mean(), means[-1600:].mean()
    assert abs(late - early) < 0.1 and abs(late) < 0.2


def game_to_ten(random, chance):
    scores = [0, 0]
    while max(scores) < 10:
        scores[int(random.random() > chance)] += 1
    return scores


def test_a_win_by_the_most_that_the_cap_allows_is_a_bound_and_never_lowers(params):
    """BigDataRepublic/kickerscore 13"""
    rater, random = Rater(params=params), np.random.default_rng(0)
    skills, shut_outs, narrow_falls = np.linspace(-2, 2, 8), 0, 0
    after_last_game = {}
    for _ in range(1000):
        low, high = sorted(random.permutation(8)[:2])
        scores = game_to_ten(random, 1 / (1 + np.exp(skills[low] - skills[high])))
        before = max(rater.skill(f"p{high}").mean, after_last_game.get(high, -99))
        rater.observe([f"p{high}", f"p{low}"], scores=scores)
        fell = rater.skill(f"p{high}").mean < before
        after_last_game |= {n: rater.skill(f"p{n}").mean for n in (low, high)}
        assert not (fell and scores == [10, 0])
        shut_outs, narrow_falls = shut_outs + (scores == [10, 0]), narrow_falls + fell
    assert shut_outs > 100 and narrow_falls > 100
    # A bound that was sure to be met says nothing, where a point would pull the two together.
    rater.set_skill("giant", 12, 0.5)
    rater.set_skill("dwarf", -12, 0.5)
    rater.observe(["giant", "dwarf"], scores=[10, 0])
    assert rater.skill("dwarf").mean == pytest.approx(-12, abs=0.01)


def test_goals_have_no_cap_so_one_to_nil_can_lower_a_favourite():
    rater, random = Rater(), np.random.default_rng(0)
    for _ in range(200):
        rater.observe(["c", "d"], scores=random.poisson(1.4, 2))
    rater.set_skill("a", 5, 0.5)
    rater.observe(["a", "b"], scores=[1, 0])
    assert rater.skill("a").mean < 4.9


def test_wins_never_lower_protects_the_rating_that_players_see(params):
    """riddlesio/issues 20"""
    rater = league(params | {"wins_never_lower": 1}, games=1500, players=6)
    weakest, *_, leader = sorted(rater.skills(), key=lambda name: rater.skill(name).mean)
    for week in range(20):
        before = rater.skill(leader)
        rater.observe([leader, weakest], [1, 2], played_at=START + timedelta(7 * week))
        after = rater.skill(leader)
        assert after.mean - 2 * after.sd >= before.mean - 2 * before.sd - 1e-12


@pytest.mark.parametrize("slip", [0, 100, 199])
def test_one_mistyped_date_does_not_become_the_present(params, slip):
    raters = Rater(params=params), Rater(params=params)
    for rater, year in zip(raters, (2026, 2099), strict=True):
        random = np.random.default_rng(0)
        for game in range(200):
            day = START + timedelta(game)
            pair = ["x", "y"] if game == slip else [f"p{n}" for n in random.permutation(6)[:2]]
            rater.observe(pair, [1, 2], played_at=day.replace(year) if game == slip else day)
    right, wrong = (rater.predict(["p0", "p1"]).win for rater in raters)
    assert wrong == pytest.approx(right, abs=0.002)


def test_three_games_after_a_long_break_do_move_the_present():
    rater = league({"joint": 1})
    before = rater.skill("p9").sd
    for _ in range(3):
        assert rater.skill("p9").sd < before + 0.05
        rater.observe(["p0", "p1"], [1, 2], played_at="2036-01-01")
    assert rater.skill("p9").sd > before + 0.2


def test_a_fit_finds_that_a_few_hundred_games_are_luck():
    losses, later = [], np.where(np.arange(400) < 200, -1, 0)
    for seed in range(8):
        games = gaussian_league(400, 20, beta=100, seed=seed)[0]
        model = Cdn().fitted(games.between(0, 200), [""])
        assert model.params["beta"] > 2.5
        losses.append(score(games, rate(model, games)[1].forecast, later, 1).log_loss[0])
    assert np.mean(losses) < np.log(2) + 0.003


@pytest.mark.parametrize("saved", RELEASED, ids=lambda saved: saved["rater"]["model"])
def test_a_rater_that_the_first_release_saved_forecasts_as_it_did_and_goes_on(saved):
    """The file was written by that release, with the forecasts that it gave."""
    rater = Rater.from_dict(saved["rater"])
    for question, chances in saved["forecasts"]:
        assert rater.predict(**question).win == pytest.approx(chances, abs=0.005)
    others = {name: skill for name, skill in rater.skills().items() if name not in ("p0", "p1")}
    rater.observe(["p0", "p1"], [1, 2], player_scores={"p0": 3, "p1": 1}, played_at="2026-06-01")
    assert others.items() < rater.skills().items()
    assert Rater.from_dict(rater.to_dict()).skills() == rater.skills()


def test_an_empty_rater_of_the_first_release_loads():
    data = RELEASED[0]["rater"]
    blank = {"players": "", "modes": base64.b64encode(bytes(8 * 26)).decode()}
    blank["variants"] = base64.b64encode(bytes(8 * 14)).decode()
    rater = Rater.from_dict(data | {"players": [], "modes": [""], "variants": [""], "state": blank})
    assert rater.predict(["a", "b"]).win[0] == pytest.approx(0.45)
