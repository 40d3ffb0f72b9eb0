"""`ogive balance`."""

from typing import Annotated, Any

from cyclopts import Parameter

from pipeline import DEFAULT_STORE, clean_name, name_key

from .asking import At, Context, Mode, Model, New, Variant, context_of, print_answer
from .options import Db, Format, Pool
from .terminal import Terminal

Rules = Annotated[tuple[str, ...], Parameter(show_default=False)]


def balance(
    *players: str,
    db: Db = DEFAULT_STORE,
    teams: int = 2,
    together: Rules = (),
    apart: Rules = (),
    new: New = (),
    mode: Mode = None,
    variant: Variant = None,
    context: Context = (),
    at: At = None,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """Split players into the teams with the most even forecast. Sizes differ by at most one.

    Parameters
    ----------
    players
        Everyone who is to play.
    teams
        How many teams.
    together
        Players who must share a team: `--together ann,bob`. May be repeated.
    apart
        Players of whom no two may share a team: `--apart cat,dan`. May be repeated.
    """
    from pipeline import Matchup, as_table, read_store

    rules = ([_group(rule, players) for rule in given] for given in (together, apart))
    setting: dict[str, Any] = {"mode": mode, "variant": variant, "model": model, "pool": pool}
    setting["context"] = context_of(context, players, 0)
    with read_store(db) as store:
        matchup = Matchup(store, players, Terminal(), new=new, played_at=at, **setting)
    forecast = matchup.balance(teams, *rules)
    print_answer(as_table(forecast, places=False), format)


def _group(rule: str, players: tuple[str, ...]) -> list[str]:
    """Split at commas, but not at one inside a player's name, such as "Carlsen, Magnus"."""
    keys = {name_key(clean_name(player)) for player in players}
    pieces, names = rule.split(","), []
    while pieces:
        runs = range(len(pieces), 1, -1)
        size = next((n for n in runs if name_key(clean_name(",".join(pieces[:n]))) in keys), 1)
        names.append(",".join(pieces[:size]))
        del pieces[:size]
    return names
