"""The parameters of the `cdn` model."""

from typing import Annotated as With

from ....compiling import step
from ...games import Floats
from ...model import Parameter
from ...records import record_reader


class Settings:
    """What kernels read. A parameter has (default, low, high, spread) and a meaning."""

    beta: With[float, (1.0, 0.05, 20, 0.6), "Spread of a player's performance around their skill"]
    volatility: With[float, (1, 0.01, 10, 1.0), "Factor on both drifts and on `form`"]
    drift_per_game: With[float, (0.02, 0.0005, 1, 0.015), "Lasting change of skill in a game"]
    drift_per_day: With[float, (0.009, 0.0001, 1, 0.007), "Lasting change of skill in a day"]
    form: With[float, (0.45, 0.01, 3, 0.22), "Its tanh is the sd of the part of skill that fades"]
    form_games: With[float, (60, 1, 1e5, 90), "Games over which form fades"]
    form_days: With[float, (150, 0.01, 1e5, 300), "Days over which form fades"]
    rust: With[float, (0, -2, 2, 0.3), "Form lost in a very long break"]
    decline: With[float, (0, 0, 1, 0.06), "Skill lost in a year, as with age"]
    novice: With[float, (0.7, -3, 5, 0.7), "What experience adds to a newcomer's skill"]
    novice_games: With[float, (15, 0.3, 1000, 18), "Games in which half of that is gained"]
    founders: With[float, (0, 0, 1, 0.5), "Share of it that a pool's first players also gain"]
    company: With[float, (0, -0.5, 1, 0.3), "Pull on an uncertain skill toward the opponents'"]
    mode_spread: With[float, (0.22, 0.01, 3, 0.2), "Spread of a player's offset in a mode"]

    team_power: With[float, (0.95, 0, 1.2, 0.2), "Team skill is its sum over size to this power"]
    team_noise: With[float, (1.0, -1, 4, 0.7), "Its noise variance falls as size to this power"]
    team_size: With[float, (1.6, -10, 10, 1.2), "Worth of the log of a team's size, at the start"]
    team_size_sd: With[float, (0.5, 0, 5, 0), "How far a mode may be found to differ from that"]
    carry: With[float, (0, -0.3, 0.3, 0.1), "Worth of uneven skills within a team"]
    home: With[float, (0.5, -5, 5, 0.25), "Home advantage, at the start"]
    home_sd: With[float, (0.2, 0, 2, 0), "How far a mode may be found to differ from that"]
    home_games: With[float, (1500, 20, 1e6, 2000), "Games over which home and team size adapt"]
    own_home: With[float, (0.005, 0, 0.05, 0.005), "Rate of learning a player's home advantage"]

    sharpness: With[float, (1.05, 0.2, 5, 0.15), "Factor on the gaps in a forecast, at the start"]
    sharpness_sd: With[float, (0.15, 0, 1, 0), "How far a mode or variant may differ, in logs"]
    sharpness_games: With[float, (6000, 20, 1e6, 9000), "Pairs over which sharpness adapts"]
    doubt: With[float, (1.9, 0.1, 20, 1.1), "Factor on the variance of skills in a forecast"]

    draw_margin: With[float, (1.3, 0.2, 5, 0.5), "Factor on the gap that draws, with ranks alone"]
    score_share: With[float, (0.95, 0, 1, 0.15), "Weight of the score, against that of the rank"]
    score_gain: With[float, (1.35, 0.1, 10, 0.3), "Performance that a usual margin stands for"]
    score_saturation: With[float, (0.17, 0, 2, 0.12), "How soon large margins count for less"]
    score_pace: With[float, (0, -0.5, 1, 0.25), "A margin is divided by the scores to this power"]
    own_score_gain: With[float, (1.0, 0.01, 10, 0.6), "Skill that a usual lead on mates stands for"]
    own_score_noise: With[float, (2, 0.2, 200, 1.8), "Spread of that reading of skill"]
    own_score_saturation: With[float, (0.15, 0, 2, 0.15), "How soon large leads count for less"]
    own_score_check: With[float, (0.4, 0, 1, 0.4), "Trust own scores only as they agree with skill"]

    h_offset: With[float, (2.6, 0.5, 12, 0.7), "How far on the good side mishaps are centred"]
    h_width: With[float, (1.5, 0.5, 5, 0.6), "Spread of mishaps, in spreads of performance"]
    h_rho: With[float, (0.3, 0, 0.6, 0), "Correlation of the mishaps of neighbours in rank"]

    dnf_blame: With[float, (0.3, 0, 1, 0.4), "How much of a poor result not finishing counts as"]
    dnf_games: With[float, (5, 1.5, 1e4, 5), "Games over which a player's dnfs are remembered"]
    dnf_prior: With[float, (8, 0.1, 1e6, 8), "Dnfs at the usual rate that a player starts with"]
    dnf_skill: With[float, (0.18, -2, 2, 0.2), "Fall in the log chance of a dnf with skill"]

    wins_never_lower: With[float, (0, 0, 1, 0), "1: no win lowers a rating, and joint is off"]
    static: With[float, (0, 0, 1, 0), "1: skills never change, and order does not matter"]
    joint: With[float, (1, 0, 1, 0), "0 keeps skills independent, so only those who play move"]
    joint_size: With[float, (512, 0, 2048, 0), "Players whose covariances are kept; a fit chooses"]
    entry_drift: With[float, (0.6, 0.003, 3, 0.6), "How much newcomers change, against the pool"]
    groups: With[float, (1.4, 0, 2, 0), "How freely groups that seldom meet may differ"]
    offsets_kept: With[
        float, (32, 1, 256, 0), "Labels for which a player has offsets; a fit chooses"
    ]

    # Worked out from the parameters.
    h_terms: float  # see `mishap`
    worst_surprise: float
    form_kept: float  # after a game
    fade_per_day: float
    capacity: float  # of the block; 0 for independent skills


def parameters_of(layout: type) -> tuple[Parameter, ...]:
    found = []
    for name, kind in layout.__annotations__.items():
        if kind is not float:
            numbers, meaning = kind.__metadata__
            default, low, high, spread = map(float, numbers)
            found.append(Parameter(name, default, low, high, spread, meaning))
    return tuple(found)


PARAMETERS = parameters_of(Settings)
_settings_at = record_reader(Settings)


@step
def settings_in(table: Floats) -> Settings:
    """Being compiled here makes a change to the layout above invalidate cached kernels."""
    return _settings_at(table, 0, 0)
