"""Turns each model's sums into its model score against the reference."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cdn_engine.rating.games import Floats
from cdn_engine.rating.scoring import Scores

from .intervals import MOST_BLOCKS, margins
from .results import REFERENCE, ModelScore, Slice
from .scoring import BRIER, DECIDED, ERRORS, LOG_LOSS, PAIRS, Sums

# The sum, its count and a factor, for log loss, pair error and Brier score.
_MEASURES = ((LOG_LOSS, DECIDED, 1.0), (ERRORS, DECIDED, 100.0), (BRIER, PAIRS, 1.0))


def of_pool(
    pool: str, sums: Mapping[str, Sums], modes: Sequence[str], seed: int
) -> list[ModelScore]:
    """Score the models on each slice that has games. `modes` are those that have a slice."""
    slices: list[tuple[Slice, str | None]] = [("all", None), ("newcomers", None)]
    slices += [("mode", mode or None) for mode in modes]
    if np.count_nonzero(sums[REFERENCE].totals.games[2:]) < 2:
        del slices[2:]
    return [
        model_score
        for index, (kind, mode) in enumerate(slices)
        for model_score in _compare(pool, kind, mode, one_slice(sums, index), seed)
    ]


def of_all_pools(pools: Sequence[Mapping[str, Sums]], seed: int) -> list[ModelScore]:
    """Score the models that every pool has, on all games together."""
    joined = {}
    for model in pools[0] if pools else ():
        if all(model in pool for pool in pools):
            totals = zip(*(pool[model].totals for pool in pools), strict=True)
            blocks = np.concatenate([pool[model].blocks[0] for pool in pools])
            total = Scores._make(np.concatenate(field) for field in totals).total()
            joined[model] = Sums(total, merged(blocks, MOST_BLOCKS)[np.newaxis])
    return list(_compare(None, "all pools", None, joined, seed)) if joined else []


def one_slice(sums: Mapping[str, Sums], index: int) -> dict[str, Sums]:
    return {
        model: Sums(
            Scores._make(np.take(field, [index], axis=0) for field in totals), blocks[[index]]
        )
        for model, (totals, blocks) in sums.items()
    }


def merged(blocks: Floats, most: int) -> Floats:
    """Add neighbouring blocks together, so that there are no more than `most`."""
    count = min(len(blocks), most)
    return np.add.reduceat(blocks, np.arange(count) * len(blocks) // count)


def _compare(
    pool: str | None, kind: Slice, mode: str | None, sums: Mapping[str, Sums], seed: int
) -> Iterator[ModelScore]:
    reference = sums[REFERENCE].blocks[0]
    if not sums[REFERENCE].totals.games[0]:
        return
    rivals = [model for model in sums if model != REFERENCE]
    against: dict[str, list[float | None]] = {model: [] for model in rivals}
    against[REFERENCE] = [None, None] * len(_MEASURES)
    for column, count, factor in _MEASURES:
        gaps = np.array([sums[m].blocks[0, :, column] - reference[:, column] for m in rivals])
        total = reference[:, count].sum() or math.nan
        widths = margins(gaps, reference[:, count], seed)
        for model, gap, width in zip(rivals, gaps, widths, strict=True):
            against[model] += [_known(factor * gap.sum() / total), _known(factor * width)]
    for model, (scores, _) in sums.items():
        counts = int(scores.games[0]), int(scores.pairs[0]), round(float(scores.decided[0]))
        means = (_known(mean[0]) for mean in (scores.log_loss, scores.pair_error, scores.brier))
        calibration = scores.calibration_by_outcome[0].tolist()
        figures = *counts, *means, *calibration, *against[model]
        yield ModelScore._make((pool, kind, mode, model, *figures))


def _known(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
