"""Simulated games as the arrays that kernels read."""

import numpy as np

from cdn_engine.rating.games import Games

MODES = ["", *"abcdefghijk"]


def arrays(line_ups, ranks, **columns):
    """Games from lists of teams of player codes, with a rank for each team."""
    teams = [team for game in line_ups for team in game]
    count, seats = len(line_ups), sum(map(len, teams))
    games = Games(
        team_start=np.cumsum([0, *map(len, line_ups)]),
        day=np.full(count, np.nan),
        mode=np.zeros(count, np.int64),
        variant=np.zeros(count, np.int64),
        participant_start=np.cumsum([0, *map(len, teams)]),
        home=np.zeros(len(teams), bool),
        rank=np.array(ranks, np.int64).ravel(),
        team_score=np.full(len(teams), np.nan),
        player=np.concatenate(teams).astype(np.int64),
        score=np.full(seats, np.nan),
        weight=np.ones(seats),
        dnf=np.zeros(seats, bool),
    )
    given = {name: np.array(x, getattr(games, name).dtype).ravel() for name, x in columns.items()}
    return games._replace(**given)


def gaussian_league(count, players, *, teams=2, size=1, beta=1.0, home=0.0, seed=0):
    """Standard normal skills that never change, and games ranked by noisy average skill.
    Returns the games, the skills, and each team's performance."""
    random = np.random.default_rng(seed)
    skills = random.standard_normal(players)
    line_ups = np.array([random.choice(players, (teams, size), False) for _ in range(count)])
    at_home = np.tile(np.arange(teams) == 0, (count, 1)) & (home != 0)
    performance = random.normal(skills[line_ups], beta).mean(axis=2) + home * at_home
    ranks = (-performance).argsort(axis=1).argsort(axis=1)
    return arrays(line_ups.tolist(), ranks, home=at_home), skills, performance.ravel()


def motley_league(count=300, players=24, seed=0):
    """Games of every shape, with every column in use, and more modes than a player keeps."""
    random = np.random.default_rng(seed)
    line_ups = []
    for _ in range(count):
        ends = np.cumsum(random.integers(1, 4, random.integers(2, 7)))
        line_ups.append(np.split(random.permutation(players)[: ends[-1]], ends[:-1]))
    teams = sum(map(len, line_ups))
    games = arrays(
        line_ups,
        np.zeros(teams),
        day=np.where(random.random(count) < 0.1, np.nan, random.exponential(9, count).cumsum()),
        mode=random.integers(0, len(MODES), count),
        variant=random.integers(0, 3, count),
        home=random.random(teams) < 0.3,
    )
    return with_new_results(games, seed)


def with_new_results(games, seed):
    random, teams, seats = np.random.default_rng(seed), len(games.rank), len(games.player)
    score = random.poisson(3, teams)
    scored = np.repeat(random.random(games.size) < 0.6, np.diff(games.team_start))
    return games._replace(
        rank=-score,
        team_score=np.where(scored, score, np.nan),
        score=np.where(random.random(seats) < 0.7, random.poisson(4, seats), np.nan),
        weight=np.minimum(5 * random.random(seats), 1),
        dnf=random.random(seats) < 0.15,
    )


def fresh_state(model, games):
    return model.grow(None, games.player.max() + 1, MODES, games.variant.max() + 1)


def rate(model, games):
    """The final state, and what rating gave."""
    state = fresh_state(model, games)
    return state, model.rate(state, games)
