"""What the model learns from simulated games whose truth is known."""

import re

import numpy as np
import pytest
from scipy.stats import norm

from cdn_engine import Rater
from cdn_engine.rating.forecast import DRAW, MEAN, MISHAP, VARIANCE
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.models.cdn.columns import PARTS
from cdn_engine.rating.scoring import score
from pipeline.jobs.load_games import load_games
from tests.cdn_engine.rating.leagues import arrays, gaussian_league, rate
from tests.stores import ROOT


def chance_of_first(forecast):
    one, other = forecast[::2], forecast[1::2]
    return norm.cdf((one - other)[:, MEAN] / np.sqrt((one + other)[:, VARIANCE]))


@pytest.mark.parametrize(
    ("count", "teams", "size", "scored"),
    [(6000, 2, 1, False), (1500, 6, 1, False), (1500, 6, 1, True), (12_000, 2, 3, True)],
)
def test_true_skills_are_recovered_and_90_percent_intervals_cover(count, teams, size, scored):
    games, truth, performance = gaussian_league(
        count, 500 if size > 1 else 250, teams=teams, size=size
    )
    games = games._replace(team_score=performance) if scored else games
    # These skills never change. A plain fit still allows that they might, so it errs on the wide.
    for start, most in ((Cdn({"volatility": 0.01}), 0.95), (Cdn(), 0.97)):
        model = start.fitted(games.between(0, count // 2), [""])
        mean, sd = model.skills(rate(model, games)[0])
        assert np.corrcoef(mean, truth)[0, 1] > 0.93
        error = mean - truth - np.mean(mean - truth)  # an sd is about the pool's average
        assert 0.85 < np.mean(np.abs(error) < norm.ppf(0.95) * sd) < most


@pytest.mark.parametrize(("factor", "shift"), [(1e-9, 0), (1e9, 0), (1, -1e6)])
def test_the_unit_and_origin_of_scores_do_not_matter(factor, shift):
    games, _, performance = gaussian_league(300, 20, teams=3, size=2)
    own = np.random.default_rng(0).normal(size=len(games.player))
    plain = games._replace(team_score=performance, score=own)
    moved = games._replace(team_score=performance * factor + shift, score=own * factor + shift)
    np.testing.assert_allclose(rate(Cdn(), moved)[1].mean, rate(Cdn(), plain)[1].mean, atol=1e-6)


@pytest.mark.parametrize("game", [0, 1, 150])
def test_one_absurd_score_does_not_spoil_the_games_after_it(game):
    games, _, performance = gaussian_league(400, 20)
    absurd = performance.copy()
    absurd[2 * game + games.rank[2 * game]] = 1e30
    clean, spoilt = (rate(Cdn(), games._replace(team_score=s))[0] for s in (performance, absurd))
    np.testing.assert_allclose(Cdn().skills(spoilt)[0], Cdn().skills(clean)[0], atol=0.25)


def test_scores_that_contradict_the_ranks_are_ignored():
    games, _, performance = gaussian_league(50, 10, teams=3)
    contrary = rate(Cdn(), games._replace(team_score=-performance))[1]
    np.testing.assert_array_equal(contrary.mean, rate(Cdn(), games)[1].mean)


def test_each_variant_has_its_own_scale():
    games, _, performance = gaussian_league(600, 20)
    games = games._replace(variant=np.arange(600) % 2 + 1)
    rescaled = performance * np.repeat(np.where(games.variant == 1, 1, 1000), 2)
    one, other = (rate(Cdn(), games._replace(team_score=s))[1] for s in (performance, rescaled))
    np.testing.assert_allclose(one.mean, other.mean, atol=1e-9)


@pytest.mark.parametrize("home", [-0.6, 0.01, 1.0])
def test_home_advantage_is_learned_without_a_fit(home):
    games = gaussian_league(4000, 30, home=home)[0]
    chance, won = chance_of_first(rate(Cdn(), games)[1].forecast), games.rank[::2] == 0
    assert chance[1000:].mean() == pytest.approx(won[1000:].mean(), abs=0.02)


@pytest.mark.parametrize("rate_of_draws", [0, 0.4])
def test_the_rate_of_draws_is_learned(rate_of_draws):
    random = np.random.default_rng(0)
    ranks = random.permuted(np.tile([0, 1], (3000, 1)), axis=1)
    ranks[random.random(3000) < rate_of_draws] = 0
    forecast = rate(Cdn(), arrays([[[0], [1]]] * 3000, ranks))[1].forecast
    assert forecast[-1, DRAW] == pytest.approx(rate_of_draws, abs=0.04)


def test_skill_is_shared_across_modes_with_an_offset_for_each():
    rater = Rater()
    for _ in range(100):
        rater.observe(["ann", "bob"], [1, 2], mode="blitz")
        rater.observe(["ann", "bob"], [2, 1], mode="classic")
        rater.observe(["cat", "dan"], [1, 2], mode="blitz")
    blitz, classic = (rater.predict(["ann", "bob"], mode=m).win[0] for m in ("blitz", "classic"))
    assert blitz > 0.8 > 0.2 > classic
    assert rater.predict(["cat", "dan"], mode="classic").win[0] > 0.8


def test_mode_offsets_are_what_a_mode_adds_to_a_forecast():
    model = Cdn()
    state = rate(model, arrays([[[0], [1]]] * 3, [1, 2, 2, 1, 1, 2], mode=[1, 2, 1]))[0]
    players, modes, shifts = model.mode_offsets(state)
    assert sorted(zip(players, modes, strict=True)) == [(0, 1), (0, 2), (1, 1), (1, 2)]
    alone = arrays([[[player]] for player in players], [0] * 4)
    added = model.forecast(state, alone._replace(mode=modes)) - model.forecast(state, alone)
    np.testing.assert_allclose(added[:, MEAN], shifts)


def test_one_who_often_drops_out_is_forecast_to_and_keeps_more_skill_than_one_who_is_last():
    count, model = 400, Cdn()
    out = np.zeros((count, 5), bool)
    out[::2, 0] = True
    ranks = np.random.default_rng(0).permuted(np.tile(np.arange(5), (count, 1)), axis=1) + 9 * out
    games = arrays([[[n] for n in range(5)]] * count, ranks)
    dropping, losing = rate(model, games._replace(dnf=out.ravel()))[1], rate(model, games)[1]
    chances = dropping.forecast[-5:, MISHAP]
    assert chances[0] > 1.25 * chances[1:].max()
    assert dropping.mean[::5].mean() > losing.mean[::5].mean() + 0.1


def test_a_player_moves_by_their_weight_and_not_at_all_for_none():
    games = arrays([[[0, 1, 2], [3, 4]]], [1, 2], weight=[1, 0.5, 0, 1, 1])
    rated = rate(Cdn(), games)[1]
    assert rated.mean[0] == pytest.approx(2 * rated.mean[1]) and rated.mean[1] > rated.mean[2] == 0


def test_own_scores_separate_team_mates():
    games = arrays([[[0, 1, 2], [3, 4]]], [1, 2], score=[9, 5, 1, np.nan, 3])
    means = rate(Cdn(), games)[1].mean
    assert means[0] > means[1] > means[2] and means[3] == means[4]


def test_a_long_break_makes_a_skill_less_sure():
    sds = []
    for last_day in (30, 3000):
        games = arrays([[[0], [1]]] * 31, [1, 2, 2, 1] * 15 + [1, 2], day=[*range(30), last_day])
        sds.append(rate(Cdn(), games)[1].sd[-1])
    assert sds[1] > 1.2 * sds[0]


@pytest.mark.parametrize("h", [(2.5, 1.5), (0.5, 5), (1.5, 3), (5, 3), (12, 0.5)])
@pytest.mark.parametrize("lead", [-6, 0, 3, 9])
def test_a_larger_win_never_moves_the_winner_less_however_heavy_the_tails(h, lead):
    model, means = Cdn({"h_offset": h[0], "h_width": h[1]}), []
    history = arrays([[[2], [3]]] * 5, [1, 2] * 5, team_score=[10, 0] * 5)
    start = rate(model, history)[0]
    model.set_skill(start, 0, lead, 0.3)
    for margin in range(1, 80):
        game = arrays([[[0], [1]]], [1, 2], team_score=[margin, 0])
        means.append(model.rate(start.copy(), game).mean[0])
    assert np.diff(means).min() >= 0


def test_on_ranks_alone_the_last_never_rises():
    games = gaussian_league(2000, 10, teams=3)[0]
    means, before = rate(Cdn({"joint": 0}), games)[1].mean, np.zeros(10)
    for player, rank, mean in zip(games.player, games.rank, means, strict=True):
        assert rank == 1 or (mean >= before[player] if rank == 0 else mean <= before[player])
        before[player] = mean


@pytest.mark.parametrize(("name", "floor"), [("nfl", 0.6279), ("f1", 0.559)])
def test_held_out_log_loss_meets_its_floor(shared_data, name, floor):
    games = load_games([shared_data / f"{name}.parquet"]).games
    model = Cdn().fitted(games.between(0, games.size // 2), [""])
    later = np.where(np.arange(games.size) < games.size // 2, -1, 0)
    assert score(games, rate(model, games)[1].forecast, later, 1).log_loss[0] < floor


def test_the_manual_lists_every_parameter_with_its_default():
    page = (ROOT / "docs" / "reference" / "parameters.md").read_text("utf-8")
    listed = re.findall(r"^\| `(\w+)` \| ([-\d.]+) \|", page, re.MULTILINE)
    of_a_column = {part: p.default for part, p in PARTS.items() if part != "memory"}
    assert {name: float(default) for name, default in listed} == Cdn().params | of_a_column


def test_where_every_game_has_a_mode_a_forecast_with_none_has_the_commonest_ones_draws():
    rater = Rater()
    for game in range(300):
        rater.observe([["a"], ["b"]], ranks=[2, [2, 1, 2, 3][game % 4]], mode="chess")
    rater.observe([["a"], ["b"]], ranks=[1, 2], mode="go")
    assert rater.predict([["a"], ["b"]]).draw == pytest.approx(0.5, abs=0.05)
