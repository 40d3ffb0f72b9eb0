"""Decides which effects each context column is to have, by trying them on the games."""

import numpy as np

from ...context import SIDE
from ...fitting.objective import Objective
from ...games import Games
from .columns import PARTS, SPREADS
from .skill import MOST_OFFSETS
from .terms import VARYING

_FACTORS = (0.35, 1.0, 2.5)  # on a default spread
_LEAST_GAIN = 1.5  # in log likelihood, for a kind with many effects
_LEAST_GAIN_AS_IDS = 4.0
_ENOUGH_PAIRS = 150  # below which no choice could be told from chance
_OFFSETS_IN_MEMORY = 4_000_000


def with_useful_effects(objective: Objective) -> Objective:
    """Keep each kind of effect that a column can have. A kind with an effect for each of many
    values costs accuracy if it is useless, so it must first prove itself."""
    model = objective.model
    if not model.context:
        return objective
    room = min(max(_OFFSETS_IN_MEMORY // objective.sizes[0], 1), MOST_OFFSETS)
    params = model.params | {"offsets_kept": float(room)}
    trials: list[tuple[str, str, bool]] = []
    for index, column in enumerate(model.context):
        certain, doubtful, as_ids = _possible(objective.games, index, column)
        if len(objective.pairs.a) < _ENOUGH_PAIRS:
            continue
        params |= {f"{part}:{column}": 0.0 for part in SPREADS if part not in certain}
        trials += [(part, column, as_ids) for part in doubtful]

    def loss(params: dict[str, float]) -> float:
        trial = objective.of(type(model)(params))
        return trial.log_loss(trial.log_odds(np.zeros(len(trial.free))))

    least = loss(params)
    # An effect for each value could stand in for a shared one, so the shared ones come first.
    trials.sort(key=lambda trial: SPREADS.index(trial[0]))
    for part, column, as_ids in trials:
        bar, without_size = least - _LEAST_GAIN, {f"slope:{column}": 0.0, f"spread:{column}": 0.0}
        if as_ids and not params[f"ids:{column}"]:
            # Numbers are ids only if they do much more as labels than as sizes.
            as_sizes = max(loss(params | without_size) - least, 0.0)
            bar = least - _LEAST_GAIN_AS_IDS - as_sizes
        best = params
        for factor in _FACTORS:
            trial = params | {f"{part}:{column}": factor * PARTS[part].default}
            trial[f"ids:{column}"] = float(as_ids)
            if (found := loss(trial)) < bar:
                best, least, bar = trial, found, found
            elif found > least:
                break
        if (
            best is not params
            and as_ids
            and (found := loss(best | without_size)) < least + _LEAST_GAIN
        ):
            best, least = best | without_size, found
        params = best
    return objective.of(type(model)(params))


def _possible(games: Games, index: int, column: str) -> tuple[list[str], list[str], bool]:
    """Return the kinds of effect that a column keeps in any case, those that are to be tried, and
    whether its labels are numbers."""
    label, number = games.context[:, 2 * index], games.context[:, 2 * index + 1]
    is_number = ~np.isnan(number)
    value = np.where(is_number, number, np.where(label > 0, -1e300 * label / 1e9, np.inf))
    first = games.participant_start[games.team_start[:-1]]
    low, high = np.minimum.reduceat(value, first), np.maximum.reduceat(value, first)
    if not (games_with_value := int((low < np.inf).sum())):
        return list(SPREADS), [], False  # it may come later
    differs = int((low != high).sum()) > VARYING * games_with_value
    as_ids = bool(is_number.sum() > ((label > 0) & ~is_number).sum())
    has_labels = not as_ids or bool((label[is_number] > 0).all())
    certain = ["slope"] if differs else ["slope", "spread"]
    certain, doubtful = certain if as_ids else [], ["labels"] if differs else ["offsets", "sides"]
    if differs and not as_ids and column != SIDE and len(np.unique(label[label > 0])) <= 2:
        return doubtful, [], False
    return certain, doubtful if has_labels else [], as_ids
