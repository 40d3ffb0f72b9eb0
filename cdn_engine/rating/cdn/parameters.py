"""The parameters of the `cdn` model."""

from typing import Any

from ..model import Parameter

PARAMETERS = (
    Parameter("beta", 0.9, 0.05, 20, 0.6, "x"),
    Parameter("drift_per_game", 0.02, 0.0005, 1, 0.02, "x"),
    Parameter("drift_per_day", 0.005, 0.0001, 1, 0.0075, "x"),
    Parameter("form", 0.3, 0.01, 0.99, 0.2, "x"),
    Parameter("form_games", 100, 1, 1e5, 150, "x"),
    Parameter("form_days", 500, 0.01, 1e5, 1000, "x"),
    Parameter("experience", 0.2, -3, 3, 0.3, "x"),
    Parameter("experience_games", 3, 0.3, 300, 3, "x"),
    Parameter("mode_spread", 0.25, 0.01, 3, 0.2, "x"),
    Parameter("team_power", 0.7, 0, 1.2, 0.2, "x"),
    Parameter("team_size", 1.5, -10, 10, 1.5, "x"),
    Parameter("team_size_rate", 0.03, 0.0001, 1, 0.04, "x"),
    Parameter("home", 0.3, -5, 5, 0.3, "x"),
    Parameter("home_rate", 0.004, 0.00001, 1, 0.004, "x"),
    Parameter("sharpness", 1, 0.2, 5, 0.15, "x"),
    Parameter("sharpness_rate", 0.003, 0.00001, 0.1, 0.003, "x"),
    Parameter("draw_games", 500, 10, 1e5, 500, "x"),
    Parameter("score_share", 0.7, 0, 1, 0.25, "x"),
    Parameter("score_gain", 1.2, 0.1, 10, 0.5, "x"),
    Parameter("score_saturation", 0.1, 0, 2, 0.15, "x"),
    Parameter("score_games", 300, 5, 1e5, 300, "x"),
    Parameter("own_score_gain", 1.0, 0.01, 10, 1, "x"),
    Parameter("own_score_noise", 2.5, 0.2, 200, 3.5, "x"),
    Parameter("h_offset", 2.7, -2, 8, 1, "x"),
    Parameter("h_width", 1.0, 0.3, 5, 0.4, "x"),
    Parameter("h_rho", 0.3, -0.7, 0.7, 0.3, "x"),
    Parameter("dnf_blame", 0.5, 0, 1, 0.4, "x"),
    Parameter("dnf_games", 30, 2, 1e4, 30, "x"),
    Parameter("dnf_prior", 5, 0.1, 1e3, 5, "x"),
    Parameter("dnf_pool_games", 500, 10, 1e5, 500, "x"),
    Parameter("wins_never_lower", 0, 0, 1, 0, "1 forbids a win to lower a mean, also with scores"),
)

Settings = Any
