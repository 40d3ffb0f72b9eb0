"""`ogive simulate`."""

from pathlib import Path

from pipeline import InputError

from .terminal import tell


def simulate(
    *,
    out: Path,
    games: int = 3000,
    players: int = 40,
    teams: int = 2,
    team_size: int = 1,
    days: int = 730,
    seed: int = 0,
    truth: Path | None = None,
) -> None:
    """Write a simulated league whose true skills are known.

    Parameters
    ----------
    out
        The file of games, ending in .csv or .parquet.
    games
        How many games.
    players
        How many players.
    teams
        Teams in each game.
    team_size
        Players in each team.
    days
        The days over which the games are spread, from 2024-01-01.
    seed
        The same seed gives the same league.
    truth
        Also write each player's true skill to this file.
    """
    from pipeline import League, write_table

    if truth is not None and truth.resolve() == out.resolve():
        raise InputError("it would replace the games.", "--truth", "Name another file.")
    league = League(
        games=games, players=players, teams=teams, team_size=team_size, days=days, seed=seed
    )
    write_table(league.chunks(), out)
    if truth is not None:
        write_table(iter([league.truth()]), truth)
    tell(f"{out}: {games:,} simulated games among {players:,} players.")
