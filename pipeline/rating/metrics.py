"""Scores a batch's forecasts by partition and mode. The store keeps the sums behind each figure,
and later games are added to them in the order of a single run, which gives the same bits."""

import numpy as np
import polars as pl

from cdn_engine.rating.games import Floats
from cdn_engine.rating.scoring import Scores, score

from ..history.batches import GameBatch
from ..records.time_keys import EARLIEST

_FIGURES = ("games", "pairs", "pair_error", "log_loss", "brier", "calibration_error")


def metric_rows(
    batch: GameBatch, forecast: Floats, fit_until: int | None, stored: pl.DataFrame
) -> pl.DataFrame:
    """Give the rows of `metrics` for the batch's partitions. `stored` are those of a partition of
    which some games were rated before."""
    stored = stored.filter(pl.col("partition_id").is_in(batch.partition_id[:1].tolist()))
    held_out = batch.time_key >= (EARLIEST if fit_until is None else fit_until)
    new = {"partition_id": batch.partition_id, "mode": batch.games.mode, "held_out": held_out}
    partition, mode, held = (np.append(stored[name].to_numpy(), new[name]) for name in new)
    key = (partition * (mode.max(initial=0) + 1) + mode) * 2 + held
    _, first, group = np.unique(key, return_index=True, return_inverse=True)

    start = Scores.zeros(len(first))
    for row, sums in zip(group, stored["sums"], strict=False):
        _unpack(sums, start, row)
    scores = score(batch.games, forecast, group[stored.height :], len(first), start=start)
    keys = {"partition_id": partition[first], "mode": mode[first], "held_out": held[first]}
    figures = {name: getattr(scores, name) for name in _FIGURES}
    rows = pl.DataFrame(keys | figures | {"decided_pairs": scores.decided}, nan_to_null=True)
    packed = [_pack(scores, row) for row in range(len(first))]
    return rows.with_columns(sums=pl.Series(packed, dtype=pl.Binary))


def _pack(scores: Scores, row: int) -> bytes:
    return b"".join(np.asarray(field)[row].tobytes() for field in scores)


def _unpack(packed: bytes, scores: Scores, row: int) -> None:
    for field in map(np.asarray, scores):
        cell = field[row : row + 1].reshape(-1)
        cell[:], packed = np.frombuffer(packed, field.dtype, cell.size), packed[cell.nbytes :]
