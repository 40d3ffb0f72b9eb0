import polars as pl
import pytest

import pipeline
from cdn_engine.rating.conversions import Imported
from cdn_engine.rating.models.baselines.elo import Elo
from pipeline import Merge, StartWith, Void, evaluate, rerun
from pipeline.errors import InputError
from pipeline.runner import Runner
from tests.stores import contents, query, run, value


def test_an_evaluation_changes_no_rating(copy):
    tables = ("skills", "skill_history", "models", "runs")
    before = contents(copy, tables)
    assert evaluate(copy).id == 2
    assert contents(copy, tables) == before
    assert not list(copy.parent.glob(".ogive-*"))


def test_a_run_can_publish_while_the_models_are_replayed(copy, races):
    class Interleaved(Runner):
        def stage(self, name, work, **options):
            if name == "replay":
                run(copy, races[:4].with_columns(game_id=pl.lit("extra")), params=None, wait=0)
            return super().stage(name, work, **options)

    assert evaluate(copy, runner=Interleaved()).games == 400
    assert query(copy, "SELECT count(*), (SELECT max(run_id) FROM evaluations) FROM games") == [
        (401, 1)
    ]


def test_the_fingerprint_is_of_the_games_however_they_arrived(evaluated, races, store, tmp_path):
    for name, rows in {"late": races[800:], "early": races[:800].reverse()}.items():
        rows.write_parquet(tmp_path / f"{name}.parquet")
        run(store, tmp_path / f"{name}.parquet")
    assert evaluate(store).fingerprint == value(evaluated, "SELECT fingerprint FROM evaluations")


def test_a_rerun_gives_the_same_numbers_and_stores_nothing(copy):
    first = evaluate(copy, seed=7)
    before = copy.read_bytes()
    assert rerun(copy, first.id) == (first, True, [])
    assert copy.read_bytes() == before


def test_a_rerun_leaves_out_later_games_and_a_later_fit(copy, races):
    # They share their instant with the last game that was evaluated.
    more = races[:400].with_columns(
        played_at=races["played_at"].max(), game_id="z" + pl.col("game_id")
    )
    run(copy, more, params=None)
    pipeline.fit(copy)
    again = rerun(copy, 1)
    assert again.same
    assert "leaves out 100 later games" in again.changes[0]
    assert "cdn has new parameters" in again.changes[1]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (Void(["sim399"]), "there were 400, and there are now 399"),
        (Merge("young falcon", "falcon"), "merged"),
        (StartWith([("otter", Imported(2.0, 0.3))], None), "starting skills"),
    ],
)
def test_a_rerun_says_what_was_edited(copy, change, said):
    pipeline.edit(copy, "void", change)
    again = rerun(copy, 1)
    assert not again.same
    assert said in again.changes[0]


def test_a_rerun_says_that_a_game_was_corrected(copy, races):
    run(copy, races[-4:].with_columns(score=pl.Series([9, 0, 5, 30])), params=None)
    again = rerun(copy, 1)
    assert not again.same
    assert "1 game corrected" in again.changes[-1]


def test_a_rerun_says_that_a_model_was_revised(evaluated, monkeypatch):
    monkeypatch.setattr(Elo, "revision", 99)
    assert rerun(evaluated, 1).changes == ["The model elo has been revised."]


def test_bad_arguments_name_the_fix(evaluated, store):
    with pytest.raises(InputError, match="from 1 to 1"):
        rerun(evaluated, 10**30)
    with pytest.raises(InputError, match="one of cdn"):
        evaluate(evaluated, ["glicko"])
    with pytest.raises(InputError, match="no store"):
        evaluate(store)
