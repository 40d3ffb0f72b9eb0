"""Damaged input gives games that keep the game table's promises, or a clear error."""

import contextlib
import gzip
import io
import json
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.errors import InputError

LONG = pl.DataFrame(
    {
        "game_id": ["g1", "g1", "g1", "g2", "g2"],
        "played_at": ["2024-01-13 10:00"] * 3 + ["2024-01-14 11:00"] * 2,
        "player": ["Zoë", "bob", "cat, jr", "bob", "Zoë"],
        "team": ["x", "x", "y", "x", "y"],
        "score": [1.5, 2, 3, 0, 0],
    }
)
NESTED = [
    {
        "id": n,
        "date": "13/01/24",
        "teams": [{"players": ["a", "b"], "score": n}, {"players": [{"name": "c"}], "score": 1}],
    }
    for n in range(3)
]
WIDE = 'Date;Team 1;Team 2;Result\n13.01.24;"a, b";"c, d";2-1\n14.01.24;"a, c";"b, d";0-0\n'
PGN = '[Event "x"]\n[Date "2020.01.02"]\n[White "a"]\n[Black "b"]\n[Result "1-0"]\n\n1. {c} 1-0\n'


def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def workbook(out):
    with xlsxwriter.Workbook(out) as book:
        book.set_properties({"created": datetime(2024, 1, 1)})
        LONG.write_excel(book)


INPUTS = Path(__file__).parent / "inputs"
OF_OTHER_FORMATS = (
    *("go_games.sgf", "swiss.trf", "league.db", "bgstats_export.json", "merged_teams.xlsx"),
    "teams_in_one_cell.txt",
)
SAMPLES = {
    "long": written(LONG.write_csv),
    "wide": WIDE.encode(),
    "utf-16": WIDE.encode("utf-16"),
    "gzip": gzip.compress(WIDE.encode(), mtime=0),
    "parquet": written(LONG.write_parquet),
    "arrow": written(LONG.write_ipc),
    "arrow stream": written(LONG.write_ipc_stream),
    "xlsx": written(workbook),
    "json": json.dumps({"games": NESTED}, indent=1).encode(),
    "json lines": "\n".join(map(json.dumps, NESTED)).encode(),
    "pgn": PGN.encode() * 2,
    **{name: (INPUTS / name).read_bytes() for name in OF_OTHER_FORMATS},
}
SPLINTERS = st.binary(max_size=3) | st.sampled_from(
    [b'"', b"\n", b"\r", b",", b";", b"\0", b"[", b"{", b"}", b"NaN", b"9" * 30, b"\xff" * 4, b"-"]
)
CUTS = st.tuples(st.floats(0, 1), st.sampled_from([None, None, None, 0, 1, 20, 10**6]), SPLINTERS)


@pytest.mark.parametrize("form", SAMPLES)
@settings(max_examples=25)
@given(cuts=st.lists(CUTS, min_size=1, max_size=3))
def test_damaged_bytes(load, form, cuts):
    data = SAMPLES[form]
    for share, length, splinter in cuts:
        at = int(share * len(data))
        data = data[:at] + splinter + data[at + (len(splinter) if length is None else length) :]
    with contextlib.suppress(InputError):
        load(data, max_rejects=1)


HEADERS = st.sampled_from(
    [
        "game_id date player team rank score weight home dnf mode pool",
        "game time name result team_score",
        "game_id player team winner",
        "id date time home away home_score away_score neutral winner status",
        "year month day winners losers score draw",
        "p1 p2 p3 team1 team2 team3 score1 score2 score3",
        "red_player1 red_player2 red_player1_score blue_players result",
        "date player opponent result home",
        "players scores teams",
        "game ann bob cat",
    ]
)
CELLS = st.sampled_from(
    [
        *(
            "",
            " ",
            "a",
            "A",
            "b",
            "c",
            "a,b",
            "c & d",
            "[]",
            "0",
            "1",
            "2",
            "-1",
            "1,5",
            "0.5",
            "1e99",
        ),
        *("nan", "DNF", "W", "L", "draw", "2-1", "true", "home", "2024-01-02", "13/01/24", "9:30"),
        *("45000", "0000-00-00", "9999-12-31 24:00-12", "²", "٣", "{}", "\x1b[2J"),
    ]
)


@given(header=HEADERS, data=st.data())
def test_any_cells_under_known_headers(load, header, data):
    names = header.split()
    rows = data.draw(st.lists(st.tuples(*[CELLS] * len(names)), min_size=1, max_size=5))
    with contextlib.suppress(InputError):
        load(pl.DataFrame(rows, schema=names, orient="row").write_csv(), max_rejects=1)


KEYS = st.sampled_from(
    [
        "teams",
        "players",
        "name",
        "score",
        "scores",
        "ranking",
        "winner",
        "home",
        "away",
        "id",
        "games",
        "",
    ]
)
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(0, 3)
    | st.sampled_from(["a", "b", "\ud800", float("nan")]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=10,
)


@given(records=st.lists(st.dictionaries(KEYS, VALUES, max_size=4), min_size=1, max_size=3))
def test_any_json(load, records):
    for document in (records[0], records, NESTED + records):
        with contextlib.suppress(InputError):
            load(json.dumps(document), max_rejects=1)
