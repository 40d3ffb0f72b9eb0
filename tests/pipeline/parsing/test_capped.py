"""Files at or past each limit end in a refusal, in a process whose memory and time are capped."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from pipeline.parsing import limits
from tests.pipeline.parsing.test_game_records import trf
from tests.stores import ROOT, environment

# The address space cannot be capped, since polars reserves far more than it uses.
CAPPED = """
import resource, sys, threading, time, os
from pathlib import Path
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

def watch():
    while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 1_500_000:  # kilobytes
        time.sleep(0.05)
    os._exit(3)

threading.Thread(target=watch, daemon=True).start()
from pipeline.errors import InputError
from pipeline.parsing import ReadOptions, read

for path in map(Path, sys.argv[1:]):
    try:
        list(read(path, ReadOptions(table="v" if "view" in path.name else None)).batches)
        print("read")
    except InputError as error:
        print(error.cause.splitlines()[0])
"""
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n)"
MANY = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)"
TEXTS = {
    "one long game": ("(;PB[a]PW[b]RE[B+R]" + ";B[aa]" * limits.SGF_GAME_BYTES, "read"),
    "deep variations": ("(;PB[a]PW[b]RE[B+R]" + "(;B[aa]" * 200_000 + ")" * 200_001, "read"),
    "unclosed values": ("(;C[" * 500_000, "more records are broken than the limit"),
    "rounds": (trf(("a", *["0000 - Z"] * (limits.TRF_ROUNDS + 1))), "more rounds than the limit"),
    "long report": (trf(("a", "")) + "\n" * (limits.TRF_BYTES + 1), "over the limit of 16 MB"),
    "open comments": ('[White "a"]\n[Black "b"]\n[Result "1-0"]\n' + "{" * 900_000, "read"),
}
DATABASES = {
    "endless view": (f"CREATE VIEW v AS {ENDLESS} SELECT i AS winner FROM n", "more work"),
    "huge value view": ("CREATE VIEW v AS SELECT hex(zeroblob(1e9)) AS winner", "longer value"),
    "large view": (
        f"CREATE VIEW v AS {MANY} SELECT hex(zeroblob(4e6)) AS winner FROM n",
        "unpacks to over",
    ),
    "tables": (
        "BEGIN;" + "".join(f"CREATE TABLE t{n} (a);" for n in range(limits.TABLES + 1)) + "COMMIT",
        "more tables than the limit",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set in Linux's units")
def test_limits_hold_under_caps(tmp_path):
    for name, (text, _) in TEXTS.items():
        (tmp_path / name).write_text(text)
    for name, (script, _) in DATABASES.items():
        with closing(sqlite3.connect(tmp_path / name)) as connection:
            connection.executescript(script)
    cases = TEXTS | DATABASES
    command = [sys.executable, "-c", CAPPED, *(tmp_path / name for name in cases)]
    done = subprocess.run(command, cwd=ROOT, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout, done.stderr)
    for (name, (_, wanted)), said in zip(cases.items(), done.stdout.splitlines(), strict=True):
        assert wanted in said, name
