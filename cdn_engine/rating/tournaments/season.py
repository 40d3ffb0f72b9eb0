"""Plays the rest of a season many times. Each simulation has skills of its own, which it keeps from
game to game: a side that is better than was thought wins more of all its games."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..forecast import VARIANCE, pair_chances
from ..games import Flags, Floats, Ints
from .posterior import SkillPaths, performances


class Scoring(NamedTuple):
    """The points for a game of two teams, and those for each place in a larger field. With no
    `places`, a team in a field gets one point for each team that it beats."""

    win: float
    draw: float
    loss: float
    places: Sequence[float] = ()

    def of_field(self, standing: Floats, dropped_out: Flags) -> Floats:
        """Return the points of teams, which run along the first axis; a higher `standing` is
        better. Teams that tie share their places' points, and those who drop out get none."""
        teams = len(standing)
        by_place = np.arange(teams - 1.0, -1.0, -1.0)
        if self.places:
            by_place = np.pad(self.places[:teams], (0, max(teams - len(self.places), 0)))
        before = np.concatenate([[0.0], np.cumsum(by_place)])
        ahead = _better(standing)
        reach = teams - _better(-standing)
        return np.where(dropped_out, 0.0, (before[reach] - before[ahead]) / (reach - ahead))

    def of_duel(self, sign: Floats) -> Floats:
        """Return the points for results that are 1 for a win, 0 for a draw and -1 for a loss."""
        return np.array([self.loss, self.draw, self.win])[sign.astype(np.int64) + 1]


class Game(NamedTuple):
    """A game that is still to be played."""

    day: float  # NaN if it is not known
    teams: list[Ints]  # the players of each, numbered as in the posterior
    earners: list[Ints]  # for each team, the sides of the table that get its points
    forecast: Floats  # a row for each team


class Table(NamedTuple):
    """An entry for each side. Those level on points are parted by `difference`, and then by lot."""

    points: Floats
    difference: Floats  # of the scores, for and against
    margin: float = 0.0  # by which a simulated win moves it


class Outlook(NamedTuple):
    points: Floats  # [side, simulation], at the end
    places: Floats  # [side, place]: the chance of finishing there


def simulate_season(
    paths: SkillPaths,
    games: Iterable[Game],
    table: Table,
    scoring: Scoring,
    rng: np.random.Generator,
) -> Outlook:
    """Play the games, which are in order of time, once along each of the paths."""
    points = np.repeat(table.points[:, np.newaxis], paths.count, axis=1)
    difference = np.repeat(table.difference[:, np.newaxis], paths.count, axis=1)
    for game in games:
        skill = paths.play(game.teams, game.day)
        if len(game.teams) == 2:
            sign = _duel(game.forecast, skill[0] - skill[1], rng)
            for earners, own in zip(game.earners, (sign, -sign), strict=True):
                points[earners] += scoring.of_duel(own)
                difference[earners] += table.margin * own
        else:
            performance = _field(game.forecast, skill, rng)
            earned = scoring.of_field(performance, np.isinf(performance))
            for earners, own in zip(game.earners, earned, strict=True):
                points[earners] += own
    # Rounded, so that sums such as 0.1 + 0.2 and 0.3 are level.
    order = np.lexsort((rng.random(points.shape), -difference.round(9), -points.round(9)), axis=0)
    places = [np.bincount(sides, minlength=len(points)) for sides in order]
    return Outlook(points, np.transpose(places) / paths.count)


def central_range(values: Floats, chance: float) -> tuple[float, float, float]:
    """Return the ends of a range, and the share of the values that it holds with its ends.

    Points come in steps, so the usual quantiles would hold much more than `chance`. This range
    comes as near to it as the steps allow, and leaves out about as much on either side.
    """
    ordered, outside = np.sort(values.round(9)), 1.0 - chance
    at = (np.linspace(0.0, min(1.25 * outside, 0.49), 51) * len(ordered)).astype(np.int64)
    lows, highs = np.unique(ordered[at]), np.unique(ordered[-1 - at])
    below = ordered.searchsorted(lows)[:, np.newaxis] / len(ordered)
    above = 1.0 - ordered.searchsorted(highs, "right") / len(ordered)
    miss = 2.0 * np.abs(below + above - outside) + np.abs(below - above)
    low, high = divmod(int(miss.argmin()), len(highs))
    return float(lows[low]), float(highs[high]), float(1.0 - below[low, 0] - above[high])


def _duel(forecast: Floats, lead: Floats, rng: np.random.Generator) -> Floats:
    """Return 1, 0 or -1 for the first team on each path. Its lead in performance is cut where that
    gives a win, a draw and a loss the chances of the forecast."""
    chances = pair_chances(forecast, 0, 1)
    row = np.zeros((1, forecast.shape[1]))
    row[0, VARIANCE] = forecast[:, VARIANCE].sum()
    (surprise,) = performances(row, lead[np.newaxis], np.array([np.mean(lead**2)]), rng)
    surprise /= math.sqrt(row[0, VARIANCE])
    return np.asarray(1.0 * (surprise > -ndtri(chances.win)) - (surprise < ndtri(chances.loss)))


def _field(forecast: Floats, skill: Floats, rng: np.random.Generator) -> Floats:
    """What all the teams share decides nothing, so their skills are measured from their mean."""
    skill = skill - skill.mean(axis=0)
    variance = np.mean(skill**2, axis=1) / (1.0 - 1.0 / len(skill))
    return performances(forecast, skill, variance, rng)


def _better(standing: Floats) -> Ints:
    """Count, for each entry, those along the first axis that are higher."""
    order = np.argsort(-standing, axis=0, kind="stable")
    ordered = np.take_along_axis(standing, order, axis=0)
    place = np.indices(standing.shape)[0]
    place[1:][ordered[1:] == ordered[:-1]] = 0
    counts = np.empty(place.shape, np.int64)
    np.put_along_axis(counts, order, np.maximum.accumulate(place, axis=0), axis=0)
    return counts
