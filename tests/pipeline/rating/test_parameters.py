import json
from datetime import datetime

import pytest

import ogive
import pipeline
from pipeline.errors import InputError
from pipeline.rating.params_file import to_toml
from pipeline.rating.pool_models import choices_of
from pipeline.store.reading import read_store
from tests.stores import LEAGUE, Heard, contents, query, run, value, write


def first_games(path, games):
    path.write_text("".join(LEAGUE.read_text().splitlines(keepends=True)[: 1 + 2 * games]))
    return path


def parameters(store):
    return json.loads(value(store, "SELECT parameters FROM models"))


def test_the_fit_sees_only_the_first_half(tmp_path, store):
    run(store, path := first_games(tmp_path / "a.csv", 400), params=None)
    until = value(store, "SELECT played_at FROM games WHERE position = 200")
    assert query(store, "SELECT origin, fit_until, fit_games FROM models") == [
        ("fitted", until, 200)
    ]
    assert value(store, "SELECT fit_until FROM runs") == until
    assert value(store, "SELECT sum(games) FROM metrics WHERE held_out") == 200

    header, *rows = (line.split(",") for line in path.read_text().splitlines())
    for row in rows[400::2]:
        row[3] = "99"
    run(other := tmp_path / "other.duckdb", write(tmp_path / "b.csv", rows, header), params=None)
    assert parameters(other) == parameters(store)


def test_parameters_stay_until_a_fit_and_their_file_repeats_the_store(tmp_path, store):
    heard = Heard()
    run(store, path := first_games(tmp_path / "a.csv", 100), params=None)
    first = parameters(store)
    run(store, first_games(path, 600), params=None, heard=heard)
    assert parameters(store) == first
    assert "outgrown" in heard.warnings[0]

    pipeline.fit(store)
    assert parameters(store) != first
    with read_store(store) as db:
        (file := tmp_path / "params.toml").write_text(to_toml(choices_of(db)))
    run(other := tmp_path / "other.duckdb", path, params=str(file))
    assert contents(other) == contents(store)


def test_new_parameters_or_a_new_model_replay_with_no_new_games(tmp_path, store):
    run(store, path := first_games(tmp_path / "a.csv", 300))
    (file := tmp_path / "params.toml").write_text("[cdn]\nbeta = 2\nfit_until = 2024-02-01\n")
    assert run(store, path, params=str(file)).rated == 300
    assert parameters(store)["beta"] == 2
    assert value(store, "SELECT fit_until FROM models") == datetime(2024, 2, 1)
    assert run(store, path, params=str(file)).run_id is None

    run(store, path, model=("elo",))
    clean = tmp_path / "clean.duckdb"
    file.write_text(file.read_text() + "[elo]\n")
    run(clean, path, model=("cdn", "elo"), params=str(file))
    assert contents(store) == contents(clean)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("beta = 2", "'beta' is not a model"),
        ("[cdn]\nbetta = 2", "no parameter 'betta'"),
        ("[cdn]\nbeta = -2", "give a number from"),
        ("[cdn]\nbeta = nan", "give a number from"),
        ("[cdn]\nfit_until = 'May'", "Give a date"),
        ("[cdn", "not TOML"),
        ("", "no table of parameters"),
    ],
)
def test_a_bad_file_of_parameters_is_named_and_stores_nothing(tmp_path, store, text, message):
    (file := tmp_path / "params.toml").write_text(text)
    with pytest.raises(InputError, match=f"params.toml: .*(?s:.*){message}"):
        run(store, first_games(tmp_path / "a.csv", 5), params=str(file))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "params.toml"]


def test_the_paper_model_says_that_it_needs_scores(tmp_path, store):
    path = write(tmp_path / "a.csv", [["ann", "bob"], ["bob", "cat"]], ("winner", "loser"))
    with pytest.raises(InputError, match="score"):
        run(store, path, model=("paper",))
    assert not store.exists()


def test_a_store_that_began_with_imported_ratings_is_fitted_by_its_first_games(tmp_path, store):
    ogive.Store(store).import_ratings({"otter": 1600}, "elo")
    run(store, first_games(tmp_path / "a.csv", 100), params=None)
    assert query(store, "SELECT origin, fit_games FROM models") == [("fitted", 50)]
