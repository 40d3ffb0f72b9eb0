"""Games that only follow the others are rated from the last state, and touch only their players."""

import random
from contextlib import closing

import pytest

import pipeline
from pipeline.store.database import Database
from tests.stores import RESULTS, contents, query, run, write

HEADER = ("date", "mode", "home_team", "away_team", "home_score", "away_score")
TABLES = (*RESULTS, "leaderboard", "partitions", "_ogive.present")


def game(draw, day, players, modes):
    names = [draw.choice([str.lower, str.title])(f"strauß {n}") for n in draw.sample(players, 2)]
    return [
        f"2024-{1 + day // 4:02}-{1 + day % 4:02}",
        draw.choice(modes),
        *names,
        draw.randrange(3),
        1,
    ]


@pytest.mark.parametrize("joint", [False, True])
def test_small_updates_rate_only_their_games_and_equal_a_clean_run(tmp_path, store, joint):
    """They bring new players, aliases and modes, and join two groups that had never met."""
    draw, settings = random.Random(0), {"model": ("cdn", "elo"), "joint": joint}
    rows = [game(draw, n // 8, range(n % 2 * 10, n % 2 * 10 + 8), [""]) for n in range(48)]
    run(store, path := write(tmp_path / "a.csv", rows, HEADER), **settings)
    pipeline.edit(store, "merge", merge := pipeline.Merge("strauß 1", "strauß 30"))
    for day, modes in [
        (5, [""]),
        (5, [""]),
        (6, ["blitz"]),
        (9, ["", "blitz", "rapid"]),
        (9, [""]),
    ]:
        rows += [game(draw, day, range(20), modes) for _ in range(3)]
        summary = run(store, write(path, rows, HEADER), **settings)
        assert (summary.added, summary.rated, summary.replayed_from) == (3, 3, None)
    run(clean := tmp_path / "clean.duckdb", path, **settings)
    pipeline.edit(clean, "merge", merge)
    assert contents(store, TABLES) == contents(clean, TABLES)

    rows.insert(0, game(draw, 6, range(20), [""]))  # a replay from one of those small checkpoints
    for each in (store, clean):
        run(each, write(path, rows, HEADER), **settings)
    assert contents(store, TABLES) == contents(clean, TABLES)


def test_only_the_rows_of_those_who_played_are_written(tmp_path, store):
    rows = [["2024-01-01", "", f"p{n}", f"p{n + 1}", 1, 0] for n in range(30)]
    run(store, write(tmp_path / "a.csv", rows, HEADER), model=("elo",))
    with closing(Database.open(store)) as db:
        db.connection.execute("UPDATE _ogive.skills SET sd = -1")  # marks the rows
    run(
        store,
        write(tmp_path / "b.csv", [["2024-01-02", "", "P3", "new", 1, 0]], HEADER),
        params=None,
    )
    assert query(store, "SELECT player FROM _ogive.skills WHERE sd > 0 ORDER BY 1") == [(3,), (32,)]
    saved = "SELECT player FROM _ogive.checkpoints WHERE position = 31 AND player >= 0"
    assert sorted(query(store, saved)) == [(3,), (32,)]


@pytest.mark.parametrize("change", ["earlier in the day", "an overflow"])
def test_games_on_the_latest_day_that_do_not_just_follow(tmp_path, store, change):
    rows = [[f"2024-01-0{1 + n // 2}", "", "ann", "bob", n, 1] for n in range(4)]
    run(
        store,
        path := write(tmp_path / "a.csv", rows, HEADER),
        partition_games=4 + (change != "an overflow"),
    )
    rows.insert(4 if change == "an overflow" else 2, ["2024-01-02", "", "cat", "bob", 0, 3])
    assert run(store, write(path, rows, HEADER)).replayed_from is None
    run(clean := tmp_path / "clean.duckdb", path, partition_games=4 + (change != "an overflow"))
    assert contents(store, TABLES) == contents(clean, TABLES)
