"""Builds the data sets: python -m benchmarks.build_data DATA [--only NAME] [--clones FOLDER]

Each comes from one commit of a public repository, and is written as DATA/NAME.parquet with a row
for each player in each game. docs/benchmarks/accuracy.md has the credits and the licences.
This needs git, and the packages of the extra `benchmarks`.
"""

import argparse
import tempfile
from pathlib import Path

from .repositories import Repository
from .sets import SETS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder to write to")
    parser.add_argument("--only", action="append", choices=SETS, help="may be repeated")
    parser.add_argument("--clones", type=Path, help="keep the clones here, as OWNER/NAME")
    options = parser.parse_args()
    options.data.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only or SETS:
            build, source, commit = SETS[name]
            rows = build(Repository(source, commit, options.clones or Path(scratch)))
            rows.write_parquet(options.data / f"{name}.parquet")
            print(f"{name}: {rows['game_id'].n_unique():,} games, from {source}")


if __name__ == "__main__":
    main()
