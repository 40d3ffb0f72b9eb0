"""What `--on-change` makes of the games that a source no longer has. Touches no store."""

import numpy as np
import polars as pl

from ..options.settings import OnChange
from ..records.time_keys import PER_DAY, UNDATED
from .diff import APPEND, DAY, HAS_ID, SYNC, TIME, Changes, diff, pair
from .likeness import is_version

_LEAST_OVERLAP = 5  # games that two positions of a window share, if no dates tell them apart
_MOST_SHIFTS_TRIED = 1000


def changes_under(on_change: OnChange, stored: pl.DataFrame, incoming: pl.DataFrame) -> Changes:
    """Compare a source's stored games with its new version."""
    if on_change != "sync":
        slid_out = _slid_out(stored.filter(~pl.col("has_left")), incoming).implode()
        stored = stored.with_columns(pl.col("has_left") | pl.col("game").is_in(slid_out))
    return diff(stored, incoming, choose_policy(on_change, incoming))


def choose_policy(on_change: OnChange, incoming: pl.DataFrame) -> pl.Expr:
    """Pick SYNC or APPEND for each game that the source no longer has. `auto` keeps a game that
    has slid out of a window, and a game with an id unless it is there under another id."""
    if on_change != "auto":
        return SYNC if on_change == "sync" else APPEND
    game = pl.struct(TIME, "content_hash").hash()
    is_renumbered = game.is_in(incoming.select(game).to_series().implode())
    return pl.when(pl.col("has_left") | HAS_ID & ~is_renumbered).then(APPEND).otherwise(SYNC)


def is_doubtful(changes: Changes) -> bool:
    """Tell whether the version that would be synced could as well be the next batch of games."""
    staying, corrected = changes.unchanged, changes.corrected.filter(~HAS_ID)
    if pl.concat([staying, corrected]).select(TIME.n_unique()).item() > 1:
        in_place = pl.col("time_key_new") // PER_DAY == DAY  # on several dates, that is no chance
        staying, corrected = (
            pl.concat([staying, corrected.filter(in_place)]),
            corrected.filter(~in_place),
        )
    lost, times = corrected.height + changes.removed.filter(~HAS_ID).height, staying["time_key"]
    if lost > staying.height or staying.is_empty():
        return lost > 0
    if times[0] >= UNDATED:
        return lost >= max(2, (lost + staying.height) / 10)
    oldest_made_newest = pl.col("time_key") < times.min(), pl.col("time_key_new") > times.max()
    return not corrected.filter(oldest_made_newest).is_empty()


def _slid_out(stored: pl.DataFrame, incoming: pl.DataFrame) -> pl.Series:
    """Find the games that have dropped out of a file that is a window over a longer log."""
    none, content = stored["game"].clear(), pl.col("content_hash")
    if stored.is_empty() or incoming.is_empty():
        return none
    undated = max(stored["time_key"][0], incoming["time_key"][0]) >= UNDATED
    if not undated and stored["content_hash"].sort().equals(incoming["content_hash"].sort()):
        return none  # the same games under other dates
    old, new = (
        keys.select(pl.struct(TIME, content).hash()).to_series().to_numpy()
        for keys in (stored, incoming)
    )
    least = 1 if stored.select(TIME.n_unique()).item() > 1 else _LEAST_OVERLAP
    first = incoming.select(TIME.min()).item()
    for step in (1, -1):  # the newest game may be the last or the first
        shift = _shift(old[::step], new[::step], least)
        if shift is not None and stored[::step][:shift].filter(first < TIME).is_empty():
            return stored["game"][::step][:shift]
    stays, is_new = stored.filter(np.isin(old, new)), ~np.isin(new, old)
    if undated or (stays.is_empty() and is_version(stored, incoming)):
        return none

    # The window has been edited as well: it has lost its first days, but for corrected games.
    early = stored.filter(~np.isin(old, new), pl.col("time_key") <= first)
    added = incoming.filter(is_new)
    backdated = pair(early, added.filter(stored["time_key"].max() > TIME), [content])
    corrected = pl.concat([backdated, pair(early, added, [DAY, pl.col("line_up")])])
    early = early.join(corrected, on="game", how="anti")
    older = early.filter(pl.col("time_key") < first)
    return none if older.is_empty() or _are_strays(older, stays) else early["game"]


def _shift(old: np.ndarray, new: np.ndarray, least: int) -> int | None:
    """Count the first games of `old` that must go for `new` to start with the rest and go on."""
    for shift in np.flatnonzero(old == new[0])[:_MOST_SHIFTS_TRIED].tolist():
        rest = len(old) - shift
        if (not shift or least <= rest < len(new)) and np.array_equal(old[shift:], new[:rest]):
            return int(shift)
    return None


def _are_strays(older: pl.DataFrame, stays: pl.DataFrame) -> bool:
    """Tell whether games older than all that stay had a mistyped date. A window loses the games at
    its old end, which came first; these stood elsewhere in the file, or came last."""
    if stays.is_empty():
        return False
    trend = np.nan_to_num(stays.select(pl.corr("ordinal", "time_key", method="spearman")).item())
    lost, staying = older["ordinal"].to_numpy(), stays["ordinal"].to_numpy()
    if trend < -0.5:
        return bool(lost.max() < staying.max())
    came_last = older["game"].to_numpy().min() > stays["game"].to_numpy().max()
    return bool(came_last or (trend > 0.5 and lost.min() > staying.min()))
