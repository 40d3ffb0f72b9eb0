"""Slips that a run cannot refuse are at least not silent."""

import pytest

import pipeline
from pipeline import Void
from tests.stores import SIDES, Heard, run, value, write

ROWS = [["2024-01-05", "ann", "bob", 2, 1], ["2024-01-09", "bob", "cat", 0, 0]]


def warnings(store, source, **options):
    run(store, source, heard=(heard := Heard()), options=options)
    return heard.warnings


def test_a_date_in_the_future_is_named_with_its_line(tmp_path, store):
    path = write(tmp_path / "a.csv", [ROWS[0], ["2204-01-07", "ann", "cat", 1, 0], ROWS[1]])
    (warning,) = warnings(store, path)
    assert "a.csv, line 3: 2204-01-07 is in the future" in warning


def test_a_flag_that_is_forgotten_once_the_file_has_grown(tmp_path, store):
    assert not warnings(store, write(tmp_path / "a.csv", ROWS[:1]), pool="north")
    (warning,) = warnings(store, write(tmp_path / "a.csv", ROWS))
    assert "other settings than last time" in warning


@pytest.mark.parametrize("second", ["a.csv", "b.csv"])
def test_an_id_that_passes_to_another_game_but_not_a_correction(tmp_path, store, second):
    def save(name, row):
        return write(tmp_path / name, [[1, *row]], ("game_id", *SIDES))

    run(store, save("a.csv", ROWS[0]))
    assert not warnings(store, save(second, [*ROWS[0][:3], 5, 5]))
    (warning,) = warnings(store, save(second.replace("b", "c"), ROWS[1]))
    assert "1 game took the place of others" in warning


def test_a_void_game_that_is_edited_and_so_counts_again(tmp_path, store):
    run(store, write(tmp_path / "a.csv", ROWS))
    pipeline.edit(store, "void", Void([value(store, "SELECT min(game_id) FROM games")]))
    path = write(tmp_path / "a.csv", [[*row, "blitz"] for row in ROWS], (*SIDES, "mode"))
    (warning,) = warnings(store, path)
    assert "1 void game changed" in warning
