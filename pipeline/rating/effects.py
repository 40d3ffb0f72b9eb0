"""The rows of the table `effects`."""

import polars as pl

from cdn_engine.rating.context import KINDS
from cdn_engine.rating.model import Model, State

from ..history.pool_names import PoolNames


def effect_rows(model: Model, state: State, pool_names: PoolNames) -> pl.DataFrame:
    """Give every shared effect, and the offsets of the players whom `pool_names` has."""
    effects = model.effects(state)
    rows = pl.DataFrame(effects._asdict(), nan_to_null=True)
    return rows.drop("column").with_columns(
        context=pl.Series(model.context, dtype=pl.String).gather(effects.column),
        kind=pl.Series(KINDS).gather(effects.kind),
        player=pl.Series(pool_names.codes).gather(rows["player"].replace(-1, None)),
    )
