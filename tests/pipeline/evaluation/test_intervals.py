import numpy as np
import pytest
from scipy import signal, stats

from pipeline.evaluation.intervals import block_count, margins


def test_independent_blocks_of_one_size_give_the_t_interval():
    sample = np.random.default_rng(0).normal(size=12)
    low, high = stats.ttest_1samp(sample, 0).confidence_interval(0.95)
    assert margins(sample[np.newaxis], np.ones(12), 0)[0] == pytest.approx(
        (high - low) / 2, rel=0.05
    )


def test_intervals_cover_the_truth_where_neighbouring_games_are_alike():
    """Taken one by one, these games would give intervals that cover three times in four."""
    games, leagues = 1000, 400
    noise = np.random.default_rng(1).normal(size=(leagues, games))
    gaps = signal.lfilter([1], [1, -0.5], noise)
    starts = np.arange(block_count(games)) * games // block_count(games)
    widths = margins(np.add.reduceat(gaps, starts, axis=1), np.diff(starts, append=games), 0)
    assert 0.90 <= np.mean(np.abs(gaps.mean(axis=1)) < widths) <= 0.98
    assert np.mean(np.abs(gaps.mean(axis=1)) < 1.96 * stats.sem(gaps, axis=1)) < 0.8


def test_repeating_every_pair_makes_an_interval_no_narrower():
    gaps, counts = np.random.default_rng(2).normal(size=(1, 50)), np.full(50, 3.0)
    assert margins(100 * gaps, 100 * counts, 0) == pytest.approx(margins(gaps, counts, 0))


def test_too_few_blocks_give_no_interval():
    counts = np.array([1.0] * 9 + [0.0] * 9)
    assert np.isnan(margins(counts[np.newaxis], counts, 0)).all()
