"""What adding ten games costs on a small store and on a large one.

    python -m benchmarks.updates [--games 4000000] [--into docs/benchmarks/speed.md]

The leagues are simulated. It fails if the large store takes over 1.5 times the user CPU time.
"""

import argparse
import resource
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import polars as pl

from pipeline import League, write_table

from .commands import OGIVE, environment
from .pages import publish, table

SMALL, ADDED, TURNS, LIMIT = 2_000, 10, 5, 1.5
WAYS = ("In a file of their own", "At the end of the league's CSV file")
# Joint skills would cost only the small league time, and so flatter the ratio.
FLAGS = ("--params", "default", "--no-joint", "--settle", "0")


class Growing:
    """A store of a league with a player for every four games, and the games still to come."""

    def __init__(self, folder: Path, games: int) -> None:
        folder.mkdir()
        self.store, self.csv = folder / "ogive.duckdb", folder / "league.csv"
        more = ADDED * TURNS * len(WAYS)
        rows = pl.concat(League(games=games + more, players=games // 4).chunks())
        write_table(rows[: 2 * games].iter_slices(1_000_000), self.csv)
        self._coming = rows[2 * games :].iter_slices(2 * ADDED)
        self.seconds: dict[str, list[float]] = {way: [] for way in WAYS}
        user_seconds(self.csv, self.store)

    def add(self, way: str) -> None:
        rows, source = next(self._coming), self.csv
        if way == WAYS[0]:
            source = source.with_name(f"{rows['game_id'][0]}.csv")
        with source.open("ab") as file:
            rows.write_csv(file, include_header=source != self.csv, datetime_format="%F %T")
        self.seconds[way].append(user_seconds(source, self.store, expect=f": {ADDED} new."))


def user_seconds(source: Path, store: Path, expect: str = "") -> float:
    """Run the command, and give the user CPU time of all its threads, from start to exit."""
    command = [*OGIVE, "run", str(source), "--db", str(store), *FLAGS]
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, check=False)
    if done.returncode or expect not in done.stdout:
        raise SystemExit(done.stdout + done.stderr)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=4_000_000)
    parser.add_argument("--into", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sizes = {"small": SMALL, "large": arguments.games}
        leagues = [Growing(Path(folder, name), games) for name, games in sizes.items()]
        for _ in range(TURNS):
            for way in WAYS:
                for league in leagues:
                    league.add(way)
    times = {way: [median(league.seconds[way]) for league in leagues] for way in WAYS}
    rows = [(way, f"{a:.2f} s", f"{b:.2f} s", f"{b / a:.2f}") for way, (a, b) in times.items()]
    header = ("Ten new games", f"{SMALL:,} games", f"{arguments.games:,} games", "Ratio")
    publish(table(header, rows), "updates", arguments.into)
    raise SystemExit(any(large > LIMIT * small for small, large in times.values()))


if __name__ == "__main__":
    main()
