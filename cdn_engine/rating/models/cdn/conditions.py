"""What is learned of a mode and a variant as games go by, apart from anyone's skill."""

import math
from typing import NamedTuple

from ....compiling import spliced, step
from ... import normal
from ...forecast import DRAW_FALL, MAX_GAP, MEAN, VARIANCE
from ...games import Floats, Games
from ...records import bring_forward, fields, find_slot, record_reader
from ...unranked import are_unranked
from .field import Field, clip, team_at
from .parameters import Settings
from .scale import Cap, Scale

_DRAW_MEMORY = 1000.0  # pairs
_DNF_MEMORY = 700.0  # participants
_LEVEL_MEMORY = 200.0  # games
_PAIRS_CHECKED = 4  # in a game
DNF_PRIOR = 10.0  # participants who finished, with whom a mode starts
MOST_LIKELY = 0.95  # that a draw or a dnf can be


class Mode:
    """The start of a row of `State.modes`. Its `Calibration` follows, then its unnamed variant."""

    home: float  # beyond the parameter
    home_evidence: float
    team_size: float
    team_size_evidence: float
    dnfs: float
    participants: float
    level: float  # of the skills that have played lately
    games: float


class Calibration:
    """How forecasts have fared: in a mode, or in a variant beyond its mode."""

    sharpness: float  # a log
    evidence: float
    draws: float
    closeness: float  # the draws to be expected if equals always drew


class Agreement:
    """Running moments of players' leads over their teams, in score and in skill."""

    score: float
    skill: float
    product: float


mode_at = record_reader(Mode)
_calibration_at = record_reader(Calibration)
_scale_at = record_reader(Scale)
_cap_at = record_reader(Cap)
_agreement_at = record_reader(Agreement)

# A row of `State.variants` has a slot for each mode: the mode's code plus 1, then these records.
_CALIBRATION = 1
_TEAM_SCALE = _CALIBRATION + len(fields(Calibration))
_OWN_SCALE = _TEAM_SCALE + len(fields(Scale))
_AGREEMENT = _OWN_SCALE + len(fields(Scale))
_CAP = _AGREEMENT + len(fields(Agreement))
VARIANT_WIDTH = _CAP + len(fields(Cap))
_MODE_CALIBRATION = len(fields(Mode))
_UNNAMED_VARIANT = _MODE_CALIBRATION + len(fields(Calibration))
MODE_WIDTH = _UNNAMED_VARIANT + VARIANT_WIDTH


class Conditions(NamedTuple):
    """The records of one game's mode and variant, and what they said before the game."""

    mode: Mode
    in_mode: Calibration
    in_variant: Calibration
    team_scale: Scale
    own_scale: Scale
    agreement: Agreement
    cap: Cap
    sharpness: float
    draw: float
    dnf: float
    noise: float  # the context's factor on the variance of a performance


class Noise(NamedTuple):
    """The derivatives of a game's log likelihood in minus the log of the sd of a performance."""

    slope: float
    curvature: float


@step
def start_no_mode(modes: Floats) -> None:
    """Until a game with no mode has been played, the commonest mode is the best guide to one."""
    if not mode_at(modes, 0, 0).games:
        commonest = 0
        for code in range(1, len(modes)):
            if mode_at(modes, code, 0).games > mode_at(modes, commonest, 0).games:
                commonest = code
        for column in range(_UNNAMED_VARIANT):
            modes[0, column] = modes[commonest, column]
        mode_at(modes, 0, 0).games = 0.0


@spliced
def conditions_of(
    p: Settings, modes: Floats, variants: Floats, code: int, variant: int, noise: float, learn: bool
) -> Conditions:
    table, row, slot = modes, code, _UNNAMED_VARIANT
    if variant:
        if learn:
            bring_forward(variants, variant, 0, VARIANT_WIDTH, code + 1)
        slot = find_slot(variants, variant, 0, VARIANT_WIDTH, code + 1)
        # Row 0 is never written, so it stands for a variant that is new to this mode.
        table, row = variants, variant if variants[variant, slot] == code + 1 else 0
    mode = mode_at(modes, code, 0)
    in_mode = _calibration_at(modes, code, _MODE_CALIBRATION)
    in_variant = _calibration_at(table, row, slot + _CALIBRATION)
    # A mode starts as if one of ten pairs drew, over 3 pairs, and a variant as its mode, over 20.
    draw = (in_mode.draws + 0.3) / (in_mode.closeness + 3.0)
    draw = (in_variant.draws + 20.0 * draw) / (in_variant.closeness + 20.0)
    return Conditions(
        mode,
        in_mode,
        in_variant,
        _scale_at(table, row, slot + _TEAM_SCALE),
        _scale_at(table, row, slot + _OWN_SCALE),
        _agreement_at(table, row, slot + _AGREEMENT),
        _cap_at(table, row, slot + _CAP),
        p.sharpness * math.exp(in_mode.sharpness + in_variant.sharpness),
        min(draw, MOST_LIKELY),
        mode.dnfs / (mode.participants + DNF_PRIOR),
        noise,
    )


@step
def calibrate(
    p: Settings,
    c: Conditions,
    field: Field,
    games: Games,
    forecast: Floats,
    first: int,
    unranked: int,
) -> Noise:
    """Check the forecasts of a few pairs, which are chosen by name and not by result."""
    slope = curvature = 0.0
    a = int(c.mode.games) * _PAIRS_CHECKED % field.size if field.size > 2 else 0
    for _ in range(min(field.size - 1, _PAIRS_CHECKED)):
        b = a + 1 if a + 1 < field.size else 0
        one, other = team_at(field.teams, a, 0), team_at(field.teams, b, 0)
        if not (one.out or other.out or are_unranked(games, unranked, first + a, first + b)):
            gap = forecast[first + a, MEAN] - forecast[first + b, MEAN]
            gap /= math.sqrt(forecast[first + a, VARIANCE] + forecast[first + b, VARIANCE])
            gap = clip(gap if one.rank < other.rank else -gap, MAX_GAP)
            chance = normal.at(gap)
            _check(p, c.in_mode, gap, chance, one.rank == other.rank)
            _check(p, c.in_variant, gap, chance, one.rank == other.rank)
            if games.context.shape[1] and one.rank != other.rank:
                noise = one.noise + other.noise
                lever = gap * noise / (noise + p.doubt * (one.variance + other.variance - noise))
                slope += clip(lever * chance.density / chance.below, 4.0)
                curvature += (lever * chance.density) ** 2 / (chance.below * chance.above)
        a = b
    return Noise(slope, curvature)


@step
def _check(p: Settings, kept: Calibration, gap: float, chance: normal.Normal, drawn: bool) -> None:
    """Count a draw, or take a step of Fisher scoring on the sharpness. `gap` is the winner's."""
    closeness = math.exp(-DRAW_FALL * gap * gap)
    kept.closeness = faded(kept.closeness, _DRAW_MEMORY) + closeness
    kept.draws = faded(kept.draws, _DRAW_MEMORY) + drawn
    if not drawn:
        slope = gap * chance.density / chance.below
        information = slope * gap * chance.density / chance.above
        kept.evidence = faded(kept.evidence, p.sharpness_games) + information
        move = clip(slope, 4.0) * _gain(p.sharpness_sd, kept.evidence)
        kept.sharpness = clip(kept.sharpness + move, 1.0)


@step
def learn_advantages(p: Settings, mode: Mode, field: Field) -> None:
    """Learn the worth of home and of size from the teams' slopes, as if each were a player."""
    home = size = skill = 0.0
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        home += team.home
        size += team.size - team_at(field.teams, 0, 0).size
        skill += team.skill
    each = 1.0 / field.size
    home, size = home * each, size * each + team_at(field.teams, 0, 0).size
    home_slope = home_evidence = size_slope = size_evidence = 0.0
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        # A result that was thought impossible has no curvature, and must not count without limit.
        curvature = max(team.curvature, 0.1 * team.slope * team.slope) * (1.0 + 2.0 * each)
        home_slope += team.slope * (team.home - home)
        home_evidence += curvature * (team.home - home) ** 2
        size_slope += team.slope * (team.size - size)
        size_evidence += curvature * (team.size - size) ** 2
    if home_evidence > 0.0:
        mode.home_evidence = faded(mode.home_evidence, p.home_games) + home_evidence
        mode.home += home_slope * _gain(p.home_sd, mode.home_evidence)
    if size_evidence > 0.0:
        mode.team_size_evidence = faded(mode.team_size_evidence, p.home_games) + size_evidence
        mode.team_size += size_slope * _gain(p.team_size_sd, mode.team_size_evidence)
    mode.games += 1.0
    mode.level += (skill * each - mode.level) / min(mode.games, _LEVEL_MEMORY)


@step
def count_dnfs(mode: Mode, dnfs: int, participants: int) -> None:
    memory = 1.0 + _DNF_MEMORY / participants
    mode.dnfs = faded(mode.dnfs, memory) + dnfs
    mode.participants = faded(mode.participants, memory) + participants


@step
def faded(total: float, memory: float) -> float:
    """A running total, one step older. It ends at 0, since subnormal numbers are slow."""
    return total * (1.0 - 1.0 / memory) if total > 1e-12 else 0.0


@step
def _gain(prior_sd: float, evidence: float) -> float:
    """The posterior variance, which turns a slope into a step."""
    prior = prior_sd * prior_sd
    return prior / (1.0 + prior * evidence)
