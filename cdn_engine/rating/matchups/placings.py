"""Chances in a field of three teams or more, by quadrature over a team's performance.

Performances are independent Gaussians. A team with a mishap finishes below all that have none.
The line is cut into cells; a team's mass in each is exact, and its rivals are met at the middle.
"""

import math

import numpy as np

from ...compiling import kernel, step
from ..forecast import MEAN, MISHAP, VARIANCE, pair_chances
from ..games import Floats, Ints

_EDGES = 512
_MISHAP_CELLS = 32
_REACH = 7.0  # in standard deviations
_CONTENDERS = 64  # the likeliest winners, among whom a tie for first place is looked for


def win_chances(forecast: Floats) -> Floats:
    """Each team's chance of being first alone. What is left of 1 is a shared first place.

    The leader ties with the runner-up as often as those two would draw with each other, and a
    team is the runner-up in proportion to its own chance of leading.
    """
    leads = _lead_chances(forecast, _edges(forecast))
    leads *= (1.0 - np.prod(forecast[:, MISHAP])) / max(leads.sum(), 1e-300)
    finishers = forecast.copy()
    finishers[:, MISHAP] = 0.0
    contenders = np.argsort(-leads, kind="stable")[:_CONTENDERS].copy()
    return leads * (1.0 - _tie_chances(finishers, leads, contenders))


def place_chances(forecast: Floats) -> Floats:
    """[team, place]: the chance of each finishing place, with ties settled by lot."""
    places = _place_chances(forecast, _edges(forecast))
    # Quadrature leaves the columns slightly off 1, which rescaling in turn takes away.
    for _ in range(200):
        filled = places.sum(axis=0)
        if np.abs(filled - 1.0).max() < 1e-12:
            break
        places /= np.maximum(filled, 1e-300)
        places /= places.sum(axis=1, keepdims=True)
    return np.minimum(places, 1.0)


def _edges(forecast: Floats) -> Floats:
    """Edges of cells, which are dense wherever some team is likely to perform."""
    each = max(2 * _EDGES // len(forecast), 16)
    spread = np.sqrt(forecast[:, VARIANCE, np.newaxis])
    points = forecast[:, MEAN, np.newaxis] + spread * np.linspace(-_REACH, _REACH, each)
    points = np.sort(points, axis=None)
    # Equal teams give equal points, so an even grid is laid between those that are kept.
    kept = np.unique(points[np.linspace(0, len(points) - 1, _EDGES // 4).astype(np.int64)])
    return np.interp(np.linspace(0, len(kept) - 1, _EDGES), np.arange(len(kept)), kept)


@step
def _at_most(forecast: Floats, team: int, x: float) -> float:
    """The chance that a team has a mishap or performs at most at `x`."""
    z = (x - forecast[team, MEAN]) / math.sqrt(2.0 * forecast[team, VARIANCE])
    return float(forecast[team, MISHAP] + (1.0 - forecast[team, MISHAP]) * 0.5 * math.erfc(-z))


@kernel
def _lead_chances(forecast: Floats, edges: Floats) -> Floats:
    teams = len(forecast)
    leads, mass, below = np.zeros(teams), np.empty(teams), np.empty(teams)
    lower = forecast[:, MISHAP].copy()
    for edge in edges:
        all_below = 1.0
        for team in range(teams):
            upper = _at_most(forecast, team, edge)
            mass[team] = max(upper - lower[team], 0.0)
            below[team] = max(0.5 * (upper + lower[team]), 1e-100)
            all_below *= below[team]
            lower[team] = upper
        for team in range(teams):
            leads[team] += mass[team] * all_below / below[team]
    return leads


@kernel
def _tie_chances(forecast: Floats, leads: Floats, contenders: Ints) -> Floats:
    """Were it to lead, each team's chance of a tie with the runner-up."""
    ties = np.zeros(len(forecast))
    for team in range(len(forecast)):
        total = 0.0
        for rival in contenders:
            if rival != team:
                ties[team] += leads[rival] * pair_chances(forecast, team, rival).draw
                total += leads[rival]
        ties[team] /= max(total, 1e-300)
    return ties


@kernel
def _place_chances(forecast: Floats, edges: Floats) -> Floats:
    teams = len(forecast)
    places, rivals_ahead = np.zeros((teams, teams)), np.empty(teams)
    lower, upper, ahead = np.zeros(teams), np.empty(teams), np.empty(teams)
    for cell in range(-_MISHAP_CELLS, len(edges) + 1):
        for team in range(teams):
            if cell < 0:
                upper[team] = forecast[team, MISHAP] * (1.0 + (cell + 1) / _MISHAP_CELLS)
            else:
                upper[team] = _at_most(forecast, team, edges[cell]) if cell < len(edges) else 1.0
            ahead[team] = 1.0 - 0.5 * (lower[team] + upper[team])
        all_ahead = _count_distribution(ahead)
        for team in range(teams):
            if upper[team] > lower[team]:
                _leave_out(all_ahead, ahead[team], rivals_ahead)
                for place in range(teams):
                    places[team, place] += (upper[team] - lower[team]) * rivals_ahead[place]
            lower[team] = upper[team]
    return places


@kernel
def _count_distribution(chances: Floats) -> Floats:
    """The distribution of how many of these independent events happen."""
    counts = np.zeros(len(chances) + 1)
    counts[0] = 1.0
    for seen, chance in enumerate(chances):
        for k in range(seen + 1, 0, -1):
            counts[k] += chance * (counts[k - 1] - counts[k])
        counts[0] *= 1.0 - chance
    return counts


@step
def _leave_out(counts: Floats, chance: float, out: Floats) -> None:
    """Take one event out of `_count_distribution`, from the end at which errors shrink."""
    last = 0.0
    if chance <= 0.5:
        for k in range(len(out)):
            last = out[k] = max(counts[k] - chance * last, 0.0) / (1.0 - chance)
    else:
        for k in range(len(out) - 1, -1, -1):
            last = out[k] = max(counts[k + 1] - (1.0 - chance) * last, 0.0) / chance
