"""From game records to a published store. Internal: the public API is `ogive` and `cdn_engine`.

`ogive` and `flows` use only the names in `__init__.pyi`, each of which is imported on first use.
Modules here import each other relatively, so that `ogive` can load this package under another
name where a user's own `pipeline.py` has taken this one.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
