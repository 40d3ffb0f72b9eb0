"""Simulated seasons and knockouts against closed forms, and pairings against brute force."""

from itertools import combinations

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from cdn_engine.rating.forecast import MEAN, VARIANCE, pair_chances
from cdn_engine.rating.games import Games, unplayed_games
from cdn_engine.rating.matchups.placings import place_chances
from cdn_engine.rating.registry import model_class
from cdn_engine.rating.tournaments.knockout import BYE, place_ranges, seeded, simulate_knockout
from cdn_engine.rating.tournaments.pairings import choose_pairings
from cdn_engine.rating.tournaments.posterior import Posterior, SkillPaths
from cdn_engine.rating.tournaments.season import (
    Game,
    Scoring,
    Table,
    central_range,
    simulate_season,
)

DRAWS, PLAYERS = 100_000, 6
STILL = {"volatility": 0.01, "doubt": 1.0, "sharpness": 1.0, "sharpness_sd": 0.0}
SOLO = [np.array([player]) for player in range(PLAYERS)]


def rated(name="cdn", **params):
    """Two groups of three that have met often within, and once across. The last day is 60."""
    pairs = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)] * 10 + [(2, 3)]
    count, model = len(pairs), model_class(name)(params)
    ranks = np.array([(1, 2) if n % 5 else (2, 1) for n in range(count)]).ravel()
    none, unknown, no = np.zeros(count, np.int64), np.full(2 * count, np.nan), ranks < 0
    starts = np.arange(0, 2 * count + 1, 2), np.arange(count, dtype=float), none, none
    teams = np.arange(2 * count + 1), no, ranks, unknown
    state = model.grow(None, PLAYERS, [""], 1)
    model.rate(state, Games(*starts, *teams, np.ravel(pairs), unknown, np.ones(2 * count), no))
    return model, state, Posterior(model, state, np.arange(PLAYERS))


def forecast(model, state, teams, day=60.0):
    zero, starts = np.zeros(1, np.int64), np.cumsum([0, *map(len, teams)])
    sides = starts, np.zeros(len(teams), bool), np.concatenate(teams)
    game = unplayed_games(np.array([0, len(teams)]), np.array([day]), zero, zero, *sides)
    return model.forecast(state, game)


def season(model, state, posterior, line_ups, scoring):
    rng = np.random.default_rng(0)
    games = [Game(60.0, teams, teams, forecast(model, state, teams)) for teams in line_ups]
    table = Table(np.zeros(PLAYERS), np.zeros(PLAYERS))
    return simulate_season(SkillPaths(posterior, DRAWS, rng), games, table, scoring, rng)


@pytest.mark.parametrize("joint", [0, 1])
@pytest.mark.parametrize("teams", [[[0], [1]], [[0], [5]], [[0, 1], [4, 5]]])
def test_paths_are_as_unsure_as_the_model_on_a_later_day(joint, teams):
    model, state, posterior = rated(joint=joint, sharpness_sd=0.0, team_noise=0.0)
    teams = [np.array(team) for team in teams]
    paths = SkillPaths(posterior, DRAWS, np.random.default_rng(0))
    one, other = paths.in_one_game(paths.play(teams, 400.0))
    luck = 2 * (model.params["beta"] / model.params["sharpness"]) ** 2
    expected = forecast(model, state, teams, 400.0)[:, VARIANCE].sum() - luck
    # The model keeps no covariance of one player's form with another's skill, and the paths must.
    assert np.var(one - other) == pytest.approx(expected, rel=0.07 if joint else 0.02)


def test_two_games_of_one_pair_are_correlated_as_their_shared_skills_imply():
    model, state, posterior = rated(**STILL)
    duel = [SOLO[0], SOLO[5]]
    points = season(model, state, posterior, [duel, duel], Scoring(1, 0, 0)).points[0]
    rows = forecast(model, state, duel)
    cut, shared = norm.ppf(pair_chances(rows, 0, 1).win), 1 - 2 / rows[:, VARIANCE].sum()
    both = multivariate_normal.cdf([cut, cut], cov=[[1, shared], [shared, 1]])
    assert both > norm.cdf(cut) ** 2 + 0.02  # so independent games would fail
    assert np.mean(points == 2) == pytest.approx(both, abs=0.005)


@pytest.mark.parametrize("name", ["cdn", "trueskill", "elo"])
def test_each_game_keeps_its_forecast(name):
    model, state, posterior = rated(name)
    points = season(model, state, posterior, [SOLO[1:3]], Scoring(3, 1, 0)).points[1]
    chances = pair_chances(forecast(model, state, SOLO[1:3]), 0, 1)
    assert [np.mean(points == n) for n in (3, 1, 0)] == pytest.approx(chances, abs=0.005)


def test_a_field_agrees_with_quadrature():
    model, state, posterior = rated(joint=0)
    places = season(model, state, posterior, [SOLO], Scoring(0, 0, 0)).places
    assert places == pytest.approx(place_chances(forecast(model, state, SOLO)), abs=0.012)


def test_teams_that_tie_share_their_places_points():
    standing, out = np.array([5.0, 3.0, 3.0, 1.0, 0.0]), np.arange(5) == 4
    assert Scoring(0, 0, 0, [10, 6, 4]).of_field(standing, out).tolist() == [10, 5, 5, 0, 0]
    assert Scoring(0, 0, 0).of_field(standing, out).tolist() == [4, 2.5, 2.5, 1, 0]


def test_a_range_of_whole_numbers_holds_about_its_share():
    wins = np.repeat(np.arange(7.0), [2, 6, 20, 44, 17, 9, 2])  # the deciles, 2 and 5, hold 90
    assert central_range(wins, 0.8) == pytest.approx((2, 4, 0.81))
    assert central_range(np.ones(100), 0.8) == (1, 1, 1)


def test_a_knockout_of_known_skills_agrees_with_the_recursion():
    model, state, _ = rated(joint=0, **STILL)
    for player, mean in enumerate([1.0, 0.6, 0.3, 0.0, -0.2, -0.5]):
        model.set_skill(state, player, mean, 0.001)
    posterior, rng = Posterior(model, state, np.arange(PLAYERS)), np.random.default_rng(0)
    rows, slots = posterior.solo_forecast(), seeded(PLAYERS)
    assert slots.tolist() == [0, BYE, 3, 4, 1, BYE, 2, 5]
    assert place_ranges(slots) == [(5, 6), (3, 4), (2, 2), (1, 1)]
    game = norm.cdf((rows[:, [MEAN]] - rows[:, MEAN]) / np.sqrt(2))
    tie = game**2 * (3 - 2 * game)
    tie[4, 3] = 1 - (1 - game[4, 3]) ** 2  # who has won the first of three games
    tie[3, 4] = 1 - tie[4, 3]
    alive = [np.eye(PLAYERS)[slot] * (slot != BYE) for slot in slots]
    while len(alive) > 1:
        pairs = zip(alive[::2], alive[1::2], strict=True)
        alive = [a * (tie @ b) + b * (tie @ a) if b.any() else a for a, b in pairs]
    paths = SkillPaths(posterior, DRAWS, rng)
    chances, wins = simulate_knockout(paths, SOLO, rows, slots, rng, best_of=3, decided={(4, 3): 1})
    assert chances[:, -1] == pytest.approx(alive[0], abs=0.005)
    assert chances.sum(axis=0) == pytest.approx([2, 2, 1, 1])
    assert wins.sum() == pytest.approx(PLAYERS - 1)


def test_a_pairing_gains_what_playing_it_takes_from_the_doubt():
    rng = np.random.default_rng(1)
    root = 0.15 * rng.standard_normal((PLAYERS, PLAYERS))
    mean, covariance, luck = 0.4 * rng.standard_normal(PLAYERS), root @ root.T, np.full(PLAYERS, 4)
    skills = rng.multivariate_normal(mean, covariance, DRAWS)
    pairs = list(combinations(range(PLAYERS), 2))
    is_better = np.array([skills[:, i] > skills[:, j] for i, j in pairs], float)

    def doubt(weights):
        chance = is_better @ weights / weights.sum()
        return weights.mean() * np.sum(2 * chance * (1 - chance))

    wins = {(a, b): norm.cdf((skills[:, a] - skills[:, b]) / np.sqrt(8)) for a, b in pairs}
    gains = {pair: doubt(np.ones(DRAWS)) - doubt(w) - doubt(1 - w) for pair, w in wins.items()}
    chosen = choose_pairings(mean, covariance, luck, np.ones(PLAYERS, bool), 4)
    assert (chosen[0].a, chosen[0].b) == max(gains, key=gains.get)
    assert chosen[0].gain == pytest.approx(max(gains.values()), rel=0.05)
    assert chosen[0].usual_gain == pytest.approx(np.mean([*gains.values()]), rel=0.05)
    assert [each.round for each in chosen] == [1, 1, 1, 2]
    assert sorted(p for each in chosen[:3] for p in (each.a, each.b)) == list(range(PLAYERS))
