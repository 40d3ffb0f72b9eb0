"""A file that has only grown is parsed from where it ended, with the result of parsing it whole."""

import random

import pytest

from pipeline import parsing
from pipeline.sources import tail
from tests.stores import SIDES, assert_as_clean, query, run, write

LONG = ("game_id", "played_at", "player", "score")


def games(first, last):
    draw = random.Random(first)
    for number in range(first, last):
        day = f"2024-{1 + number // 280:02}-{1 + number // 10 % 28:02}"
        yield f"g{number}", day, *draw.sample(["ann", "bob", "cat", "dan"], 2), number % 3, 1


def long(first, last):
    return [[g[0], g[1], g[2 + side], g[4 + side]] for g in games(first, last) for side in (0, 1)]


FORMS = {
    "ids": (("game_id", *SIDES), lambda *span: [list(game) for game in games(*span)]),
    "no ids": (SIDES, lambda *span: [game[1:] for game in games(*span)]),
    "undated": (SIDES[1:], lambda *span: [game[2:] for game in games(*span)]),
    "long": (LONG, long),
}


@pytest.fixture
def parsed(monkeypatch):
    """The sizes of the files that are parsed."""
    sizes, read = [], parsing.read

    def counting(path, *arguments, **more):
        sizes.append(path.stat().st_size)
        return read(path, *arguments, **more)

    monkeypatch.setattr(parsing, "read", counting)
    for name, small in {"LEAST_BYTES": 0, "SAMPLE_ROWS": 1, "_OVERLAP_BYTES": 500}.items():
        monkeypatch.setattr(tail, name, small)
    return sizes


@pytest.mark.parametrize("form", FORMS)
def test_only_the_ends_of_a_grown_file_are_parsed(tmp_path, store, parsed, form):
    header, rows_of = FORMS[form]
    rows = rows_of(0, 500)
    run(store, path := write(tmp_path / "log.csv", rows, header))
    for first in (500, 510):
        parsed.clear()
        rows += rows_of(first, first + 10)
        assert run(store, write(path, rows, header)).added == 10
        assert max(parsed) < path.stat().st_size / 2
    assert_as_clean(store, path)
    places = "SELECT ordinal, line FROM _ogive.game_log ORDER BY 1"
    assert query(store, places) == query(store.with_name("clean.duckdb"), places)


@pytest.mark.parametrize(
    "more",
    [
        [["g499", "2024-02-22", "eve", 5]],
        [["g495", "2024-02-22", "eve", 5]],
        [["g250", "2024-01-26", "eve", 5], ["g250", "2024-01-26", "fay", 5]],
        [["g500", "2024-03-01", "ann", 1], ["g500", "2024-03-01", "ann", 2]],
    ],
    ids=["last game", "a late game", "a game in the middle", "a reject"],
)
def test_new_rows_that_are_not_just_new_games(tmp_path, store, parsed, more):
    run(store, path := write(tmp_path / "log.csv", long(0, 500), LONG))
    run(store, write(path, long(0, 500) + more, LONG))
    assert_as_clean(store, path)
    assert query(store, "FROM rejects") == query(store.with_name("clean.duckdb"), "FROM rejects")


def test_an_edit_in_the_middle_of_a_grown_file_is_seen(tmp_path, store, parsed):
    rows = long(0, 500)
    run(store, path := write(tmp_path / "log.csv", rows, LONG))
    rows[500][3] = 9
    assert run(store, write(path, rows + long(500, 505), LONG)).corrected == 1
