"""`ogive predict`."""

from typing import Any

from pipeline import DEFAULT_STORE, InputError

from .asking import (
    VERSUS,
    At,
    Context,
    Mode,
    Model,
    New,
    Variant,
    context_of,
    print_answer,
    teams_of,
)
from .options import Db, Format, Pool
from .terminal import Terminal

_PLACES_IN_A_TABLE = 8
_MOST_PLACES = 500  # their chances grow as the square of the teams


def predict(
    *players: str,
    db: Db = DEFAULT_STORE,
    home: str | None = None,
    new: New = (),
    mode: Mode = None,
    variant: Variant = None,
    context: Context = (),
    at: At = None,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """Forecast a game: `ogive predict ann bob vs cat dan`.

    With 3 to 500 teams it also gives the chance of each finishing place.

    Parameters
    ----------
    players
        The teams, with `vs` between them. Put quotes around a name that has a space in it, and
        write a player called vs as " vs".
    home
        A player of the home team. Without it the ground is neutral.
    """
    from pipeline import Matchup, as_table, read_store

    teams = teams_of(players)
    if len(teams) < 2 or not all(teams):
        fix = f"Put `{VERSUS}` between them: ogive predict ann bob {VERSUS} cat dan"
        raise InputError("A game needs two teams or more, each with a player.", "", fix)
    setting: dict[str, Any] = {"mode": mode, "variant": variant, "model": model, "pool": pool}
    setting["context"] = context_of(context, [name for team in teams for name in team], len(teams))
    with read_store(db) as store:
        matchup = Matchup(store, teams, Terminal(), new=new, played_at=at, **setting)
    table = as_table(matchup.predict(home), places=len(teams) <= _MOST_PLACES)
    if format == "table":
        hidden = {f"p_place_{place + 1}" for place in range(_PLACES_IN_A_TABLE, len(teams))}
        table = table.select(*(name for name in table.columns if name not in hidden))
    print_answer(table, format)
