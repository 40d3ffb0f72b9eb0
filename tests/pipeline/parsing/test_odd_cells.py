"""One odd cell does not lose the game, and likely slips are pointed out and left as they are."""

import polars as pl
import pytest

from pipeline.options.read_options import ReadOptions
from pipeline.parsing import read
from tests.pipeline.parsing.seasons import table


@pytest.mark.parametrize("draw", [".5", "0.50", '",5"', ".5-.5", "both_bad", "tie (bothbad)"])
def test_a_draw_in_any_spelling(load, draw):
    assert load(f"white,black,result\na,b,1\na,b,{draw}\na,b,0\n").games[1] == "a = b"


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("2024-03-??", "2024-03-01"),
        ("2024.??.??", "2024-01-01"),
        ("2024/03/xx", "2024-03-01"),
        ("2024-03-00", "2024-03-01"),
        ("2024-00-00", "2024-01-01"),
        ("20240300", "2024-03-01"),
        ("??/03/2024", "2024-03-01"),
        ("????-03-05", "2023-12-25"),
        ("unknown", "2023-12-25"),
    ],
)
def test_a_partly_unknown_date(load, written, day):
    assert load(f"date,winner,loser\n25/12/2023,a,b\n{written},b,a\n").times[1] == day


@pytest.mark.parametrize(
    ("places", "game"),
    [
        ("1 2 3 PU", "a > b > c > d"),
        ("1 2 3 Unplaced", "a > b > c > d"),
        ("1 2 3 UFD", "a > b > c > d"),
        ("1 2 3 WV", "a > b > c"),
        ("SCR 1 2 3", "b > c > d"),
        ("1 2DH 2DH 4", "a > b = c > d"),
        ("1 2(dh) =2 4", "a > b = c > d"),
        ("1 2 3 -", "a > b > c > d"),
    ],
)
def test_a_runner_with_no_plain_place(load, places, game):
    rows = "".join(
        f"r,{name},{place}\n" for name, place in zip("abcd", places.split(), strict=True)
    )
    assert load("race_id,horse,position\n" + rows).games == [game]


def test_a_missing_place_that_leaves_a_gap_is_not_last(load):
    result = load("race_id,horse,position\nr,a,\nr,b,2\nr,c,3\n", max_rejects=1)
    assert result.reasons == [(2, "a rank is missing")]


@pytest.mark.parametrize("total", ["", "Total", "TEAM", "Team Totals", "{}"])
def test_rows_of_team_totals_are_no_players(load, total):
    rows = [("a", "x", 3), ("b", "x", 4), (total.format("x"), "x", 7)]
    rows += [("c", "y", 5), ("d", "y", 1), (total.format("y"), "y", 6)]
    text = "game_id,player,team,score\n" + "".join(f"g,{p},{t},{s}\n" for p, t, s in rows)
    assert load(text).games == ["a+b 7 > c+d 6"]


def test_a_total_counts_the_points_that_were_nobodys(load):
    text = "game_id,player,team,score\ng,a,x,1\ng,,x,3\ng,b,y,2\ng,,y,2\n"
    assert load(text).games == ["a 3 > b 2"]


def test_a_captain_is_no_total(load):
    text = "game_id,player,team,won\ng,a,a,1\ng,b,a,1\ng,c,c,0\ng,d,c,0\n"
    assert load(text).games == ["a+b > c+d"]


def test_a_shared_win(load):
    assert load("game_id,player,winner\ng,a,a & b\ng,b,a & b\ng,c,a & b\n").games == ["a = b > c"]


@pytest.mark.parametrize("mark", ["/", " & ", "+"])
def test_doubles_among_singles_are_split(load, mark):
    result = load("p1,p2,s1,s2\n" + "a,e,3,1\n" * 9 + f"a{mark}b,c{mark}d,3,2\n" * 2)
    assert result.games[-1] == "a+b 3 > c+d 2"


def test_names_that_are_joined_are_mentioned(load):
    text = "winner,loser\nAnn,bob\nann,cat\n"
    assert '"Ann" and "ann"' in load(text).warnings[0]
    assert load(text, case_sensitive=True).warnings == []


def test_names_that_meet_are_not_joined(answered, load):
    assert answered("winner,loser\nAnn,bob\nann,cat\nAnn,ann\n").games[-1] == "Ann > ann"
    slip = load("winner,loser\n" + "Ann,bob\n" * 4 + "Ann,ann\n")
    assert "--case-sensitive" in slip.warnings[0]


@pytest.mark.parametrize("slip", ["Margret", "Margarte", "Margarett", "Nargaret"])
def test_a_new_name_one_letter_from_a_regulars(load, slip):
    result = load("winner,loser\n" + "Margaret,Bob\n" * 6 + f"{slip},Bob\n")
    assert result.games[-1] == f"{slip} > Bob"
    assert f'"{slip}" (line 8) and "Margaret"' in result.warnings[0]


@pytest.mark.parametrize(
    ("regular", "last"),
    [
        ("Joan", "John,Joan"),
        ("bot 11", "bot 12,Bob"),
        ("Jan B", "Jan K,Bob"),
        ("Tim", "Tom,Bob"),
        ("5f3d8fdd95f24", "5f3d8fdd95f2a,Bob"),
    ],
)
def test_names_that_are_alike_on_purpose(load, regular, last):
    assert load("winner,loser\n" + f"{regular},Bob\n" * 6 + last).warnings == []


def test_regulars_may_come_from_earlier_sources(tmp_path):
    (tmp_path / "today.csv").write_text("winner,loser\nMargret,JOAN\nJohn,Bob\n")
    reading = read(tmp_path / "today.csv", ReadOptions())
    list(reading.batches)
    known = pl.DataFrame({"player": ["Margaret", "Joan", "John"], "games": [40, 30, 1]})
    joined, near = reading.warnings(lambda: known)
    assert '"Joan" and "JOAN"' in joined
    assert ('"Margret" (line 2) and "Margaret".' in near, "John" in near) == (True, False)


def test_a_score_ten_times_the_usual(load):
    text = table("p1,p2,score1,score2", "{a},{b},{x},{y}")
    assert load(text).warnings == []
    result = load(text + "ann,bob,110,9\n")
    assert result.games[-1] == "ann 110 > bob 9"
    assert "110 on line 32" in result.warnings[0]
