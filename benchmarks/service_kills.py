"""Kills the service at random moments while several clients post.

    python -m benchmarks.service_kills [--kills 100]

A client sends a game again if it got no answer, and now and then one that was acknowledged. It
fails unless every acknowledged game counts once, after each restart and in the last store, and that
store equals a single clean run.
"""

import argparse
import random
import subprocess
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import polars as pl

from pipeline.sources.files import stamp_of

from .commands import OGIVE, differences, environment
from .serving import Server, forked_web

CLIENTS, PLAYERS = 4, [f"p{number}" for number in range(40)]


class Client:
    def __init__(self, lane: int) -> None:
        self._lane, self._draw = lane, random.Random(lane)
        self.acknowledged: list[dict] = []  # each with the time that it was given
        self.unanswered: dict | None = None
        self.counts: Counter[str] = Counter()

    def post_until_refused(self, server: Server) -> None:
        with server.client() as http:
            try:
                while True:
                    self.post(http)
                    if self._draw.random() < 0.05:
                        again = http.post("api/games", json=self._draw.choice(self.acknowledged))
                        self.counts["repeats" if again.status_code == 200 else "fault: lost"] += 1
                    time.sleep(self._draw.uniform(0, 0.1))
            except httpx.TransportError:
                pass

    def post(self, http: httpx.Client) -> None:
        is_retry, draw = self.unanswered is not None, self._draw
        game = self.unanswered = self.unanswered or {
            "game_id": f"{self._lane}-{len(self.acknowledged)}",
            "teams": draw.sample(PLAYERS, 2),
            "scores": [draw.randrange(5), draw.randrange(5)],
        }
        answer = http.post("api/games", json=game).raise_for_status()
        if answer.status_code == 200:
            self.counts["stored, but the answer was cut off" if is_retry else "fault: repeat"] += 1
        self.acknowledged.append(game | {"played_at": answer.json()["played_at"]})
        self.unanswered = None


def _await_publication(store: Path) -> None:
    before, deadline = stamp_of(store), time.monotonic() + 240
    while stamp_of(store) == before:
        if time.monotonic() > deadline:
            raise SystemExit("Nothing is being published.")
        time.sleep(0.01)


def trial(folder: Path, kills: int, seed: int = 0) -> Counter[str]:
    """Counts of what happened. Anything under a key that starts with "fault" is a failure."""
    draw, store = random.Random(seed), folder / "killed.duckdb"
    clients, counts = [Client(lane) for lane in range(CLIENTS)], Counter[str]()
    for turn in range(kills + 1):
        with forked_web(store) as server, ThreadPoolExecutor(CLIENTS) as threads:
            with server.client() as http:
                for client in clients:
                    client.post(http)
                counted = sum(row["games"] for row in http.get("api/leaderboard").json())
            expected = 2 * sum(len(client.acknowledged) for client in clients)
            counts["fault: miscounted after a restart"] += counted != expected
            if turn < kills:
                posting = [threads.submit(client.post_until_refused, server) for client in clients]
                if turn % 3 == 0:  # however slow the machine, some kills follow a publication
                    _await_publication(store)
                time.sleep(draw.uniform(0, 0.8))
                server.process.kill()
                counts["kills"] += 1
                for each in posting:
                    each.result()
                counts["kills during a publication"] += (folder / "killed.duckdb.work").exists()
            while turn == kills and server.metric("ogive_pending_games"):
                time.sleep(0.1)
    games = [game for client in clients for game in client.acknowledged]
    counts["acknowledged"] = len(games)
    rows = (
        pl.DataFrame(games)
        .explode("teams", "scores")
        .rename({"teams": "player", "scores": "score"})
    )
    rows.write_csv(sheet := folder / "acknowledged.csv")
    clean = folder / "clean.duckdb"
    command = [
        *OGIVE,
        "run",
        str(sheet),
        "--db",
        str(clean),
        "--params",
        "default",
        "--settle",
        "0",
    ]
    subprocess.run(command, env=environment(), capture_output=True, check=True)
    counts["fault: rows that differ from a clean run"] = differences(store, clean)
    return sum((client.counts for client in clients), counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    with tempfile.TemporaryDirectory() as folder:
        counts = trial(Path(folder), parser.parse_args().kills)
    for name, number in counts.items():
        print(f"{number:>8,}  {name}")
    raise SystemExit(any(name.startswith("fault") for name in counts))


if __name__ == "__main__":
    main()
