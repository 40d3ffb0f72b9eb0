"""One player's skill: a lasting part plus a form that fades, as a two-state Kalman filter."""

import math

from ....compiling import step
from ...records import fields, record_reader
from .parameters import Settings

MAX_VARIANCE = 2.0  # that drift can bring a skill to
MAX_MODES = 8  # offsets kept for a player: those of the modes that they played last
MOST_OFFSETS = 256  # for labels, beside those
YEAR = 365.0
_LEAST_VARIANCE = 1e-14


class Player:
    """The start of a row of `State.players`, which goes on with the player's `Offset`s."""

    group: float  # see `components`
    mean: float  # of the whole skill, form included
    variance: float  # with joint skills, only the part that is not in the block
    form: float
    form_variance: float
    covariance: float  # of the whole skill and the form
    day: float  # of the latest dated game; NaN before it
    games: float
    room: float  # what experience has still to add to the mean; NaN before the first game
    home: float  # advantage, beyond the mode's
    dnfs: float  # lately
    expected_dnfs: float  # in the same games, at the mode's rate
    # With joint skills, the skill also has `loading` times the variable in this slot of the block.
    slot: float
    loading: float
    moved: float  # how far that variable had moved when `mean` was last brought up to date
    established: float  # 1 once `block.lift_prior` has been done for the player


class Offset:
    """What a player adds to their skill in one mode, or under one label of a whole game."""

    key: float  # the mode's code, or minus the label's
    mean: float
    variance: float


player_at = record_reader(Player)
offset_at = record_reader(Offset)
PLAYER_WIDTH = len(fields(Player))
OFFSET_WIDTH = len(fields(Offset))


@step
def pass_time(p: Settings, player: Player, shared: float, day: float) -> None:
    """Move a skill on to a day. `shared` is the part of its variance that is in the block."""
    idle = day - player.day  # NaN where either is undated
    if idle > 0.0:
        idle = min(idle, 1e6)
        rust = p.rust * idle / (idle + YEAR) if p.rust else 0.0
        drift = p.drift_per_day * p.drift_per_day * idle
        apply_drift(p, player, shared, form_kept(idle * p.fade_per_day), drift)
        player.mean -= rust + p.decline * idle * (1.0 / YEAR)
        player.form -= rust
    if idle > 0.0 or idle < -YEAR or math.isnan(player.day):  # a far later day was a slip
        player.day = day


@step
def form_kept(time: float) -> float:
    """A rational stand-in for exp(-time), at a fraction of the cost."""
    return 1.0 / (1.0 + time * (1.0 + 0.5 * time))


@step
def apply_drift(p: Settings, player: Player, shared: float, kept: float, drift: float) -> None:
    """Fade the form to the share `kept` and renew it, and let the lasting part drift."""
    lost = 1.0 - kept
    fresh = p.form * p.form * (1.0 - kept * kept)
    player.mean -= lost * player.form
    player.form *= kept
    growth = max(fresh + lost * (lost * player.form_variance - 2.0 * player.covariance), 0.0)
    player.covariance = kept * (player.covariance - lost * player.form_variance) + fresh
    player.form_variance = kept * kept * player.form_variance + fresh
    player.variance += growth
    player.variance += max(min(drift, MAX_VARIANCE - shared - player.variance), 0.0)


@step
def kalman_update(player: Player, slope: float, curvature: float) -> None:
    """Condition on evidence, given the derivatives of its log likelihood in the skill's mean.
    This leaves out the part of the skill that is in the block."""
    kept = max(1.0 - player.variance * curvature, _LEAST_VARIANCE)
    player.mean += player.variance * slope
    player.form += player.covariance * slope
    explained = player.covariance * player.covariance * curvature
    player.form_variance = max(player.form_variance - explained, 0.0)
    player.covariance *= kept
    player.variance *= kept


@step
def update_offset(offset: Offset, slope: float, curvature: float) -> None:
    offset.mean += offset.variance * slope
    offset.variance *= max(1.0 - offset.variance * curvature, _LEAST_VARIANCE)
