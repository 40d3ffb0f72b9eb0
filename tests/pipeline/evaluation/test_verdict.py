import pytest

from pipeline.evaluation.results import ModelScore, best_first
from pipeline.evaluation.verdict import verdict


def judge(own=0.5, **rivals):
    """Each rival is a log loss, and the margin of its difference from cdn."""

    def model_score(model, loss, *against):
        return ModelScore("p", "all", None, model, 99, 99, 90, loss, 30.0, 0.5, 0, 0, 0, *against)

    others = [
        model_score(name, loss, loss - own, margin) for name, (loss, margin) in rivals.items()
    ]
    return verdict(best_first([model_score("cdn", own), *others]))


@pytest.mark.parametrize(
    ("trueskill", "elo", "kind", "headline"),
    [
        ((0.55, 0.01), (0.6, 0.01), "wins", "cdn forecasts best"),
        ((0.45, 0.01), (0.6, 0.01), "loses", "trueskill forecasts better than cdn"),
        ((0.45, 0.09), (0.48, 0.01), "loses", "elo forecasts better than cdn"),
        ((0.51, 0.02), (0.6, 0.01), "close", "cdn and trueskill are too close to call"),
        ((0.49, 0.02), (0.6, 0.01), "close", "cdn and trueskill are too close to call"),
        ((0.55, 0.01), (0.6, 0.2), "close", "cdn and elo are too close to call"),
        ((0.9, None), (0.9, None), "unknown", "Too few games to say which model forecasts best"),
    ],
)
def test_a_winner_is_named_only_beyond_noise(trueskill, elo, kind, headline):
    assert judge(trueskill=trueskill, elo=elo)[:2] == (kind, headline)


def test_the_lead_and_its_interval_are_shares_of_the_worse_log_loss():
    said = " ".join(judge(0.4, elo=(0.5, 0.05)).sentences)
    assert "20.0% below" in said
    assert "cdn is between 10.0% and 30.0% better" in said
    said = " ".join(judge(0.5, elo=(0.49, 0.02)).sentences)
    assert "elo is between 2.0% worse and 6.0% better" in said


def test_it_is_said_when_no_model_beats_a_coin():
    assert "coin" in judge(0.7, elo=(0.8, 0.01)).sentences[-2]


def test_it_is_said_when_the_games_show_little_skill():
    assert "mostly luck" in judge(0.688, elo=(0.7, 0.01)).sentences[-1]
    assert "mostly luck" not in " ".join(judge(0.67, elo=(0.7, 0.01)).sentences)


def test_equal_models_have_no_lead():
    assert "cdn and elo had the same log loss" in judge(0.5, elo=(0.5, None)).sentences[0]
