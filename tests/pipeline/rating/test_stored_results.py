"""The stored tables against other ways of getting the same numbers."""

import csv
from datetime import datetime

import pytest

from cdn_engine import Rater
from tests.stores import LEAGUE, contents, query, run, value, write


@pytest.fixture(scope="module")
def league(tmp_path_factory):
    run(store := tmp_path_factory.mktemp("league") / "ogive.duckdb", LEAGUE)
    return store


def test_the_batch_path_agrees_with_a_rater_fed_one_game_at_a_time(league):
    rater = Rater(params={"joint": 1})
    with LEAGUE.open() as file:
        rows = list(csv.DictReader(file))
    for host, guest in zip(rows[::2], rows[1::2], strict=True):
        rater.observe(
            [[host["player"]], [guest["player"]]],
            scores=[float(host["score"]), float(guest["score"])],
            home=0,
            played_at=datetime.fromisoformat(host["played_at"]),
        )
    for player, mean, sd in query(league, "SELECT player, mean, sd FROM skills"):
        assert (mean, sd) == pytest.approx((rater.skill(player).mean, rater.skill(player).sd))


def test_metrics_are_the_means_over_pair_predictions(league):
    worked_out = """
        SELECT strftime(played_at, '%Y-%m'), count(*),
               100 * avg((better < 0.5)::DOUBLE), avg(-ln(better))
        FROM (
            SELECT played_at,
                   CASE result WHEN 'win' THEN p_win WHEN 'loss' THEN p_loss END
                   / (p_win + p_loss) AS better
            FROM pair_predictions
        ) GROUP BY 1 ORDER BY 1
    """
    stored = query(
        league, 'SELECT "partition", pairs, pair_error, log_loss FROM metrics ORDER BY 1'
    )
    assert len(stored) == 24
    assert stored == [pytest.approx(row) for row in query(league, worked_out)]


def test_independent_skills_are_the_last_row_of_each_history(store):
    run(store, LEAGUE, joint=False)
    last = """
        SELECT player, arg_max(mean, position), count(*), max(played_at)
        FROM skill_history GROUP BY 1 ORDER BY 1
    """
    stored = "SELECT player, mean, games, last_played_at FROM skills ORDER BY 1"
    assert query(store, stored) == query(store, last)


def test_pools_share_nothing(tmp_path, store):
    header, *rows = (line.split(",") for line in LEAGUE.read_text().splitlines()[:401])
    mixed = [[*row, "ab"[number // 2 % 2]] for number, row in enumerate(rows)]
    run(store, write(tmp_path / "both.csv", mixed, [*header, "pool"]))
    alone = write(tmp_path / "b.csv", [row for row in mixed if row[-1] == "b"], [*header, "pool"])
    run(other := tmp_path / "other.duckdb", alone)
    for table, rows in contents(other).items():
        assert query(store, f"FROM {table} WHERE pool = 'b' ORDER BY ALL") == rows


def test_the_paper_model_stores_whole_skill_functions(tmp_path, store):
    header, *rows = (line.split(",") for line in LEAGUE.read_text().splitlines()[:41])
    run(store, write(tmp_path / "a.csv", rows, header), model=("paper",))
    curves = query(store, "SELECT list(cdf ORDER BY x) FROM skill_functions GROUP BY player")
    assert len(curves) == value(store, "SELECT count(*) FROM skills") > 0
    for (curve,) in curves:
        assert curve == sorted(curve)
        assert (curve[0], curve[-1]) == pytest.approx((0, 1), abs=1e-3)


def test_football_is_stored_whole_and_beats_openskill(shared_data, store):
    """OpenSkill's log loss on the second half of these games is 0.5088."""
    assert run(store, shared_data / "wild" / "international_results.csv").games == 49_520
    best = query(store, "SELECT player FROM skills WHERE games > 100 ORDER BY mean DESC LIMIT 10")
    assert {"Spain", "Argentina", "France", "Brazil"} <= {name for (name,) in best}
    loss = """
        SELECT avg(-ln(CASE result WHEN 'win' THEN p_win ELSE p_loss END / (p_win + p_loss)))
        FROM pair_predictions WHERE result != 'draw' AND position >= 24760
    """
    assert value(store, loss) < 0.5088
