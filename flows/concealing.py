"""Keeps passwords and tokens out of a flow's parameters, which Prefect stores and shows.

A flow takes the source `env:NAME` for the address in the environment variable NAME.
"""

import os
from hashlib import sha256

from pipeline import InputError, is_address, shown_name

_PREFIX = "env:"


def concealed(source: str) -> str:
    """Move an address that may hold a secret to the environment, which flow runs inherit."""
    if not is_address(source) or shown_name(source) == source:
        return source
    number = 1
    stem = f"OGIVE_SOURCE_{sha256(shown_name(source).encode()).hexdigest()[:6].upper()}"
    while os.environ.setdefault(f"{stem}_{number}", source) != source:
        number += 1
    return f"{_PREFIX}{stem}_{number}"


def revealed(source: str) -> str:
    if not source.startswith(_PREFIX) or os.path.exists(source):  # noqa: PTH110
        return source
    if not (address := os.environ.get(source.removeprefix(_PREFIX))):
        fix = "Set it to the source's address, where the flow runs."
        raise InputError("there is no such environment variable.", source, fix)
    return address
