"""Ratings against the truth.

    python -m benchmarks.ratings [DATA] [--into docs/benchmarks/ratings.md]

DATA is a folder of real games in the long layout. Exits with 1 if a limit is passed. Those on wrong
pairs and on place ranges are for the two divisions.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ogive

from ..data_sets import REAL
from ..pages import publish, table
from .leagues import DESIGNS, simulate
from .measures import LEADERS, Measures, contradictions, measure

MOST_WRONG_ACROSS = 0.15
MOST_OVERSTATED = 0.07
COVERAGE = (0.85, 0.95)
MOST_CONTRADICTED = 0.02
_SIMULATED = (
    *("Simulated league", "Wrong pairs", "Bradley-Terry", "TrueSkill"),
    *("`chance_better`: stated / right", "Place ranges cover", "Table against forecast"),
)


def faults(found: Measures, across_only: bool) -> Iterator[str]:
    if across_only and found.wrong > MOST_WRONG_ACROSS:
        yield "too many pairs are wrong"
    if abs(found.stated - (1 - found.wrong)) > MOST_OVERSTATED:
        yield "chance_better is off"
    if across_only and not COVERAGE[0] <= found.covered <= COVERAGE[1]:
        yield "place ranges do not cover 85% to 95%"
    if found.contradicted > MOST_CONTRADICTED:
        yield "the table contradicts the forecasts"


def simulated_row(label: str, found: Measures) -> list[str]:
    wrong = (f"{share:.1%}" for share in found[:3])
    stated = f"{found.stated:.1%} / {1 - found.wrong:.1%}"
    return [label, *wrong, stated, f"{found.covered:.1%}", f"{found.contradicted:.1%}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="folder of football.parquet and others")
    parser.add_argument("--seeds", type=int, default=20, help="leagues of each design")
    parser.add_argument("--into", type=Path, help="a page whose marked tables are to be replaced")
    options = parser.parse_args()
    rows, missed = [], []
    runs = [(name, True) for name in DESIGNS] + [("two divisions", False)]
    for name, joint in runs:
        leagues = (simulate(DESIGNS[name], seed) for seed in range(options.seeds))
        across_only = DESIGNS[name].gap > 0
        each = [measure(league, across_only, joint=joint) for league in leagues]
        found = Measures(*np.mean(each, axis=0).tolist())
        rows.append(simulated_row(name + ", with `--no-joint`" * (not joint), found))
        print(*rows[-1], sep=" | ", file=sys.stderr)
        missed += [f"{name}: {fault}" for fault in faults(found, across_only) if joint]
    publish(table(_SIMULATED, rows), "simulated", options.into)
    if options.data:
        rows = []
        for name in REAL:
            store = ogive.rate(options.data / f"{name}.parquet")
            share, leaders = contradictions(store), store.leaderboard(top=3)["player"]
            rows.append([name, f"{share:.1%}", ", ".join(leaders)])
            missed += [f"{name}: contradicts its forecasts"] * (share > MOST_CONTRADICTED)
        header = ("Data", f"Table against forecast, top {LEADERS}", "The first three")
        publish(table(header, rows), "real", options.into)
    print("\n".join(missed) or "Every limit holds.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
