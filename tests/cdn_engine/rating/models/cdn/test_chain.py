"""The compiled chain against the same game built as a general `Network`."""

import numpy as np
import pytest
from scipy.stats import norm

from cdn_engine import GaussianFactor, Interval, Network
from cdn_engine.rating.model import Rated
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.models.cdn.field import Team, working_space
from cdn_engine.rating.models.cdn.kernel import rate_games
from cdn_engine.rating.records import fields
from tests.cdn_engine.rating.leagues import arrays

OFFSET, WIDTH, BETA, GAIN = 1.5, 1.4, 0.9, 1.2
PLAIN = {"volatility": 0.01, "novice": 0, "beta": BETA, "team_power": 1, "team_noise": 1}
PLAIN |= {"joint": 0, "draw_margin": 1, "h_offset": OFFSET, "h_width": WIDTH}
PLAIN |= {"score_share": 1, "score_gain": GAIN, "score_saturation": 0}
GAMES = {
    "a duel": ([1, 2], None),
    "ranks": ([1, 2, 3, 4, 5], None),
    "a tie": ([1, 2, 2, 4, 5, 6], None),
    "a duel with scores": ([1, 2], [3, 1]),
    "scores": ([1, 2, 3, 4, 5], [20, 14, 11, 5, 4]),
}


class Game:
    """Teams of two, listed in finishing order, played once by the kernel."""

    def __init__(self, name, rho):
        self.rho, (self.ranks, self.scores) = rho, GAMES[name]
        self.count = count = len(self.ranks)
        random, model = np.random.default_rng(count), Cdn(PLAIN | {"h_rho": rho})
        self.means = random.normal(0, 0.5, (count, 2))
        self.means[1:3] = self.means[1:3][np.argsort(-self.means[1:3].sum(axis=1))]  # a tie's order
        self.variances = random.uniform(0.2, 1, (count, 2))
        state = model.grow(None, 2 * count, [""], 1)
        for player, skill in enumerate(zip(self.means.flat, self.variances.flat, strict=True)):
            model.set_skill(state, player, skill[0], np.sqrt(skill[1]))
        games = arrays(
            [np.arange(2 * count).reshape(count, 2)],
            self.ranks,
            team_score=self.scores or [np.nan] * count,
        )
        self.rated, space = Rated.empty(games), working_space(count, 2 * count, 0, 0)
        rate_games(model._settings, state[:7], tuple(games), space, True, *self.rated)
        self.teams = dict(zip(fields(Team), space[0].T, strict=True))

        # The rest follows docs/concepts/model.md, and takes nothing from the kernel.
        mean, variance = self.means.mean(axis=1), self.variances.sum(axis=1) / 4 + BETA**2 / 2
        centring = np.eye(count) - 1 / count
        self.expected, self.sd = -centring @ mean, np.sqrt(centring**2 @ variance)

    def observed(self):
        noise = BETA * np.sqrt((1 - 1 / self.count) / 2)
        if self.scores:
            lead = self.scores - np.mean(self.scores)
            z = -GAIN * noise * lead / np.abs(lead).mean()
            return {f"z{n}": z[n] for n in range(self.count)}
        spread = np.sqrt(np.mean(self.expected**2 + self.sd**2))
        cuts = spread * norm.ppf(np.arange(self.count + 1) / self.count).clip(-15, 15)
        draw_margin = np.sqrt(np.pi / 2) * 0.1 * noise if self.count == 2 else 0
        ends = (np.searchsorted(self.ranks, self.ranks, side) for side in ("left", "right"))
        return {
            f"z{n}": Interval(cuts[low] + draw_margin, cuts[high] - draw_margin)
            for n, (low, high) in enumerate(zip(*ends, strict=True))
        }

    def network(self, shifts=0):
        """Factor n is the h on the better side of team n; then come the last h, and every g."""

        def h(*teams):
            sd = self.sd[list(teams)]
            correlation = self.rho + (1 - self.rho) * np.eye(len(teams))
            mean = self.expected[list(teams)] - OFFSET * sd
            cov = WIDTH**2 * correlation * np.outer(sd, sd)
            return GaussianFactor([f"z{n}" for n in teams], mean=mean, cov=cov)

        centres, teams = self.expected - shifts, range(self.count)
        links = [h(0), *(h(n, n + 1) for n in teams[:-1]), h(self.count - 1)]
        own = [GaussianFactor([f"z{n}"], mean=[centres[n]], cov=[[self.sd[n] ** 2]]) for n in teams]
        return Network(links + own)


@pytest.fixture(params=[(name, rho) for name in GAMES for rho in (0.3, 0.6)], ids=str)
def game(request):
    return Game(*request.param)


def test_messages_equal_those_of_the_general_network(game):
    messages = game.network().messages(game.observed())
    for n in range(game.count):
        for side, factor in (("from_better", n), ("from_worse", n + 1)):
            message = messages[factor, f"z{n}"]
            if game.scores:  # the kernel differentiates by the standardised variable
                assert game.teams[side][n] == pytest.approx(
                    game.sd[n] * message.lam / message.mu, rel=1e-4
                )
            else:
                rise = game.teams[side][n]
                assert rise / (1 + rise) == pytest.approx(message.lam / message.mu, rel=1e-4)


def test_the_update_follows_from_differentiating_the_general_network(game):
    nudge, observed, freedom = 1e-3, game.observed(), 1 - 1 / game.count
    up, down = (
        np.array([game.network(by * one).logpdf(observed) for one in np.eye(game.count)])
        for by in (nudge, -nudge)
    )
    slope = freedom * (up - down) / (2 * nudge)
    curvature = (2 * game.network().logpdf(observed) - up - down) / nudge**2
    curvature = freedom**2 * np.clip(curvature, 0, 1 / game.sd**2)
    uncertain = game.variances.sum(axis=1)
    weights = np.minimum(uncertain, 1.3 * uncertain.min()) if game.count > 2 else None
    means = game.means + game.variances * (slope - np.average(slope, weights=weights))[:, None] / 2
    variances = game.variances * (1 - game.variances * curvature[:, None] / 4)
    np.testing.assert_allclose(game.rated.mean, means.ravel(), atol=2e-5)
    np.testing.assert_allclose(game.rated.sd**2, variances.ravel(), atol=2e-5)
