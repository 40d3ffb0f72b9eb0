"""`ogive inspect`, and what reading means for the skills."""

import gzip
import json

import polars as pl
import pytest

from ogive.cli import main
from tests.stores import LEAGUE, query, run

CLUB = "date,home,away,score\n2024-01-13,Ann,Bob,3-1\n2024-01-20,ann,Cat,0-0\n2024-01-27,Bob,Cat,\n"


@pytest.fixture
def inspect(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(text, *flags):
        (tmp_path / "club.csv").write_text(text)
        with pytest.raises(SystemExit) as stopped:
            main(["inspect", "club.csv", *flags])
        return stopped.value.code, *capsys.readouterr()

    return call


def test_shows_the_reading_games_and_problems_and_stores_nothing(inspect, tmp_path):
    status, out, _ = inspect(CLUB)
    assert status == 0
    assert out.startswith("club.csv: CSV; two sides in each row")
    assert "2 games of 3 players, from 2024-01-13 to 2024-01-20; 1 set aside." in out
    assert "Ann (home) 3 > Bob 1" in out
    assert "4  no result" in out
    assert [path.name for path in tmp_path.iterdir()] == ["club.csv"]


def test_json(inspect):
    (seen,) = json.loads(inspect(CLUB, "--format", "json", "--top", "1")[1])
    assert (seen["games"], len(seen["first_games"]), seen["first_rejects"][0]["line"]) == (2, 1, 4)


def test_a_file_that_would_stop_a_run_still_shows_its_problems(inspect):
    status, out, err = inspect("winner,loser\na,b\nc,c\n")
    assert (status, "appears twice" in out, "over the limit" in err) == (2, True, True)
    assert inspect(CLUB, "--strict")[0] == 0
    assert inspect(CLUB.replace("01-27", "01-06"), "--strict")[0] == 2


def test_columns_come_from_flags_or_the_settings_file(inspect, tmp_path):
    flags = ("--header", "0", "--columns.winner", "2", "--columns.loser", "1")
    assert "b > a" in inspect("a,b\n", *flags)[1]
    (tmp_path / "ogive.toml").write_text('[columns]\nwinner = "Champ"\nloser = 1\n')
    assert "b > a" in inspect("Chump,Champ\na,b\n")[1]


def test_text_cannot_act_on_the_terminal(inspect):
    _, out, err = inspect("winner,loser,\x1b[2J\n\x1b]0;x\x07a,b\n\x1b[2Jc,\x1b[2Jc\n")
    assert "appears twice" in out
    assert not {"\x1b", "\x07"} & set(out + err)


def skills(path):
    run(path.with_name(path.name + ".duckdb"), path)
    return query(
        path.with_name(path.name + ".duckdb"), "SELECT player, mean FROM skills ORDER BY 1"
    )


def test_skills_do_not_depend_on_how_the_games_were_saved(tmp_path):
    league = pl.read_csv(LEAGUE, n_rows=200)
    league.write_csv(tmp_path / "clean.csv")
    league.reverse().write_ndjson(tmp_path / "reversed.jsonl")
    league.write_excel(tmp_path / "book.xlsx", position="B3")
    shouted = league.rename(str.upper).write_csv(separator=";", line_terminator="\r\n")
    (tmp_path / "windows.gz").write_bytes(gzip.compress(f"League\r\n{shouted}".encode("utf-16")))
    expected = skills(tmp_path / "clean.csv")
    for name in ("reversed.jsonl", "book.xlsx", "windows.gz"):
        assert skills(tmp_path / name) == expected


def test_one_absurd_score_does_not_wreck_the_skills(tmp_path):
    league = pl.read_csv(LEAGUE, n_rows=1_000).cast({"score": pl.Float64})
    league.write_csv(tmp_path / "clean.csv")
    league[500, "score"] = 1e12
    league.write_csv(tmp_path / "typo.csv")
    pairs = zip(skills(tmp_path / "clean.csv"), skills(tmp_path / "typo.csv"), strict=True)
    assert max(abs(clean - typo) for (_, clean), (_, typo) in pairs) < 0.5
