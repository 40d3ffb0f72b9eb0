"""What each context column is worth, in points, and whether it improved the forecasts."""

import math
from typing import Any, NamedTuple

from cdn_engine.rating.online.skill import POINTS

from ..store.database import Database

_SHOWN = 6  # effects of each kind, for each column
_SDS = 1.96


class Worth(NamedTuple):
    """One effect, with its 95% interval."""

    what: str
    points: float
    low: float
    high: float
    unit: str = ""  # or % of luck


class ContextColumn(NamedTuple):
    name: str
    finding: str
    effects: list[Worth]
    more: int  # effects that are not shown


def context_of(db: Database, evaluation_id: int, pool: str) -> list[ContextColumn]:
    effects = db.records("report.effects", pool=pool, most=_SHOWN)
    columns = []
    for name, *gain in db.rows("report.context_gains", id=evaluation_id, pool=pool):
        own = [effect for effect in effects if effect["context"] == name]
        more = own[0]["effects"] - len(own) if own else 0
        columns.append(ContextColumn(name, _finding(*gain), [*map(_worth, own)], more))
    return columns


def _finding(gain: float | None, margin: float | None, log_loss: float | None) -> str:
    if gain is None or not log_loss:
        return "It showed no effect on the games that were fitted on, so it is not used."
    share = gain / (log_loss + gain)
    change = f"{'lowers' if gain > 0 else 'raises'} the log loss by {abs(gain):.4f}"
    if margin is None:
        return f"It {change}, on too few games to tell that from luck."
    interval = f"(95% interval {abs(gain) - margin:.4f} to {abs(gain) + margin:.4f})"
    interval = interval.replace("-", "\N{MINUS SIGN}")
    if abs(gain) <= margin:
        return f"It makes no clear difference to the forecasts: it {change} {interval}."
    if gain < 0:
        return f"It makes the forecasts worse: it {change} {interval}."
    from ..rating.leaks import TOO_GOOD  # which loads numba

    leak = " That is suspiciously much: is it really known before the game?" * (share > TOO_GOOD)
    return f"It improves the forecasts: it {change} {interval}, which is {share:.1%}.{leak}"


def _worth(effect: dict[str, Any]) -> Worth:
    kind, value, side = effect["kind"], effect["value"], effect["side"]
    # A round step of about the column's own spread, such as 1 year or 10 cm.
    step = 10.0 ** math.floor(math.log10(effect["unit"]) + 0.3) if effect["unit"] else 1.0
    mean, margin = effect["mean"] * step, _SDS * effect["sd"] * step
    ends = mean, mean - margin, mean + margin
    if kind == "spread":
        middle, high, low = (100 * math.expm1(-x) for x in ends)
        return Worth(f"Luck in a game, for each {step:g} more", middle, low, high, "%")
    what = {
        "label": value,
        "slope": f"Each {step:g} more",
        "offset": f"{effect['player']}, with {value}",
        "side": f"For {side}, with {value}",
        "side slope": f"For {side}, each {step:g} more",
    }
    return Worth(what[kind], POINTS * ends[0], POINTS * ends[1], POINTS * ends[2])
