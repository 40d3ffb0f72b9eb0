"""What must hold of any run of games, to the last bit."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cdn_engine.rating.models.cdn import Cdn
from tests.cdn_engine.rating.leagues import (
    MODES,
    arrays,
    fresh_state,
    motley_league,
    rate,
    with_new_results,
)

PARAMS = {"company": 0.3, "carry": 0.1, "rust": 0.2, "decline": 0.05}
GAMES = motley_league()
# The league has 24 players, and up to 18 in a game.
SKILLS = {
    "independent": {"joint": 0},
    "joint": {},
    "joint, with players retired and games too large": {"joint_size": 10},
    "joint until the pool outgrows the block": {"joint_size": 2},
}


@pytest.fixture(params=SKILLS)
def model(request):
    return Cdn(PARAMS | SKILLS[request.param])


def assert_same(arrays, others):
    for array, other in zip(arrays, others, strict=True):
        assert_array_equal(array, other)


@pytest.mark.parametrize("game", [0, 1, 57, 200])
def test_results_change_no_forecast_up_to_and_including_their_game(model, game):
    other, team = with_new_results(GAMES, seed=1), GAMES.team_start[game]
    firsts = dict.fromkeys(("rank", "team_score"), team)
    firsts |= dict.fromkeys(("score", "weight", "dnf"), GAMES.participant_start[team])
    changed = {
        name: np.concatenate([getattr(GAMES, name)[:first], getattr(other, name)[first:]])
        for name, first in firsts.items()
    }
    forecast, stop = rate(model, GAMES._replace(**changed))[1].forecast, GAMES.team_start[game + 1]
    usual = rate(model, GAMES)[1].forecast
    assert_array_equal(forecast[:stop], usual[:stop])
    assert (forecast[stop:] != usual[stop:]).any()


def test_one_game_at_a_time_gives_the_same_bits_and_forecasting_leaves_no_trace(model):
    end, rated = rate(model, GAMES)
    state, parts = fresh_state(model, GAMES), []
    for n in range(GAMES.size):
        game, before = GAMES.between(n, n + 1), state.copy()
        forecast = model.forecast(state, with_new_results(game, n))
        assert_same(state, before)
        parts.append(model.rate(state, game))
        assert_array_equal(forecast, parts[-1].forecast)
    assert_same(map(np.concatenate, zip(*parts, strict=True)), rated)
    assert_same(state, end)


@pytest.mark.parametrize("seed", range(5))
def test_cutting_anywhere_and_growing_the_state_as_needed_gives_the_same_bits(model, seed):
    cuts = [0, 1, 2, *np.sort(np.random.default_rng(seed).integers(2, GAMES.size, 4)), GAMES.size]
    state, parts = None, []
    for start, stop in pairwise(cuts):
        seen = GAMES.between(0, stop)
        sizes = seen.player.max() + 1, MODES[: seen.mode.max() + 1], seen.variant.max() + 1
        model, state = pickle.loads(pickle.dumps((model, model.grow(state, *sizes))))
        parts.append(model.rate(state, GAMES.between(start, stop)))
    assert_same(map(np.concatenate, zip(*parts, strict=True)), rate(model, GAMES)[1])


def test_codes_are_arbitrary(model):
    random = np.random.default_rng(0)
    recoded = GAMES._replace(
        player=random.permutation(50)[GAMES.player],
        mode=np.append(0, 1 + random.permutation(len(MODES) - 1))[GAMES.mode],
        variant=np.array([0, 7, 2])[GAMES.variant],
        rank=GAMES.rank * 1000 + 5,
    )
    assert_same(rate(model, recoded)[1], rate(model, GAMES)[1])


@pytest.mark.parametrize("settings", [{"joint": 0}, {"groups": 0}])
def test_the_order_of_teams_in_a_game_changes_no_skill(settings):
    """Rows are put in order of name before they reach a kernel; this is the order of names."""
    random, model = np.random.default_rng(0), Cdn(PARAMS | settings)
    line_up, ranks = np.arange(60).reshape(30, 2), random.integers(0, 12, 30)
    start = fresh_state(model, arrays([line_up], ranks))
    for player in range(60):
        model.set_skill(start, player, random.normal(), random.uniform(0.2, 1))
    endings = []
    for order in (np.arange(30), random.permutation(30)):
        state = start.copy()
        model.rate(state, arrays([line_up[order]], ranks[order]))
        endings.append(model.skills(state))
    np.testing.assert_allclose(*endings, atol=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_any_allowed_parameters_and_absurd_scores_give_finite_results(seed):
    random = np.random.default_rng(seed)
    model = Cdn({p.name: float(random.choice([p.low, p.default, p.high])) for p in Cdn.parameters})
    sizes = [1, 1, 1, 1e-320, 1e-12, 1e12, 1e306]
    games = GAMES._replace(
        team_score=GAMES.team_score
        * np.repeat(random.choice(sizes, GAMES.size), np.diff(GAMES.team_start)),
        score=GAMES.score * random.choice(sizes, len(GAMES.score)),
    )
    rated = rate(model, games)[1]
    assert all(np.isfinite(array).all() for array in rated)
    assert (rated.sd > 0).all() and (rated.forecast[:, 1] > 0).all()
    assert ((rated.forecast[:, 2:] >= 0) & (rated.forecast[:, 2:] < 1)).all()
