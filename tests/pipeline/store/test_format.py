"""Stores from other releases, and the public tables as the design promises them."""

import gzip
import json
from contextlib import closing
from pathlib import Path

import pytest

from pipeline.errors import InputError
from pipeline.store import migrations
from pipeline.store.database import Database
from pipeline.store.reading import read_store
from tests.pipeline.store.released.make import NO_IDS, sources
from tests.stores import LEAGUE, contents, query, run, value, write

RELEASED = sorted(Path(__file__).with_name("released").glob("*.duckdb.gz"))
CONTRACT = {
    "games": "game_id played_at mode",
    "participants": "game_id player team score rank",
    "skills": "model player mean sd games last_played_at",
    "skill_history": "model player game_id played_at mean sd",
    "pair_predictions": "model game_id team_a team_b p_win p_draw p_loss",
    "metrics": "evaluation_id model partition mode games pairs pair_error log_loss brier",
    "runs": "inputs parameters fit_until version games timings prefect_run_id",
    "rejects": "source line reason raw",
}


@pytest.fixture
def later(tmp_path):
    return write(tmp_path / "later.csv", [["2030-01-01", "otter", "newcomer", 1, 0]])


def test_every_format_version_has_a_store_to_test_with():
    assert [path.name for path in RELEASED] == [
        f"version-{number + 1}.duckdb.gz" for number in range(len(migrations.MIGRATIONS))
    ]


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.name)
def test_a_released_store_opens_whole_and_takes_new_games(store, later, released):
    store.write_bytes(gzip.decompress(released.read_bytes()))
    tables = [*CONTRACT, "voids", "merges", "models", "sources", "own_notes"]
    tables += ["evaluations", "comparisons", "calibration"]
    as_written = contents(store, tables)
    with read_store(store) as db:
        for table, rows in as_written.items():
            names = query(store, f"SELECT column_name FROM (DESCRIBE {table})")
            columns = ", ".join(f'"{name}"' for (name,) in names)
            assert rows
            assert (
                db.connection.execute(f"SELECT {columns} FROM {table} ORDER BY ALL").fetchall()
                == rows
            )

    unchanged = run(store, *sources(), params=None)
    assert (unchanged.inputs, unchanged.games) == ({}, len(as_written["games"]))
    for table in ("games", "participants", "evaluations", "comparisons", "calibration"):
        assert contents(store, [table])[table] == as_written[table]

    # A game with no id that is read again must be known by its hash, and stay void if it was.
    again = write(later.with_name("again.csv"), NO_IDS[:-1])
    assert run(store, later, again, params=None).games == len(as_written["games"]) + 1
    for table in ("voids", "merges", "rejects", "own_notes"):
        assert len(contents(store, [table])[table]) == len(as_written[table])


def test_a_file_that_format_1_has_read_gives_its_fixtures_at_the_next_run(store, tmp_path):
    rows = [["2024-01-06", "ann", "bob", 1, 0]] * 2 + [["2024-01-13", "bob", "ann", "", ""]]
    run(store, sheet := write(tmp_path / "season.csv", rows))
    before = contents(store)
    with closing(Database.open(store)) as db:  # as the migration leaves them
        db.connection.execute("UPDATE _ogive.sources SET cursor = NULL")
        db.connection.execute("UPDATE _ogive.rejects SET fixture = NULL, standing = NULL")
        db.run("fixtures.clear")
    summary = run(store, sheet)
    assert (summary.fixtures, summary.added, summary.corrected, summary.rejected) == (1, 0, 0, 0)
    assert contents(store) == before
    assert run(store, sheet).run_id is None


def test_a_store_from_a_newer_release_is_refused_untouched(store, later):
    run(store, later)
    with closing(Database.open(store)) as db:
        db.set_setting("format_version", len(migrations.MIGRATIONS) + 1)
    before = store.read_bytes()
    with pytest.raises(InputError, match="Upgrade Ogive"):
        run(store, LEAGUE)
    with pytest.raises(InputError, match="Upgrade Ogive"), read_store(store):
        pass
    assert store.read_bytes() == before


def test_a_migration_reaches_readers_at_once_and_the_file_at_the_next_run(
    tmp_path, store, later, monkeypatch
):
    run(store, later)
    before, rows = store.read_bytes(), contents(store)
    (script := tmp_path / "next.sql").write_text("ALTER TABLE _ogive.pools ADD note INT DEFAULT 7;")
    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, script])
    with read_store(store) as db:
        assert db.connection.execute("SELECT note FROM _ogive.pools").fetchall() == [(7,)]
    assert store.read_bytes() == before

    run(store, later)
    version = value(store, "SELECT value FROM _ogive.settings WHERE name = 'format_version'")
    assert json.loads(version) == len(migrations.MIGRATIONS)
    assert contents(store) == rows


def test_public_tables_have_their_columns_and_comments_and_obey_a_limit(store):
    run(store, LEAGUE)
    public = "FROM duckdb_views() WHERE database_name = 'store' AND schema_name = 'main'"
    views = dict(query(store, f"SELECT view_name, comment {public}"))
    assert all(views.values())
    with read_store(store) as db:
        for view in views:
            assert len(db.connection.execute(f"FROM {view} LIMIT 2").fetchall()) <= 2
    for table, columns in CONTRACT.items():
        commented = "SELECT column_name FROM duckdb_columns() WHERE schema_name = 'main' AND "
        found = query(store, commented + "table_name = ? AND comment != ''", table)
        assert set(columns.split()) <= {name for (name,) in found}


def test_the_file_has_the_format_that_duckdb_1_0_reads(store, later):
    run(store, later)
    header = store.read_bytes()[8:20]
    assert (header[:4], int.from_bytes(header[4:], "little")) == (b"DUCK", 64)
