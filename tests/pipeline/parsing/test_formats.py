"""One sample, saved in each way, gives the games that were written."""

import bz2
import csv
import gzip
import io
import json
import lzma
import pickle
import re
import tarfile
import unicodedata
import zipfile
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

import pipeline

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


@pytest.mark.parametrize("zone", ["+05:30", "-03:30", "+05:45", "+14:00"])
def test_timestamps_at_any_offset(load, zone):
    at = datetime.fromisoformat(f"2024-03-01T00:30{zone}")
    table = pa.table({"date": [at], "winner": ["a"], "loser": ["b"]})
    nested = pa.table({"game": [{"date": at, "winner": "a", "loser": "b"}]})
    saved = [written(partial(pq.write_table, each)) for each in (table, nested)]
    for source in (table, table.to_pandas(), *saved):
        assert load(source).times == [f"{at.astimezone(UTC):%Y-%m-%d %H:%M:%S}"]


def test_a_format_that_is_not_read_is_named(refusal, tmp_path):
    duckdb.connect(tmp_path / "other").close()
    with tarfile.open(tmp_path / "archive", "w") as archive:
        archive.add(tmp_path / "other", "other")
    assert "a DuckDB database, which Ogive does not read" in refusal(tmp_path / "other")
    assert "a tar archive" in refusal(tmp_path / "archive")
    assert "a Python pickle" in refusal(pickle.dumps(RECORDS))
    assert "an SQL script" in refusal("-- dump\nCREATE TABLE games (a, b);\n")
    assert "a Word document" in refusal(zipped(**{"word/document.xml": "", "mimetype": ""}))


def test_no_pattern_repeats_a_group_possessively():
    """Python before 3.11.5, as in Debian 12, matches those wrongly. An atomic group is safe."""
    files = Path(pipeline.__file__).parent.rglob("*.py")
    assert not [file for file in files if re.search(r"(?<!\\)\)[*+?]\+", file.read_text("utf-8"))]
