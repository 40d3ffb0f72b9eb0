"""Makes small stores, and reads what a user can see in them."""

import csv
import shlex
import subprocess
import time
from contextlib import closing

import pytest

import pipeline
from benchmarks.commands import OGIVE, RESULTS, ROOT, environment
from ogive.cli import main
from pipeline.options.read_options import ReadOptions
from pipeline.options.settings import RunSettings
from pipeline.runner import Observer, Runner
from pipeline.store.reading import connect

LEAGUE = ROOT / "data" / "league.csv"
SIDES = ("date", "home_team", "away_team", "home_score", "away_score")


class Heard(Observer):
    def __init__(self):
        self.notes, self.warnings = [], []

    def note(self, text):
        self.notes.append(text)

    def warn(self, text):
        self.warnings.append(text)


def write(path, rows, header=SIDES):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def run(store, *sources, options=None, heard=None, runner=None, replaces=None, **settings):
    """A run with the default parameters, unless `params` says otherwise."""
    settings = RunSettings(**{"params": "default", "settle": 0} | settings)
    return pipeline.run(
        store, sources, ReadOptions(**options or {}), settings, runner or Runner(heard), replaces
    )


def follow_advice(warning):
    """Run the command with which a warning ends."""
    words = shlex.split(warning[warning.rindex("ogive run ") :])
    with pytest.raises(SystemExit) as stopped:
        main([*words[1:], "--settle", "0"])
    assert stopped.value.code == 0


def assert_as_clean(store, *sources):
    run(clean := store.with_name("clean.duckdb"), *sources)
    assert contents(store) == contents(clean)


def query(store, sql, *parameters):
    with closing(connect(store)) as db:
        return db.connection.execute(sql, parameters).fetchall()


def value(store, sql, *parameters):
    ((found,),) = query(store, sql, *parameters)
    return found


def contents(store, tables=RESULTS):
    """Every row of the tables, to the last bit."""
    with closing(connect(store)) as db:
        return {t: db.connection.execute(f"FROM {t} ORDER BY ALL").fetchall() for t in tables}


def wait_for(condition, process=None, seconds=240):
    """Wait until something holds, while a process, if one is given, keeps running."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert process is None or process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.1)


def ogive(*arguments, cwd, env=None, **options):
    """Run the command line in a process of its own."""
    command = [*OGIVE, *map(str, arguments)]
    options = {"capture_output": True, "text": True, "timeout": 300} | options
    return subprocess.run(command, cwd=cwd, env=env or environment(), check=False, **options)
