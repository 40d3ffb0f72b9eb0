"""`ogive player`."""

import sys
from bisect import bisect_right
from typing import TYPE_CHECKING

from pipeline import DEFAULT_STORE, count

from .asking import Model, print_answer
from .options import Db, Format, Pool
from .output import print_lines, to_json
from .terminal import Terminal

if TYPE_CHECKING:
    from pipeline import Answer, Career

_WIDTH, _HEIGHT = 64, 7
_BLOCKS, _PLAIN_BLOCKS = " ▁▂▃▄▅▆▇█", " ..::::##"


def player(
    name: str,
    /,
    *,
    db: Db = DEFAULT_STORE,
    games: int = 10,
    hindsight: bool = False,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """Show a player's rating over time, and why it moved in each recent game.

    CSV holds the games; JSON also holds the standing and the whole curve.

    Parameters
    ----------
    name
        The player.
    games
        How many of the latest games to list; 0 for all.
    hindsight
        Draw the curve that `ogive hindsight` found, which later games have revised.
    """
    from pipeline import career, read_store

    with read_store(db) as store:
        found = career(
            store,
            name,
            games=games,
            model=model,
            pool=pool,
            hindsight=hindsight,
            observer=Terminal(),
        )
    if format == "json":
        tables = {"curve": found.curve.records(), "recent_games": found.games.records()}
        print(to_json(found.standing | tables))
    elif format == "csv":
        print_answer(found.games, format)
    else:
        print_lines(_heading(found))
        if found.games.rows:
            print_lines(["", *_chart(found.curve), ""] if len(found.curve.rows) > 1 else [""])
            print_answer(_for_people(found.games), format, most_names=2)


def _heading(career: "Career") -> list[str]:
    row = career.standing
    best, worst = row["best_place"], row["worst_place"]
    if not row["active"]:
        standing = "Away for over two years, and so placed after those who are active."
    elif best == worst:
        standing = "The place is very likely right."
    else:
        standing = f"The true place is likely between {best:,} and {worst:,}."
    return [
        f"{row['player']}: rating {row['rating']:.0f}, uncertainty {row['uncertainty']:.0f}, "
        f"place {row['place']:,} of {row['players']:,}, {count(row['games'], 'game')}",
        f"Skill under {row['model']}: mean {row['mean']:z.2f}, sd {row['sd']:.2f}",
        standing + " The rating is still provisional." * row["provisional"],
    ]


def _chart(curve: "Answer") -> list[str]:
    """The rating at even steps of time or, where games have no dates, of games."""
    times, ratings = zip(*curve.select("played_at", "rating").rows, strict=True)
    dated = None not in times and times[0] < times[-1]
    if dated:
        steps = (times[0] + (times[-1] - times[0]) * n // (_WIDTH - 1) for n in range(_WIDTH))
        values = [ratings[bisect_right(times, step) - 1] for step in steps]
    else:
        values = [ratings[(n * len(ratings) - 1) // _WIDTH] for n in range(1, _WIDTH + 1)]
    low, high = min(values), max(values)
    levels = [1 + round((8 * _HEIGHT - 1) * (value - low) / (high - low or 1)) for value in values]
    blocks = _BLOCKS if "utf" in (sys.stdout.encoding or "").lower() else _PLAIN_BLOCKS
    labels = {_HEIGHT - 1: f"{high:.0f}", 0: f"{low:.0f}"}
    lines = [
        f"{labels.get(row, ''):>5} |" + "".join(blocks[min(max(n - 8 * row, 0), 8)] for n in levels)
        for row in reversed(range(_HEIGHT if high > low else 1))
    ]
    first, last = (times[0].date(), times[-1].date()) if dated else ("game 1", f"game {len(times)}")
    return [*lines, f"{'':7}{first!s:<{_WIDTH // 2}}{last!s:>{_WIDTH // 2}}"]


def _for_people(games: "Answer") -> "Answer":
    """In a larger field, the chances are those of beating and tying with one opponent."""
    duels = all(teams == 2 for (teams,) in games.select("teams").rows)
    return games.select(
        *("game_id", "played_at", "mode", "opponents", "p_win", "p_draw"),
        *(["result"] if duels else ["place", "teams"]),
        *("score", "rating", "change", "why"),
    )
