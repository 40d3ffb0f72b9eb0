"""Context from a file to the forecasts, on a simulated league whose effects are known."""

import json
import math
import warnings

import numpy as np
import polars as pl
import pytest

import ogive
from benchmarks.context_league import HANDICAP_SLOPE, MAPS, SIDE_ADVANTAGE, league
from cdn_engine import Rater
from ogive.cli import main
from pipeline import InputError
from tests.stores import Heard, contents, query, run, value

CONTEXT = ["handicap", "board"]
TABLES = ("games", "skills", "skill_history", "pair_predictions", "context", "effects")


def command(capsys, *words):
    with pytest.raises(SystemExit) as stopped:
        main([*map(str, words)])
    out, err = capsys.readouterr()
    assert stopped.value.code == 0, err
    return out, err


def log_loss(store):
    return store.sql(
        """SELECT avg(-ln(CASE result WHEN 'win' THEN p_win ELSE p_loss END / (p_win + p_loss)))
        FROM pair_predictions WHERE position >= (SELECT count(*) / 2 FROM games)"""
    ).item()


@pytest.fixture(scope="module")
def known():
    return league(seed=1)


@pytest.fixture(scope="module")
def fitted(known):
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # an honest column is not called a leak
        return ogive.rate(known.games, context=CONTEXT)


@pytest.fixture
def sheet(tmp_path):
    league(seed=2, games=300, players=8).games.write_csv(path := tmp_path / "club.csv")
    return path


def test_known_effects_lie_within_their_intervals(known, fitted):
    effects = fitted.effects
    ((mean, sd),) = effects.filter(context="handicap", kind="slope").select("mean", "sd").rows()
    assert abs(mean - HANDICAP_SLOPE) < 2 * sd < 0.5 * HANDICAP_SLOPE
    ((mean, sd),) = effects.filter(context="side", value="white").select("mean", "sd").rows()
    assert abs(mean - SIDE_ADVANTAGE / 2) < 2 * sd < 0.5 * SIDE_ADVANTAGE
    offsets = effects.filter(kind="offset")
    truth = np.array([known.offsets[key] for key in offsets.select("player", "value").rows()])
    assert offsets.height == len(known.offsets)
    assert (abs(offsets["mean"] - truth) < 1.96 * offsets["sd"]).mean() >= 0.85
    assert np.corrcoef(offsets["mean"], truth)[0, 1] > 0.7


def test_context_improves_the_forecasts_and_noise_does_no_harm(known, fitted):
    noisy = known.games.with_columns(ticket="t" + pl.int_range(pl.len()).cast(pl.String))
    assert log_loss(fitted) < log_loss(ogive.rate(known.games)) - 0.02
    assert (
        log_loss(ogive.rate(noisy, context=[*CONTEXT, "noise", "ticket"])) < log_loss(fitted) + 1e-3
    )


def test_a_leaderboard_for_one_value_follows_the_true_skills_there(known, fitted):
    usual = dict(fitted.leaderboard().select("player", "mean").rows())
    there = fitted.leaderboard(context={"board": "DUST"})
    moved = [
        (mean - usual[p], known.offsets[p, "dust"]) for p, mean in there["player", "mean"].rows()
    ]
    assert np.corrcoef(np.array(moved).T)[0, 1] > 0.6
    assert there["games"].sum() == 2 * known.games.filter(board="dust").height
    with pytest.raises(InputError, match="no board 'dusk'"):
        fitted.leaderboard(context="board=dusk")


def test_the_command_and_python_forecast_with_the_same_context(fitted, capsys):
    teams, flags = ["player 1", "player 2"], ["--db", fitted.path, "--format", "json"]
    context = {
        "board": "nuke",
        "handicap": [4, 0],
        "side": {"player 1": "white", "player 2": "black"},
    }
    told = ["board=nuke", "handicap=4,0", "side=player 1:white,player 2:black"]
    words = [word for each in told for word in ("--context", each)]
    out, _ = command(capsys, "predict", teams[0], "vs", teams[1], *words, *flags)
    assert json.loads(out)[0]["p_win"] == pytest.approx(
        fitted.predict(teams, context=context).win[0]
    )
    gaps = [fitted.predict(teams, context={"handicap": [n, 2]}).win[0] for n in (0, 2, 4)]
    assert gaps == sorted(set(gaps))
    with pytest.raises(InputError, match="Did you mean 'board'"):
        fitted.predict(teams, context={"bord": "nuke"})


def test_the_report_says_what_each_column_is_worth(fitted, tmp_path, capsys):
    command(capsys, "report", "--db", fitted.path, "--out", page := tmp_path / "report.html")
    text = page.read_text()
    assert text.count("It improves the forecasts") == 3
    slope = fitted.effects.filter(kind="slope", context="handicap")["mean"].item()
    assert f">+{200 * slope:.0f}<" in text[text.index("Each 1 more") :][:200]


def test_a_rater_given_the_same_context_gives_the_same_bits(sheet):
    store = ogive.rate(sheet, context=CONTEXT, params="default", settle=0)
    rater, games = Rater(params={"joint": 1}), pl.read_csv(sheet, try_parse_dates=True)
    for n, row in enumerate(games.iter_rows(named=True)):
        context = {"side": ["white", "black"], "board": row["board"]}
        context["handicap"] = [row["white_handicap"], row["black_handicap"]]
        teams, ranks = [row["white"], row["black"]], [1, 2] if row["result"] == "1-0" else [2, 1]
        rater.predict(teams, context=context | {"board": "unheard of"})  # leaves no trace
        rater.observe(teams, ranks, played_at=row["date"], context=context)
        if n == 150:
            rater = Rater.from_dict(json.loads(json.dumps(rater.to_dict(), sort_keys=True)))
    for player, mean, sd in store.skills.select("player", "mean", "sd").rows():
        assert (rater.skill(player).mean, rater.skill(player).sd) == (mean, sd)
    assert (
        store.rater().predict(teams, context=context).win
        == rater.predict(teams, context=context).win
    )


def test_balance_allows_for_context():
    rater, random = Rater(), np.random.default_rng(0)
    for n in range(400):
        cars = random.integers(2, size=2)
        ranks = np.argsort(np.argsort(-3.0 * cars - random.normal(size=2)))
        rater.observe(
            [f"a{n}", f"b{n}"], ranks, context={"car": [["slow", "fast"][c] for c in cars]}
        )
    for fast in ("ab", "ac", "ad"):
        cars = {name: "fast" if name in fast else "slow" for name in "abcd"}
        teams = rater.balance(["a", "b", "c", "d"], context={"car": cars}).teams
        assert [len(set(team) & set(fast)) for team in teams] == [1, 1]


@pytest.mark.parametrize("joint", [True, False])
def test_a_store_that_grows_and_is_corrected_equals_a_clean_run(sheet, tmp_path, joint):
    games, store, clean = pl.read_csv(sheet), tmp_path / "a.duckdb", tmp_path / "b.duckdb"
    games.head(100).write_csv(sheet)
    run(store, sheet, joint=joint)
    ids = query(store, "SELECT game_id FROM games ORDER BY position")
    run(store, sheet, options={"context": CONTEXT})
    assert query(store, "SELECT game_id FROM games ORDER BY position") == ids
    for size in (101, 250):  # the store remembers its columns
        games.head(size).write_csv(sheet)
        run(store, sheet)
    games[5, "board"] = "cache"
    games.write_csv(sheet)
    assert run(store, sheet).added == 50
    run(clean, sheet, options={"context": CONTEXT}, joint=joint)
    assert contents(store, TABLES) == contents(clean, TABLES)
    assert (
        value(store, "SELECT count(DISTINCT value) FROM context WHERE context = 'board'")
        == len(MAPS) + 1
    )


def test_a_leak_is_named_and_can_be_dropped(sheet, tmp_path, capsys):
    store, clean, heard = tmp_path / "a.duckdb", tmp_path / "b.duckdb", Heard()
    league(seed=3, games=1500).games.write_csv(sheet)
    run(store, sheet, options={"context": [*CONTEXT, "white_shots", "noise"]}, heard=heard)
    (warning,) = heard.warnings
    assert "'shots' predicts too well" in warning
    command(capsys, "forget", "--context", "shots", "--db", store)
    run(store, sheet)
    run(clean, sheet, options={"context": [*CONTEXT, "noise"]})
    assert contents(store, TABLES) == contents(clean, TABLES)


def test_a_column_that_is_not_there_is_refused_and_nothing_is_stored(sheet, tmp_path):
    with pytest.raises(InputError, match=r"no column .handicp.\. Did you mean .handicap"):
        run(store := tmp_path / "a.duckdb", sheet, options={"context": ["handicp"]})
    assert not store.exists()


@pytest.mark.parametrize("share", [1.0, 0.9])
def test_a_side_that_gives_the_result_away_is_not_learned(share):
    random = np.random.default_rng(0)
    first = random.integers(20, size=1500)
    games = pl.DataFrame(
        {
            "player1": [f"p{n}" for n in first],
            "player2": [f"p{n}" for n in (first + random.integers(1, 20, size=1500)) % 20],
            "score1": np.where(random.random(1500) < share, 10, 2),
            "score2": 5,
        }
    )
    assert log_loss(ogive.rate(games)) > math.log(2) - 0.01  # the players are equals


def test_a_number_of_the_whole_game_sets_the_spread_of_performances():
    random, rater = np.random.default_rng(0), Rater()
    skill = random.normal(size=20)
    for _ in range(3000):
        pair, frames = random.permutation(20)[:2], int(random.integers(1, 10))
        performance = skill[pair] + random.normal(size=2) * math.exp(0.75 - 0.15 * frames)
        rater.observe([f"p{n}" for n in pair], np.argsort(-performance), context={"frames": frames})
    teams = [f"p{n}" for n in np.argsort(-skill)[[5, 14]]]
    short, long = (rater.predict(teams, context={"frames": n}).win[0] for n in (1, 9))
    assert 0.5 < short < long - 0.1


def test_context_can_be_added_to_undated_games_from_a_table(tmp_path):
    games, db = league(seed=2, games=60, players=8).games.drop("date"), tmp_path / "a.duckdb"
    ids = ogive.rate(games, db=db, params="default").games["game_id"]
    store = ogive.rate(games, db=db, context=["board"])
    assert store.games["game_id"].equals(ids)
    assert store.context.filter(context="board").height == 120
