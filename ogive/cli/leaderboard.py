"""`ogive leaderboard`."""

from typing import TYPE_CHECKING, Any

from pipeline import DEFAULT_STORE

from .asking import Model, print_answer
from .options import Db, Format, Pool
from .terminal import Terminal, tell

if TYPE_CHECKING:
    from pipeline import Answer


def leaderboard(
    *,
    db: Db = DEFAULT_STORE,
    top: int | None = None,
    as_of: str | None = None,
    mode: str | None = None,
    context: str | None = None,
    hindsight: bool = False,
    min_games: int = 0,
    active_days: float | None = None,
    days: float = 30,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """List the players, best first. A rating is 1500 + 200 (mean - 2 sd), so it has to be earned.

    `likely` gives the places between which a player's true skill lies, with 90%. Players who have
    been away for two years come last.

    Parameters
    ----------
    top
        How many players of each pool; 0 for all. By default 20 in a table, and all in CSV or JSON.
    as_of
        As it stood at this time, or at the end of this day: 2024-03-31.
    mode
        Only those who have played this mode, by their skill in it.
    context
        Only those who have played under this label, by their skill there: `surface=clay`.
    hindsight
        By the skills that `ogive hindsight` found, which later games have revised.
    min_games
        Hide those with fewer games.
    active_days
        Hide those who have been idle for more days than this.
    days
        The period over which `change` is measured.
    """
    import pipeline

    with pipeline.read_store(db) as store:
        table = pipeline.leaderboard(
            store,
            top=20 if top is None and format == "table" else top,
            as_of=as_of,
            model=model,
            pool=pool,
            mode=mode,
            min_games=min_games,
            active_days=active_days,
            days=days,
            context=context,
            hindsight=hindsight,
            observer=Terminal(),
        )
    print_answer(_for_people(table) if format == "table" else table, format)
    if not table.rows:
        tell("No player passes these filters.")
    elif _has_unlinked(table):
        tell(
            "No chain of games links players with different numbers under `component`, so their "
            "order is a guess. A few games between the groups would settle it."
        )


def _has_unlinked(table: "Answer") -> bool:
    sets = {row for row in table.select("pool", "component").rows if row[1] is not None}
    return len(sets) > len({pool for pool, _ in sets})


def _for_people(table: "Answer") -> "Answer":
    rows = [
        (*row, _place_range(record), _note(record))
        for row, record in zip(table.rows, table.records(), strict=True)
    ]
    several_pools = len(set(table.select("pool").rows)) > 1
    return table._replace(columns=table.columns | {"likely": str, "note": str}, rows=rows).select(
        *["pool"] * several_pools,
        *("place", "player", "rating", "uncertainty", "likely", "change", "games"),
        "last_played_at",
        *["component"] * _has_unlinked(table),
        "note",
    )


def _place_range(row: dict[str, Any]) -> str | None:
    best, worst = row["best_place"], row["worst_place"]
    return None if best is None else f"{best}" if best == worst else f"{best}-{worst}"


def _note(row: dict[str, Any]) -> str | None:
    return "inactive" if not row["active"] else "provisional" if row["provisional"] else None
