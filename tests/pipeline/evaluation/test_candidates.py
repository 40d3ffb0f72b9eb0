"""Models meet on equal terms."""

import json
from datetime import datetime

import polars as pl
import pytest

import pipeline
from cdn_engine.rating.models.baselines.trueskill import TrueSkill
from pipeline import Void, evaluate
from pipeline.evaluation.verdict import verdict_of
from pipeline.options.settings import RunSettings
from tests.stores import query, run, value

TRUESKILL = """
    SELECT parameters, fit_until, fit_games FROM evaluated_models
    WHERE model = 'trueskill' AND evaluation_id = ?
"""


@pytest.fixture
def fits(monkeypatch):
    """The number of games in each fit of trueskill, which is spared."""
    sizes = []
    monkeypatch.setattr(
        TrueSkill, "fitted", lambda self, games, *_: sizes.append(games.size) or self
    )
    return sizes


def later(races):
    return races.with_columns(
        pl.col("played_at").dt.offset_by("1y"), game_id="later " + pl.col("game_id")
    )


def test_a_baseline_gets_the_fit_that_a_run_would_have_given_it(evaluated, races, store):
    run(store, races, params=None, model=("trueskill",))
    expected = query(store, "SELECT parameters, fit_until, fit_games FROM models")
    assert query(evaluated, TRUESKILL, 1) == expected
    assert json.loads(expected[0][0]) != TrueSkill().params


def test_a_fit_keeps_the_cut_off_of_cdn_and_is_made_again_only_if_its_games_change(
    copy, races, fits
):
    run(copy, later(races), params=None)
    assert evaluate(copy).overall()[0].games == 600
    assert query(copy, TRUESKILL, 2) == query(copy, TRUESKILL, 1)
    pipeline.edit(copy, "void", Void(["sim300"]))
    evaluate(copy)
    assert fits == []
    pipeline.edit(copy, "void", Void(["sim3"]))
    evaluate(copy)
    assert fits == [199]


def test_only_games_after_the_latest_cut_off_are_scored(copy, races):
    run(copy, later(races), params=None)
    pipeline.fit(copy, RunSettings(model=("elo",)))
    assert [model_score.games for model_score in evaluate(copy).overall()] == [400, 400, 400]
    assert value(copy, "SELECT min(partition) FROM metrics WHERE evaluation_id = 2") == "2025-01"


def test_defaults_meet_defaults(races, store, fits):
    run(store, races)
    evaluation = evaluate(store)
    assert (fits, evaluation.overall()[0].games) == ([], 400)
    assert "default parameters" in verdict_of(evaluation).caveats[0]


@pytest.mark.parametrize(
    ("until", "fitted_on"),
    [("", 200), ("fit_until = 2024-01-31", 100), ("fit_until = 1999-01-01", 200)],
)
def test_parameters_from_a_file_meet_fitted_baselines(
    races, store, tmp_path, fits, until, fitted_on
):
    (tmp_path / "p.toml").write_text(f"[cdn]\n{until}\n")
    run(store, races, params=str(tmp_path / "p.toml"))
    evaluation = evaluate(store)
    assert (fits, evaluation.overall()[0].games) == ([fitted_on], 400 - fitted_on)
    assert bool(verdict_of(evaluation).caveats) == (not until)


def test_cdn_is_compared_also_where_the_store_lacks_it(races, store):
    run(store, races[:80], params=None, model=("elo",))
    evaluate(store)
    cut_off = datetime(2024, 1, 4)
    assert query(store, "SELECT model, in_store, fit_until FROM evaluated_models ORDER BY 1") == [
        ("cdn", False, cut_off),
        ("elo", True, cut_off),
        ("trueskill", False, cut_off),
    ]
