"""Speed and memory, as ratios to peers in the same run.

    python -m benchmarks.speed DATA [--games 2000000] [--into docs/benchmarks/speed.md]

DATA is a folder with football.parquet, afl.parquet and f1.parquet in the long layout. The large
leagues are simulated. It takes about ten minutes, and needs 5 GB of disk and an idle machine.
It fails if a figure misses its floor, and names those that do.
"""

import argparse
import platform
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polars as pl

from cdn_engine.rating.registry import model_class
from pipeline.jobs.load_games import load_games
from pipeline.sources.simulation import League, write_table

from .commands import Cost, compile_sources, measure, medians
from .pages import publish, table
from .peer_loops import SLOW_PEERS, bare_elo, openskill_loop

REAL = ("football", "afl", "f1")
PLAYERS = 100_000
DEFAULTS = ("--params", "default")


class Row(NamedTuple):
    measure: str
    measured: str
    floor: str = ""
    met: bool = True


def kernel_rates(path: Path) -> dict[str, float]:
    """Games a second, forecasts included for `cdn` alone."""
    loaded = load_games([path])

    def cdn(joint: bool = False) -> float:
        model = model_class("cdn")({"joint": float(joint)})
        state = model.grow(None, len(loaded.players), loaded.modes, len(loaded.variants))
        start = time.perf_counter()
        model.rate(state, loaded.games)
        return time.perf_counter() - start

    turns = medians(7, cdn, lambda: cdn(joint=True), lambda: openskill_loop(loaded))
    seconds = dict(zip(("cdn", "cdn, joint", "openskill"), turns, strict=True))
    seconds |= {name: loop(loaded) for name, loop in SLOW_PEERS.items()}
    (seconds["bare Elo"],) = medians(7, lambda: bare_elo(loaded))
    return {name: loaded.games.size / took for name, took in seconds.items()}


def first_run(source: Path, store: Path, *flags: str) -> Cost:
    store.unlink(missing_ok=True)
    return measure("run", source, "--db", store, *flags)


def at_scale(folder: Path, games: int) -> Iterator[Row]:
    source, store = folder / "large.parquet", folder / "large.duckdb"
    league = pl.concat(League(games=games + 1000, players=PLAYERS).chunks())
    write_table(league[:-2000].iter_slices(1_000_000), source)
    league[-2000:].write_parquet(more := folder / "more.parquet")
    del league
    loaded, costs = load_games([source]), []

    def with_defaults() -> float:
        costs.append(first_run(source, store, *DEFAULTS))
        return costs[-1].seconds

    peer, fitted, full = medians(
        3, lambda: openskill_loop(loaded), lambda: first_run(source, store).seconds, with_defaults
    )
    name = f"File to store, {games:,} games, `--params default`, against openskill's bare loop"
    text = f"{peer / full:.1f}x ({full:.1f} s against {peer:.0f} s)"
    yield Row(name, text, "12x", peer / full >= 12)
    yield Row("Its peak memory, and its store", _space(sorted(costs)[1], store))
    text = f"{peer / fitted:.1f}x ({fitted:.1f} s)"
    yield Row("The same as a plain run, with its fit", text, "6x", peer / fitted >= 6)
    yield from _later_commands(source, more, store, full)

    write_table(League(games=10 * games, players=PLAYERS).chunks(), source)
    large = first_run(source, store, *DEFAULTS)
    ratio, peak = large.seconds / full, large.peak_bytes / 1e9
    text = f"{ratio:.1f}x ({large.seconds:.0f} s)"
    yield Row("Time for ten times the games", text, "12x", ratio <= 12)
    yield Row("Its peak memory, and its store", _space(large, store), "1.5 GB", peak <= 1.5)

    write_table(League(games=games, players=10 * PLAYERS).chunks(), source)
    wide = first_run(source, store, *DEFAULTS)
    yield Row(
        "Time for ten times the players", f"{wide.seconds / full:.1f}x ({wide.seconds:.0f} s)"
    )
    yield Row("Its peak memory, and its store", _space(wide, store))


def _later_commands(source: Path, more: Path, store: Path, full: float) -> Iterator[Row]:
    def on_a_copy(*command: object) -> float:
        shutil.copyfile(store, copy := store.with_name("copy.duckdb"))
        return measure(*command, "--db", copy).seconds

    added, idle, judged = medians(
        3,
        lambda: on_a_copy("run", more),
        lambda: on_a_copy("run", source),
        lambda: on_a_copy("evaluate"),
    )
    text = f"{added / full:.0%} ({added:.1f} s)"
    yield Row("Adding 1,000 games, against rating them all", text, "25%", added < full / 4)
    yield Row("A run with nothing new", f"{idle:.2f} s", "2 s", idle < 2)
    yield Row("`ogive evaluate` of three models", f"{judged:.0f} s")


def _space(cost: Cost, store: Path) -> str:
    return f"{cost.peak_bytes / 1e9:.2f} GB, and {store.stat().st_size / 1e9:.2f} GB"


def small_league(folder: Path) -> Iterator[Row]:
    source, store = folder / "small.csv", folder / "small.duckdb"
    write_table(League(games=500, players=30).chunks(), source)
    cold = measure("run", source, "--db", store, OGIVE_CACHE_DIR=str(folder / "cache")).seconds
    warm, listing, usage = medians(
        5,
        lambda: first_run(source, store).seconds,
        lambda: measure("leaderboard", "--db", store).seconds,
        lambda: measure("--help").seconds,
    )
    yield Row("`ogive run` on 500 games, with its fit", f"{warm:.2f} s", "3 s", warm <= 3)
    yield Row("`ogive leaderboard`", f"{listing:.2f} s", "1 s", listing <= 1)
    yield Row("`ogive --help`", f"{usage:.2f} s", "0.5 s", usage <= 0.5)
    yield Row("The first run, which compiles", f"{cold:.0f} s", "30 s", cold <= 30)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--games", type=int, default=2_000_000)
    parser.add_argument("--into", type=Path, help="a page whose marked tables to replace")
    arguments = parser.parse_args()

    compile_sources()
    rates = {name: kernel_rates(arguments.data / f"{name}.parquet") for name in REAL}
    ratios = [rate["cdn"] / rate["openskill"] for rate in rates.values()]
    text = ", ".join(f"{ratio:.0f}x" for ratio in ratios)
    name = f"Kernel with independent skills against openskill's loop, on {', '.join(REAL)}"
    rows = [Row(name, text, "50x", min(ratios) >= 50)]
    joint = rates["football"]["cdn, joint"] / rates["football"]["openskill"]
    rows.append(Row("The same with joint skills, on football", f"{joint:.1f}x", "5x", joint >= 5))
    with tempfile.TemporaryDirectory() as folder:
        small = list(small_league(Path(folder)))
        football, store = arguments.data / "football.parquet", Path(folder, "plain.duckdb")
        (plain,) = medians(3, lambda: first_run(football, store).seconds)
        rows.append(Row("`ogive run` on football, with its fit", f"{plain:.1f} s"))
        rows += [*at_scale(Path(folder), arguments.games), *small]

    peers = list(rates[REAL[0]])
    tables = [
        table(["Measure", "Measured"], [row[:2] for row in rows]),
        table(
            ["Games a second", *peers],
            [
                [name, *(f"{float(f'{rate[p]:.3g}'):,.0f}" for p in peers)]
                for name, rate in rates.items()
            ],
        ),
    ]
    publish("\n\n".join(tables), "speed", arguments.into)
    print(f"\nPython {platform.python_version()} on {platform.machine()}")
    missed = [f"Misses {row.floor}: {row.measure}" for row in rows if not row.met]
    raise SystemExit("\n".join(missed) or 0)


if __name__ == "__main__":
    main()
