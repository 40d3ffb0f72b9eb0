"""What organisers do to sheets with no ids, and what `--on-change` makes of them."""

import itertools
import os
import random

import polars as pl
import pytest

from pipeline.errors import InputError
from tests.stores import SIDES, Heard, assert_as_clean, follow_advice, query, run, value, write

NAMES = ["ann", "bob", "cat", "dan", "eve", "fay"]
WON = ("winner", "loser")


def club(games, dated=True, seed=0):
    draw = random.Random(seed)
    rows = [
        [
            f"2024-{1 + n // 60:02}-{1 + n // 3 % 20:02}",
            *draw.sample(NAMES, 2),
            draw.randrange(4),
            1,
        ]
        for n in range(games)
    ]
    return rows if dated else [row[1:] for row in rows]


def as_workbook(path, rows, header):
    pl.DataFrame(rows, header, orient="row").write_excel(path)
    return path


@pytest.mark.parametrize("whole_folder", [False, True])
@pytest.mark.parametrize("dated", [True, False])
def test_a_sheet_saved_as_a_workbook_beside_the_old_file(tmp_path, store, dated, whole_folder):
    rows, header, folder = club(69, dated), SIDES[not dated :], tmp_path / "in"
    run(store, write(folder / "club.csv", rows, header))
    workbook = as_workbook(folder / "club.xlsx", rows, header)
    assert run(store, folder if whole_folder else workbook).games == 69
    rows[7][-1] = 9
    rows = [["anna" if cell == "ann" else cell for cell in row] for row in rows]
    assert run(store, folder if whole_folder else as_workbook(workbook, rows, header)).games == 69
    run(store, as_workbook(workbook, rows, header).parent)
    assert_as_clean(store, workbook)
    assert query(store, "SELECT source, games FROM sources") == [(str(workbook), 69)]


@pytest.mark.parametrize("at_once", [False, True])
def test_a_sheet_downloaded_again_with_three_edits(tmp_path, store, at_once):
    """In a first run over both, the newer is the one that was modified later."""
    rows, heard = club(107), Heard()
    os.utime(first := write(tmp_path / "in" / "club.csv", rows), (1, 1))
    if not at_once:
        run(store, first)
    rows[3][3], rows[50][1], rows[90][0] = 7, "gus", "2024-02-28"
    again = write(tmp_path / "in" / "club (1).csv", rows)
    assert run(store, again.parent, heard=heard).games == 107
    assert run(store, again.parent).run_id is None
    assert not heard.warnings
    assert_as_clean(store, again)


def test_a_copy_that_shares_few_games_gets_the_command_that_makes_it_the_sheet(tmp_path, store):
    rows = [[f"2024-01-0{n + 1}", "ann" if n else "eve", NAMES[1 + n % 3], n, 1] for n in range(7)]
    run(store, write(tmp_path / "a.csv", rows))
    rows = [["anna" if cell == "ann" else cell for cell in row] for row in rows]
    run(store, path := write(tmp_path / "b.csv", rows), heard=(heard := Heard()))
    follow_advice(next(warning for warning in heard.warnings if "--replaces" in warning))
    assert_as_clean(store, path)


def test_a_game_added_to_the_latest_day_changes_no_history(tmp_path, store):
    rows = club(10)
    run(store, write(tmp_path / "a.csv", rows))
    summary = run(store, write(tmp_path / "a.csv", [*rows, [rows[-1][0], "ann", "bob", 5, 5]]))
    assert (summary.added, summary.replayed_from) == (1, None)
    assert "History" not in " ".join(summary.lines())


@pytest.mark.parametrize("order", ["oldest first", "newest first", "none"])
def test_a_row_with_last_years_date_goes_when_it_is_deleted(tmp_path, store, order):
    rows, slip, heard = club(12), ["2023-01-09", "ann", "bob", 1, 0], Heard()
    rows = {"oldest first": rows, "newest first": rows[::-1], "none": rows[::2] + rows[::-2]}[order]
    for version in (rows, [slip, *rows] if order == "newest first" else [*rows, slip], rows):
        run(store, path := write(tmp_path / "a.csv", version), heard=heard)
    assert not heard.warnings
    assert_as_clean(store, path)


@pytest.mark.parametrize("day", ["2024-01-05", "2024-01-10", "2024-03-01"])
def test_the_first_rows_date_is_corrected_and_the_sheet_sorted(tmp_path, store, day):
    rows = [[f"2024-01-{n + 1:02}", *row[1:]] for n, row in enumerate(club(10))]
    run(store, write(tmp_path / "a.csv", rows))
    summary = run(
        store, path := write(tmp_path / "a.csv", sorted([[day, *rows[0][1:]], *rows[1:]]))
    )
    assert (summary.games, summary.added, summary.corrected) == (10, 0, 1)
    assert_as_clean(store, path)


def test_a_window_that_is_also_edited_keeps_what_slid_out_and_follows_the_edit(tmp_path, store):
    rows = club(40)
    run(store, write(tmp_path / "a.csv", rows[:30]))
    rows[20][3] = 9
    run(store, write(tmp_path / "a.csv", rows[10:]))
    assert_as_clean(store, write(tmp_path / "all.csv", rows))


def test_weeks_of_one_undated_round_robin_are_not_versions_of_each_other(tmp_path, store):
    pairs = list(itertools.combinations(NAMES, 2))
    for week in range(3):
        draw = random.Random(week)
        write(tmp_path / "in" / f"{week}.csv", [draw.choice([p, p, p[::-1]]) for p in pairs], WON)
        assert run(store, tmp_path / "in").games == 15 * (week + 1)


def test_large_batches_among_few_players_are_not_versions_of_each_other(tmp_path, store):
    """They have about 95% of their results in common."""
    for batch in range(2):
        rows = random.Random(batch).choices(list(itertools.permutations(NAMES[:3], 2)), k=1500)
        assert run(store, write(tmp_path / "log.csv", rows, WON)).games == 1500 * (batch + 1)


def test_a_doubtful_change_is_taken_back_by_the_command_in_its_warning(tmp_path, store):
    first, heard = club(12, dated=False), Heard()
    second = [[*row[:2], 7, 7] for row in first]
    run(store, write(tmp_path / "a.csv", first, SIDES[1:]), options={"pool": "the club"})
    path = write(tmp_path / "a.csv", second, SIDES[1:])
    assert run(store, path, heard=heard, options={"pool": "the club"}).games == 12
    follow_advice(heard.warnings[0])
    scores = (
        "SELECT score FROM participants JOIN games USING (game_id) WHERE home ORDER BY position"
    )
    assert query(store, scores) == [(row[2],) for row in first + second]
    assert query(store, "SELECT DISTINCT pool FROM games") == [("the club",)]


@pytest.mark.parametrize("dated", [True, False])
def test_append_removes_nothing_and_sync_all_that_the_file_lacks(tmp_path, store, dated):
    rows, header = club(30, dated), SIDES[not dated :]
    run(store, write(tmp_path / "a.csv", rows, header))
    rows[5][-1] = 8
    del rows[20]
    path = write(tmp_path / "a.csv", rows, header)
    assert run(store, path, on_change="append").games == 31
    assert value(store, "SELECT kept FROM sources") == 2
    assert run(store, path).run_id is None
    assert run(store, path, on_change="sync").withdrawn == 2
    assert run(store, path, on_change="sync").run_id is None
    assert_as_clean(store, path)


def test_sync_removes_the_batches_that_a_file_held_before(tmp_path, store):
    for month in (1, 2, 3):
        run(store, path := write(tmp_path / "a.csv", [[f"2024-0{month}-01", "a", "b", month, 0]]))
    assert run(store, path, on_change="sync").games == 1
    assert_as_clean(store, path)


def test_sync_follows_a_table_in_memory(store):
    rows = club(20, dated=False)
    run(store, pl.DataFrame(rows, SIDES[1:], orient="row"), on_change="sync")
    table = pl.DataFrame([*rows[:9], *rows[10:], rows[0]], SIDES[1:], orient="row")
    run(store, table, on_change="sync")
    assert_as_clean(store, table)


@pytest.mark.parametrize("read_before", [False, True])
def test_replaces_makes_any_file_the_new_version(tmp_path, store, read_before):
    run(store, old := write(tmp_path / "old.csv", club(9, dated=False), SIDES[1:]))
    new = write(tmp_path / "new.csv", club(7, dated=False, seed=1), SIDES[1:])
    if read_before:
        assert run(store, new).games == 16
    for _ in range(2):  # a script may go on saying so
        assert run(store, new, replaces=str(old)).games == 7
    assert_as_clean(store, new)
    with pytest.raises(InputError, match="no such source"):
        run(store, new, replaces="other.csv")
    with pytest.raises(InputError, match="2 are given"):
        run(store, new, old, replaces=str(old))
