"""One sample, saved in each way, gives the games that were written."""

import bz2
import csv
import gzip
import io
import json
import lzma
import unicodedata
import zipfile
from datetime import date, datetime

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter

HEADER = ["date", "home", "away", "home score", "away score"]
ROWS = [
    ["2024-01-13", "Zoë", "007", 3, 1.5],
    ["2024-02-01", "NA", "Müller, J", 0, 0],
    ["2024-03-02", "007", "NA", 1, 2],
]
GAMES = ["Zoë* 3 > 007 1.5", "Müller, J 0 = NA* 0", "NA 2 > 007* 1"]
DAYS = [row[0] for row in ROWS]
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
FRAME = pl.DataFrame(RECORDS)


def delimited(rows=(HEADER, *ROWS), **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return out.getvalue()


def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def workbook(**sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return out.getvalue()


CSV = delimited()
DATED_ROWS = [[date.fromisoformat(row[0]), *row[1:]] for row in ROWS]
SAVED = {
    "csv": CSV,
    "tsv": delimited(delimiter="\t"),
    "pipes": delimited(delimiter="|"),
    "semicolons and decimal commas": delimited(delimiter=";").replace("1.5", "1,5"),
    "all quoted": delimited(quoting=csv.QUOTE_ALL),
    "crlf": delimited(lineterminator="\r\n"),
    "cr": delimited(lineterminator="\r"),
    "no last line end": CSV.rstrip(),
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CSV.encode(name) for name in ("cp1252", "mac_roman", "cp850")},
    "decomposed": unicodedata.normalize("NFD", CSV),
    "title": "Club results, spring\nExported:,2024-05-01\n\n" + CSV,
    "sep line": "sep=;\n" + delimited(delimiter=";"),
    "blank rows": "\n" + CSV.replace("\n", "\n\n,,,,\n  \n"),
    "padding": CSV.replace(",", " , ").replace("r ,  J", "r, J").replace("\n", " \n"),
    "unseen marks": CSV.replace("Zoë", "\u200bZoë\xa0"),
    "ragged": delimited([[*HEADER, "note"], [*ROWS[0], "a\nb", "", ""], *ROWS[1:]]),
    "two files joined": delimited([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "gzip": gzip.compress(CSV.encode("utf-16")),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": zipped(results=CSV),
    "parquet": written(FRAME.write_parquet),
    "typed parquet": written(
        FRAME.with_columns(pl.col("date").str.to_date())
        .cast({"home": pl.Categorical, "away score": pl.Decimal(5, 1)})
        .write_parquet
    ),
    "gzipped parquet": gzip.compress(written(FRAME.write_parquet)),
    "arrow": written(FRAME.write_ipc),
    "arrow stream": written(FRAME.write_ipc_stream),
    "json": json.dumps(RECORDS),
    "json indented": json.dumps(RECORDS, indent=2).encode("utf-16"),
    "json wrapped": json.dumps({"clubs": [{"name": "NA"}], "data": {"results": RECORDS}}),
    "json rounds": json.dumps({"rounds": [{"name": "1", "matches": [r]} for r in RECORDS]}),
    "json by id": json.dumps({f"g{n}": record for n, record in enumerate(RECORDS)}),
    "json rows": json.dumps([HEADER, *ROWS]),
    "json columns": json.dumps(FRAME.to_dict(as_series=False)),
    **{
        f"pandas {o}": pd.DataFrame(RECORDS).to_json(orient=o)
        for o in ("columns", "split", "index", "table")
    },
    "json lines": "".join(json.dumps(record) + "\r\n\n" for record in RECORDS),
    "xlsx": workbook(Results=[HEADER, *DATED_ROWS]),
    "xlsx with notes": workbook(
        Notes=[["a", "b"]], Empty=[], Results=[[], ["Title"], HEADER, [], *ROWS]
    ),
    "xlsx in blocks": workbook(Results=[HEADER, ROWS[0], [], HEADER, *ROWS[1:]]),
    "polars": FRAME,
    "lazy": FRAME.lazy(),
    "pandas": pd.DataFrame(RECORDS).astype({"date": "datetime64[ns]"}).set_index("date"),
    "pyarrow": pa.Table.from_pylist(RECORDS),
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_form_gives_the_same_games(load, form):
    result = load(SAVED[form])
    assert (result.games, result.times, result.reasons) == (GAMES, DAYS, [])


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["São Tomé", "O’Neill", "Ødegaard", "Núñez"]),
        ("cp1250", ["Dvořák", "Łukasz", "Šťastný", "Wałęsa"]),
        ("cp1254", ["Beşiktaş", "Kasımpaşa", "Göztepe", "Eyüp"]),
        ("cp1251", ["Иванов", "Петров", "Сидорова", "Кузнецов"]),
        ("cp932", ["田中", "さくら", "鈴木", "タロウ"]),
        ("gbk", ["王伟", "李娜", "张敏", "刘洋"]),
    ],
)
def test_code_page_is_found_or_asked_for(load, refusal, page, names):
    data = "winner,loser\n{},{}\n{},{}\n".format(*names).encode(page)
    games = [f"{names[0]} > {names[1]}", f"{names[2]} > {names[3]}"]
    assert load(data, encoding=page).games == games
    if page in ("cp1252", "cp1250", "cp1254"):
        result = load(data)
        assert result.games == games
        assert page in result.description
    else:
        message = refusal(data)
        assert "--encoding" in message
        assert any(f'"{name}" in {page}' in message for name in names)


def test_stray_byte_in_utf8_is_placed(refusal):
    data = "winner,loser\nZoë,José\nRené,".encode() + "Noël\n".encode("cp1252")
    assert "line 3: the text is not valid utf-8" in refusal(data)


DUEL = "ann+bob 10 > cat+dan 7"


@pytest.mark.parametrize(
    ("record", "game"),
    [
        (
            {
                "teams": [
                    {"players": ["ann", "bob"], "score": 10},
                    {"players": ["cat", "dan"], "score": 7},
                ]
            },
            DUEL,
        ),
        ({"teams": [["ann", "bob"], ["cat", "dan"]], "scores": [10, 7]}, DUEL),
        ({"teams": [["ann", "bob"], ["cat"]], "ranks": [2, 1]}, "cat > ann+bob"),
        ({"teams": [["ann"], ["cat"]], "winner": 0}, "ann > cat"),
        (
            {
                "teams": {"Ants": ["ann", "bob"], "Bees": ["cat", "dan"]},
                "scores": {"Bees": 7, "Ants": 10},
            },
            DUEL,
        ),
        (
            {
                "teams": {"red": ["ann", "bob"], "blue": ["cat", "dan"]},
                "score": {"red": 10, "blue": 7},
            },
            DUEL,
        ),
        (
            {
                "teams": [
                    {
                        "name": "x",
                        "members": [{"name": "ann", "score": 6}, {"name": "bob", "score": 4}],
                    },
                    {
                        "name": "y",
                        "members": [{"name": "cat", "score": 7}, {"name": "dan", "score": 0}],
                    },
                ]
            },
            DUEL,
        ),
        (
            {"teams": [{"name": "ann", "score": 3, "home": True}, {"name": "bob", "score": 1}]},
            "ann* 3 > bob 1",
        ),
        ({"players": [{"name": "ann", "rank": 2}, {"name": "bob", "rank": 1}]}, "bob > ann"),
        (
            {
                "name": "Cup",
                "results": [{"player": {"id": 7}, "place": 1}, {"player": {"id": 8}, "place": 2}],
            },
            "7 > 8",
        ),
        ({"players": ["ann", "bob", "cat"], "winner": "bob"}, "bob > ann = cat"),
        ({"players": ["ann", "bob", "cat"], "winners": ["bob", "cat"]}, "bob = cat > ann"),
        (
            {
                "players": ["ann", "bob", "cat", "dan"],
                "teams": [1, 1, 2, 2],
                "scores": [5, 5, 3, 4],
            },
            DUEL,
        ),
        ({"scores": {"ann": 3, "bob": 1}}, "ann 3 > bob 1"),
        ({"ranking": ["cat", "ann", "bob"]}, "cat > ann > bob"),
        ({"winners": ["ann", "bob"], "losers": ["cat"]}, "ann+bob > cat"),
        (
            {"home": {"name": "ann", "score": 3}, "away": {"name": "bob", "score": 1}},
            "ann* 3 > bob 1",
        ),
        ({"team1": "ann", "team2": "bob", "score": {"ht": [0, 1], "ft": [3, 1]}}, "ann 3 > bob 1"),
        (
            {
                "homeTeam": {"id": 1, "name": "ann"},
                "awayTeam": {"id": 2, "name": "bob"},
                "score": {"halfTime": {"home": 0, "away": 1}, "fullTime": {"home": 3, "away": 1}},
                "goals": [{"name": "x", "minute": 3}],
            },
            "ann* 3 > bob 1",
        ),
        (
            {
                "red": {"players": [{"name": "ann"}, {"name": "bob"}], "score": 10},
                "blue": {"players": [{"name": "cat"}, {"name": "dan"}], "score": 7},
            },
            DUEL,
        ),
        (
            {
                "home_team": {"home_team_id": 1, "home_team_name": "ann"},
                "away_team": {"away_team_id": 2, "away_team_name": "bob"},
                "homeScore": {"current": 3, "period1": 0},
                "awayScore": {"current": 1, "period1": 1},
            },
            "ann* 3 > bob 1",
        ),
        (
            {
                "competitors": [
                    {"id": 1, "homeAway": "home", "team": {"name": "ann"}, "score": 3},
                    {"id": 2, "homeAway": "away", "team": {"name": "bob"}, "score": 1},
                ]
            },
            "ann* 3 > bob 1",
        ),
    ],
)
def test_nested_game(load, record, game):
    records = [{"id": f"g{day}", "date": f"2024-01-0{day}", **record} for day in (1, 2)]
    for text in (json.dumps(records, indent=1), "\n".join(map(json.dumps, records))):
        result = load(text)
        assert (result.games, result.column("game_id")) == ([game] * 2, ["g1", "g2"])
        assert result.times == ["2024-01-01", "2024-01-02"]
    assert load(json.dumps(record)).games == [game]


def test_games_are_found_in_a_response(load):
    game = {"teams": {"home": {"name": "ann"}, "away": {"name": "bob"}}, "winner": "bob"}
    assert load(json.dumps({"errors": [], "response": [game]})).games == ["bob > ann*"]


def test_nested_columns(load):
    teams = [{"players": ["ann", "bob"], "score": 10}, {"players": ["cat", "dan"], "score": 7}]
    assert load(pl.DataFrame([{"at": datetime(2024, 1, 2), "teams": teams}])).games == [DUEL]
    sides = {"red": [["ann", "bob"]], "blue": [["cat", "dan"]], "red_score": 10, "blue_score": 7}
    assert load(written(pl.DataFrame(sides).write_parquet)).games == [DUEL]


def test_json_rejects_have_their_lines(load):
    good, bad = '{"winner": "a", "loser": "b"}', '{"winner": "a", "loser": "a"}'
    by_line = load("\n".join([good, "", '{"winner": ', good, bad, "7"]), max_rejects=1)
    assert [line for line, _ in by_line.reasons] == [3, 5, 6]
    assert by_line.rejects["raw"][1] == bad
    wrapped = load(f'{{\n"games": [\n{good},\n\n{bad}\n]}}', max_rejects=1)
    assert wrapped.reasons == [(5, '"a" appears twice in the game')]


def test_a_field_that_appears_late_is_used(load):
    game = {"home": "a", "away": "b", "result": "H"}
    text = "\n".join(map(json.dumps, [*[game] * 20_001, game | {"neutral": True}]))
    assert load(text, check=False).table["home"].sum() == 20_001


def test_sheets(load, refusal):
    book = workbook(
        Spring=[[], HEADER, ROWS[0], ["2024-01-14", "a", "a", 1, 0]], Autumn=[HEADER, ROWS[2]]
    )
    first = load(book, max_rejects=1)
    assert (first.games, first.reasons[0][0]) == (GAMES[:1], 4)
    assert '"Autumn": choose with --sheet' in first.description
    assert load(book, sheet="autumn").games == load(book, sheet=2).games == GAMES[2:]
    assert '"Spring", "Autumn"' in refusal(book, sheet="Winter")


def test_pgn(load):
    result = load(
        '[Event "A"]\n[Date "1999.??.??"]\n[White "Polgar, J"]\n[Black "\\"Deep\\" B"]\n'
        '[Result "1-0"]\n\n1. e4 {a note\n[White "nobody"] 0-1} e5 1-0\n\n'
        '[Event "B"]\n[UTCDate "2020.05.06"]\n[UTCTime "07:08:09"]\n[White "a"] [Black "b"]\n'
        "1. d4 1/2-1/2\n"
        '[Event "C"]\n[White "a"]\n[Black "b"]\n[Result "*"]\n\n*\n'
        '[Event "D"]\n[White "?"]\n[Black "b"]\n[Result "0-1"]\n',
        max_rejects=1,
    )
    assert result.games == ['Polgar, J > "Deep" B', "a = b"]
    assert result.times == ["1999-01-01", "2020-05-06 07:08:09"]
    assert result.reasons == [(15, 'not played: "*"'), (21, "the game has only one team")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n \n", "empty"),
        (b"[]", "empty"),
        (gzip.compress(b""), "empty"),
        (delimited([HEADER]), "no games"),
        (FRAME.clear(), "no games"),
        ("Dear all,\nsee you on Friday\n", "no layout"),
        ("<!DOCTYPE html><html></html>", "web page"),
        (bytes(range(256)) * 4, "not text"),
        (SAVED["parquet"][:-9], "cut short"),
        (SAVED["gzip"][:-9], "cut short"),
        (SAVED["xlsx"][:-99], "cut short"),
        (SAVED["json"][:-9], "JSON"),
        (zipped(a=CSV, b=CSV), "2 files"),
        (object(), "cannot be read as a table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_holds_no_games_is_refused(refusal, content, cause):
    assert cause in refusal(content)


def test_missing_file(refusal, tmp_path):
    assert refusal(tmp_path / "gone.csv").startswith("gone.csv: there is no such file")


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
