"""However games arrive and change, the store equals one clean run over those that now count."""

import random
from datetime import date, timedelta

import pytest

import pipeline
from pipeline import Merge, Void
from pipeline.history import batches
from tests.stores import LEAGUE, RESULTS, contents, query, run, write

HEADER = ("game_id", "played_at", "pool", "mode", "team", "player", "score")
NAMES = ["ann", "Ann", "bob", "cat", "dan", "eve", "fay", "gus", "hal"]
SETTINGS = {"model": ("cdn", "elo"), "partition_games": 4}


def random_day(draw):
    return date(2024, 1, 1) + timedelta(days=draw.randrange(12) * 9)


def random_game(draw, pool):
    teams, size = draw.choice([(2, 1), (2, 1), (2, 2), (3, 1)])
    players = draw.sample([draw.choice(NAMES[:2]), *NAMES[2:]], teams * size)
    day, mode = random_day(draw), draw.choice(["", "blitz"])
    return [
        [day, pool, mode, f"t{participant // size}", name, draw.randrange(4)]
        for participant, name in enumerate(players)
    ]


def write_long(path, games, draw):
    rows = [[game_id, *row] for game_id, participants in games.items() for row in participants]
    return write(path, draw.sample(rows, len(rows)), HEADER)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_PARTICIPANTS", 40)


@pytest.mark.parametrize("seed", range(4))
def test_splits_repeats_late_games_corrections_and_voids(tmp_path, store, seed):
    draw = random.Random(seed)
    latest, voided, files = {}, set(), {}
    pools = ["north", "south"][: 1 + seed % 2]
    steps = ["new", "new", "repeat", "correct", "grow", "void", "edit", "void", "unvoid", "new"]
    for step, action in enumerate(["new", *draw.sample(steps, len(steps))]):
        name, batch = tmp_path / "in" / f"{step}.csv", {}
        if action in ("grow", "edit"):
            name = draw.choice(sorted(files))
        if action in ("new", "grow"):
            ids = (f"g{len(latest) + number}" for number in range(draw.randint(3, 14)))
            batch = {game_id: random_game(draw, draw.choice(pools)) for game_id in ids}
        elif action == "repeat":
            batch = {game_id: latest[game_id] for game_id in draw.sample(sorted(latest), 3)}
        elif action in ("correct", "edit"):
            ids = draw.sample(sorted(files[name] if action == "edit" else latest), 2)
            batch = {game_id: random_game(draw, latest[game_id][0][1]) for game_id in ids}
        elif action == "void":
            voided.add(game_id := draw.choice(sorted(latest)))
            pipeline.edit(store, "void", Void([game_id]))
        elif voided:
            voided.remove(game_id := min(voided))
            pipeline.edit(store, "void", Void([game_id], undo=True))
        if batch:
            latest |= batch
            files[name] = files.get(name, {}) | batch
            write_long(name, files[name], draw)
            run(store, name.parent, **SETTINGS)
        if step % 5 == 0 and step:
            counting = {game_id: latest[game_id] for game_id in latest.keys() - voided}
            clean = tmp_path / f"clean{step}.duckdb"
            run(
                clean,
                write_long(tmp_path / "clean.csv", dict(sorted(counting.items())), draw),
                **SETTINGS,
            )
            assert contents(store) == contents(clean)
            assert len(contents(store)["games"]) == len(counting)


@pytest.mark.parametrize("seed", range(3))
def test_a_file_with_no_ids_that_grows_and_is_edited(tmp_path, store, seed):
    """So few names and scores are used that rematches with the same score are common."""
    draw = random.Random(seed)

    def random_row():
        return [random_day(draw), *draw.sample(NAMES[2:5], 2), draw.randrange(2), 0]

    rows, path = [random_row() for _ in range(25)], tmp_path / "results.csv"
    rows += [["2023-12-01", "ann", "bob", 1, 0], ["2025-01-01", "ann", "bob", 1, 0]]
    for action in ["start", *draw.sample(["insert", "rematch", "edit", "delete", "swap"], 5)]:
        at = draw.randrange(20)
        if action in ("insert", "rematch"):
            rows.insert(draw.randrange(20), random_row() if action == "insert" else rows[at])
        elif action == "edit":
            rows[at] = [*rows[at][:3], 7, 2]
        elif action == "delete":
            del rows[at]
        elif action == "swap":
            rows[:20] = draw.sample(rows[:20], 20)
        run(store, write(path, rows), partition_games=4)
        clean = tmp_path / f"{action}.duckdb"
        run(clean, path, partition_games=4)
        assert contents(store) == contents(clean), action
        assert len(contents(store)["games"]) == len(rows)


def test_a_merge_equals_a_file_that_never_had_the_misspelling(tmp_path, store):
    rows = [
        [f"2024-{month:02}-01", "zoe", NAMES[2 + month % 4], month % 3, 1] for month in range(1, 13)
    ]
    rows = [[f"g{number}", *row] for number, row in enumerate(rows)]
    header = ("game_id", "date", "home_team", "away_team", "home_score", "away_score")
    run(clean := tmp_path / "clean.duckdb", write(tmp_path / "clean.csv", rows, header))
    rows[5][2] = rows[9][2] = "azoe"
    run(store, write(tmp_path / "typo.csv", rows[:8], header))
    unmerged = contents(store)

    assert pipeline.edit(store, "merge", Merge("azoe", "zoe")).replayed_from == "2024-06"
    pipeline.edit(store, "merge", Merge("azoe", undo=True))
    assert contents(store) == unmerged
    pipeline.edit(store, "merge", Merge("azoe", "zoe"))
    run(store, write(tmp_path / "later.csv", rows[8:], header))
    assert contents(store) == contents(clean)


def test_results_do_not_depend_on_the_partitions(tmp_path, store, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_PARTICIPANTS", 2000)
    run(store, LEAGUE, partition="year")
    by_year = contents(store, RESULTS[:-1])
    run(other := tmp_path / "other.duckdb", LEAGUE, partition="week", partition_games=10)
    assert contents(other, RESULTS[:-1]) == by_year
    assert query(store, 'SELECT "partition" FROM partitions ORDER BY 1') == [("2024",), ("2025",)]
    assert query(other, "SELECT max(games) FROM partitions") == [(10,)]

    run(store, LEAGUE, partition="week", partition_games=10)
    assert contents(store) == contents(other)
