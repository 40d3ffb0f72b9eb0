"""`ogive evaluate` and `ogive report`, as a user meets them."""

import json

import pytest

from ogive.cli import main
from tests.stores import LEAGUE, query, run


@pytest.fixture
def cli(store, monkeypatch, capsys):
    monkeypatch.chdir(store.parent)
    monkeypatch.setattr("ogive.cli.launch.is_configured", lambda: False)
    run(store, LEAGUE)

    def call(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(arguments)
        return stopped.value.code, *capsys.readouterr()

    return call


def test_evaluate_prints_what_it_stores_and_a_rerun_fails_once_that_is_out_of_reach(cli, store):
    status, out, _ = cli("evaluate", "--format", "json")
    stored = "SELECT model, log_loss, log_loss_low FROM comparisons ORDER BY log_loss"
    printed = [(row["model"], row["log_loss"], row["log_loss_low"]) for row in json.loads(out)]
    assert (status, printed) == (0, query(store, stored))
    assert cli("evaluate", "--rerun", "1", "--format", "json")[:2] == (0, out)
    assert "The same numbers" in cli("evaluate", "--rerun", "1")[1]
    assert cli("evaluate", "--rerun", "2")[0] == 2

    cli("void", "sim3000")
    status, _, messages = cli("evaluate", "--rerun", "1")
    assert status == 1
    assert "there were 3,000, and there are now 2,999" in messages


def test_report_ends_with_its_path(cli, store):
    status, out, _ = cli("report", "--out", "site/index.html", "--title", "Tuesday club")
    assert (status, out.splitlines()[-1]) == (0, "site/index.html")
    assert "<title>Tuesday club" in (store.parent / "site/index.html").read_text("utf-8")
