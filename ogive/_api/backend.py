"""Our package `pipeline`, also where a user's own `pipeline.py` has taken that name.

The rest of the API reaches the package through this module alone.
"""

import sys
from importlib import import_module, util
from pathlib import Path
from typing import TYPE_CHECKING

_OURS = Path(__file__).resolve().parents[2] / "pipeline" / "__init__.py"
_OTHER_NAME = "_ogive_pipeline"
_MODULES = {
    "career": ".queries.career",
    "lookup": ".queries.lookup",
    "matchups": ".queries.matchups",
    "peer_ratings": ".peer_ratings",
    "read_options": ".options.read_options",
    "reading": ".store.reading",
    "runner": ".runner",
    "settings": ".options.settings",
    "stages": ".stages",
    "standings": ".queries.standings",
    "user_sql": ".queries.user_sql",
}


def _package() -> str:
    """The name under which our package can be imported. A user's module is never run."""
    try:
        found = util.find_spec("pipeline")
    except ValueError:  # a module that was put in sys.modules with no spec
        found = None
    if found and found.origin and Path(found.origin).resolve() == _OURS:
        return "pipeline"
    spec = util.spec_from_file_location(_OTHER_NAME, _OURS)
    if spec is None or spec.loader is None:
        raise ImportError(f"{_OURS} is missing; install Ogive again.")
    module = sys.modules[_OTHER_NAME] = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return _OTHER_NAME


if TYPE_CHECKING:
    from pipeline import peer_ratings as peer_ratings
    from pipeline import runner as runner
    from pipeline import stages as stages
    from pipeline.errors import InputError as InputError
    from pipeline.errors import OgiveError as OgiveError
    from pipeline.options import read_options as read_options
    from pipeline.options import settings as settings
    from pipeline.queries import career as career
    from pipeline.queries import lookup as lookup
    from pipeline.queries import matchups as matchups
    from pipeline.queries import standings as standings
    from pipeline.queries import user_sql as user_sql
    from pipeline.store import reading as reading
else:
    _PACKAGE = _package()
    _errors = import_module(".errors", _PACKAGE)
    InputError, OgiveError = _errors.InputError, _errors.OgiveError
    __version__ = import_module(_PACKAGE).__version__

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(_MODULES[name], _PACKAGE)
