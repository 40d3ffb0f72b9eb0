"""Our package `pipeline`, also where a user's own `pipeline.py` has taken that name.

The rest of the API reaches the package through this module alone.
"""

import sys
from importlib import import_module, util
from pathlib import Path
from typing import TYPE_CHECKING

_OURS = Path(__file__).resolve().parents[2] / "pipeline" / "__init__.py"
_OTHER_NAME = "_ogive_pipeline"


def _package() -> str:
    """Find a name under which our package can be imported, without running a user's module."""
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
    import pipeline as pipeline
    from pipeline import InputError as InputError
    from pipeline import OgiveError as OgiveError
else:
    pipeline = import_module(_package())
    InputError, OgiveError = pipeline.InputError, pipeline.OgiveError
__version__ = pipeline.__version__
