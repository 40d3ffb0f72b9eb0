"""`ogive inspect`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipeline import InputError, ReadOptions

from .config import sources_or_configured
from .options import Format, Reading, Sources
from .output import print_lines, print_table, to_json
from .terminal import tell


def inspect(
    *source: Sources,
    top: Annotated[int, Parameter(help="How many games, and how many problems, to show.")] = 5,
    format: Format = "table",
    db: Annotated[Path | None, Parameter(show=False)] = None,
    options: Reading = ReadOptions(),
) -> None:
    """Show how a file would be read, its first games and its problems, and store nothing."""
    from pipeline import GAME_COLUMNS, count, inspect_sources

    if top < 0:
        raise InputError(f"{top} cannot be used.", "--top", "Give a number of games.")
    previews = inspect_sources(sources_or_configured(source), options, top)
    failures = [seen.error for seen in previews if seen.error]
    if not previews:
        raise InputError("There is nothing to read.", "", "Name a file of results.")

    readable = [seen for seen in previews if seen.reading]
    if format == "json":
        print(to_json([seen.as_dict() for seen in previews]))
    elif format == "csv":
        print_table(GAME_COLUMNS, (row for seen in readable for row in seen.first_games), format)
    for seen in readable if format == "table" else ():
        span = f", from {seen.first_day} to {seen.last_day}" if seen.first_day else ""
        totals = f"{count(seen.games, 'game')} of {count(seen.players, 'player')}{span}"
        print_lines([f"{seen.source}: {seen.reading}.", f"{totals}; {seen.rejected:,} set aside."])
        if seen.fixtures:
            fixtures = count(seen.fixtures, "fixture")
            print_lines([f"That includes {fixtures} to come, which a run keeps and forecasts."])
        if seen.possible_context:
            names = ", ".join(seen.possible_context)
            print_lines([f"For --context, if known before the game: {names}."])
        if seen.first_games:
            filled = [i for i in range(len(GAME_COLUMNS)) if any(g[i] for g in seen.first_games)]
            print()
            print_table(
                [GAME_COLUMNS[i] for i in filled],
                [[g[i] for i in filled] for g in seen.first_games],
            )
        if seen.first_rejects:
            print()
            rejects = [(line, why, (raw or "")[:60]) for line, why, raw in seen.first_rejects]
            print_table(("line", "set aside because", "record"), rejects)
        print_lines([*[""] * bool(seen.warnings), *(f"Warning: {text}" for text in seen.warnings)])
        print_lines([""] * (seen is not readable[-1]))
    for failure in failures[:-1]:
        tell(str(failure))
    if failures:
        raise failures[-1]
