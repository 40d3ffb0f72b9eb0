"""The real game records on which accuracy is measured, and how a benchmark is told where."""

import argparse
from pathlib import Path

import numpy as np

from cdn_engine.rating.games import Floats, Ints
from cdn_engine.rating.model import Model
from pipeline.history.batches import as_read_by
from pipeline.jobs.load_games import Loaded

REAL = ("football", "nfl", "afl", "f1", "llmfao", "ufc", "snooker")
MORE = ("tennis", "horses", "legends")  # used where the folder has them
HALO_MODES = ("HeadToHead", "SmallTeam", "LargeTeam", "FreeForAll")
STREAM = "Halo as one stream"


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("data", type=Path, help="folder of football.parquet and the others")
    options.add_argument("halo", type=Path, nargs="?", help="folder of the Halo 2 Beta CSV files")
    options.add_argument("--only", action="append", help="a data set's name; may be repeated")
    options.add_argument("--into", type=Path, help="a page whose marked table is to be replaced")
    return options


def data_sets(options: argparse.Namespace) -> dict[str, list[Path]]:
    """The files of each data set, by its name."""
    found = {name: [options.data / f"{name}.parquet"] for name in REAL}
    found |= {name: [path] for name in MORE if (path := options.data / f"{name}.parquet").exists()}
    if options.halo:
        found |= {f"Halo {mode}": [options.halo / f"{mode}.csv"] for mode in HALO_MODES}
        found[STREAM] = [options.halo / f"{mode}.csv" for mode in HALO_MODES]
    return {name: paths for name, paths in found.items() if name in (options.only or found)}


def held_out(name: str, data: Loaded) -> dict[str, Ints]:
    """For each row of a table, by its label: 0 for the games that it scores, and -1 for others."""
    later = np.arange(data.games.size) >= data.games.size // 2
    if name != STREAM:
        return {name: np.where(later, 0, -1)}
    return {
        f"{name}: {mode}": np.where(later & (data.games.mode == data.modes.index(mode)), 0, -1)
        for mode in HALO_MODES
    }


def replay(model: Model, data: Loaded) -> Floats:
    """The forecast made before each game."""
    games = as_read_by(model, data.games, data.columns)
    state = model.grow(None, len(data.players), data.modes, len(data.variants), games.labels)
    return model.rate(state, games).forecast
