"""One player's skill: a lasting part plus a form that fades, as a two-state Kalman filter."""

import math

from ...compiling import step
from .parameters import Settings
from .records import fields, record_reader

MAX_VARIANCE = 2.0  # that drift can bring a skill to
MAX_MODES = 8  # offsets kept for a player: those of the modes that they played last
YEAR = 365.0
_LEAST_VARIANCE = 1e-14


class Player:
    """The start of a row of `State.players`, which goes on with an `Offset` for each mode."""

    mean: float  # of the whole skill, form included
    variance: float
    form: float
    form_variance: float
    covariance: float  # of the whole skill and the form
    day: float  # of the latest dated game; NaN before it
    games: float
    home: float  # advantage, beyond the mode's
    dnfs: float  # lately
    expected_dnfs: float  # in the same games, at the mode's rate


class Offset:
    """What a player adds to their skill in one mode."""

    mode: float
    mean: float
    variance: float


player_at = record_reader(Player)
offset_at = record_reader(Offset)
PLAYER_WIDTH = len(fields(Player))
OFFSET_WIDTH = len(fields(Offset))


@step
def age(p: Settings, player: Player, day: float) -> None:
    """Move a skill on to its next game: form fades and is renewed, and the rest drifts."""
    idle = day - player.day
    idle = min(idle, 1e6) if idle > 0.0 else 0.0  # NaN where either game is undated
    if idle > 0.0 or math.isnan(player.day):
        player.day = day
    # A rational stand-in for exp(-time), at a fraction of the cost.
    time = 1.0 / p.form_games + idle / p.form_days
    kept = 1.0 / (1.0 + time * (1.0 + 0.5 * time))
    lost = 1.0 - kept
    fresh = p.form * p.form * (1.0 - kept * kept)
    fall = lost * player.form + p.rust * idle / (idle + YEAR)
    player.mean -= fall
    player.form -= fall
    variance = player.variance + lost * (lost * player.form_variance - 2.0 * player.covariance)
    variance = max(variance, 0.0) + fresh
    player.covariance = kept * (player.covariance - lost * player.form_variance) + fresh
    player.form_variance = kept * kept * player.form_variance + fresh
    drift = p.drift_per_game * p.drift_per_game + p.drift_per_day * p.drift_per_day * idle
    player.variance = max(variance, min(variance + drift, MAX_VARIANCE))


@step
def playing_level(p: Settings, player: Player) -> float:
    """The skill, less what inexperience costs. Were experience added to the skill instead, the
    whole of a league would rise for ever."""
    return player.mean - p.novice * p.novice_games / (p.novice_games + player.games)


@step
def absorb(player: Player, slope: float, curvature: float) -> None:
    """Condition on evidence, given the derivatives of its log likelihood in the skill's mean."""
    kept = max(1.0 - player.variance * curvature, _LEAST_VARIANCE)
    player.mean += player.variance * slope
    player.form += player.covariance * slope
    explained = player.covariance * player.covariance * curvature
    player.form_variance = max(player.form_variance - explained, 0.0)
    player.covariance *= kept
    player.variance *= kept


@step
def absorb_in_mode(offset: Offset, slope: float, curvature: float) -> None:
    offset.mean += offset.variance * slope
    offset.variance *= max(1.0 - offset.variance * curvature, _LEAST_VARIANCE)
