"""Ogive: streaming skill ratings.

    store = ogive.rate(table)            # or ogive.open("ogive.duckdb")
    store.leaderboard()
    store.predict(["ann", "bob"])

Each name in `__init__.pyi` is imported on first use, so that the command line starts quickly.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
__all__.remove("__version__")
