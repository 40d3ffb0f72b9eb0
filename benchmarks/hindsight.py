"""Hindsight against the truth and its peers: python -m benchmarks.hindsight [DATA] [--into PAGE]

The leagues are simulated, with skills that drift. Every smoother is tuned by the log loss of its
forecasts on all the games, which is not timed. With DATA, `--static` is also tried on llmfao. Exits
with 1 if a limit is passed.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import choix
import numpy as np
import polars as pl
from scipy.stats import spearmanr

import ogive
from cdn_engine.rating.games import Floats
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.smoothing import smooth, with_drift_of
from pipeline import League, write_table

from .commands import measure
from .drifting import Drifting, drifting
from .pages import publish, table
from .smoothers import through_time, with_kickscore
from .smoothers.contests import contests_of, tuned

_PEERS = {"TrueSkill Through Time": through_time, "kickscore": with_kickscore}


def timed(work: Callable[[], tuple[Floats, Floats]]) -> tuple[Floats, Floats, float]:
    start = time.process_time()
    return *work(), time.process_time() - start


def methods(league: Drifting, peers: bool) -> Iterator[tuple[str, tuple[Floats, Floats, float]]]:
    """Give each method's means, sds and CPU time."""
    games = league.games
    model = Cdn().fitted(games.between(0, games.size // 2), [""])
    yield (
        "Live rating",
        timed(lambda: model.rate(model.grow(None, league.players, [""], 1), games)[1:]),
    )
    model = with_drift_of(model, games, [""])
    yield (
        "Hindsight",
        timed(lambda: smooth(model, model.grow(None, league.players, [""], 1), games)),
    )
    for name, peer in _PEERS.items() if peers else ():
        _, params = tuned(games, [], *peer.ON_RESULTS)
        yield name, timed(lambda: peer.smoothed(contests_of(games, []), params))  # noqa: B023


def against_the_truth(seeds: int, with_peers: int) -> tuple[list[list[str]], list[str]]:
    found: dict[str, list[tuple[float, ...]]] = {}
    list(methods(drifting(0, games=100), peers=False))  # compiles
    for seed in range(seeds):
        league = drifting(seed)
        for name, (mean, sd, seconds) in methods(league, seed < with_peers):
            found.setdefault(name, []).append((*league.judge(mean, sd), seconds))
    own, rows, missed = np.array(found["Hindsight"]), [], []
    for name, each in found.items():
        error, covered, seconds = np.mean(each, axis=0)
        own_error, _, own_seconds = own[: len(each)].mean(axis=0)
        ratio, speed = own_error / error, seconds / own_seconds
        rows.append(
            [name, str(len(each)), f"{error:.3f}", f"{ratio:.2f}", f"{covered:.1%}", f"{speed:.1f}"]
        )
        is_met = {"Live rating": ratio <= 0.85, "Hindsight": 0.85 <= covered <= 0.95}
        missed += [name] * (not is_met.get(name, ratio <= 1 and speed >= 20))
    return rows, missed


def at_scale(games: int) -> tuple[str, bool]:
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (games // 10, games):
            source, store = Path(folder, f"{size}.parquet"), Path(folder, f"{size}.duckdb")
            write_table(League(games=size, players=size // 20).chunks(), source)
            measure("run", source, "--db", store, "--params", "default")
            costs.append(measure("hindsight", "--db", store))
    ratio, peak = costs[1].seconds / costs[0].seconds, costs[1].peak_bytes / 1e9
    text = (
        f"`ogive hindsight` takes {costs[1].seconds:.0f} s and {peak:.1f} GB on {games:,} games "
        f"among {games // 20:,} players, which is {ratio:.1f} times as long as on a tenth of both."
    )
    return text, ratio <= 12 and peak <= 4


def static_table(data: Path) -> tuple[str, bool]:
    votes = pl.read_parquet(data / "llmfao.parquet").drop("played_at", "team")
    pair = pl.col("player").sort().str.join("|").over("game_id")
    orders = votes, votes.sort(pair, "game_id").with_columns(game_id=pl.col("game_id").rle_id())
    one, other = (ogive.rate(rows, static=True).skills.sort("player")["mean"] for rows in orders)
    codes = votes.with_columns(pl.col("player").rank("dense") - 1).sort("game_id", "rank")
    pairs, ranks = (codes[name].to_numpy().reshape(-1, 2) for name in ("player", "rank"))
    # A draw is a win for each, and so a win counts twice.
    wins = np.vstack([pairs, np.where(ranks[:, :1] == ranks[:, 1:], pairs[:, ::-1], pairs)])
    agreement = spearmanr(one, choix.ilsr_pairwise(len(one), wins.tolist())).statistic
    gap = float((one - other).abs().max())
    text = (
        f"On `llmfao`, shuffled and sorted by pair, `--static` gives means that differ by at most "
        f"{gap:.3f}. Their order has a rank correlation of {agreement:.3f} with the "
        "Bradley-Terry fit of `choix`."
    )
    return text, gap <= 0.02 and agreement > 0.98


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="folder of llmfao.parquet")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--with-peers", type=int, default=3, help="of the seeds; they are slow")
    parser.add_argument("--games", type=int, default=2_000_000, help="at scale; 0 to leave it out")
    parser.add_argument("--into", type=Path, help="a page whose marked table is to be replaced")
    options = parser.parse_args()
    rows, missed = against_the_truth(options.seeds, options.with_peers)
    header = "Method", "Leagues", "Error", "Hindsight's error, against it", "90% intervals cover"
    parts = [table((*header, "CPU time, against hindsight"), rows)]
    more = [at_scale(options.games)] if options.games else []
    for text, is_met in [*more, *([static_table(options.data)] if options.data else [])]:
        parts.append(text)
        missed += [text] * (not is_met)
    publish("\n\n".join(parts), "hindsight", options.into)
    print(f"Limits passed: {'; '.join(missed)}" if missed else "Every limit holds.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
