"""A player's lead in score over their team, as a noisy reading of their lead in skill."""

import math

from ....compiling import step
from ...games import Floats, Games
from .block import Block, catch_up
from .conditions import Agreement, Conditions
from .field import Field, clip, note_at, participant_at, reading_at
from .joint import condition_on_readings
from .parameters import Settings
from .scale import MAX_SCORE, measure, saturated
from .skill import kalman_update, player_at

_MEMORY = 2000.0  # participants
_USUAL_CORRELATION = 0.3


@step
def read_own_scores(
    p: Settings,
    c: Conditions,
    block: Block,
    field: Field,
    players: Floats,
    games: Games,
    team: int,
    start: int,
    joint: bool,
) -> bool:
    """Take a Kalman step for each player. Return False if the team has no two scores to compare.
    `start` is the game's first participant."""
    participants = range(games.participant_start[team], games.participant_start[team + 1])
    count = skill = score = spread = first = 0.0
    for at in participants:
        if _comparable(games, at):
            player = player_at(players, games.player[at], 0)
            if joint:
                participant_at(field, at - start).shared = catch_up(block, player)
            # Measured from one of them, equal scores leave no rounding error to be read as a lead.
            first = first if count else clip(games.score[at], MAX_SCORE)
            count += 1.0
            skill += player.mean
            score += clip(games.score[at], MAX_SCORE) - first
    if count < 2.0:
        return False
    skill, score = skill / count, first + score / count
    for at in participants:
        if _comparable(games, at):
            spread += abs(clip(games.score[at], MAX_SCORE) - score)
    unit = measure(c.own_scale, spread / count)
    noise, freedom = (p.own_score_noise / _trust(p, c.agreement)) ** 2, 1.0 - 1.0 / count
    scores = skills = products = 0.0
    readings = 0
    for at in participants:
        if _comparable(games, at):
            player, term = (
                player_at(players, games.player[at], 0),
                participant_at(field, at - start),
            )
            lead = saturated(clip(games.score[at], MAX_SCORE) - score, unit, p.own_score_saturation)
            expected, variance = player.mean - skill, player.variance + term.shared
            surprise, precision = p.own_score_gain * lead - expected, 1.0 / (variance + noise)
            reading = reading_at(field, readings)
            reading.surprise, reading.noise = surprise, noise + player.variance
            kalman_update(player, surprise * precision, freedom * precision)
            reading.first, reading.stop, term.weight = at - start, at - start + 1, 1.0
            reading.first_term = reading.stop_term = 0.0
            readings += 1
            if len(field.notes):
                note = note_at(field.notes, at, 0)
                note.own_score, note.own_precision = p.own_score_gain * lead, 1.0 / noise
            expected = clip(expected, 5.0)
            scores += lead * lead
            skills += expected * expected
            products += lead * expected
    if joint:
        condition_on_readings(block, field, readings)
    rate = 1.0 / (_MEMORY + count)
    c.agreement.score += (scores - count * c.agreement.score) * rate
    c.agreement.skill += (skills - count * c.agreement.skill) * rate
    c.agreement.product += (products - count * c.agreement.product) * rate
    return True


@step
def _comparable(games: Games, participant: int) -> bool:
    return not (
        math.isnan(games.score[participant])
        or games.weight[participant] < 1.0
        or games.dnf[participant]
    )


@step
def _trust(p: Settings, seen: Agreement) -> float:
    """Above 1 where scores follow skills more closely than usual, as kills do and flags do not."""
    start = 0.01
    product = max(seen.product + start * _USUAL_CORRELATION, 0.0)
    correlation = product / math.sqrt((seen.score + start) * (seen.skill + start))
    return 1.0 + p.own_score_check * (correlation - _USUAL_CORRELATION) / (
        _USUAL_CORRELATION + 0.05
    )
