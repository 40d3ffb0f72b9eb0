"""`ogive outlook`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Parameter

from pipeline import DEFAULT_STORE

from .asking import VERSUS, Model, New, print_answer, teams_of
from .options import Db, Format, Pool
from .output import print_table
from .terminal import Terminal

if TYPE_CHECKING:
    from pipeline import Answer

_FIRST_PLACES, _LAST_PLACES = 4, 3  # that a table for people shows


def outlook(
    *players: str,
    db: Db = DEFAULT_STORE,
    points: Annotated[str | None, Parameter(group="League")] = None,
    place_points: Annotated[str | None, Parameter(group="League")] = None,
    since: str | None = None,
    until: Annotated[str | None, Parameter(group="League")] = None,
    by: Annotated[Literal["player", "team"] | None, Parameter(group="League")] = None,
    overdue: Annotated[bool, Parameter(group="League")] = False,
    bracket: Annotated[bool, Parameter(group="Knockout")] = False,
    seeded: Annotated[bool, Parameter(group="Knockout")] = False,
    best_of: Annotated[int, Parameter(group="Knockout")] = 1,
    new: Annotated[New, Parameter(group="Knockout")] = (),
    at: Annotated[str | None, Parameter(group="Knockout")] = None,
    mode: str | None = None,
    simulations: int = 10_000,
    seed: int = 0,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """Simulate a league's fixtures or a knockout, and give each side's chance of each place.

    Parameters
    ----------
    players
        The sides of the table, such as those of one division; by default all. For a knockout, the
        entrants in the order of the bracket, with `bye` for an empty place and `vs` between teams.
    points
        For a win, a draw and a loss. By default 3,1,0 where drawn scores are common, or 1,0.5,0.
    place_points
        For the places in a field, as in 25,18,15. By default, one for each rival who is beaten.
    since
        When the season began; by default, after the last break of 70 days. In a knockout, the games
        from this day on are its results so far.
    until
        The last day of the season.
    by
        Whether players or teams earn the points. By default teams, if players keep to theirs.
    overdue
        Also play the season's games that were postponed, or whose results are missing.
    bracket
        Simulate a knockout. With no names, the fixtures are its first round.
    seeded
        The entrants are listed best first, and go to the usual places of seeds.
    best_of
        The games of each tie.
    at
        When the knockout is played; by default, when the latest game was.
    mode
        Only games of this kind.
    simulations
        How often the games are played.
    seed
        The same seed gives the same figures.
    """
    from pipeline import read_store, simulate_outlook

    league = {"points": points, "place_points": place_points, "until": until, "by": by}
    knockout = {"seeded": seeded, "best_of": best_of, "new": new, "played_at": at}
    shared = {"since": since, "mode": mode, "simulations": simulations, "seed": seed}
    settings: dict[str, Any] = league | knockout | shared | {"model": model, "pool": pool}
    sides: list[Any] = list(players)
    if bracket and VERSUS in players:
        sides = [team if len(team) > 1 else team[0] for team in teams_of(players) if team]
    with read_store(db) as store:
        table = simulate_outlook(
            store, sides, bracket=bracket, overdue=overdue, observer=Terminal(), **settings
        )
    if format == "table":
        _print_for_people(table)
    else:
        print_answer(table, format)


def _print_for_people(table: "Answer") -> None:
    """Show the top and the bottom places, under short headings."""
    places = [name for name in table.columns if name.startswith("p_")]
    hidden = {"range_chance", "points_high"}
    if len(places) > _FIRST_PLACES + _LAST_PLACES + 1 and "points" in table.columns:
        hidden.update(places[_FIRST_PLACES:-_LAST_PLACES])
    shown = [name for name in table.columns if name not in hidden]
    rows = []
    for row in table.records():
        if "points_low" in row:
            row["points_low"] = f"{row['points_low']:g} to {row['points_high']:g}"
        rows.append([row[name] for name in shown])
    short = {"points_low": "80% range", "expected_points": "expected", "remaining": "left"}
    short |= {name: "p_" + name.removeprefix("p_place_").replace("_", "-") for name in places[1:]}
    formats = {short.get(name, name): ".1%" for name in places}
    formats |= {"points": "g", "expected": ".1f", "mean_place": ".1f"}
    print_table([short.get(name, name) for name in shown], rows, formats=formats)
