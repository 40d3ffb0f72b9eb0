from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

import ogive

NAMES = ["Ann", "bob", "cat", "Dan", "eve", "fay", "gus", "hal", "Zoë", "O'Neil, Pat"]


@pytest.fixture(scope="session")
def season():
    """The keywords of `observe` for 150 simulated games of every shape. Ann, the best, retires."""
    rng, games = np.random.default_rng(0), []
    skill = dict(zip(NAMES, [4, *np.linspace(1, -1, 9)], strict=True))
    for n in range(150):
        names = iter(rng.permutation(NAMES[n >= 50 :]).tolist())
        sizes = [[1, 1], [2, 2], [1, 1, 1, 1], [2, 1]][n % 4]
        teams = [[next(names) for _ in range(size)] for size in sizes]
        own = {name: round(skill[name] + rng.normal()) for team in teams for name in team}
        games.append(
            {
                "teams": teams,
                "player_scores": own,
                "played_at": datetime(2024, 1, 1, 12) + timedelta(days=3 * n),
                "mode": ["blitz", "rapid", None][n % 3],
                "home": 0 if n % 2 else None,
                "weights": {teams[0][0]: 0.5} if n % 12 == 1 else {},
                "dnf": teams[-1] if n % 20 == 2 else [],
            }
        )
    return games


@pytest.fixture(scope="session")
def results(season):
    return pl.DataFrame(
        {
            "game_id": f"g{n}",
            "played_at": game["played_at"],
            "mode": game["mode"],
            "team": "+".join(team),
            "home": game["home"] == side,
            "player": name,
            "score": game["player_scores"][name],
            "weight": game["weights"].get(name, 1.0),
            "dnf": name in game["dnf"],
        }
        for n, game in enumerate(season)
        for side, team in enumerate(game["teams"])
        for name in team
    )


@pytest.fixture(scope="session")
def store(results):
    return ogive.rate(results, model=["cdn", "elo", "paper"], params="default")


@pytest.fixture(scope="session")
def independent(results):
    return ogive.rate(results, params="default", joint=False)


@pytest.fixture(scope="session")
def steady(results):
    """Independent skills with next to no form, which the history does not keep."""
    return ogive.rate(results, params={"form": 0.01}, joint=False)


@pytest.fixture(scope="session")
def two_pools():
    """Undated games. Ann plays in both pools."""
    games = [("north", "Ann", "bob")] * 10 + [("south", "cat", "Ann")] * 10
    rows = [
        {"game_id": str(n), "pool": pool, "player": name, "rank": rank}
        for n, (pool, *names) in enumerate(games)
        for rank, name in enumerate(names, 1)
    ]
    return ogive.rate(pl.DataFrame(rows), params="default")
