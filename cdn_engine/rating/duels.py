"""What a store keeps of each player, so that SQL can show skills and forecast duels with no model.

The numbers that change with every game of the pool are kept apart from those of a player, so that
a player with an independent skill needs writing only after their own games. The SQL in
sql/views/20_skills.sql and sql/macros/20_chances.sql puts them together again:

    mean, variance   as stored, and then moved on by `apply_drift` of the model `cdn`
    forecast mean    solo_mean + (change in mean), or home_mean + home + (change in mean)
    its variance     (solo_variance + doubt * (change in variance)) / sharpness^2
    chance of a dnf  solo_mishap * dnf * exp(-dnf_skill * (mean - level))

With joint skills, the variance of a duel is less by 2 doubt cov(a, b) / sharpness^2.
"""

from typing import NamedTuple

from .games import Floats, Ints


class PoolTerms(NamedTuple):
    """The defaults describe a model in which nothing changes between a player's games."""

    draw: float
    home: float = 0.0
    sharpness: float = 1.0
    doubt: float = 0.0
    dnf: float = 1.0
    dnf_skill: float = 0.0
    level: float = 0.0
    drift_per_day: float = 0.0  # of the variance
    drift_cap: float = 0.0  # past which that drift takes no variance
    form_variance: float = 0.0  # to which a form returns in a long break
    form_days: float = 1.0
    rust: float = 0.0
    decline: float = 0.0


class PlayerTerms(NamedTuple):
    """An entry for each player. The terms that a model does not have are None."""

    mean: Floats
    sd: Floats
    solo_mean: Floats
    solo_variance: Floats
    solo_mishap: Floats
    home_mean: Floats
    day: Floats | None = None  # for which these terms hold; NaN if time does not move them
    form: Floats | None = None
    form_variance: Floats | None = None
    form_covariance: Floats | None = None  # with the whole skill
    slot: Ints | None = None
    loading: Floats | None = None


class DuelTerms(NamedTuple):
    """With joint skills, cov(a, b) = loading[a] loading[b] covariance[slot[a], slot[b]]."""

    pool: PoolTerms
    players: PlayerTerms
    covariance: Floats | None = None


class GameDrift(NamedTuple):
    """What each of a player's own games does to their skill, apart from its result."""

    variance: float = 0.0  # that it adds for good
    form_kept: float = 1.0
