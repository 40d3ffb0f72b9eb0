import numpy as np
import pytest

from cdn_engine.rating.fitting import objective, search, slopes
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.registry import model_class
from cdn_engine.rating.scoring import score
from tests.cdn_engine.rating.leagues import MODES, arrays, gaussian_league, motley_league, rate


def later_loss(model, games):
    later = np.where(np.arange(games.size) < games.size // 2, -1, 0)
    return score(games, rate(model, games)[1].forecast, later, 1).log_loss[0]


def test_a_fit_finds_the_parameters_that_made_the_games():
    games = gaussian_league(12_000, 300, beta=1.5, home=0.8)[0]
    found = model_class("trueskill")().fitted(games, [""]).params
    assert found["beta"] == pytest.approx(1.5, rel=0.2)
    assert found["home"] / found["beta"] == pytest.approx(0.8 / 1.5, rel=0.15)


def test_a_fit_forecasts_an_unusual_league_better_than_the_defaults():
    """Everyone's skill is drawn anew every 100 games."""
    seasons = [gaussian_league(100, 10, beta=0.5, seed=seed)[0] for seed in range(60)]
    line_ups = np.concatenate([season.player for season in seasons]).reshape(-1, 2, 1)
    games = arrays(line_ups, [season.rank for season in seasons])
    fitted = Cdn().fitted(games.between(0, 3000), [""])
    assert later_loss(fitted, games) < later_loss(Cdn(), games) - 0.01


@pytest.mark.parametrize("count", [50, 200])
def test_small_leagues_are_not_made_worse(count):
    changes = []
    for seed in range(20):
        games = gaussian_league(count, 12, seed=seed)[0]
        fitted = Cdn().fitted(games.between(0, count // 2), [""])
        changes.append(later_loss(fitted, games) - later_loss(Cdn(), games))
    assert np.mean(changes) < 0.001 and max(changes) < 2.5 / count


def test_a_handful_of_games_leaves_the_parameters_alone():
    assert Cdn().fitted(gaussian_league(19, 5)[0], [""]).params == Cdn().params


@pytest.mark.parametrize("ranks", [[1, 1], [1, 2]])
def test_games_that_all_end_alike_can_be_fitted(ranks):
    games = arrays([[[0], [1]]] * 500, ranks * 500)
    assert np.isfinite(rate(Cdn().fitted(games, [""]), games)[1].forecast).all()


def test_a_fit_is_the_same_with_threads_or_without_and_keeps_settings(monkeypatch):
    games, start = motley_league(), Cdn({"wins_never_lower": 1})
    alone = start.fitted(games, MODES, seed=3).params
    monkeypatch.setattr(slopes, "THREADED_WORK", 0)
    assert start.fitted(games, MODES, seed=3).params == alone != start.params
    assert alone["wins_never_lower"] == 1


def test_leaving_out_parameters_without_effect_changes_no_bit(monkeypatch):
    games, passes = gaussian_league(1500, 30)[0], []
    log_odds = objective.Objective.log_odds

    def counted(self, point):
        passes.append(self.games.size == games.size)
        return log_odds(self, point)

    monkeypatch.setattr(objective.Objective, "log_odds", counted)
    with_all, before = Cdn({"joint": 0}).fitted(games, [""]).params, sum(passes)
    monkeypatch.setattr(slopes, "_SAMPLE", 150)
    assert Cdn({"joint": 0}).fitted(games, [""]).params == with_all
    assert sum(passes) - before < before - 10


def test_a_parameter_that_only_early_games_need_is_not_left_out(monkeypatch):
    games = gaussian_league(3000, 50, home=1.5)[0]
    games.home[2000:] = False
    with_all = Cdn({"joint": 0}).fitted(games, [""]).params
    monkeypatch.setattr(slopes, "_SAMPLE", 150)
    assert Cdn({"joint": 0}).fitted(games, [""]).params == with_all


def test_the_rule_for_very_many_pairs_finds_parameters_far_from_the_defaults(monkeypatch):
    monkeypatch.setattr(search, "VERY_MANY_PAIRS", 0)
    games = gaussian_league(8000, 100, beta=0.3)[0]
    found = model_class("trueskill")().fitted(games, [""]).params
    assert found["beta"] == pytest.approx(0.3, rel=0.1)


def test_progress_rises_to_one():
    shares = []
    Cdn().fitted(motley_league(), MODES, progress=shares.append)
    assert len(shares) > 1 and shares == sorted(shares) and shares[0] > 0 and shares[-1] == 1


def test_work_is_bounded_however_many_games_there_are(monkeypatch):
    participants = []

    class Counted(Cdn):
        def rate(self, state, games):
            participants.append(len(games.player))
            return super().rate(state, games)

    monkeypatch.setattr(objective, "MAX_PARTICIPANTS", 1000)
    monkeypatch.setattr(search, "MAX_WORK", 80_000)
    Counted().fitted(gaussian_league(3000, 20, beta=4)[0], [""])
    assert (
        max(participants) == 1000 and sum(participants) <= 80_000 + 5 * 1000
    )  # the last step's five trials
