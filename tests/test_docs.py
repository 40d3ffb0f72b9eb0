"""Runs every example of the README and the docs.

A page's `python`, `sql` and `console` blocks run in order, in a folder that holds the simulated
league as `results.csv`. In a `console` block, the lines that start with `$ ` are the commands.
"""

import os
import re
import shlex
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from ogive.cli import main
from pipeline.store.reading import connect
from tests.stores import LEAGUE, OGIVE, ROOT, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|sql|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_command(line):
    words = shlex.split(line, comments=True)
    if words[0] == "ogive" and not {"|", ">", "<", "&&"} & set(words):
        with pytest.raises(SystemExit) as stopped:  # in this process, which is much quicker
            main(words[1:])
        assert stopped.value.code == 0, line
    else:
        script = f'set -eo pipefail; ogive() {{ {shlex.join(OGIVE)} "$@"; }}\n{line}'
        subprocess.run(["bash", "-c", script], env=environment(), check=True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results.csv").write_bytes(LEAGUE.read_bytes())
    os.utime("results.csv", (0, 0))
    names = {"__name__": "example"}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sql":
            with closing(connect(tmp_path / "ogive.duckdb")) as db:
                db.connection.execute(code).fetchall()
        else:
            for line in re.findall(r"^\$ ((?:.*\\\n)*.*)", code, re.MULTILINE):
                run_command(line.replace("\\\n", ""))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
