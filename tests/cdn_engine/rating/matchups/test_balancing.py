from itertools import combinations

import numpy as np
import pytest

from cdn_engine import Rater


def squad(count, seed=0, model="cdn"):
    rng, rater = np.random.default_rng(seed), Rater(model)
    for n in range(count):
        rater.set_skill(f"p{n}", rng.normal(), rng.uniform(0.2, 1))
    return rater, list(rater.skills())


def worst_edge(forecast):
    pairs = (forecast.pair(a, b) for a, b in combinations(range(len(forecast.teams)), 2))
    return max(abs(chances.win - chances.loss) for chances in pairs)


def every_split(names, teams):
    """Each split once: the first player's team, of either size, then the rest."""
    if teams == 1:
        yield [names]
        return
    for size in {len(names) // teams, -(-len(names) // teams)}:
        for mates in combinations(names[1:], size - 1):
            rest = [name for name in names[1:] if name not in mates]
            for others in every_split(rest, teams - 1):
                yield [[names[0], *mates], *others]


def least_edge(rater, splits):
    """A pair's chances do not depend on the other teams, so each pair is asked for once."""
    edges = {}

    def edge(a, b):
        if (key := (*a, None, *b)) not in edges:
            edges[key] = worst_edge(rater.predict([a, b]))
        return edges[key]

    return min(max(edge(a, b) for a, b in combinations(split, 2)) for split in splits)


def obeys(split, together, apart):
    return all(any(set(group) <= set(team) for team in split) for group in together) and all(
        len(set(group) & set(team)) <= 1 for group in apart for team in split
    )


@pytest.mark.parametrize(
    ("players", "teams"), [(2, 2), (5, 2), (7, 3), (10, 4), (11, 2), (12, 2), (12, 3), (12, 4)]
)
def test_a_small_group_gets_the_best_of_all_splits(players, teams):
    rater, names = squad(players, seed=players + teams)
    found = rater.balance(names, teams)
    assert sorted(name for team in found.teams for name in team) == sorted(names)
    assert worst_edge(found) == pytest.approx(least_edge(rater, every_split(names, teams)))
    assert found.win == rater.predict(found.teams).win


def test_rules_get_the_best_of_the_splits_that_obey_them():
    rater, names = squad(10)
    rules = {"together": [["p0", "p1"], ["p1", "p2"]], "apart": [["p0", "p3", "p4"], ["p5", "p6"]]}
    found = rater.balance(names, 3, **rules)
    allowed = [split for split in every_split(names, 3) if obeys(split, **rules)]
    assert obeys(found.teams, **rules)
    assert worst_edge(found) == pytest.approx(least_edge(rater, allowed))


@pytest.mark.parametrize("teams", [2, 7])
def test_a_large_group_is_split_evenly_within_the_rules_in_any_input_order(teams):
    rater, names = squad(100)
    rules = {"together": [names[:4], names[4:6]], "apart": [names[3:5], names[10:12]]}
    found = rater.balance(names, teams, **rules)
    assert obeys(found.teams, **rules)
    assert {len(team) for team in found.teams} <= {100 // teams, -(-100 // teams)}
    assert worst_edge(found) < 0.005
    assert rater.balance(names[::-1], teams, **rules).teams == found.teams


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"teams": 5}, "4 players cannot make 5 teams"),
        ({"teams": 1}, "two teams or more"),
        ({"together": [["p0", "p1", "p2"]]}, "No split into 2 teams of 2 meets the rules"),
        ({"apart": [["p0", "p1", "p2"]]}, "No split"),
        ({"together": [["p0", "p1"]], "apart": [["p1", "p0"]]}, "both together and apart"),
        ({"apart": [["p0", "x"]]}, "not among the players"),
    ],
)
def test_what_cannot_be_done_is_explained(keywords, message):
    rater, names = squad(4)
    with pytest.raises(ValueError, match=message):
        rater.balance(names, **keywords)
