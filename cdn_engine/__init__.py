"""Cumulative distribution networks, and skill ratings built on them. Numerics only.

Each name in `__init__.pyi` is imported when it is first used, since that loads NumPy and numba.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
