"""Decides which logged games count, and says how that differs from before."""

from typing import NamedTuple

import polars as pl

from ..history.order import source_ranks
from ..history.pool_names import PoolNames
from ..records.summary import count
from ..records.time_keys import LATEST
from ..runner import Observer
from .diff import SYNC, diff
from .log import Log

_MANY_CORRECTIONS = 5
_GAMES = pl.DataFrame(schema={"game": pl.Int64})


class Effect(NamedTuple):
    """What a job has changed among the games that count, as `game` numbers in the log."""

    added: pl.Series
    corrected: pl.Series  # the new versions
    withdrawn: pl.Series
    voided: pl.Series
    restored: pl.Series


def deduplicate(log: Log, observer: Observer) -> Effect:
    """Exclude repeats, superseded versions, void games, and games in which a merge has put one
    player twice. If the log has only grown, only the new games and their versions are looked at."""
    db, since = log.db, log.first_new if log.only_grew else 0
    versions = _versions(log, since)
    oldest = int(versions["game"].to_numpy().min(initial=since))
    before = db.frame("deduplicate.excluded", since=oldest)
    settled = before.filter(pl.col("game") < since, reason="superseded")
    excluded = {
        "superseded": pl.concat(
            [settled.join(versions, on="game", how="anti"), versions.filter("superseded")],
            how="diagonal",
        ),
        "void": db.frame("deduplicate.voids", since=oldest),
        "clash": _clashes(log, oldest),
    }
    after = pl.concat(games.select("game", reason=pl.lit(why)) for why, games in excluded.items())
    changed = (
        after.unique("game", keep="first")
        .join(before.rename({"reason": "was"}), on="game", how="full", coalesce=True)
        .filter(pl.col("reason").ne_missing(pl.col("was")))
    )
    if changed.height:
        db.run("deduplicate.replace_excluded", changed=changed)
    if clashes := changed.filter(reason="clash").height:
        observer.warn(
            f"{count(clashes, 'game')} set aside, since two names that are one player both "
            "play in them. See the table `rejects`; `ogive merge --undo` brings them back."
        )
    if log.new_games and (alike := db.value("deduplicate.look_alikes", since=log.first_new)):
        observer.warn(
            f"{count(alike, 'new game')} with no id had the time and the players of a game from "
            "another source, but another result. Both count. To correct a game that has no id, "
            "edit it in its own file, or strike the wrong one out with `ogive void`."
        )
    replaced = versions.filter(pl.col("edited") | pl.col("moved"))
    _warn_of_reused_ids(log, replaced.join(changed, on="game", how="semi"), observer)
    return _effect(log, changed.filter(pl.col("game") < log.first_new))


def _versions(log: Log, since: int) -> pl.DataFrame:
    order = pl.DataFrame({"source": list(source_ranks(log.db))}, {"source": pl.Int32})
    since = since if order.height > 1 else 1 << 62  # one source has one version of each game
    ranked = order.with_row_index("source_rank")
    return log.db.frame("deduplicate.versions", since=since, source_order=ranked)


def _clashes(log: Log, since: int) -> pl.DataFrame:
    found = [_GAMES]
    for pool in {pool for pool, *_ in log.db.rows("edits.merges")}:
        names = PoolNames.load(log.db, pool, LATEST)
        aliases = pl.DataFrame({"alias": names.codes, "player": names.player, "pool": pool})
        merged = aliases.filter(pl.col("player").is_duplicated())
        found.append(log.db.frame("deduplicate.clashes", since=since, aliases=merged))
    return pl.concat(found)


def _effect(log: Log, changed: pl.DataFrame) -> Effect:
    """Mark the pools in which older games have `changed` or new ones count, and pair the games
    that have stopped counting with those that have started."""
    db, reason, was = log.db, pl.col("reason"), pl.col("was")
    changed = changed.join(db.frame("deduplicate.keys", chosen=changed), on="game")
    stopped, started = changed.filter(was.is_null()), changed.filter(reason.is_null())
    new = db.frame("deduplicate.new_by_pool", since=log.first_new)
    log.touch(pl.concat([stopped, started, new], how="diagonal"))
    voided = stopped.filter(reason != "superseded")["game"]
    restored = started.filter(was != "superseded")["game"]
    lost = pl.concat([*log.deleted, stopped.filter(reason="superseded")], how="diagonal")
    gained = [started.filter(was="superseded")]
    if lost.is_empty():  # which spares a first run the keys of all its games
        added = [gained[0]["game"], db.frame("deduplicate.new_games", since=log.first_new)["game"]]
        return Effect(pl.concat(added), voided.clear(), voided.clear(), voided, restored)
    gained.append(db.frame("deduplicate.new_keys", since=log.first_new))
    as_keys = {"ordinal": pl.col("game"), "line_up": pl.lit(0), "has_left": pl.lit(False)}
    lost, gains = (
        keys.with_columns(**as_keys) for keys in (lost, pl.concat(gained, how="diagonal"))
    )
    net = diff(lost, gains, SYNC)
    return Effect(
        net.added["game"], net.corrected["game_new"], net.removed["game"], voided, restored
    )


def _warn_of_reused_ids(log: Log, replaced: pl.DataFrame, observer: Observer) -> None:
    """Warn of corrections that change both a game's time and its content, or most of a file."""
    unlike = replaced.filter("edited", "moved").height + log.unlike
    if unlike or replaced.height >= max(_MANY_CORRECTIONS, log.new_games / 4):
        observer.warn(
            f"{count(max(replaced.height, unlike), 'game')} took the place of others with the "
            "same ids. If they are not corrections, make the ids differ from file to file, or "
            "pass `--columns.game_id ''` to do without them, and run again."
        )
