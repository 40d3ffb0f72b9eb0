"""Ogive: streaming skill ratings.

    store = ogive.rate(table)            # or ogive.open("ogive.duckdb")
    store.leaderboard()
    store.predict(["ann", "bob"])

Each name is imported when it is first used, so that the command line starts quickly.
"""

from typing import TYPE_CHECKING

from cdn_engine._exports import lazily as _lazily

if TYPE_CHECKING:
    from cdn_engine import Forecast, Rater, Skill

    from ._api.backend import InputError, OgiveError
    from ._api.rating import rate
    from ._api.store import Career, Store, open

    __version__: str

__all__ = [
    "Career",
    "Forecast",
    "InputError",
    "OgiveError",
    "Rater",
    "Skill",
    "Store",
    "open",
    "rate",
]

_MODULES = {
    "Career": "._api.store",
    "Forecast": "cdn_engine",
    "InputError": "._api.backend",
    "OgiveError": "._api.backend",
    "Rater": "cdn_engine",
    "Skill": "cdn_engine",
    "Store": "._api.store",
    "open": "._api.store",
    "rate": "._api.rating",
    "__version__": "._api.backend",
}

if not TYPE_CHECKING:
    __getattr__, __dir__ = _lazily(__name__, _MODULES)
