"""Bad records are set aside whole, with their line and reason, and the limits hold."""

import gzip
import io
import json

import polars as pl
import pytest
import xlsxwriter

from pipeline.parsing import limits

WIDE = "date,home,away,home_score,away_score\n" + "2024-01-01,ann,bob,3,1\n" * 4
LONG = "game_id,date,player,team,score\n" + "".join(
    f"{n},2024-01-01,ann,x,3\n{n},2024-01-01,bob,y,1\n" for n in range(4)
)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("2024-01-02,cat,dan,,", "no result"),
        ("2024-01-02,cat,dan,NA,NA", "no result"),
        ("2024-01-02,cat,dan", "no result"),
        ("2024-01-02,cat,dan,P,P", 'not played: "P"'),
        ("2024-01-02,cat,dan,2,", "a score is missing"),
        ("2024-01-02,cat,dan,NaN,1", '"NaN" in column "home_score" is not a finite number'),
        ("2024-01-02,cat,dan,1,-inf", '"-inf" in column "away_score" is not a finite number'),
        ("2024-01-02,cat,dan,two,1", '"two" in column "home_score" is not a finite number'),
        ("2024-01-02,cat,dan,1e300,1", '"1e300" in column "home_score" is too large to be a score'),
        ("2024-01-02,Cat, cat ,2,1", '"cat" appears twice in the game'),
        ("2024-01-02,STRASSE,Straße,2,1", '"Straße" appears twice in the game'),
        ("2024-01-02,cat,,2,1", "a side has a score but no name"),
        ("2024-02-30,cat,dan,2,1", '"2024-02-30" in column "date" is not a date'),
        ("2024-01-02,cat,dan,2,5,1", "the row has more cells than the header"),
        ('2024-01-02,"cat,dan,2,1', "a quote is never closed"),
    ],
)
def test_bad_row_is_set_aside_and_the_rest_goes_on(load, row, reason):
    result = load(f'{WIDE}\n{row}\n2024-01-03,"eve",fay,1,0\n')
    assert result.rejects.drop("fixture").rows() == [(7, reason, row)]
    assert result.games == ["ann* 3 > bob 1"] * 4 + ["eve* 1 > fay 0"]


@pytest.mark.parametrize(
    ("rows", "line", "reason"),
    [
        ("g,,cat,x,1", 10, "only one team"),
        ("g,,cat,x,1 g,,dan,x,2", 10, "only one team"),
        ("g,,cat,x,1 g,,dan,y,2 g,,cat,y,2", None, "appears twice"),
        ("g,,cat,x,1 g,,dan,y,2 g,,eve,y,nan", 12, "not a finite number"),
        ("g,,cat,x,1 g,,dan,y,2 g,,,y,2", 12, "no name"),
        ("g,2024-01-01,cat,x,1 g,2024-06-01,dan,y,2", 10, "more than a week apart"),
        (",,cat,x,1 ,,dan,y,2", 10, "no id"),
    ],
)
def test_the_whole_game_goes(load, rows, line, reason):
    result = load(LONG + rows.replace(" ", "\n"))
    assert result.games == ["ann 3 > bob 1"] * 4
    ((at, why, raw, _),) = result.rejects.rows()
    assert reason in why
    assert at == line or (line is None and at in (10, 12))
    assert raw == rows.replace(" ", "\n")


def test_a_comma_in_a_name_cannot_shift_the_cells_unseen(load):
    result = load("winner,loser,note\n" + "a,b,\n" * 4 + "Polgar, J,b,\na,b,,,\n")
    assert result.games == ["a > b"] * 5
    assert result.reasons == [(6, "the row has more cells than the header")]


def test_lines_are_counted_through_cells_with_line_breaks(load):
    result = load('winner,loser,note\na,b,"one\n\ntwo, ""three"""\na,a,\n', max_rejects=1)
    assert (result.games, result.reasons[0][0]) == (["a > b"], 5)


def test_a_later_record_with_the_same_id_is_a_correction(load):
    result = load("game_id,winner,loser\n1,a,b\n2,c,d\n1,b,a\n", max_rejects=0.5)
    assert result.games == ["c > d", "b > a"]
    assert result.reasons == [(2, "line 4 has the same id, and replaces it")]
    assert load("game_id,winner,loser\n1,a,b\n1,a,b\n", max_rejects=0).games == ["a > b"]


def test_case_can_tell_players_apart(load):
    assert load("winner,loser\nAnn,ann\n", case_sensitive=True).games == ["Ann > ann"]


def test_too_many_faults_stop_the_reading(load, refusal):
    bad = WIDE + "2024-01-02,cat,cat,1,0\n" * 2
    assert "2 of 6 games cannot be rated" in refusal(bad)
    assert len(load(bad, max_rejects=0.5).games) == 4
    assert refusal(bad, strict=True, max_rejects=1).startswith("results, line 6: ")


def test_fixtures_still_to_be_played_are_no_fault(load):
    result = load("date,home,away,home_score,away_score\n2030-01-01,a,b,,\n2030-01-02,c,d,,\n")
    assert (result.games, len(result.rejects)) == ([], 2)


@pytest.mark.parametrize(
    "table",
    [
        "home,away,home_score,away_score,status\nann,bob,3,1,FT\ncat,dan,0,0,Scheduled\n",
        "home,away,home_score,away_score,finished\nann,bob,3,1,true\ncat,dan,0,0,false\n",
        "game,ann,bob,cat\n1,3,1,\nTotal,3,1,0\n",
    ],
)
def test_numbers_alone_do_not_make_a_game(load, table):
    result = load(table, max_rejects=0)
    assert (len(result.games), result.rejects["line"].to_list()) == (1, [3])


def far_off_cell():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["winner", "loser"])
        sheet.write(1_000_000, 16_000, "x")
    return out.getvalue()


def crowd():
    players = range(limits.PLAYERS_IN_GAME + 1)
    return pl.DataFrame({"game_id": "g", "player": players, "rank": players})


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: f"winner,loser\n{'a' * 1_001},b\n", "1,000 characters"),
        (lambda: f"winner,loser,note\na,b,{'x' * 2 * limits.MB}\n", "line 2: the line is longer"),
        (lambda: "winner,loser" + ",x" * limits.COLUMNS + "\na,b\n", "more columns"),
        (lambda: "[" * 100_000, "nesting"),
        (lambda: json.dumps({"winner": "a", "x": json.loads("[" * 40 + "]" * 40)}), "nesting"),
        (lambda: gzip.compress(b"0" * limits.MB) * 200, "unpacks to over 128 MB"),
        (far_off_cell, "more cells"),
        (crowd, "more players"),
    ],
)
def test_limits(refusal, make, limit):
    assert limit in refusal(make())
