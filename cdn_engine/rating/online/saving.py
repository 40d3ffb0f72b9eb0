"""All that a `Rater` knows, and its form as plain data that JSON can hold."""

import base64
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..games import Floats
from ..model import Model, State
from ..registry import model_class
from .names import Name

_FORMAT = 2
_DOUBLE = "<f8"


class Saved(NamedTuple):
    """A model and what it has learned. Names stand in order of code, "" for no mode or variant."""

    model: Model
    state: State
    players: list[Name]
    modes: list[str]
    variants: list[str]
    labels: list[str]  # of the context, each after its column
    case_sensitive: bool
    aliases: dict[str, str]  # see `Names`
    games: Sequence[int]  # of each player
    last_days: Sequence[float]  # of each player's last game, since 1970; NaN if it had no date


def to_data(saved: Saved) -> dict[str, Any]:
    """Arrays go as base64 of their bytes, since JSON has no NaN and restoring must be exact."""
    count = len(saved.players)
    state = saved.state._replace(players=saved.state.players[:count])
    sizes = len(saved.variants), len(saved.labels)
    state = saved.model.grow(state, count, saved.modes, *sizes)  # drops spare room
    return {
        "format": _FORMAT,
        "model": saved.model.name,
        "revision": saved.model.revision,
        "params": dict(saved.model.params),
        "case_sensitive": saved.case_sensitive,
        "players": list(saved.players),
        "aliases": dict(saved.aliases),
        "modes": list(saved.modes),
        "variants": list(saved.variants),
        "labels": list(saved.labels),
        "context": list(saved.model.context),
        "games": list(saved.games),
        "last_days": _text(np.array(saved.last_days)),
        "state": {name: _text(array) for name, array in state._asdict().items()},
    }


def from_data(data: Mapping[str, Any]) -> Saved:
    """Undo `to_data`, of this release or an earlier one. Kernels check no bounds, so every array
    must have the model's own shape, and every index in one must be in range."""
    try:
        model = _model_of(data)
        players = _names(data["players"], (str, int))
        modes, variants = _names(data["modes"]), _names(data["variants"])
        if not modes[0] == variants[0] == "":
            raise ValueError("its modes or variants are damaged")
        labels = _names(data.get("labels", [""]))
        model = model.with_context(_names(data.get("context", [])))  # JSON may reorder its params
        blank = model.grow(None, len(players), modes, len(variants), len(labels))._asdict()
        arrays = {name: _numbers(text) for name, text in data["state"].items()}
        if data["revision"] == 1:
            arrays = _upgraded(model, arrays, blank, data["latest_day"])
        state = State(**{name: _shaped(name, arrays[name], like) for name, like in blank.items()})
        model.check_state(state)
        aliases = {str(old): str(new) for old, new in data["aliases"].items()}
        names = players, modes, variants, labels
        naming = bool(data["case_sensitive"]), aliases
        return Saved(model, state, *names, *naming, *_counts(data, len(players)))
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise ValueError(f"This cannot be restored as a Rater: {cause}.") from None


def _model_of(data: Mapping[str, Any]) -> Model:
    if data["format"] not in (1, _FORMAT):
        raise ValueError(f"it has format {data['format']!r}, not {_FORMAT}; upgrade Ogive")
    model = model_class(data["model"])
    if data["revision"] not in (1, model.revision):
        raise ValueError(
            f"it is from revision {data['revision']!r} of {model.name}, and this is revision "
            f"{model.revision}; rate the games again, or use the release that saved it"
        )
    return model(model.upgraded_params(data["params"]) if data["revision"] == 1 else data["params"])


def _upgraded(
    model: Model, arrays: dict[str, Floats], blank: dict[str, Floats], latest_day: float | None
) -> dict[str, Floats]:
    rows = {name: len(blank[name]) for name in ("players", "modes", "variants")}
    tables = [
        arrays[name].reshape(count, len(arrays[name]) // max(count, 1))
        for name, count in rows.items()
    ]
    present = math.nan if latest_day is None else float(latest_day)
    return model.upgraded_state(tables, present)._asdict()


def _counts(data: Mapping[str, Any], players: int) -> tuple[list[int], list[float]]:
    """Return each player's games and last day, which the first release did not keep."""
    if "games" not in data:
        return [0] * players, [math.nan] * players
    games, days = [int(count) for count in data["games"]], _numbers(data["last_days"]).tolist()
    if not len(games) == len(days) == players or not all(0 <= n < 2**62 for n in games):
        raise ValueError("its counts of games do not fit its players")
    return games, days


def _text(array: Floats) -> str:
    return base64.b64encode(array.astype(_DOUBLE).tobytes()).decode()


def _names(names: Any, kinds: tuple[type, ...] = (str,)) -> list[Any]:
    if not (isinstance(names, list) and all(isinstance(name, kinds) for name in names)):
        raise TypeError("its names are not a list of text")
    if len(set(names)) < len(names):
        raise ValueError("it has a name twice")
    return list(names)


def _numbers(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text, validate=True), _DOUBLE).astype(np.float64)


def _shaped(name: str, numbers: Floats, like: Floats) -> Floats:
    """The links grow with the games, and a pool that has outgrown joint skills has dropped their
    arrays. `Model.check_state` judges those sizes."""
    if name == "links":
        return numbers
    if name in ("slots", "covariance") and not numbers.size:
        return numbers.reshape((0,) * like.ndim)
    if numbers.size != like.size:
        raise ValueError("its state does not fit its players and model")
    return numbers.reshape(like.shape)
