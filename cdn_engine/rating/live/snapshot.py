"""All that a `Rater` knows, and its form as plain data that JSON can hold."""

import base64
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..games import Floats
from ..model import Model, State
from ..registry import model_class

_FORMAT = 1
_DOUBLE = "<f8"


class Snapshot(NamedTuple):
    """A model and what it has learned. Names stand in order of code, "" for no mode or variant."""

    model: Model
    state: State
    players: list[str]
    modes: list[str]
    variants: list[str]
    latest_day: float  # of any game so far; NaN if none had a time
    case_sensitive: bool
    aliases: dict[str, str]  # see `Roster`


def to_data(snapshot: Snapshot) -> dict[str, Any]:
    """Arrays go as base64 of their bytes, since JSON has no NaN and restoring must be exact."""
    state = snapshot.state._replace(players=snapshot.state.players[: len(snapshot.players)])
    return {
        "format": _FORMAT,
        "model": snapshot.model.name,
        "revision": snapshot.model.revision,
        "params": dict(snapshot.model.params),
        "case_sensitive": snapshot.case_sensitive,
        "latest_day": None if math.isnan(snapshot.latest_day) else snapshot.latest_day,
        "players": list(snapshot.players),
        "aliases": dict(snapshot.aliases),
        "modes": list(snapshot.modes),
        "variants": list(snapshot.variants),
        "state": {
            name: base64.b64encode(array.astype(_DOUBLE).tobytes()).decode()
            for name, array in state._asdict().items()
        },
    }


def from_data(data: Mapping[str, Any]) -> Snapshot:
    """Undo `to_data`. Kernels check no bounds, so every array must have the model's own shape."""
    try:
        model = _model_of(data)
        players, modes, variants = (_names(data[key]) for key in ("players", "modes", "variants"))
        if not modes[0] == variants[0] == "":
            raise ValueError("its modes or variants are damaged")
        blank = model.grow(None, len(players), modes, len(variants))._asdict()
        state = State(**{name: _array(data["state"][name], like) for name, like in blank.items()})
        day = math.nan if data["latest_day"] is None else float(data["latest_day"])
        aliases = {str(old): str(new) for old, new in data["aliases"].items()}
        naming = bool(data["case_sensitive"]), aliases
        return Snapshot(model, state, players, modes, variants, day, *naming)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise ValueError(f"This cannot be restored as a Rater: {cause}.") from None


def _model_of(data: Mapping[str, Any]) -> Model:
    if data["format"] != _FORMAT:
        raise ValueError(f"it has format {data['format']!r}, not {_FORMAT}; upgrade Ogive")
    model = model_class(data["model"])
    if data["revision"] != model.revision:
        raise ValueError(
            f"it is from revision {data['revision']!r} of {model.name}, and this is revision "
            f"{model.revision}; rate the games again, or use the release that saved it"
        )
    return model(data["params"])


def _names(names: Any) -> list[str]:
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise TypeError("its names are not a list of text")
    if len(set(names)) < len(names):
        raise ValueError("it has a name twice")
    return list(names)


def _array(text: str, like: Floats) -> Floats:
    raw = base64.b64decode(text, validate=True)
    if len(raw) != like.nbytes:
        raise ValueError("its state does not fit its players and model")
    return np.frombuffer(raw, _DOUBLE).astype(np.float64).reshape(like.shape)
