"""Finds out whether the user has a Prefect API, sparing Prefect's slow import where it can."""

import os
from contextlib import suppress
from pathlib import Path


def is_configured() -> bool:
    if os.environ.get("PREFECT_API_URL"):
        return True
    home = Path(os.path.expanduser(os.environ.get("PREFECT_HOME", "~/.prefect")))  # noqa: PTH111
    signs = {
        Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")): b"prefect_api_url",
        Path(".env"): b"prefect_api_url",
        Path("prefect.toml"): b"url",
        Path("pyproject.toml"): b"tool.prefect",
    }
    for path, sign in signs.items():
        with suppress(OSError):
            if sign in path.read_bytes().lower():
                from prefect.settings import get_current_settings

                return bool(get_current_settings().api.url)
    return False
