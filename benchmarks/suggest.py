"""`suggest` against pairing by lot: python -m benchmarks.suggest [--leagues N] [--into PAGE]

Simulated players have fixed skills from N(0, 1), and luck with an sd of 1. `cdn` rates their wins
and losses with joint skills and its default parameters. The pairings are chosen anew for each batch
of games. Exits with 1 unless `suggest` needs fewer games for every share of rightly ordered pairs.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.model import Model, State
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.tournaments.pairings import best_pairings
from cdn_engine.rating.tournaments.posterior import Posterior

from .pages import publish, table

PLAYERS, BATCH, BATCHES = 30, 10, 60
SHARES = (0.8, 0.85, 0.88)
Pairer = Callable[[Model, State, np.random.Generator], Ints]


def by_lot(model: Model, state: State, rng: np.random.Generator) -> Ints:
    return rng.permutation(PLAYERS)[: 2 * BATCH]


def suggested(model: Model, state: State, rng: np.random.Generator) -> Ints:
    posterior = Posterior(model, state, np.arange(PLAYERS))
    return np.ravel([(p.a, p.b) for p in best_pairings(posterior, np.ones(PLAYERS, bool), BATCH)])


def rightly_ordered(pairer: Pairer, seed: int) -> Floats:
    """Give the share of pairs of players that the ratings order rightly, after each batch."""
    rng, model = np.random.default_rng(seed), Cdn()
    skill, state = rng.standard_normal(PLAYERS), model.grow(None, PLAYERS, [""], 1)
    is_better, shares = skill[:, np.newaxis] > skill, []
    for _ in range(BATCHES):
        players = np.sort(pairer(model, state, rng).reshape(-1, 2))
        performance = skill[players] + rng.standard_normal(players.shape)
        model.rate(state, _duels(players.ravel(), np.argsort(-performance).ravel()))
        mean = model.skills(state)[0]
        shares.append(np.mean(0.5 + 0.5 * np.sign(mean[:, np.newaxis] - mean)[is_better]))
    return np.array(shares)


def _duels(players: Ints, ranks: Ints) -> Games:
    count, none = len(players), np.zeros(BATCH, np.int64)
    unknown, no = np.full(count, np.nan), np.zeros(count, np.bool_)
    of_games = np.arange(0, count + 1, 2), np.full(BATCH, np.nan), none, none
    of_teams = np.arange(count + 1), no, ranks, unknown
    return Games(*of_games, *of_teams, players, unknown, np.ones(count), no)


def games_needed(curves: Floats, share: float) -> float:
    """Give the games after which the mean curve first reaches a share, or NaN if it never does."""
    curve = np.maximum.accumulate(curves.mean(axis=0))
    return float(np.interp(share, curve, BATCH * np.arange(1, BATCHES + 1), right=np.nan))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--leagues", type=int, default=200)
    parser.add_argument("--into", type=Path, help="a page whose marked table is to be replaced")
    options = parser.parse_args()
    lot, chosen = (
        np.array([rightly_ordered(pairer, seed) for seed in range(options.leagues)])
        for pairer in (by_lot, suggested)
    )
    samples = np.random.default_rng(0).integers(options.leagues, size=(1000, options.leagues))
    rows, savings = [], []
    for share in SHARES:
        needed = games_needed(lot, share), games_needed(chosen, share)
        again = [1 - games_needed(chosen[s], share) / games_needed(lot[s], share) for s in samples]
        low, high = np.quantile(again, [0.025, 0.975])
        savings.append(1 - needed[1] / needed[0])
        saved = f"{savings[-1]:.0%} ({low:.0%} to {high:.0%})"
        rows.append([f"{share:.0%}", *(f"{games:.0f}" for games in needed), saved])
    header = "Pairs in the right order", "Games by lot", "With `suggest`", "Saved (95% interval)"
    publish(table(header, rows), "suggest", options.into)
    return int(not all(saving > 0 for saving in savings))


if __name__ == "__main__":
    sys.exit(main())
