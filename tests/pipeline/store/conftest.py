import subprocess
import sys
from contextlib import contextmanager

import pytest

_CLIENT = """
import duckdb, sys
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print(flush=True)
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
"""


@pytest.fixture
def client():
    """A plain DuckDB client in another process, which is killed when it is done with."""

    @contextmanager
    def start(store, read_only):
        command = [sys.executable, "-c", _CLIENT, store, str(read_only)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:

            def ask(sql):
                print(sql, file=process.stdin, flush=True)
                return process.stdout.readline().strip()

            ask.pid = process.pid
            try:
                assert process.stdout.readline() == "\n"
                yield ask
            finally:
                process.kill()

    return start


@pytest.fixture
def crashed_client(client):
    """Leaves a statement's effect in the `.wal` file beside the store, and nowhere else."""

    def crash(store, sql):
        with client(store, read_only=False) as ask:
            ask(sql)
        assert store.with_name(store.name + ".wal").stat().st_size

    return crash
