"""Checks what a user gave for a simulation, and sets the simulation up."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cdn_engine.rating.online.saving import Saved
from cdn_engine.rating.tournaments.posterior import Posterior

from ..errors import InputError, Setting
from ..queries.arguments import count_of, name_of

Numbers = str | Iterable[float]

_FEWEST_SIMULATIONS = 100
_MOST_DRAWS = 50_000_000  # of players' skills, all of which are in memory together


def numbers_of(given: Numbers, setting: str, example: str) -> list[float]:
    """Read numbers from a list, or from text with commas between them."""
    parts: Any = given.split(",") if isinstance(given, str) else given
    try:
        numbers = [float(part) for part in parts]
    except (TypeError, ValueError):
        numbers = []
    if not numbers or not all(abs(number) < 1e9 for number in numbers):
        raise InputError(f"{given!r} cannot be used.", Setting(setting), f"Give {example}.")
    return numbers


def names_of(given: str | Iterable[str]) -> list[str]:
    listed = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    return [name_of(name, "player") for name in listed]


def simulations_of(given: int, players: int) -> int:
    count, setting = count_of(given, Setting("simulations")), Setting("simulations")
    if count < _FEWEST_SIMULATIONS:
        raise InputError(f"{count} are too few.", setting, f"Give {_FEWEST_SIMULATIONS} or more.")
    if count * players > _MOST_DRAWS:
        most = max(math.floor(_MOST_DRAWS / players), _FEWEST_SIMULATIONS)
        cause = f"{count:,} of {players:,} players would need too much memory."
        raise InputError(cause, setting, f"Give at most {most:,}, or name fewer players.")
    return count


def generator_of(seed: int) -> np.random.Generator:
    return np.random.default_rng(count_of(seed, Setting("seed")))


def posterior_of(saved: Saved, names: Sequence[str]) -> Posterior:
    """Give what a model believes of these players. Any whom it does not know is a newcomer."""
    codes, newcomer = {name: code for code, name in enumerate(saved.players)}, len(saved.players)
    sizes = len(saved.variants), len(saved.labels)
    state = saved.model.grow(saved.state, newcomer + 1, saved.modes, *sizes)
    players = np.array([codes.get(name, newcomer) for name in names], np.int64)
    return Posterior(saved.model, state, players)
