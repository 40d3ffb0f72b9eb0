"""Files with no ids that are renamed, saved again, rotated or overwritten."""

import itertools
import random

import pytest

import pipeline
from pipeline import Void
from tests.stores import SIDES, Heard, assert_as_clean, follow_advice, query, run, value, write

WON = ("winner", "loser")
PAIRS = list(itertools.permutations(["ann", "bob", "cat", "dan"], 2))


def sheet():
    return [[f"2024-01-{day + 1:02}", *pair, day % 3, 1] for day, pair in enumerate(PAIRS)]


def batch(seed, games=20):
    """Among so few players, two batches have most of their results in common."""
    return random.Random(seed).choices(PAIRS, k=games)


@pytest.mark.parametrize("dated", [True, False])
def test_a_sheet_that_is_mended_and_renamed_at_once(tmp_path, store, dated):
    header, rows = (SIDES, sheet()) if dated else (WON, [list(pair) for pair in PAIRS])
    wrong = [*rows[:4], [*rows[4][:1], "bbo", *rows[4][2:]], *rows[5:]]
    run(store, old := write(tmp_path / "here" / "a.csv", wrong, header))
    old.unlink()
    summary = run(store, new := write(tmp_path / "there" / "b.csv", rows, header))
    assert (summary.added, summary.corrected) == (0, 1)
    assert_as_clean(store, new)


def test_a_removed_file_that_another_only_overlaps_loses_no_game(tmp_path, store):
    rows = sheet()
    run(store, old := write(tmp_path / "a.csv", rows[:9]))
    old.unlink()
    assert run(store, write(tmp_path / "b.csv", rows[::2] + rows[9::2])).games == len(rows)


def test_mending_one_of_two_overlapping_files_names_the_other(tmp_path, store):
    heard, rows = Heard(), sheet()
    wrong = [*rows[:4], [rows[4][0], "bbo", *rows[4][2:]], *rows[5:]]
    run(store, write(tmp_path / "a.csv", wrong), write(tmp_path / "b.csv", wrong[3:6]))
    part = write(tmp_path / "b.csv", rows[3:6])
    assert run(store, part, heard=heard).games == 13
    assert "1 game that it has lost or corrected still counts through" in heard.warnings[0]
    follow_advice(heard.warnings[0])
    assert_as_clean(store, part)


def test_rows_cut_from_the_top_are_kept_and_named(tmp_path, store):
    heard, rows = Heard(), sheet()
    run(store, write(tmp_path / "a.csv", rows))
    path = write(tmp_path / "a.csv", rows[2:])
    assert run(store, path, heard=heard).games == len(rows)
    follow_advice(heard.warnings[0])
    assert_as_clean(store, path)


@pytest.mark.parametrize("games", [0, 1, 20])
@pytest.mark.parametrize("dated", [True, False])
def test_a_log_that_is_overwritten_with_the_next_batch_loses_none(tmp_path, store, dated, games):
    def save(name, pairs):
        rows = [["2024-01-05", *pair] for pair in pairs] if dated else pairs
        return write(tmp_path / name, rows, ("date", *WON)[not dated :])

    # In one instant, a result that both batches have is a repeat; so the later has other players.
    later = [(winner, "eve") for winner, _ in batch(2, 21)] if dated else batch(2, 21)
    run(store, save("in/log.csv", batch(1)))
    save("in/log.csv", later[:games])
    assert run(store, tmp_path / "in").games == 20 + games
    save("in/log.csv", later)
    assert run(store, tmp_path / "in").games == 41
    in_order = "SELECT player FROM participants WHERE rank = 1 ORDER BY game_id"
    assert query(store, in_order) == [(winner,) for winner, _ in batch(1) + later]


def test_a_rotated_log_counts_each_game_once(tmp_path, store):
    folder = tmp_path / "in"
    for turn in range(4):
        for old, new in (("log.1.csv", "log.2.csv"), ("log.csv", "log.1.csv")):
            if (folder / old).exists():
                (folder / old).replace(folder / new)
        write(folder / "log.csv", batch(turn), WON)
        assert run(store, folder).games == 20 * (turn + 1)
        assert run(store, folder).run_id is None


@pytest.mark.parametrize("change", ["column", "name", "cut", "sorted"])
def test_an_undated_file_that_is_much_edited_is_still_the_same_games(tmp_path, store, change):
    rows, header = batch(1, 40), WON
    run(store, write(tmp_path / "a.csv", rows, header))
    if change == "column":
        rows, header = [[*row, "blitz"] for row in rows], (*WON, "mode")
    elif change == "name":
        rows = [[name.replace("ann", "anna") for name in row] for row in rows]
    else:
        rows = rows[15:] if change == "cut" else sorted(rows)
    run(store, path := write(tmp_path / "a.csv", rows, header))
    assert_as_clean(store, path)


def test_todays_file_can_be_corrected_after_it_has_held_other_days(tmp_path, store):
    rows = sheet()
    for part in (rows[:2], [[*rows[2][:3], 9, 9]], rows[2:3]):
        run(store, write(tmp_path / "today.csv", part))
    assert_as_clean(store, write(tmp_path / "all.csv", rows[:3]))


def test_a_row_entered_twice_then_voided_and_deleted_counts_once(tmp_path, store):
    rows = sheet()
    run(store, write(tmp_path / "a.csv", [*rows, rows[-1]]))
    first = value(store, "SELECT min(game_id) FROM games WHERE played_at = ?", rows[-1][0])
    pipeline.edit(store, "void", Void([first]))
    run(store, path := write(tmp_path / "a.csv", rows))
    assert_as_clean(store, path)


def test_the_next_batch_may_hold_a_late_game(tmp_path, store):
    rows, late = sheet(), ["2024-01-03", "eve", "ann", 1, 0]
    run(store, write(tmp_path / "a.csv", rows[:8]))
    assert run(store, write(tmp_path / "a.csv", [*rows[8:], late])).games == len(rows) + 1


@pytest.mark.parametrize("rotated", ["log.1.csv", "log1.csv"])
def test_a_log_that_grows_and_is_rotated_between_two_runs(tmp_path, store, rotated):
    run(store, write(tmp_path / "in" / "log.csv", batch(1)[:15], WON))
    write(tmp_path / "in" / rotated, batch(1), WON)
    write(tmp_path / "in" / "log.csv", batch(2, 7), WON)
    assert run(store, tmp_path / "in").games == 27


@pytest.mark.parametrize(("slip", "games"), [(batch(1)[:3], 20), (batch(2, 5), 25)])
def test_an_undated_file_that_is_cut_or_saved_over_and_then_restored(tmp_path, store, slip, games):
    for rows in (batch(1), slip, batch(1)):
        summary = run(store, write(tmp_path / "a.csv", rows, WON))
    assert summary.games == games
    assert run(store, write(tmp_path / "a.csv", [*batch(1), PAIRS[0]], WON)).games == games + 1


@pytest.mark.parametrize("form", ["dated", "undated", "newest first"])
def test_a_window_that_moves_along_a_log_loses_none(tmp_path, store, form):
    rows, header = [[f"2024-01-0{1 + n // 4}", *PAIRS[n % 12], n, 3] for n in range(20)], SIDES
    if form == "undated":
        rows, header = batch(1), WON
    for start in (0, 2, 5, 8):
        window = rows[start : start + 12][:: -1 if form == "newest first" else 1]
        summary = run(store, write(tmp_path / "a.csv", window, header))
        assert summary.games == start + 12
    if form != "newest first":
        assert_as_clean(store, write(tmp_path / "all.csv", rows, header))


def test_a_doubt_that_costs_games_is_voiced(tmp_path, store):
    heard = Heard()
    run(store, write(tmp_path / "a.csv", [row[1:] for row in sheet()], SIDES[1:]))
    run(store, write(tmp_path / "a.csv", [[*pair, 7, 7] for pair in PAIRS], SIDES[1:]), heard=heard)
    assert "12 games of that no longer count" in heard.warnings[0]


def test_a_game_mended_after_its_file_was_joined_to_another(tmp_path, store):
    rows, folder = sheet(), tmp_path / "in"
    parts = [write(folder / "1.csv", rows[:6]), write(folder / "2.csv", rows[6:])]
    run(store, folder)
    for part in parts:
        part.unlink()
    run(store, write(folder / "all.csv", rows))
    for at in (2, 8):
        rows[at][3] = 9
        run(store, write(folder / "all.csv", rows))
    assert_as_clean(store, folder)


def test_a_game_mended_after_it_was_moved_to_an_archive(tmp_path, store):
    rows, folder = sheet(), tmp_path / "in"
    run(store, write(folder / "now.csv", rows))
    write(folder / "now.csv", rows[6:])
    for score in (rows[2][3], 9):
        rows[2][3] = score
        write(folder / "archive.csv", rows[:6])
        run(store, folder)
    assert_as_clean(store, folder)


MENDS = {
    "an earlier date": lambda rows: [["2024-01-09", *row[1:]] for row in rows],
    "a later date": lambda rows: [["2024-01-11", *row[1:]] for row in rows],
    "times of day": lambda rows: [[f"{row[0]} 19:0{n}", *row[1:]] for n, row in enumerate(rows)],
    "scores and order": lambda rows: sorted([*rows[2:], *([*row[:3], 8, 8] for row in rows[:2])]),
    "deletions": lambda rows: rows[2:4],
}


@pytest.mark.parametrize("mend", MENDS)
def test_one_nights_file_can_be_mended_throughout(tmp_path, store, mend):
    rows = [["2024-01-10", *row[1:]] for row in sheet()[::-2]]
    run(store, write(tmp_path / "a.csv", rows))
    run(store, path := write(tmp_path / "a.csv", MENDS[mend](rows)))
    assert_as_clean(store, path)


def test_a_mistyped_year_is_mended_and_the_sheet_sorted(tmp_path, store):
    rows = sheet()
    run(store, write(tmp_path / "a.csv", [*rows[:3], *rows[4:], ["2014-01-04", *rows[3][1:]]]))
    run(store, path := write(tmp_path / "a.csv", rows))
    assert_as_clean(store, path)


def test_a_sheet_may_gain_and_lose_its_ids(tmp_path, store):
    numbered = [[number, *row] for number, row in enumerate(sheet())]
    for rows, header in [(sheet(), SIDES), (numbered, ("game_id", *SIDES)), (sheet(), SIDES)]:
        assert run(store, write(tmp_path / "a.csv", rows, header)).games == 12
