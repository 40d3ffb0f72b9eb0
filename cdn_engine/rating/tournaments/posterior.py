"""The joint posterior of some players' skills, and paths that are drawn from it and drift."""

import math
from typing import NamedTuple

import numpy as np

from ..duels import DuelTerms, GameDrift
from ..forecast import MEAN, MISHAP, VARIANCE
from ..games import Floats, Ints, solo_games, unplayed_games
from ..model import Model, State
from ..models.cdn import Cdn

_MOST_SKILL_SHARE = 0.95  # of the variance of a performance; the rest is luck


class Posterior:
    """What a model believes of some players, who are numbered from 0 in the order given."""

    def __init__(self, model: Model, state: State, players: Ints) -> None:
        self._model, self._state, self._players = model, state, players
        self.terms: DuelTerms = model.duel_terms(state, players)
        self.game_drift = model.game_drift() if isinstance(model, Cdn) else GameDrift()
        pool = self.terms.pool
        self.doubt: float = (pool.doubt or 1.0) / pool.sharpness**2
        """The factor on the variances of skills in a forecast."""
        self._weights: dict[int, float] = {}

    def __len__(self) -> int:
        return len(self._players)

    def weight(self, size: int) -> float:
        """Return what one unit of a player's skill adds to the performance of a team of this size.
        It is read off the forecasts for teams of copies of the best player, and of the worst."""
        if size not in self._weights:
            mean, none = self.terms.players.mean, np.zeros(2, np.int64)
            ends = np.array([mean.argmax(), mean.argmin()])
            day = self._state.present if self._model.is_joint(self._state) else math.nan
            teams = np.arange(3) * size, np.zeros(2, np.bool_), np.repeat(self._players[ends], size)
            games = unplayed_games(np.arange(3), np.full(2, day), none, none, *teams)
            best, worst = self._model.forecast(self._state, games)[:, MEAN]
            gap = float(np.ptp(mean))
            self._weights[size] = (best - worst) / (gap * size) if gap > 1e-6 else 1.0 / size
        return self._weights[size]

    def solo_forecast(self) -> Floats:
        """Return each player's row of a forecast, alone on neutral ground at the pool's present."""
        games = solo_games(self._players, False)
        games.day[:] = self._state.present
        return self._model.forecast(self._state, games)

    def covariance(self) -> Floats:
        """Return the covariance of the skills, each at the pool's present."""
        players, block = self.terms.players, self.terms.covariance
        covariance = np.zeros((len(self), len(self)))
        if block is not None and players.slot is not None and players.loading is not None:
            loadings = np.outer(players.loading, players.loading)
            covariance = block[np.ix_(players.slot, players.slot)] * loadings
        variance = players.sd**2
        if players.day is not None and players.form_variance is not None:
            assert players.form_covariance is not None
            step = self.step(np.nan_to_num(self._state.present - players.day).clip(0), 0, variance)
            lost = 1.0 - step.kept
            faded = lost * (lost * players.form_variance - 2.0 * players.form_covariance)
            variance = variance + (step.form_variance + faded).clip(0) + step.lasting_variance
        np.fill_diagonal(covariance, np.maximum(variance, covariance.diagonal()))
        return covariance

    def draw(self, count: int, rng: np.random.Generator) -> "Draws":
        """Draw each skill less its mean, on the day for which its terms hold."""
        players, block = self.terms.players, self.terms.covariance
        variance = players.sd**2
        if block is None or players.slot is None or players.loading is None:
            own = players.sd[:, np.newaxis] * rng.standard_normal((len(self), count))
            return Draws(own, variance, np.zeros((len(self), 1)))
        slots, index = np.unique(players.slot, return_inverse=True)
        values, vectors = np.linalg.eigh(block[np.ix_(slots, slots)])
        usual = np.minimum(values.clip(0), np.median(values).clip(0))
        # A symmetric root, unlike the eigenvectors, is unique, so a seed means one thing.
        own_root, common_root = (
            ((vectors * np.sqrt(part)) @ vectors.T)[index] * players.loading[:, np.newaxis]
            for part in (usual, values.clip(0) - usual)
        )
        own, common = (
            r @ rng.standard_normal((len(slots), count)) for r in (own_root, common_root)
        )
        own_variance = variance - np.sum(common_root**2, axis=1)
        outside = np.sqrt((own_variance - np.sum(own_root**2, axis=1)).clip(0))
        own += outside[:, np.newaxis] * rng.standard_normal(own.shape)
        return Draws(own, own_variance, common)

    def step(self, days: Floats, games: Floats | float, variance: Floats) -> "Step":
        """Return what so many days and games do to skills that have this variance."""
        pool, per_game = self.terms.pool, self.game_drift
        time = days / pool.form_days
        kept = per_game.form_kept**games / (1.0 + time * (1.0 + 0.5 * time))
        lasting = pool.drift_per_day * days + per_game.variance * games
        room = (pool.drift_cap - variance).clip(0)
        return Step(kept, pool.form_variance * (1.0 - kept * kept), np.minimum(lasting, room))


class Draws(NamedTuple):
    """Skills by [player, draw], as the sum of two parts. `common` holds the directions in which the
    posterior is unusually wide, such as the gap between two divisions, and has no form in it."""

    own: Floats
    own_variance: Floats
    common: Floats


class Step(NamedTuple):
    """The share of each form that is kept, and the variances that are added."""

    kept: Floats
    form_variance: Floats
    lasting_variance: Floats


class SkillPaths:
    """Many possible futures of the skills. Each is kept as its distance from the forecast mean, in
    a lasting part that takes a random walk and a form that fades and is renewed."""

    def __init__(self, posterior: Posterior, count: int, rng: np.random.Generator) -> None:
        self._posterior, self._rng, self.count = posterior, rng, count
        players, size = posterior.terms.players, len(posterior)
        self._variance = players.sd**2
        self._day = np.full(size, math.nan) if players.day is None else players.day.copy()
        self._games_due = np.zeros(size)
        own, own_variance, common = posterior.draw(count, rng)
        self._form = np.zeros_like(own)
        if players.form_variance is not None and players.form_covariance is not None:
            slope = players.form_covariance / own_variance.clip(1e-12)
            most = np.sqrt(players.form_variance / own_variance.clip(1e-12))
            slope = slope.clip(-most, most)
            rest = np.sqrt((players.form_variance - slope**2 * own_variance).clip(0))
            self._form = slope[:, np.newaxis] * own + self._noise(rest)
        self._lasting = common + own - self._form

    def play(self, teams: list[Ints], day: float) -> Floats:
        """Move the players on to a game, and return [team, path]: what their skills add to each
        team's performance. `day` may be NaN."""
        players = np.concatenate(teams)
        days = np.nan_to_num(day - self._day[players]).clip(0)
        step = self._posterior.step(days, self._games_due[players], self._variance[players])
        self._form[players] *= step.kept[:, np.newaxis]
        self._form[players] += self._noise(np.sqrt(step.form_variance))
        self._lasting[players] += self._noise(np.sqrt(step.lasting_variance))
        self._variance[players] += step.lasting_variance
        self._day[players], self._games_due[players] = np.fmax(self._day[players], day), 1.0
        sums = [(self._lasting[team] + self._form[team]).sum(axis=0) for team in teams]
        weights = [self._posterior.weight(len(team)) for team in teams]
        return np.array([weight * total for weight, total in zip(weights, sums, strict=True)])

    def in_one_game(self, skill: Floats) -> Floats:
        """Widen what `play` gave by the forecast's doubt. The extra part does not last from game to
        game, so it is taken from other paths, which have the same covariance."""
        doubt = self._posterior.doubt
        other = np.roll(skill, self._rng.integers(1, self.count), axis=1)
        return math.sqrt(min(doubt, 1.0)) * skill + math.sqrt(max(doubt - 1.0, 0.0)) * other

    def _noise(self, sd: Floats) -> Floats:
        return sd[:, np.newaxis] * self._rng.standard_normal((len(sd), self.count))


def performances(
    forecast: Floats, skill: Floats, skill_variance: Floats, rng: np.random.Generator
) -> Floats:
    """Return [team, path]: a performance for each, with a mishap as minus infinity. Luck makes up
    the part of a forecast's variance that the skills leave, so each game keeps its forecast."""
    variance = forecast[:, VARIANCE]
    of_skill = np.minimum(skill_variance, _MOST_SKILL_SHARE * variance)
    scale = np.sqrt(of_skill / skill_variance.clip(1e-300))
    luck = np.sqrt(variance - of_skill)[:, np.newaxis] * rng.standard_normal(skill.shape)
    performance = forecast[:, [MEAN]] + scale[:, np.newaxis] * skill + luck
    if forecast[:, MISHAP].any():
        performance[rng.random(skill.shape) < forecast[:, [MISHAP]]] = -math.inf
    return np.asarray(performance)
