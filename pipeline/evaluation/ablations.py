"""What each context column does for the forecasts, found by replaying without it."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from cdn_engine.rating.model import Model

from .intervals import margins
from .results import REFERENCE
from .scoring import DECIDED, LOG_LOSS, Sums


class Ablations:
    """The reference model without each of the columns that it uses."""

    def __init__(self, model: Model) -> None:
        self._columns = model.context
        self.models = {
            _name(column): model.with_context([c for c in model.context if c != column])
            for column in model.context
            if model.uses(column)
        }

    def gains(self, sums: Mapping[str, Sums], seed: int) -> pl.DataFrame:
        """Give each column's `gain` in log loss with its `margin`; null if it is not used."""
        own, rows = sums[REFERENCE].blocks[0], []
        for column in self._columns:
            gain = margin = np.nan
            if _name(column) in sums and (decided := own[:, DECIDED].sum()):
                gaps = sums[_name(column)].blocks[:1, :, LOG_LOSS] - own[:, LOG_LOSS]
                gain, (margin,) = gaps.sum() / decided, margins(gaps, own[:, DECIDED], seed)
            rows.append((column, float(gain), float(margin)))
        schema = {"context": pl.String, "gain": pl.Float64, "margin": pl.Float64}
        return pl.DataFrame(rows, schema, orient="row").fill_nan(None)


def _name(column: str) -> str:
    return f"{REFERENCE} without {column}"
