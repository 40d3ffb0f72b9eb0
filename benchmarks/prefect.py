"""What tracking a run in Prefect costs, as a ratio to a direct run.

    python -m benchmarks.prefect FILE [--turns 5] [--into PAGE]

A Prefect server with no records is started on 127.0.0.1 first, and is not timed. The two commands
take turns on new stores, and the medians are compared. It needs an idle machine.
"""

import argparse
import os
import tempfile
from pathlib import Path

from flows.api import NO_ANALYTICS, await_records, local_server

from .commands import compile_sources, measure, medians
from .pages import publish, table

MOST = 2.0  # times as long as a direct run
RUNS = {"With its fit": (), "`--params default`": ("--params", "default")}


def both_ways(command: list[object], store: Path, url: str, turns: int) -> list[float]:
    """Give the seconds of a direct run, and of a tracked one."""

    def seconds(flag: str) -> float:
        store.unlink(missing_ok=True)
        took = measure(*command, "--db", store, flag, PREFECT_API_URL=url).seconds
        await_records(url)  # so that the server's work slows no later turn
        return took

    return medians(turns, lambda: seconds("--no-prefect"), lambda: seconds("--prefect"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--into", type=Path, help="a page whose marked table to replace")
    arguments = parser.parse_args()

    compile_sources()
    rows, ratios = [], []
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NO_ANALYTICS, PREFECT_HOME=folder)
        store = Path(folder, "store.duckdb")
        measure("run", arguments.file, "--db", store, "--no-prefect")  # which may compile
        with local_server() as url:
            for name, flags in RUNS.items():
                command = ["run", arguments.file, *flags]
                direct, tracked = both_ways(command, store, url, arguments.turns)
                ratios.append(tracked / direct)
                rows.append([name, f"{direct:.1f} s", f"{tracked:.1f} s", f"{ratios[-1]:.2f}x"])
    publish(
        table(["`ogive run`", "Direct", "`--prefect`", "Ratio"], rows), "prefect", arguments.into
    )
    raise SystemExit(max(ratios) > MOST)


if __name__ == "__main__":
    main()
