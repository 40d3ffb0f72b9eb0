"""The ways in which the service refuses a request, and the limits that it sets."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import InputError


class Limits(NamedTuple):
    """How much one request may ask for. docs/reference/web.md states each of these."""

    body_bytes: int = 1 << 20
    games_in_post: int = 1_000
    players_in_game: int = 1_000
    players_in_forecast: int = 200
    players_to_balance: int = 64
    label_characters: int = 200  # of an id, a pool or a mode; a player's name may be as in a file
    context_columns: int = 32  # of a pool
    rows: int = 10_000  # of a leaderboard or a curve
    games_of_player: int = 1_000


LIMITS = Limits()


class NotFoundError(InputError):
    """There is no such player, game or pool."""


class ConflictError(InputError):
    """The request is sound, but the store is not in a state to take it."""


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """Turn the engine's refusal of an argument into an error that names the request's field."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(str(error), field) from None
