"""Published files give the games that their publishers count."""

import polars as pl
import pytest


@pytest.mark.parametrize(
    ("name", "games", "rejects"),
    [
        ("wild/international_results.csv", 49_520, 0),
        ("wild/nfl_games.csv", 16_810, 0),
        ("wild/premier_league_1011.csv", 380, 0),
        ("wild/ipl_match_info.csv", 1_232, 9),
        ("wild/lichess_32games.pgn", 32, 0),
        ("afl.parquet", 10_088, 0),
        ("f1.parquet", 1_160, 0),
    ],
)
def test_published_files(load, shared_data, name, games, rejects):
    result = load(shared_data / name, check=games < 2_000)
    assert (result.table["ordinal"].n_unique(), len(result.rejects)) == (games, rejects)


@pytest.mark.parametrize(
    ("wild", "long"), [("international_results", "football"), ("nfl_games", "nfl")]
)
def test_published_files_agree_with_their_long_form(load, shared_data, wild, long):
    columns = ["played_at", "player", "score", "home"]
    ours = load(shared_data / "wild" / f"{wild}.csv", check=False).table.select(columns)
    theirs = pl.read_parquet(shared_data / f"{long}.parquet", columns=columns)
    assert ours.sort(columns).equals(theirs.sort(columns))
