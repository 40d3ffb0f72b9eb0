"""From game records to a published store. Internal: the public API is `ogive` and `cdn_engine`.

Modules here import each other relatively, so that `ogive` can load this package under another
name where a user's own `pipeline.py` has taken this one.
"""

__version__ = "0.1.0"
