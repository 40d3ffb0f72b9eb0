"""Makes paths absolute, so that a scheduled run can start in any folder. Imports no Prefect."""

from dataclasses import replace
from pathlib import Path

from pipeline import STDIN, InputError, RunSettings, is_address


def with_absolute_paths(settings: RunSettings) -> RunSettings:
    if settings.params in (None, "default"):
        return settings
    return replace(settings, params=absolute(str(settings.params)))


def absolute(source: str) -> str:
    if source == STDIN:
        raise InputError("it cannot be read on a schedule.", "standard input", "Name a folder.")
    return source if is_address(source) else str(Path(source).expanduser().absolute())
