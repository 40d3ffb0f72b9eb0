"""Settings from `ogive.toml` in the current folder. A flag overrides its setting."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from cyclopts import App, ArgumentCollection
from cyclopts.config import Dict

from flows.concealing import revealed
from pipeline import InputError, ReadOptions, RunSettings, ScheduleSettings

from ..web.settings import WebSettings

_CONFIG = Path("ogive.toml")

_READING, _RATING, _SCHEDULE = (
    {field.name for field in fields(kind)} for kind in (ReadOptions, RunSettings, ScheduleSettings)
)
_ALERTS = {"notify", "quiet_after"}
_WEB = {field.name for field in fields(WebSettings)}
_EVERYWHERE = {"db", "wait"}
_PATHS = {"db", "sources", "params", "report", "site"}
# Elsewhere `model`, `mode` and `pool` are filters, which a setting for runs must not switch on.
_BY_COMMAND = {
    "run": _READING | _RATING | _ALERTS | {"prefect", "dask"},
    "serve": _READING | _RATING | _SCHEDULE | _ALERTS | _WEB | {"dask", "follow"},
    "status": {"quiet_after"},
    "web": _READING | _RATING | _ALERTS | _WEB | {"report"},
    "site": {"title"},
    "inspect": _READING,
    "fit": {"seed", "prefect", "dask"},
    "evaluate": {"seed", "prefect", "dask"},
}
_KNOWN = _EVERYWHERE.union({"sources"}, *_BY_COMMAND.values())


def apply_config(app: App, commands: tuple[str, ...], arguments: ArgumentCollection) -> None:
    if commands[:1] != ("demo",):  # which must not put simulated games in a real store
        wanted = _EVERYWHERE | _BY_COMMAND.get(commands[0] if commands else "", set())
        given = {name: value for name, value in _settings().items() if name in wanted}
        source = Dict(given, source=str(_CONFIG), allow_unknown=True, use_commands_as_keys=False)
        source(app, commands, arguments)


def has_configured_sources() -> bool:
    return bool(_settings().get("sources"))


def sources_or_configured(given: tuple[str, ...]) -> list[str]:
    from pipeline import require_present

    for argument in given:  # hyphens are let in for the sake of `-`, and misspelt flags with them
        if argument.startswith("-") and argument != "-" and not Path(argument).exists():
            flag = argument.partition("=")[0]  # its value may hold a token
            raise InputError("there is no such flag.", flag, _nearest(flag, "--"))
    sources = list(given) or _settings().get("sources", [])
    sources = [sources] if isinstance(sources, str) else sources
    if not (isinstance(sources, list) and all(isinstance(source, str) for source in sources)):
        raise InputError("`sources` is not a list of names.", str(_CONFIG), 'Write ["results/"].')
    if not sources:
        fix = f"Name a file or a folder of results, or set `sources` in {_CONFIG}."
        raise InputError("There is nothing to read.", "", fix)
    sources = [revealed(source) for source in sources]
    for source in sources:  # before a Prefect server is started for nothing
        require_present(source)
    return sources


def _settings() -> dict[str, Any]:
    if not _CONFIG.exists():
        return {}
    import tomllib

    try:
        written = tomllib.loads(_CONFIG.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read as TOML: {error}.", str(_CONFIG)) from error
    settings = {name.replace("-", "_"): value for name, value in written.items()}
    for name in settings.keys() - _KNOWN:
        raise InputError(f"there is no setting `{name}`.", str(_CONFIG), _nearest(name, ""))
    return {name: _at_home(value) if name in _PATHS else value for name, value in settings.items()}


def _at_home(paths: Any) -> Any:
    """Turn `~` into the home folder, since no shell has seen these paths."""
    if isinstance(paths, list):
        return [_at_home(path) for path in paths]
    return os.path.expanduser(paths) if isinstance(paths, str) else paths  # noqa: PTH111


def _nearest(name: str, prefix: str) -> str:
    from difflib import get_close_matches

    close = get_close_matches(name, [prefix + known.replace("_", "-") for known in _KNOWN], n=1)
    return f"Did you mean `{close[0]}`?" if close else "See `ogive run --help`."
