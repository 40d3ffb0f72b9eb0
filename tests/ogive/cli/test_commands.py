"""The commands that change a store, as a user meets them."""

import csv
import io
import json
import subprocess
import sys

import polars as pl
import pytest

from ogive.cli import main
from tests.stores import LEAGUE, environment, query, run, value, write

GAMES = [["2024-01-05", "ann", "bob", 2, 1], ["2024-01-09", "bob", "cat", 0, 0]]
QUICK = ("--params", "default", "--settle", "0")


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in this process; gives its status, its output and its messages."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(list(map(str, arguments)))
        return stopped.value.code, *capsys.readouterr()

    return call


def test_help_loads_nothing_heavy():
    code = "import sys, ogive.cli\ntry: ogive.cli.main(sys.argv[1:])\nfinally: print(*sys.modules)"
    for arguments in (["--help"], ["run", "--help"], ["serve", "--help"]):
        command = [sys.executable, "-c", code, *arguments]
        loaded = subprocess.check_output(command, env=environment(), text=True).split()
        assert "Usage:" in loaded
        assert not {"prefect", "numba", "polars", "duckdb", "numpy"} & set(loaded)


def test_results_go_to_standard_output_and_notes_to_standard_error(tmp_path, cli):
    status, out, err = cli("run", write(tmp_path / "a.csv", GAMES).name, *QUICK)
    assert (status, out) == (0, "Rated 2 games in 1 partition: 2 new. The store holds 2 games.\n")
    assert err.startswith("a.csv: CSV")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.csv"], "missing.csv: there is no such file"),
        (["run", "missing.csv", "--prefect"], "missing.csv: there is no such file"),
        (["run", "empty.csv"], "empty.csv: "),
        (["run", "shopping.csv"], "shopping.csv"),
        (["run", "*.tsv", "--db", "new.duckdb"], "there are no games"),
        (["run"], "nothing to read"),
        (["run", "a.csv", "--parms", "x"], "Did you mean `--params`?"),
        (["run", "a.csv", "--model", "glicko"], "one of cdn, paper, trueskill, elo"),
        (["run", "a.csv", "--params", "missing.toml"], "missing.toml: No such file"),
        (["run", "a.csv", "--db", "."], "this is a folder"),
        (["sql", "FROM nowhere"], "nowhere"),
        (["sql", "DROP VIEW skills"], "read-only"),
        (["sql", "FROM skills", "--db", "new.duckdb"], "there is no store here"),
        (["void", "1", "--db", "new.duckdb"], "there is no store here"),
        (["simulate", "--out", "a.doc"], ".csv or .parquet"),
        (["simulate", "--out", "b.csv", "--players", "1"], "Give 2 or more"),
        (["frobnicate"], "frobnicate"),
    ],
)
def test_bad_input_gives_status_2_and_touches_nothing(tmp_path, cli, one_store, arguments, message):
    (tmp_path / "ogive.duckdb").write_bytes(one_store)
    write(tmp_path / "a.csv", GAMES)
    write(tmp_path / "shopping.csv", [["milk", 2]], ("item", "litres"))
    (tmp_path / "empty.csv").touch()
    (tmp_path / "ogive.toml").write_text("settle = 0")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.fixture(scope="module")
def one_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    run(folder / "one.duckdb", write(folder / "first.csv", GAMES[:1]))
    return (folder / "one.duckdb").read_bytes()


def test_names_stay_text_in_every_format(tmp_path, cli):
    names = ["=HYPERLINK(1)", "-2+3", "@sum", "x'); DROP VIEW skills; --", "\x1b[2Jevil\u202e"]
    rows = [["2024-01-01", name, "[bold]bob", 1, 0] for name in names]
    cli("run", write(tmp_path / "a.csv", rows), *QUICK)
    sql = "SELECT player, -1.5 AS number FROM skills"
    outputs = {form: cli("sql", sql, "--format", form)[1] for form in ("table", "csv", "json")}

    assert not any(set(text) & {"\x1b", "\u202e"} for text in outputs.values())
    assert "[bold]bob" in outputs["table"]
    assert {row["player"] for row in json.loads(outputs["json"])} >= set(names[:4])
    cells = list(csv.DictReader(io.StringIO(outputs["csv"])))
    assert {row["player"] for row in cells} >= {"'=HYPERLINK(1)", "'-2+3", "'@sum"}
    assert {row["number"] for row in cells} == {"-1.5"}


def test_settings_come_from_the_file_and_flags_override_them(tmp_path, cli):
    write(
        tmp_path / "in" / "a.csv",
        [["03/04/2024", "ann", "bob", 2, 1]],
        ("Tag", "Heim", "Gast", "h", "g"),
    )
    (tmp_path / "ogive.toml").write_text(
        'db = "club.duckdb"\nsources = ["in"]\nmodel = ["elo"]\ndates = "day-first"\nsettle = 0\n'
        'lower-is-better = true\n[columns]\nplayed_at = "Tag"\nhome = "Heim"\naway = "Gast"\n'
        "home_score = 4\naway_score = 5\n"
    )
    assert cli("run")[0] == cli("run", "--db", "us.duckdb", "--dates", "month-first")[0] == 0
    month = "SELECT month(played_at) FROM games"
    assert [value(tmp_path / name, month) for name in ("club.duckdb", "us.duckdb")] == [4, 3]
    best = "SELECT model, player FROM skills ORDER BY mean DESC LIMIT 1"
    assert cli("sql", best, "--format", "csv")[1] == "model,player\nelo,bob\n"

    (tmp_path / "ogive.toml").write_text("soruces = 1")
    assert cli("run")[::2] == (
        2,
        "ogive.toml: there is no setting `soruces`.\nDid you mean `sources`?\n",
    )


def test_the_example_settings_work(tmp_path, cli):
    (tmp_path / "ogive.toml").write_text(LEAGUE.with_name("ogive.toml").read_text())
    write(tmp_path / "results" / "a.csv", GAMES)
    assert cli("run", *QUICK)[0] == 0
    assert value(tmp_path / "ogive.duckdb", "SELECT count(*) FROM games") == 2


def test_void_merge_and_fit(tmp_path, cli, store):
    cli("simulate", "--out", "a.csv", "--games", "60", "--players", "8")
    cli("run", "a.csv", *QUICK)
    assert "replayed from 2024-01" in cli("void", "sim1", "sim2")[1]
    assert cli("merge", "otter", "sea otter")[0] == cli("void", "sim2", "--undo")[0] == 0
    assert "fitted on the 29 games" in cli("fit", "--out", "params.toml")[1]
    assert (tmp_path / "params.toml").read_text().startswith("[cdn]\nfit_until = ")
    commands = query(store, "SELECT command, games FROM runs ORDER BY run_id")
    assert commands == [("run", 60), ("void", 58), ("merge", 58), ("void", 59), ("fit", 59)]


@pytest.mark.parametrize("shape", [(), ("--teams", "3", "--team-size", "2")])
def test_a_simulated_league_repeats_and_its_true_skills_are_found(tmp_path, cli, store, shape):
    for name in ("a.parquet", "b.parquet"):
        cli("simulate", "--out", name, "--players", "30", "--truth", "truth.csv", *shape)
    assert (tmp_path / "a.parquet").read_bytes() == (tmp_path / "b.parquet").read_bytes()
    assert "3,000 new" in cli("run", "a.parquet", *QUICK)[1]
    found = pl.DataFrame(
        query(store, "SELECT player, mean FROM skills"), ["player", "mean"], orient="row"
    )
    both = found.join(pl.read_csv(tmp_path / "truth.csv"), on="player")
    assert both.height == 30
    assert both.select(pl.corr("mean", "skill")).item() > 0.9
