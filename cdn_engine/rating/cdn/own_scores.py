"""A player's lead in score over their team, as a noisy reading of their lead in skill."""

import math

from ...compiling import step
from ..games import Floats, Games
from .conditions import Agreement, Conditions
from .field import clip
from .parameters import Settings
from .scale import MAX_SCORE, measure, saturated
from .skill import absorb, player_at, playing_level

_MEMORY = 2000.0  # seats
_USUAL_CORRELATION = 0.3


@step
def read_own_scores(p: Settings, c: Conditions, players: Floats, games: Games, team: int) -> bool:
    """Take a Kalman step for each player. False if the team has no two scores to compare."""
    seats = range(games.seat_start[team], games.seat_start[team + 1])
    count = skill = score = spread = first = 0.0
    for seat in seats:
        if _comparable(games, seat):
            # Measured from one of them, equal scores leave no rounding error to be read as a lead.
            first = first if count else clip(games.score[seat], MAX_SCORE)
            count += 1.0
            skill += playing_level(p, player_at(players, games.player[seat], 0))
            score += clip(games.score[seat], MAX_SCORE) - first
    if count < 2.0:
        return False
    skill, score = skill / count, first + score / count
    for seat in seats:
        if _comparable(games, seat):
            spread += abs(clip(games.score[seat], MAX_SCORE) - score)
    unit = measure(c.own_scale, spread / count)
    noise, freedom = (p.own_score_noise / _trust(p, c.agreement)) ** 2, 1.0 - 1.0 / count
    scores = skills = products = 0.0
    for seat in seats:
        if _comparable(games, seat):
            player = player_at(players, games.player[seat], 0)
            lead = clip(games.score[seat], MAX_SCORE) - score
            lead, expected = (
                saturated(lead, unit, p.own_score_saturation),
                playing_level(p, player) - skill,
            )
            precision = 1.0 / (player.variance + noise)
            absorb(player, (p.own_score_gain * lead - expected) * precision, freedom * precision)
            expected = clip(expected, 5.0)
            scores += lead * lead
            skills += expected * expected
            products += lead * expected
    rate = 1.0 / (_MEMORY + count)
    c.agreement.score += (scores - count * c.agreement.score) * rate
    c.agreement.skill += (skills - count * c.agreement.skill) * rate
    c.agreement.product += (products - count * c.agreement.product) * rate
    return True


@step
def _comparable(games: Games, seat: int) -> bool:
    return not (math.isnan(games.score[seat]) or games.weight[seat] < 1.0 or games.dnf[seat])


@step
def _trust(p: Settings, seen: Agreement) -> float:
    """Above 1 where scores follow skills more closely than usual, as kills do and flags do not."""
    start = 0.01
    product = max(seen.product + start * _USUAL_CORRELATION, 0.0)
    correlation = product / math.sqrt((seen.score + start) * (seen.skill + start))
    return 1.0 + p.own_score_check * (correlation - _USUAL_CORRELATION) / (
        _USUAL_CORRELATION + 0.05
    )
