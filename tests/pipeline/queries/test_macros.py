"""The views and macros of sql/macros, and the cookbook, in a client that knows nothing of Ogive."""

import json
import os
import subprocess
import sys

import duckdb
import numpy as np
import polars as pl
import pytest
from scipy.stats import norm

import ogive
from ogive.cli import main
from pipeline.store.assets import SQL

COOKBOOK = {path.stem: path.read_text() for path in sorted((SQL / "cookbook").glob("*.sql"))}
OLD_CLIENTS = os.environ.get("OGIVE_OLD_DUCKDB", "").split(os.pathsep)
OLD_CLIENT = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1."), duckdb.__version__
client = duckdb.connect(sys.argv[1], read_only=True)
print(json.dumps([client.execute(q).fetchall() for q in json.load(sys.stdin)], default=str))
"""


@pytest.fixture(scope="module")
def ask(store):
    with duckdb.connect(store.path, read_only=True) as client:
        yield lambda query, *params: client.execute(query, params).fetchall()


@pytest.mark.parametrize("model", ["cdn", "elo", "paper"])
def test_chances_and_distributions_are_the_raters(store, ask, model):
    rater = store.rater(model=model)
    for home in (False, True):
        expected = rater.predict(["Ann", "bob"], home=0 if home else None).pair(0, 1)
        (found,) = ask("FROM chances('Ann', 'bob', home := ?, model := ?)", home, model)
        assert found[:3] == pytest.approx(expected, abs=1e-11)
    # The caller's names are those that the macros use inside.
    rows = ask(
        """SELECT player, x, q, skill_cdf(player, x, model := model),
                  skill_quantile(player, q, model := model),
                  win_chance(player, 'hal', model := model)
           FROM skills a, (VALUES (-99, 0.01), (0.4, 0.5), (2, 0.7), (99, 0.99)) b(x, q)
           WHERE model = ? AND player != 'hal'""",
        model,
    )
    assert len(rows) == 9 * 4
    for player, x, q, *found in rows:
        skill, win = rater.skill(player), rater.predict([player, "hal"]).win[0]
        assert found == pytest.approx(
            [skill.cdf(float(x)), skill.quantile(float(q)), win], abs=1e-9
        )


def test_the_normal_quantile_is_scipys(ask):
    chances = [*np.logspace(-300, -1, 40), *np.linspace(0.1, 0.999, 40), 0.5]
    found = ask("SELECT normal_quantile(q) FROM unnest(?::DOUBLE[]) t(q)", chances)
    assert [x for (x,) in found] == pytest.approx(norm.ppf(chances), abs=1e-10)


def test_what_has_no_answer_is_null_and_what_has_two_is_an_error(ask, two_pools):
    unknown = "win_chance('Ann', 'x'), skill_cdf('x', 0), skill_quantile('Ann', 1)"
    assert ask(f"SELECT {unknown}, skill_cdf('Ann', NULL), normal_quantile(0)") == [(None,) * 5]
    with pytest.raises(ogive.InputError, match="Several pools"):
        two_pools.sql("SELECT skill_cdf('Ann', 0)")
    assert two_pools.sql("SELECT skill_cdf('Ann', 0, pool := 'north')").item() < 0.5


def test_a_limit_holds_above_the_leaderboard(ask):
    """DuckDB 2.0.1 can lose one above two left joins."""
    for source in ("leaderboard", "leaderboard(mode := 'blitz')", "movers()"):
        assert ask(f"FROM {source} LIMIT 2") == ask(f"FROM {source}")[:2]


def test_movers_and_upsets_are_what_their_names_say(store, ask):
    board = store.leaderboard(days=9, active_days=9).sort(pl.col("change").abs(), descending=True)
    assert ask("SELECT player FROM movers(days := 9)") == board.select("player").rows()
    pairs = store.pair_predictions.filter(pl.col("result") != "draw", model="cdn")
    winners = np.where(pairs["result"] == "win", pairs["p_win"], pairs["p_loss"])
    surprises = winners[winners < pairs["p_win", "p_loss"].max_horizontal().to_numpy()]
    found = ask("SELECT chance FROM upsets WHERE model = 'cdn' ORDER BY chance")
    assert [chance for (chance,) in found] == pytest.approx(sorted(surprises))


def test_models_are_compared_on_games_that_none_was_fitted_on(results, tmp_path):
    ogive.rate(results, db=tmp_path / "store.duckdb", params="default", partition="day")
    both = ogive.rate(results, db=tmp_path / "store.duckdb", model="elo")
    pairs = both.pair_predictions.filter(pl.col("position") >= 75, pl.col("result") != "draw")
    right = pl.when(result="win").then("p_win").otherwise("p_loss")
    loss = -(right / (pl.col("p_win") + pl.col("p_loss"))).log().mean()
    expected = pairs.group_by("model").agg(loss=loss).sort("loss").rows()
    found = both.sql("SELECT model, log_loss, games FROM model_comparison").rows()
    assert found == [(model, pytest.approx(loss), 75) for model, loss in expected]


@pytest.mark.parametrize("name", COOKBOOK)
def test_each_query_of_the_cookbook_gives_full_rows(ask, name):
    rows = ask(COOKBOOK[name])
    assert rows and all(None not in row for row in rows)


@pytest.mark.parametrize("folder", OLD_CLIENTS)
def test_an_old_client_gives_the_same_answers(store, ask, folder):
    if not folder:
        pytest.skip("OGIVE_OLD_DUCKDB names no folder that holds a duckdb 1.x package")
    queries = [
        *COOKBOOK.values(),
        "SELECT player, round(rating, 6) FROM leaderboard(as_of := '2024-06-01', mode := 'blitz')",
        "SELECT count(*) FROM leaderboard(hindsight := true, context := 'map=dust')",
        *(f"SELECT count(*) FROM {view}" for view in ("effects", "context", "hindsight")),
        "SELECT round(skill_cdf('bob', skill_quantile('bob', 0.3, model := 'paper')), 9)",
    ]
    output = subprocess.check_output(
        [sys.executable, "-c", OLD_CLIENT, store.path],
        input=json.dumps(queries).encode(),
        env=os.environ | {"PYTHONPATH": folder},
    )
    assert json.loads(output) == json.loads(json.dumps(list(map(ask, queries)), default=str))


def test_the_command_the_macro_and_the_rater_agree_on_football(shared_data, capsys):
    football = ogive.rate(shared_data / "wild" / "international_results.csv", params="default")
    with pytest.raises(SystemExit, match="0"):
        main(["predict", "Spain", "vs", "Brazil", "--db", str(football.path), "--format", "json"])
    spain = json.loads(capsys.readouterr().out)[0]
    expected = pytest.approx(football.rater().predict(["Spain", "Brazil"]).pair(0, 1), abs=1e-9)
    assert (spain["p_win"], spain["p_draw"], spain["p_loss"]) == expected
    assert football.sql("FROM chances('Spain', 'Brazil')").row(0)[:3] == expected
