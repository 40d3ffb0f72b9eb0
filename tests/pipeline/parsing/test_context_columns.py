"""Context columns are found in every layout."""

import polars as pl
import pytest

from pipeline import ReadOptions
from pipeline.parsing import read
from pipeline.records.game_table import LABEL, NUMBER, context_names

CASES = {
    "long": ("game,player,rank,age\n1,ann,1,31\n1,bob,2,28.5", "age", {"ann": 31, "bob": 28.5}),
    "whole game": (
        "white,black,result,map\nann,bob,1-0,Dust",
        "map",
        {"ann": "Dust", "bob": "Dust"},
    ),
    "prefixes": (
        "red,blue,winner,blue_age,red_age\nann,bob,ann,28,31",
        "age",
        {"ann": 31, "bob": 28},
    ),
    "one of a pair": (
        "red,blue,winner,blue_age,red_age\nann,bob,ann,28,31",
        "red_age",
        {"ann": 31, "bob": 28},
    ),
    "initials": (
        "R_fighter,B_fighter,Winner,R_age,B_age\nann,bob,ann,31,28",
        "age",
        {"ann": 31, "bob": 28},
    ),
    "camel case": (
        "HomeTeam,AwayTeam,FTHG,FTAG,AwayRest,HomeRest\nann,bob,1,0,3,7",
        "rest",
        {"ann": 7, "bob": 3},
    ),
    "glued": ("HomeTeam,AwayTeam,FTHG,FTAG,HS,AS\nann,bob,1,0,9,4", "HS", {"ann": 9, "bob": 4}),
    "numbered": (
        "player1,player2,score1,score2,p1_deck,p2_deck\nann,bob,1,0,elf,orc",
        "deck",
        {"ann": "elf", "bob": "orc"},
    ),
    "winner first": (
        "winner,loser,loser_hand,winner_hand\nann,bob,L,R",
        "hand",
        {"ann": "R", "bob": "L"},
    ),
    "one side only": (
        "white,black,result,black_stones\nann,bob,1-0,3",
        "black_stones",
        {"ann": None, "bob": 3},
    ),
    "missing": ("game,player,rank,age\n1,ann,1,NA\n1,bob,2,", "age", {"ann": None, "bob": None}),
    "each player": (
        "red_1,red_2,blue_1,blue_2,red_score,blue_score,red_1_hero,red_2_hero,blue_1_hero,blue_2_hero\n"
        "ann,bob,cat,dan,1,0,elf,orc,imp,ent",
        "hero",
        {"ann": "elf", "bob": "orc", "cat": "imp", "dan": "ent"},
    ),
    "lists in cells": (
        "team1,team2,score1,score2,heroes1,heroes2\nann;bob,cat;dan,1,0,elf;orc,imp;ent",
        "heroes",
        {"ann": "elf", "bob": "orc", "cat": "imp", "dan": "ent"},
    ),
    "JSON": (
        '[{"map": "Dust", "players": [{"name": "ann", "rank": 1}, {"name": "bob", "rank": 2}]}]',
        "map",
        {"ann": "Dust", "bob": "Dust"},
    ),
    "SGF": ("(;GM[1]PB[ann]PW[bob]HA[3]RE[B+R];W[aa])", "handicap", {"ann": 3, "bob": 3}),
    "PGN": (
        '[White "ann"]\n[Black "bob"]\n[Result "1-0"]\n[ECO "B20"]\n\n1. e4 1-0',
        "ECO",
        {"ann": "B20", "bob": "B20"},
    ),
}


def reading(tmp_path, text, **options):
    (path := tmp_path / "games.txt").write_text(text + "\n")
    return read(path, ReadOptions(**options))


@pytest.mark.parametrize(("text", "name", "expected"), CASES.values(), ids=CASES)
def test_each_player_gets_their_own_value(tmp_path, text, name, expected):
    games = pl.concat(batch.games for batch in reading(tmp_path, text, context=[name]).batches)
    (column,) = context_names(games)
    rows = games.select("player", LABEL + column, NUMBER + column).rows()
    assert {player: label if n is None else n for player, label, n in rows} == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("white,black,result\nann,bob,0-1", ["white", "black"]),
        ("model_a,model_b,winner\nann,bob,model_a", ["model_a", "model_b"]),
        ("game,player,team,rank\n1,ann,Blue,1\n1,bob,Red,2", ["blue", "red"]),
        ("game,player,colour,rank\n1,ann,green,1\n1,bob,pink,2", ["green", "pink"]),
        ("game,player,team,rank\n1,ann,Carlton,1\n1,bob,Geelong,2", [None, None]),
        ("winner,loser\nann,bob", [None, None]),
        ("home,away,home_score,away_score\nann,bob,1,0", [None, None]),
    ],
)
def test_sides_are_named_without_being_asked(tmp_path, text, expected):
    assert (
        next(reading(tmp_path, text).batches).games.sort("player")["side_name"].to_list()
        == expected
    )


def test_the_columns_that_could_be_context_are_listed_once(tmp_path):
    text = (
        "red,blue,winner,red_age,blue_age,ring,sport\nann,bob,ann,1,2,A,box\nbob,cat,cat,3,4,B,box"
    )
    assert reading(tmp_path, text).possible_context() == ["age", "ring"]
