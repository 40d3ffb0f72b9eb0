"""The one door to both kinds of outlook."""

from collections.abc import Iterable
from typing import Any

from ..errors import InputError, Setting
from ..queries.answer import Answer
from ..store.database import Database
from .bracket import bracket_outlook
from .season import season_outlook

_OF_LEAGUE = {"points": None, "place_points": None, "until": None, "by": None, "overdue": False}
_OF_KNOCKOUT = {"seeded": False, "best_of": 1, "new": (), "played_at": None}


def simulate_outlook(
    db: Database, players: Iterable[Any], *, bracket: bool, **settings: Any
) -> Answer:
    """Simulate a league or a knockout. A setting that only the other kind has is refused."""
    for name, default in (_OF_LEAGUE if bracket else _OF_KNOCKOUT).items():
        if settings.pop(name, default) not in (default, []):
            cause = f"it is for a {'league' if bracket else 'knockout'}."
            fix = "Leave it out." if bracket else "Give --bracket, or leave it out."
            raise InputError(cause, Setting(name), fix)
    return (bracket_outlook if bracket else season_outlook)(db, players, **settings)
