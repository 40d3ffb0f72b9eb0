"""The commands that ask the store, as a user sees them."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import ogive
from ogive.cli import main

PLAYERS = ["ann", "Carlsen, Magnus", "=1+1", "[red]x", "eve"]


@pytest.fixture(scope="module")
def store():
    """A round robin, which those earlier in the list win."""
    pairs = [(a, b) for n, a in enumerate(PLAYERS) for b in PLAYERS[n + 1 :]]
    rows = [
        {"game_id": f"g{n}", "played_at": f"2024-05-{n + 1:02}", "player": name, "rank": rank}
        for n, pair in enumerate(pairs * 2)
        for rank, name in enumerate(pair, 1)
    ]
    return ogive.rate(pl.DataFrame(rows), params="default")


@pytest.fixture
def ask(store, capsys):
    def command(*arguments, status=0, db=store.path):
        with pytest.raises(SystemExit) as stop:
            main([*map(str, arguments), "--db", str(db)])
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed.err if status else printed.out

    return command


def test_the_leaderboard_comes_in_three_forms_and_names_stay_text(ask):
    assert [row["player"] for row in json.loads(ask("leaderboard", "--format", "json"))] == PLAYERS
    rows = list(csv.DictReader(ask("leaderboard", "--format", "csv").splitlines()))
    assert rows[2]["player"] == "'=1+1"
    lines = ask("leaderboard", "--top", "4").splitlines()
    assert lines[0].split()[:4] == ["place", "player", "rating", "uncertainty"]
    assert len(lines) == 2 + 4 and "[red]x" in lines[-1]


def test_a_player_has_a_curve_and_reasons(ask):
    shown = ask("player", "ANN", "--games", "3")
    assert "place 1 of 5, 8 games" in shown and "█" in shown
    assert shown.count("won as the favourite") == 3
    found = json.loads(ask("player", "ann", "--format", "json"))
    assert len(found["curve"]) == len(found["recent_games"]) == found["games"] == 8


def test_predict_gives_chances_and_places(ask, store):
    duel = ask("predict", "ann", "zed", "vs", "eve", "--new", "zed", "--home", "eve").splitlines()
    expected = store.rater().predict([["ann", "zed"], ["eve"]], home=1)
    assert duel[2].split()[-3:] == [f"{chance:.1%}" for chance in expected.pair(0, 1)]
    field = json.loads(ask("predict", "eve", "vs", "ann", "vs", "=1+1", "--format", "json"))
    assert field[1]["mean_place"] < field[2]["mean_place"] < field[0]["mean_place"]
    assert sum(team["p_place_3"] for team in field) == pytest.approx(1)


def test_balance_obeys_rules_whose_names_have_commas(ask):
    def teams(*rules):
        printed = ask("balance", *PLAYERS[:3], "eve", *rules, "--format", "json")
        return [set(team["players"]) for team in json.loads(printed)]

    assert {"ann", "eve"} in teams()
    assert {"ann", "eve"} not in teams("--apart", "ann,eve")
    assert set(PLAYERS[:2]) in teams("--together", "Carlsen, Magnus,ann")


def test_a_query_plan_keeps_its_lines(ask):
    plan = ask("sql", "EXPLAIN FROM skills")
    assert plan.count("\n") > 5 and "\\n" not in plan


@pytest.mark.parametrize("command", ["fit", "report"])
def test_out_replaces_no_file_of_another_kind(ask, store, tmp_path, command):
    db = shutil.copy(store.path, tmp_path)
    (tmp_path / "games.csv").write_text("winner,loser\nann,bob\n")
    (tmp_path / "ogive.toml").write_text("wait = 5\n")
    for file in tmp_path.iterdir():
        before = file.read_bytes()
        assert "would be replaced" in ask(command, "--out", file, db=db, status=2)
        assert file.read_bytes() == before


def test_a_path_in_the_settings_may_start_at_home(store, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(store.path.parent))
    Path("ogive.toml").write_text('db = "~/ogive.duckdb"')
    with pytest.raises(SystemExit, match="0"):
        main(["leaderboard"])


def test_ratings_are_imported_from_a_file(ask, store, tmp_path):
    db, file = shutil.copy(store.path, tmp_path), tmp_path / "elo.csv"
    file.write_text("\ufeffName;Elo\n007;1800\n", encoding="utf-8")
    ask("import-ratings", file, "--system", "elo", "--newcomer", "1200", db=db)
    standing, skill, _ = ask("player", "007", db=db).splitlines()
    assert standing.endswith("place 1 of 6, 0 games")
    # Three of Elo's sds of a performance, which hold a noise of 1 / 1.05 and an sd of half that.
    assert skill.startswith(f"Skill under cdn: mean {3 * 1.25**0.5 / 1.05:.2f}")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["predict", "ann", "eve"], "Put `vs` between them"),
        (["predict", "ann", "vs"], "each with a player"),
        (["predict", "anne", "vs", "eve"], "Did you mean 'ann'?"),
        (["player", "carlsen"], "Did you mean 'Carlsen, Magnus'?"),
        (["player", "\udcff"], "not text in UTF-8"),
        (["balance", "ann", "eve", "--teams", "3"], "cannot make 3 teams"),
        (["balance"], "cannot make 2 teams"),
        (["leaderboard", "--as-of", "yesterday"], "not a date"),
        (["sql", "SELECT '\udcff'"], "not text in UTF-8"),
        (["sql", "FROM skils"], "SHOW TABLES"),
    ],
)
def test_bad_input_gets_status_2_and_a_fix(ask, arguments, message):
    assert message in ask(*arguments, status=2)


def test_the_leaderboard_and_a_player_load_no_heavy_library(store):
    script = f"""
import contextlib, sys
from ogive.cli import main
for command in (["leaderboard"], ["player", "ann"]):
    with contextlib.suppress(SystemExit):
        main([*command, "--db", {str(store.path)!r}])
print(sorted({{"numba", "polars", "pandas", "prefect"}} & set(sys.modules)))
"""
    root = Path(ogive.__file__).parents[1]
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert "place 1 of 5" in printed and printed.endswith("[]\n")
