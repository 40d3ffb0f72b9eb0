"""Finds the SQL files and sample data: inside `pipeline` in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent

SQL = _ROOT / "sql"
DATA = _ROOT / "data"
