"""How quickly `ogive run --follow` takes games, from a real PostgreSQL and the other sources.

    python -m benchmarks.follow [latency] [load] [throughput] [--into docs/benchmarks/speed.md]

The leagues are simulated, with two players in a game. It fails if a game takes over 2 seconds to
show in SQL, if the follower is slower than openskill's bare loop, if its memory grows by a fifth
over ten times the games, or if a load from PostgreSQL takes over twice as long as from Parquet.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from pipeline import load_games

from .commands import measure, medians
from .feeds import FEEDS, FLAGS, Follower, PostgresFeed, simulated_games
from .pages import publish, table
from .peer_loops import openskill_loop

LATENCY_STORE, LATENCY_TURNS = 100_000, 15
PLAYERS_PER_GAME = 0.05


class Figure(NamedTuple):
    what: str
    found: str
    holds: bool


def latency(folder: Path, games: int) -> Iterator[Figure]:
    """Time single games, sent at random moments, from their commit until a query counts them."""
    draw = random.Random(0)
    league = simulated_games(LATENCY_STORE + LATENCY_TURNS + 1, LATENCY_STORE * PLAYERS_PER_GAME)
    for name, kind in FEEDS.items():
        (place := folder / name).mkdir()
        with kind(place) as feed, Follower(feed, place / "ogive.duckdb") as follower:
            feed.send(league[:LATENCY_STORE])
            follower.start()
            follower.await_games(LATENCY_STORE)
            seconds = []
            for held in range(LATENCY_STORE, league.height):
                time.sleep(draw.uniform(0, 1.5))
                feed.send(league[held : held + 1])
                seconds.append(follower.await_games(held + 1))
        found = f"median {median(seconds):.2f} s, slowest {max(seconds):.2f} s"
        what = f"One game from {name} to SQL, on {LATENCY_STORE:,} games"
        yield Figure(what, found, max(seconds) <= 2)


def load(folder: Path, games: int) -> Iterator[Figure]:
    """Time whole commands that store the same rows, in turns, and take the median of each."""
    league, store = simulated_games(games, games * PLAYERS_PER_GAME), folder / "loaded.duckdb"
    league.write_parquet(parquet := folder / "league.parquet")
    with PostgresFeed(folder) as feed:
        feed.send(league)
        feed.server.execute("VACUUM ANALYZE results")

        def seconds(*source: object) -> float:
            store.unlink(missing_ok=True)
            return measure("run", *source, "--db", store, *FLAGS, **feed.environment).seconds

        file, table = medians(3, lambda: seconds(parquet), lambda: seconds(*feed.arguments))
    ratio = table / file
    found = f"{table:.1f} s, which is {ratio:.2f} of Parquet's {file:.1f} s"
    yield Figure(f"Loading {games:,} games from PostgreSQL", found, ratio <= 2)


def throughput(folder: Path, games: int) -> Iterator[Figure]:
    """Follow a large store through ten bursts, each a tenth of its size."""
    burst = games // 10
    league = simulated_games(2 * games, games * PLAYERS_PER_GAME)
    league[games : games + burst].write_parquet(sample := folder / "burst.parquet")
    peer = burst / median(openskill_loop(load_games([sample])) for _ in range(3))
    with PostgresFeed(folder) as feed, Follower(feed, folder / "ogive.duckdb") as follower:
        feed.send(league[:games])
        feed.server.execute("VACUUM ANALYZE results")
        measure("run", *feed.arguments, "--db", follower.store, *FLAGS, **feed.environment)
        follower.start()
        seconds, peaks = 0.0, []
        for held in range(games, 2 * games, burst):
            feed.send(league[held : held + burst])
            seconds += follower.await_games(held + burst)
            peaks.append(follower.peak_bytes() / 2**20)
    rate = games / seconds
    found = f"{rate:,.0f} a second, which is {rate / peer:.2f} of openskill's {peer:,.0f}"
    yield Figure(f"Following PostgreSQL from {games:,} games to twice that", found, rate >= peer)
    found = f"{peaks[0]:.0f} MB after {burst:,} games, {peaks[-1]:.0f} MB after {games:,}"
    yield Figure("That follower's peak memory", found, peaks[-1] <= 1.2 * peaks[0])


def main() -> None:
    parts = {part.__name__: part for part in (latency, load, throughput)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--games", type=int, default=2_000_000)
    parser.add_argument("--into", type=Path)
    arguments, figures = parser.parse_args(), []
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            figures += parts[name](Path(folder), arguments.games)
    publish(table(("What", "Measured"), (each[:2] for each in figures)), "follow", arguments.into)
    raise SystemExit(not all(figure.holds for figure in figures))


if __name__ == "__main__":
    main()
