"""A simulated league whose context has known effects, in units of a newcomer's sd."""

from typing import NamedTuple

import numpy as np
import polars as pl

SIDE_ADVANTAGE = 0.4  # of white over black
HANDICAP_SLOPE = 0.3  # for each stone
MAP_SPREAD = 0.5
MAPS = ("dust", "nuke", "train", "vertigo")


class League(NamedTuple):
    games: pl.DataFrame  # a row for each game
    offsets: dict[tuple[str, str], float]  # by player and map


def league(seed: int, games: int = 4000, players: int = 30) -> League:
    """The weaker player tends to get the handicap, as in go, which hides its worth from anyone who
    does not allow for skill. `noise` has no effect, and `shots` is known only afterward."""
    random = np.random.default_rng(seed)
    skill = random.normal(size=players)
    skill /= skill.std()
    offsets = random.normal(scale=MAP_SPREAD, size=(players, len(MAPS)))
    white = random.integers(players, size=games)
    pair = np.stack([white, (white + random.integers(1, players, size=games)) % players])
    ground = random.integers(len(MAPS), size=games)
    stones = np.clip(np.round(2.0 - skill[pair] + random.normal(size=pair.shape)), 0, 6)
    performance = skill[pair] + offsets[pair, ground] + HANDICAP_SLOPE * stones
    performance += random.normal(size=pair.shape)
    performance[0] += SIDE_ADVANTAGE
    shots = random.poisson(np.exp(2.0 + 0.25 * performance))
    names = pl.Series([f"player {n}" for n in range(players)])
    table = pl.DataFrame(
        {
            "date": np.datetime64("2024-01-01", "us") + np.arange(games) * np.timedelta64(10, "m"),
            "white": names[pair[0]],
            "black": names[pair[1]],
            "result": np.where(performance[0] > performance[1], "1-0", "0-1"),
            "white_handicap": stones[0],
            "black_handicap": stones[1],
            "board": pl.Series(MAPS)[ground],
            "noise": "n" + pl.Series(random.integers(12, size=games)).cast(pl.String),
            "white_shots": shots[0],
            "black_shots": shots[1],
        }
    )
    truth = {(names[p], m): offsets[p, n] for p in range(players) for n, m in enumerate(MAPS)}
    return League(table, truth)
