"""Expectation propagation over all games: take each game's reading, solve, and take them again."""

from typing import NamedTuple

import numpy as np

from ..games import Floats, Games
from ..model import Progress, State
from ..models.cdn import Cdn
from ..models.cdn.skill import MAX_VARIANCE, YEAR, form_kept
from ..models.cdn.trace import Trace
from .chains import Chains, node_before, summed
from .system import Readings, System, add_slopes

_ROUNDS = 5
_TOLERANCE = 0.003
_SAMPLED_NODES, _LEAST_SAMPLES, _MOST_SAMPLES = 1_000_000, 4, 24
_WELL_MEASURED = 20.0  # games
_MOST_EXPLAINED = 0.9  # of a team's variance, by one game


class Smoothed(NamedTuple):
    """Each participant's skill in their game. An sd is about the average of the pool's players."""

    mean: Floats
    sd: Floats


def smooth(
    model: Cdn, state: State, games: Games, seed: int = 0, progress: Progress | None = None
) -> Smoothed:
    """Rate the games from `state`, which is changed as by `rate`, and then revise every skill.

    All that is no skill, such as home advantage and context, keeps the value that it had at each
    game; under a static model, its last value.
    """
    report = progress or (lambda _: None)
    mean, system = _solved(model, state, games, lambda share: report(0.7 * share))
    samples = min(max(_SAMPLED_NODES // len(mean), _LEAST_SAMPLES), _MOST_SAMPLES)
    return Smoothed(mean, np.sqrt(system.variance(samples, np.random.default_rng(seed))))


def smoothed_means(model: Cdn, state: State, games: Games) -> Floats:
    """Do as `smooth` does, without the sds."""
    return _solved(model, state, games, lambda _: None)[0]


def _solved(model: Cdn, state: State, games: Games, report: Progress) -> tuple[Floats, System]:
    start, unplayed = model.skills(state), state.copy()
    rated, trace = model.traced(state, games)
    if model.is_static:
        trace = trace._replace(offset=model.offsets(state, games))
    chains, prior = _prior(model, games, trace, *start)
    sizes = np.diff(games.participant_start)
    weight = games.weight * np.repeat(trace.share, sizes)
    teams = Readings(games.team_start, games.participant_start, weight, *np.empty((2, len(sizes))))
    # The first readings are taken where the forward pass stood before each game.
    mean, variance = teams.sums(trace.mean), teams._replace(weight=weight**2).sums(trace.variance)
    solution, path = None, prior
    for done in range(1, _ROUNDS + 1):
        if solution and model.params["groups"]:
            prior = path + _group_levels(games, prior + solution.x - path, start[1])
        expected = teams.sums(prior)
        value, precision = model.readings(unplayed, games, trace, rated.forecast, mean, variance)
        teams = teams._replace(value=value - expected, precision=precision)
        system = System(chains, [teams, *_own_scores(games, trace, prior)])
        solution = system.mean(_TOLERANCE, solution)
        mean, variance = _cavity(teams, solution.x, system.local_variance)
        mean += expected
        report(done / _ROUNDS)
    assert solution is not None
    skill = prior + solution.x
    # Games cannot show the common level, so it is set where the latest live skills have it.
    last = len(skill) - 1 - np.unique(games.player[::-1], return_index=True)[1]
    last = np.sort(last)[len(last) // 2 :]
    return skill + np.mean(rated.mean[last] - skill[last]), system


def _cavity(teams: Readings, x: Floats, local_variance: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the variance of each team's skill as all other games have it."""
    variance = teams._replace(weight=teams.weight**2).sums(local_variance)
    variance /= 1.0 - np.minimum(variance * teams.contrast(), _MOST_EXPLAINED)
    add_slopes(teams, 1.0, x, np.zeros(len(x)), slope := np.empty(len(variance)))
    return teams.sums(x) - variance * slope, variance


def _group_levels(games: Games, skill: Floats, start_sd: Floats) -> Floats:
    """Return, for each node, how far the company that its player keeps is above the whole pool.

    Twenty priors of mean 0 would claim that a division of twenty is average. So the prior of a
    player with many games moves to their company, which leaves the division's level to its games
    with others. In a pool with no groups this changes next to nothing.
    """
    first = games.participant_start[games.team_start]
    sizes, skill = np.diff(first), skill - skill.mean()
    others = (np.add.reduceat(skill, first[:-1]).repeat(sizes) - skill) / (sizes - 1).repeat(sizes)
    played = np.bincount(games.player, minlength=len(start_sd))
    share = played / (played**2 + _WELL_MEASURED**2) * np.minimum(start_sd, 1.0) ** 2
    return np.asarray((share * np.bincount(games.player, others, len(played)))[games.player])


def _own_scores(games: Games, trace: Trace, prior: Floats) -> list[Readings]:
    if not trace.own_precision.any():
        return []
    nodes = np.arange(len(prior) + 1)
    value, precision = trace.own_score - prior, trace.own_precision
    return [Readings(games.participant_start, nodes, np.ones(len(prior)), value, precision)]


def _prior(
    model: Cdn, games: Games, trace: Trace, mean: Floats, sd: Floats
) -> tuple[Chains, Floats]:
    """Return the chains, and each node's mean before any result: the player's start, plus what
    experience has added and the years have taken."""
    p, day = (
        model.in_effect,
        np.repeat(games.day, np.diff(games.participant_start[games.team_start])),
    )
    before = node_before(games.player, len(mean))
    is_first = before < 0
    idle = np.where(is_first, 0.0, np.nan_to_num(day - day[before]).clip(0.0, 1e6))
    form = p["form"] ** 2 * np.where(is_first, np.minimum(sd**2, 1.0)[games.player], 1.0)
    faded = form_kept(idle / p["form_days"])  # type: ignore[arg-type]
    kept = np.where(is_first, 0.0, form_kept(1.0 / p["form_games"]) * faded)
    drift = np.minimum(p["drift_per_game"] ** 2 + p["drift_per_day"] ** 2 * idle, MAX_VARIANCE)
    drift = np.where(is_first, sd[games.player] ** 2 - form, drift)
    change = trace.room[before] - trace.room - p["decline"] * idle / YEAR
    path = summed(np.where(is_first, mean[games.player], change), before)
    return Chains(games.player, drift, kept, form * (1.0 - kept**2), len(mean)), path
