"""What a result says of each team's variable Z: an interval for a rank, a point for a score."""

import math

from ....compiling import step
from ... import normal
from .conditions import Conditions
from .field import Field, Team, placed
from .parameters import Settings
from .ranking import end_of_tie
from .scale import is_capped, measure, saturated

MOST_SURPRISE = 5.0  # in sds; a result that is further off is moved to here
_NARROWEST = 1e-6


@step
def observe(p: Settings, c: Conditions, field: Field, finishers: int) -> bool:
    """Set each team's standardised `low` and `high`, and g there. True if scores were used."""
    spread, noise = _predict(field, finishers)
    # Two equals fall within this of their average as often as equals draw.
    margin = p.draw_margin * math.sqrt(0.5 * math.pi) * max(c.draw, 0.01) * noise
    _cut(field, finishers, spread, margin)
    best, worst = placed(field, 0).score, placed(field, finishers - 1).score
    scored = p.score_share > 0.0 and _centre_scores(field, finishers)
    shut_out = scored and is_capped(c.cap, best, worst)
    if shut_out:
        _mark_bounds(c, field, finishers)
    if scored:
        size = abs(best) + abs(worst)
        pace = size**-p.score_pace if p.score_pace and size > 1e-100 else 1.0
        _scores_to_places(p, c, field, finishers, noise, pace)
    for place in range(field.size):
        team = placed(field, place)
        bound = shut_out and place < finishers and not team.point
        if bound:
            _narrow_to_bound(p, team)
        _standardise(team)
        team.point = scored and place < finishers and not bound
        if team.point:
            _narrow_to_point(p, team)
    return scored


@step
def _predict(field: Field, finishers: int) -> tuple[float, float]:
    """Each Z's mean and sd. Returns the sd of the Z of a random finisher, and of noise alone."""
    each = 1.0 / finishers
    centre = variance = noise = squares = 0.0
    for place in range(finishers):
        team = placed(field, place)
        centre += team.mean * each
        variance += team.variance * each
        noise += team.noise * each
    for place in range(field.size):
        team = placed(field, place)
        team.expected = centre - team.mean
        # A team is part of the average that it is measured from.
        team.sd = math.sqrt(team.variance * (1.0 - 2.0 * each) + variance * each)
        if place < finishers:
            squares += team.expected * team.expected * each
    return math.sqrt(squares + variance * (1.0 - each)), math.sqrt(noise * (1.0 - each))


@step
def _cut(field: Field, finishers: int, spread: float, margin: float) -> None:
    """Cutpoints are quantiles of the field's predicted Z, and a tie shares its ranks' intervals."""
    place, low = 0, -math.inf
    clear = margin if finishers == 2 else 0.0  # of two teams, the winner avoided a draw
    while place < finishers:
        end = end_of_tie(field, place, finishers)
        high = spread * normal.quantile(end, finishers) if end < finishers else math.inf
        for tied in range(place, end):
            team = placed(field, tied)
            if end - place == finishers:
                team.low, team.high = -margin, margin
            else:
                team.low, team.high = low + clear, high - clear
        place, low = end, high
    for place in range(finishers, field.size):
        team = placed(field, place)
        team.low, team.high = 0.0, math.inf


@step
def _centre_scores(field: Field, finishers: int) -> bool:
    """Make scores leads over their average, one to a tie. False if missing or against the ranks."""
    first, average = placed(field, 0).score, 0.0
    if math.isnan(first):
        return False
    for place in range(finishers):
        average += placed(field, place).score - first
    average /= finishers
    place, before = 0, math.inf
    while place < finishers:
        end, total = end_of_tie(field, place, finishers), 0.0
        for tied in range(place, end):
            total += placed(field, tied).score - first
        lead = total / (end - place) - average
        if not lead <= before:
            return False
        for tied in range(place, end):
            placed(field, tied).score = lead
        place, before = end, lead
    return True


@step
def _mark_bounds(c: Conditions, field: Field, finishers: int) -> None:
    """In a game that stops at a cap, those who lost by the most that anyone can might have lost by
    more. If all the losers did, the winner might have won by more. Their scores are bounds, which
    lie half way to the next score; all others are points."""
    worst, losers = placed(field, finishers - 1).score, 0
    for place in range(finishers):
        team = placed(field, place)
        team.point = team.score > worst
        losers += not team.point
    if losers == finishers - 1:
        placed(field, 0).point = 0.0
    half_step = 0.5 * (c.cap.second_lowest - c.cap.lowest)
    for place in range(finishers):
        placed(field, place).score += half_step * (
            (place >= finishers - losers) - losers / finishers
        )


@step
def _scores_to_places(
    p: Settings, c: Conditions, field: Field, finishers: int, noise: float, pace: float
) -> None:
    """Turn each lead into the Z that it implies. `pace` is a factor for the size of the scores,
    since 2:0 may say more than 10:8."""
    each = 1.0 / finishers
    spread = average = 0.0
    for place in range(finishers):
        placed(field, place).score *= pace
        spread += abs(placed(field, place).score) * each
    unit = measure(c.team_scale, spread)
    for place in range(finishers):
        team = placed(field, place)
        team.score = p.score_gain * noise * saturated(team.score, unit, p.score_saturation)
        average += team.score * each
    for place in range(finishers):
        team = placed(field, place)
        team.score = average - team.score


@step
def _narrow_to_bound(p: Settings, team: Team) -> None:
    """Move the finite end of the first or the last rank's interval out toward the score."""
    if team.low == -math.inf:
        team.high += p.score_share * min(team.score - team.high, 0.0)
    else:
        furthest = team.expected + team.sd * (p.worst_surprise - 1.0)
        team.low += p.score_share * max(min(team.score, furthest) - team.low, 0.0)


@step
def _standardise(team: Team) -> None:
    per_sd = 1.0 / team.sd
    low, high = (team.low - team.expected) * per_sd, (team.high - team.expected) * per_sd
    excess = max(low - MOST_SURPRISE, 0.0) + min(high + MOST_SURPRISE, 0.0)
    team.low = max(low - excess, -normal.EDGE)
    team.high = max(min(high - excess, normal.EDGE), team.low + _NARROWEST)
    at_low, at_high = normal.at(team.low), normal.at(team.high)
    team.g_low, team.g_rise = at_low.below, normal.mass(at_low, at_high)
    team.density_low, team.density_high = at_low.density, at_high.density


@step
def _narrow_to_point(p: Settings, team: Team) -> None:
    """Blend Z's mean within its rank's interval with the place that the score implies."""
    by_rank = (team.density_low - team.density_high) / team.g_rise
    by_score = (team.score - team.expected) / team.sd
    point = by_rank + p.score_share * (by_score - by_rank)
    team.low = team.high = min(max(point, -MOST_SURPRISE), p.worst_surprise)
    here = normal.at(team.low)
    team.g_low = here.below
    team.g_rise = team.density_low = team.density_high = here.density
