"""Small seeded versions of the ratings benchmark."""

import numpy as np
import pytest

import ogive
from benchmarks.ratings.leagues import DESIGNS, simulate
from benchmarks.ratings.measures import Measures, contradictions, measure


def measured(name, seeds, **settings):
    design = DESIGNS[name]
    each = [measure(simulate(design, seed), design.gap > 0, **settings) for seed in range(seeds)]
    return Measures(*np.mean(each, axis=0))


@pytest.mark.parametrize("name", DESIGNS)
def test_ratings_are_about_as_right_as_a_batch_fit_and_know_how_right_they_are(name):
    found = measured(name, seeds=3)
    assert found.wrong < min(2 * found.wrong_by_bradley_terry + 0.01, 0.15)
    assert found.stated == pytest.approx(1 - found.wrong, abs=0.07)
    assert 0.75 < found.covered < 0.99  # three leagues are too few for the benchmark's limits
    assert found.contradicted == 0


def test_independent_skills_do_not_put_two_divisions_right():
    assert measured("two divisions", seeds=2, joint=False).wrong > 0.2


def test_the_leaders_of_football_are_those_of_the_forecasts_and_of_the_game(shared_data):
    store = ogive.rate(shared_data / "football.parquet")
    assert contradictions(store) <= 0.02
    assert {"Spain", "Argentina", "France", "Brazil"} <= set(store.leaderboard(top=8)["player"])
