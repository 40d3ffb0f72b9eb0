import unicodedata
from datetime import UTC, datetime, timedelta, timezone

import polars as pl
import pytest

from pipeline.parsing.values.text import keys, names, tidy
from pipeline.records.names import name_key


def dated(*dates):
    return "date,winner,loser\n" + "".join(f'"{date}",ann,bob\n' for date in dates)


def scored(*scores, delimiter=";"):
    rows = [("a", "b", "score a", "score b"), *(("ann", "bob", f'"{s}"', "0") for s in scores)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def scores_of(result):
    return result.table.filter(player="ann")["score"].to_list()


@pytest.mark.parametrize(
    ("written", "time"),
    [
        *((form, "2024-03-25") for form in ("25/03/2024", "3/25/2024", "25.3.2024", "2024/3/25")),
        *((form, "2024-03-25") for form in ("20240325", "45376", "25-Mar-24", "25 März 2024")),
        *((form, "2024-03-25") for form in ("Mon, March 25th, 2024", "2024年3月25日", "25MAR2024")),
        ("2024-03-25T14:30", "2024-03-25 14:30:00"),
        ("2024-03-25 14:30:05.25", "2024-03-25 14:30:05.250000"),
        ("2024-03-25T14:30:00Z", "2024-03-25 14:30:00"),
        ("2024-03-25T00:30:00+02:00", "2024-03-24 22:30:00"),
        ("2024-03-25 14:30:00-05", "2024-03-25 19:30:00"),
        ("2024-03-25 14:30 UTC+5:30", "2024-03-25 09:00:00"),
        ("3/25/2024 2:30 PM", "2024-03-25 14:30:00"),
        ("3/25/2024 12:05am EST", "2024-03-25 05:05:00"),
        ("25.03.2024, 14:30", "2024-03-25 14:30:00"),
        ("Mon, 25 Mar 2024 14:30:00 +0100", "2024-03-25 13:30:00"),
        ("Mon Mar 25 14:30:00 2024", "2024-03-25 14:30:00"),
        ("Mon Mar 25 2024 14:30:00 GMT+0100 (Central European Time)", "2024-03-25 13:30:00"),
        ("20240325T143000Z", "2024-03-25 14:30:00"),
        ("45376.75", "2024-03-25 18:00:00"),
        ("1711377000", "2024-03-25 14:30:00"),
        ("1711377000000", "2024-03-25 14:30:00"),
        ("1.711377E+12", "2024-03-25 14:30:00"),
        ("1966", "1966-01-01"),
        ("30/07/66", "1966-07-30"),
        ("04/04/2024", "2024-04-04"),
    ],
)
def test_date_forms(load, written, time):
    assert load(dated(written)).times == [time]


def test_one_row_settles_the_order_for_the_column(load):
    assert load(dated("03/04/24", "13/04/24")).times == ["2024-04-03", "2024-04-13"]
    assert load(dated("03/04/24", "04/13/24")).times == ["2024-03-04", "2024-04-13"]
    assert load(dated("2024-01-02", "03/04/24", "13/04/24")).times[1] == "2024-04-03"


def test_doubtful_dates_name_the_flag(load, refusal):
    assert refusal(dated("03/04/2024")) == (
        'results, column "date": 03/04/2024 could be 3 April 2024 or 4 March 2024, and no other '
        "row settles it.\nPass --dates day-first or --dates month-first.\n"
        "This command reads line 2 as ann > bob. If that is right, run:\n"
        "ogive run results --dates day-first"
    )
    assert load(dated("03/04/2024"), dates="month-first").times == ["2024-03-04"]
    assert "not in the same order" in refusal(dated("13/04/2024", "04/13/2024"))
    year_first = dated("24-03-01", "24-03-15", "24-04-20")
    assert "--dates year-first" in refusal(year_first)
    assert load(year_first, dates="year-first").times[1] == "2024-03-15"


def test_one_slip_does_not_change_the_order(load):
    result = load(dated("13/01/24", "14/01/24", "15/01/24", "31/02/24"))
    assert result.times == ["2024-01-13", "2024-01-14", "2024-01-15"]
    assert result.reasons == [(5, '"31/02/24" in column "date" is not a date')]


def test_a_missing_date_is_the_one_above(load):
    result = load(dated("", "2024-01-02", "", "n/a", "2024-01-05"))
    assert result.times == ["2024-01-02"] * 4 + ["2024-01-05"]
    assert "takes the one above" in result.description
    by_player = "game_id,date,player,rank\ng,2024-01-02,a,1\ng,,b,2\n"
    assert "takes the one above" not in load(by_player).description
    assert "takes the one above" in load(by_player + "h,,a,1\nh,,b,2\n").description
    assert load(dated("", "")).times == [None, None]


def test_zone_applies_only_to_times_without_an_offset(load):
    times = ("2024-07-01 12:00", "2024-01-01 12:00", "2024-07-01 12:00Z", "2024-03-31 02:30")
    assert load(dated(*times), timezone="Europe/Paris").times == [
        *("2024-07-01 10:00:00", "2024-01-01 11:00:00", "2024-07-01 12:00:00"),
        "2024-03-31 01:30:00",
    ]
    aware = datetime(2024, 7, 1, 12, tzinfo=timezone(timedelta(hours=2))).astimezone(UTC)
    table = pl.DataFrame({"date": [aware], "winner": "a", "loser": "b"})
    assert load(table, timezone="Asia/Tokyo").times == ["2024-07-01 10:00:00"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date,Time", "25/03/2024,14:30"),
        ("year,month,day,time", "2024,3,25,2:30 pm"),
        ("Wann", "2024-03-25 14:30"),
    ],
)
def test_date_in_other_columns(load, header, cells):
    assert load(f"{header},winner,loser\n{cells},a,b\n").times == ["2024-03-25 14:30:00"]


def test_numbers(load):
    assert scores_of(load(scored("1,5", "1.234", "1.234,5", "−2"))) == [1.5, 1234, 1234.5, -2]
    assert scores_of(load(scored("1.5", "1,234", " 1e3 ", "１２", "2½"))) == [
        1.5,
        1234,
        1000,
        12,
        2.5,
    ]
    assert scores_of(load(scored("1,234", delimiter=","))) == [1234]


def test_doubtful_numbers_name_the_flag(load, refusal):
    assert "--decimal" in refusal(scored("1,234", "7"))
    assert scores_of(load(scored("1,234"), decimal="comma")) == [1.234]


def test_whole_columns_are_tidied_and_folded_as_single_names_are():
    letters = [c for c in map(chr, range(0x3100)) if unicodedata.category(c) != "Cn"]
    letters += ["ﬁ", "\ufeff", "J\u030c", "  "]
    cells = pl.Series([f"A{letter}z{letter}" for letter in letters])
    tidied = names(cells)
    assert tidied.to_list() == [tidy(cell) for cell in cells]
    assert keys(tidied).to_list() == [name_key(name) for name in tidied]
    for cell in ("a ", " a", "a  b", "a\nb", "a\tb", ""):
        assert names(pl.Series(["x", cell, None])).to_list() == ["x", tidy(cell) or None, None]


def test_names_stay_text(load):
    assert load("winner,loser\n007,NA\n1.50,null\nTrue,1e3\n").games == [
        *("007 > NA", "1.50 > null", "True > 1e3")
    ]
    assert load(pl.DataFrame({"winner": [7.0], "loser": [8]})).games == ["7 > 8"]
    assert load('[{"winner": 12345678901234567890123, "loser": 1.50}]').games == [
        "12345678901234567890123 > 1.50"
    ]
