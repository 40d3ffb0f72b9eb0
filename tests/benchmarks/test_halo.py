from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.halo import Reading, error_rates


@pytest.mark.parametrize(
    ("reading", "share"),
    [
        (Reading("both", "half", "decided pairs"), 2.5 / 3),
        (Reading("both", "free", "ordered pairs"), 2 / 8),
        (Reading("one, by player id", "an error", "all pairs"), 2 / 4),
        (Reading("one, by team label", "an error", "teams"), 1 / 5),
        (Reading("one, by team label", "half", "games"), 1 / 2),
    ],
)
def test_readings_of_the_error_formula_on_games_counted_on_paper(reading, share):
    """After a game that is skipped: a beats b (forecast equal) and c (forecast ahead of a), b and
    c tie, and then e beats d against the forecast."""
    games = SimpleNamespace(team_start=np.array([0, 2, 5, 7]), rank=np.array([1, 2, 1, 2, 2, 2, 1]))
    forecast, labels = np.c_[[0, 9, 1, 1, 5, 3, 2]], np.array([0, 1, 2, 1, 0, 1, 0])
    assert dict(error_rates(1, games, forecast, labels))[reading] == pytest.approx(100 * share)
