"""The stored figures, against the same worked out pair by pair from the store's own forecasts."""

import math
from collections import Counter

import polars as pl
import pytest

from pipeline import evaluate
from pipeline.evaluation import storage
from pipeline.history import batches
from pipeline.runner import Runner
from tests.stores import Heard, query, run, value, write

PAIRS = """
    SELECT p.position, g.mode, strftime(p.played_at, '%Y-%m'), team_a, team_b, p_win, p_draw,
           p_loss, result
    FROM pair_predictions p JOIN games g USING (game_id) JOIN models m USING (model)
    WHERE model = ? AND p.played_at >= m.fit_until
"""
FIGURES = "games, pairs, pair_error, log_loss, brier, calibration_error"


def by_hand(pairs):
    decided = [(w, x) if r == "win" else (x, w) for *_, w, _, x, r in pairs if r != "draw"]
    misses, brier = Counter(), 0.0
    for *_, win, draw, loss, result in pairs:
        for outcome, chance in zip(("win", "draw", "loss"), (win, draw, loss), strict=True):
            misses[outcome, int(chance * 10)] += chance - (result == outcome)
            brier += (chance - (result == outcome)) ** 2
    wrong = sum((a < b) + 0.5 * (a == b) for a, b in decided)
    return pytest.approx(
        (
            len({pair[0] for pair in pairs}),
            len(pairs),
            100 * wrong / len(decided),
            sum(-math.log(a / (a + b)) for a, b in decided) / len(decided),
            brier / len(pairs),
            sum(map(abs, misses.values())) / len(pairs) / 3,
        )
    )


def with_newcomers(store, pairs):
    played, new = Counter(), set()
    for position, player in query(
        store, "SELECT position, player FROM participants JOIN games USING (game_id) ORDER BY 1"
    ):
        if played[player] < 10:
            new.add((position, player))
        played[player] += 1
    return [pair for pair in pairs if {(pair[0], pair[3]), (pair[0], pair[4])} & new]


@pytest.mark.parametrize("model", ["cdn", "elo"])
def test_totals_and_slices_equal_a_count_by_hand(evaluated, model):
    pairs = query(evaluated, PAIRS, model)
    assert query(evaluated, f"SELECT {FIGURES} FROM comparisons WHERE model = ?", model) == [
        by_hand(pairs)
    ]
    slices = f"SELECT {FIGURES} FROM comparison_slices WHERE model = ? ORDER BY mode NULLS LAST"
    assert query(evaluated, slices, model) == [
        by_hand([pair for pair in pairs if pair[1] == "long"]),
        by_hand([pair for pair in pairs if pair[1] == "sprint"]),
        by_hand(with_newcomers(evaluated, pairs)),
    ]


def test_metrics_has_one_true_row_for_each_partition_and_mode(evaluated):
    pairs = query(evaluated, PAIRS, "cdn")
    cells = sorted({(pair[2], pair[1]) for pair in pairs})
    rows = "FROM metrics WHERE evaluation_id = 1 AND model = 'cdn' ORDER BY partition, mode"
    assert query(evaluated, f"SELECT partition, mode {rows}") == cells
    groups = [[pair for pair in pairs if (pair[2], pair[1]) == cell] for cell in cells]
    assert query(evaluated, f"SELECT {FIGURES} {rows}") == [by_hand(group) for group in groups]
    newcomers = ", ".join(f"newcomer_{name}" for name in FIGURES.split(", "))
    assert query(evaluated, f"SELECT {newcomers} {rows}")[-1] == by_hand(
        with_newcomers(evaluated, groups[-1])
    )


def test_calibration_holds_every_pair_once_for_each_outcome(evaluated):
    pairs = query(evaluated, PAIRS, "cdn")
    even = [pair for pair in pairs if 0.4 <= pair[5] < 0.5]
    rows = "FROM calibration WHERE model = 'cdn' AND outcome = 'win'"
    assert value(evaluated, f"SELECT sum(pairs) {rows}") == len(pairs)
    observed = value(evaluated, f"SELECT observed {rows} AND chance_from = 0.4")
    assert observed == pytest.approx(sum(pair[-1] == "win" for pair in even) / len(even))


def test_a_difference_is_the_models_figure_less_that_of_cdn(evaluated):
    for name in ("log_loss", "pair_error", "brier"):
        own = value(evaluated, f"SELECT {name} FROM comparisons WHERE model = 'cdn'")
        columns = f"{name}, {name}_low, {name}_difference, {name}_high"
        ((figure, low, difference, high),) = query(
            evaluated, f"SELECT {columns} FROM comparisons WHERE model = 'elo'"
        )
        assert low < difference < high
        assert difference == pytest.approx(figure - own)


def test_the_size_of_a_batch_changes_nothing(copy, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_PARTICIPANTS", 1)
    evaluate(copy)
    for view in ("metrics", "comparisons", "comparison_slices", "calibration"):
        select = (
            f"SELECT * EXCLUDE (evaluation_id) FROM {view} WHERE evaluation_id = ? ORDER BY ALL"
        )
        assert query(copy, select, 2) == [pytest.approx(row) for row in query(copy, select, 1)]


def test_pools_are_scored_apart_and_together(races, store):
    pools = [races[:800].with_columns(pool=pl.lit("a")), races[800:].with_columns(pool=pl.lit("b"))]
    run(store, pl.concat(pools))
    evaluate(store)
    weighted = "sum(games), sum(log_loss * decided_pairs) / sum(decided_pairs)"
    kept_by_runs = f"SELECT pool, {weighted} FROM metrics WHERE evaluation_id IS NULL"
    assert query(
        store, "SELECT pool, games, log_loss FROM comparisons WHERE model = 'cdn' ORDER BY 1"
    ) == [pytest.approx(row) for row in query(store, f"{kept_by_runs} GROUP BY 1 ORDER BY 1")]
    together = (
        "SELECT games, log_loss FROM comparison_slices WHERE slice = 'all pools' AND model = 'elo'"
    )
    (expected,) = query(store, f"SELECT {weighted} FROM comparisons WHERE model = 'elo'")
    assert query(store, together) == [pytest.approx(expected)]


@pytest.mark.parametrize("params", ["default", None])
def test_paper_is_left_out_where_there_are_no_scores(tmp_path, store, params):
    rows = [(game, player, rank) for game in range(4) for rank, player in enumerate("ab", 1)]
    run(store, write(tmp_path / "ranks.csv", rows, ("game_id", "player", "rank")), params=params)
    heard = Heard()
    evaluation = evaluate(store, ["paper"], runner=Runner(heard))
    assert {model_score.model for model_score in evaluation.overall()} == {
        "cdn",
        "trueskill",
        "elo",
    }
    assert "paper is left out" in heard.warnings[0]


def test_rows_keep_their_labels_when_partitions_change(copy, races):
    rows = "FROM metrics WHERE evaluation_id = 1 ORDER BY ALL"
    before = query(copy, rows)
    run(copy, races, params=None, partition="week")
    assert query(copy, rows) == before


def test_old_evaluations_keep_their_totals_and_lose_their_detail(copy, monkeypatch):
    monkeypatch.setattr(storage, "KEPT_IN_DETAIL", 1)
    evaluate(copy)
    for view, kept in {"metrics": [2], "calibration": [2], "comparisons": [1, 2]}.items():
        ids = f"SELECT DISTINCT evaluation_id FROM {view} WHERE evaluation_id > 0 ORDER BY 1"
        assert [id for (id,) in query(copy, ids)] == kept
