"""What context costs: python -m benchmarks.context [--games N] [--into docs/benchmarks/speed.md]

Plain runs, with their fits, on a simulated league: with no context, with three columns, and with a
column of noise that has a value for each game. Exits with 1 if three columns take over three times
the CPU time of none, or if noise raises the held-out log loss by more than 0.001.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

import ogive

from .context_league import league
from .pages import publish, table

RUNS = {
    "No context": [],
    "Three columns": ["handicap", "board", "noise"],
    "Noise with 12 values": ["noise"],
    "Noise with a value for each game": ["ticket"],
    "Noise with a value for each participant": ["token"],
}
_LOG_LOSS = "SELECT sum(log_loss * decided_pairs) / sum(decided_pairs) FROM metrics WHERE held_out"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=100_000)
    parser.add_argument("--into", type=Path, help="a page whose marked table is to be replaced")
    options = parser.parse_args()
    games, number = (
        league(0, options.games, players=300).games,
        pl.int_range(pl.len()).cast(pl.String),
    )
    games = games.with_columns(
        ticket="t" + number, white_token="w" + number, black_token="b" + number
    )
    ogive.rate(games.head(2000), context=["board"])  # compiles the kernels
    measured = {}
    with tempfile.TemporaryDirectory() as folder:
        games.write_parquet(path := Path(folder, "games.parquet"))
        for name, context in RUNS.items():
            start = time.process_time()
            store = ogive.rate(path, context=context, settle=0)
            measured[name] = time.process_time() - start, store.sql(_LOG_LOSS).item()
    seconds, loss = measured["No context"]
    rows = [
        [name, f"{s / seconds:.2f}", f"{own - loss:+.4f}"] for name, (s, own) in measured.items()
    ]
    header = "Context", "CPU time, against none", "Change in log loss"
    publish(table(header, rows[1:]), "context", options.into)
    return int(any(s > 3 * seconds or own > loss + 0.001 for s, own in measured.values()))


if __name__ == "__main__":
    sys.exit(main())
