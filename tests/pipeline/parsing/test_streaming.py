"""A source that spans many chunks gives the games that were written, however it is cut."""

import json
import random

import polars as pl
import pytest

from pipeline.parsing.formats import columnar, decoding, spool
from pipeline.parsing.games import gathering

GAMES = 120


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(decoding, "FIRST_BLOCK_BYTES", 2_001)
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 1_003)
    monkeypatch.setattr(gathering, "WORK_ROWS", 70)
    monkeypatch.setattr(gathering, "BATCH_ROWS", 200)
    monkeypatch.setattr(columnar, "BATCH_ROWS", 101)
    monkeypatch.setattr(columnar, "_STEP_ROWS", 29)
    monkeypatch.setattr(spool, "_CHUNK_ROWS", 101)
    for module in (columnar, spool):
        monkeypatch.setattr(module, "SAMPLE_ROWS", 50)


@pytest.mark.parametrize("form", ["csv", "utf-16", "parquet", "parquet in groups", "json lines"])
@pytest.mark.parametrize("shuffled", [False, True])
def test_rows_of_a_game_are_brought_together(load, tmp_path, form, shuffled):
    rows = [
        {"game_id": f"g{n}" + " " * seat, "player": f"é{n + seat}", "score": seat, "note": "a\nb"}
        for n in range(GAMES)
        for seat in range(3)
    ]
    if shuffled:
        random.Random(0).shuffle(rows)
    path = tmp_path / "games"
    if form.startswith("parquet"):
        pl.DataFrame(rows).write_parquet(path, row_group_size=None if form == "parquet" else 64)
    elif form == "json lines":
        path.write_text("\n".join(map(json.dumps, rows)))
    else:
        text = pl.DataFrame(rows).write_csv(line_terminator="\r\n")
        path.write_bytes(text.encode("utf-8" if form == "csv" else form))

    first_rows = {}
    for number, row in enumerate(rows):
        first_rows.setdefault(int(row["game_id"][1:]), number)
    result = load(path)
    assert result.games == [f"é{n + 2} 2 > é{n + 1} 1 > é{n} 0" for n in first_rows]
    step, start = (2, 2) if form in ("csv", "utf-16") else (1, 1)
    assert result.column("line") == [start + step * number for number in first_rows.values()]
    assert list(tmp_path.glob("scratch/*/*")) == []


def test_the_last_row_can_settle_the_dates(load, refusal):
    text = "date,winner,loser\n" + "03/04/2024,a,b\n" * 400
    assert load(text + "04/13/2024,a,b\n").times[0] == "2024-03-04"
    settled = text.replace("03/04", "13/04", 1)
    assert "not in the same order" in refusal(settled + "04/13/2024,a,b\n")


def test_the_last_row_can_settle_the_decimal_mark(load):
    text = "a;b;score a;score b\n" + "x;y;1;0\n" * 400
    assert load(text + "x;y;1,5;0\n").games[-1] == "x 1.5 > y 0"


def test_a_date_carries_down_across_chunks(load):
    assert set(load("date,winner,loser\n2024-01-02,a,b\n" + ",a,b\n" * 900).times) == {"2024-01-02"}


def test_dates_that_begin_late_serve_the_rows_above(load):
    assert set(load("date,winner,loser\n" + ",a,b\n" * 900 + "2024-01-02,a,b\n").times) == {
        "2024-01-02"
    }
