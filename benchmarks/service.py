"""How fast the service forecasts, and how long a post takes on a small store and on a large one.

    python -m benchmarks.service [--games 2000000] [--seconds 12] [--into docs/benchmarks/speed.md]

The leagues are simulated. It fails if `predict` serves under half as many requests a second as the
empty route, or if the 99th percentile of a post on the large store is over twice that on the small.
"""

import argparse
import json
import random
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import duckdb
import numpy as np

from pipeline import League, write_table

from .commands import OGIVE, environment
from .pages import publish, table
from .serving import TOKEN, Server, web

SMALL, POSTS_A_SECOND, CLIENTS, TURNS = 2_000, 50, 8, 3
# Joint skills would cost only the small league time, and so flatter the ratio.
FLAGS = ("--params", "default", "--no-joint", "--settle", "0")


class Connection:
    """As little of HTTP as will do, so that the client's own time does not even the figures out."""

    def __init__(self, server: Server) -> None:
        self._socket = socket.create_connection(("127.0.0.1", urlsplit(server.address).port))
        self._answers = self._socket.makefile("rb")

    def send(self, request: bytes) -> None:
        self._socket.sendall(request)

    def receive(self) -> None:
        status, length = self._answers.readline(), 0
        while (line := self._answers.readline()).strip():
            length = int(line[15:]) if line.startswith(b"content-length:") else length
        body = self._answers.read(length)
        if not status.startswith(b"HTTP/1.1 20"):
            raise SystemExit(f"{status!r} {body!r}")

    def close(self) -> None:
        self._answers.close()
        self._socket.close()


def request(path: str, body: object = None) -> bytes:
    if body is None:
        return f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    text = json.dumps(body)
    headers = f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {len(text)}"
    return f"POST {path} HTTP/1.1\r\n{headers}\r\n\r\n{text}".encode()


def requests_a_second(server: Server, requests: list[bytes]) -> float:
    connections = [Connection(server) for _ in range(CLIENTS)]
    start = time.perf_counter()
    for number, each in enumerate(requests):
        connection = connections[number % CLIENTS]
        if number >= CLIENTS:
            connection.receive()
        connection.send(each)
    for connection in connections:
        connection.receive()
        connection.close()
    return len(requests) / (time.perf_counter() - start)


def post_times(server: Server, players: list[str], seconds: float) -> list[float]:
    """Post at a steady rate, and time each post from when it was due, which hides no stall."""
    start = time.perf_counter() + 0.1

    def client(lane: int) -> list[float]:
        connection, times = Connection(server), []
        for number in range(lane, round(seconds * POSTS_A_SECOND), CLIENTS):
            game = {"game_id": f"{start}-{number}", "teams": random.sample(players, 2)}
            due = start + number / POSTS_A_SECOND
            time.sleep(max(due - time.perf_counter(), 0))
            connection.send(request("/api/games", game | {"scores": [number % 4, 1]}))
            connection.receive()
            times.append(time.perf_counter() - due)
        connection.close()
        return times

    with ThreadPoolExecutor(CLIENTS) as clients:
        times = [each for lane in clients.map(client, range(CLIENTS)) for each in lane]
    while server.metric("ogive_pending_games"):
        time.sleep(0.2)
    return times


def make_store(folder: Path, games: int) -> tuple[Path, list[str]]:
    """Rate a league with a player for every four games, and give some of their names."""
    store, file = folder / f"{games}.duckdb", folder / f"{games}.parquet"
    write_table(League(games=games, players=games // 4).chunks(), file)
    command = [*OGIVE, "run", str(file), "--db", str(store), *FLAGS]
    subprocess.run(command, env=environment(), capture_output=True, check=True)
    return store, column(store, "SELECT player FROM skills ORDER BY hash(player) LIMIT 20000")


def column(store: Path, query: str) -> list:
    with duckdb.connect(store, read_only=True) as db:
        return [value for (value,) in db.execute(query).fetchall()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=2_000_000)
    parser.add_argument("--seconds", type=float, default=12, help="of each turn of posting")
    parser.add_argument("--into", type=Path)
    arguments = parser.parse_args()
    random.seed(0)
    sizes = SMALL, arguments.games
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        stores, players = zip(*(make_store(Path(folder), games) for games in sizes), strict=True)
        servers = [stack.enter_context(web(store)) for store in stores]
        rates, times = np.zeros((2, TURNS, 2)), [[], []]
        for turn in range(TURNS):
            for size, (server, names) in enumerate(zip(servers, players, strict=True)):
                duels = [{"teams": random.sample(names, 2)} for _ in range(4_000)]
                kinds = (
                    [request("/livez")] * len(duels),
                    [request("/api/predict", d) for d in duels],
                )
                rates[size, turn] = [requests_a_second(server, kind) for kind in kinds]
                times[size] += post_times(server, names, arguments.seconds)
        runs = [column(store, "SELECT count(*) - 1 FROM runs")[0] for store in stores]
    empty, predict = np.median(rates, axis=1).T
    median, high, worst = 1000 * np.percentile(times, [50, 99, 100], axis=1)
    rows = [
        ("Empty route, requests a second", *(f"{rate:,.0f}" for rate in empty)),
        ("`predict`, requests a second", *(f"{rate:,.0f}" for rate in predict)),
        ("`predict` to the empty route", *(f"{ratio:.2f}" for ratio in predict / empty)),
        ("Post, median", *(f"{ms:.1f} ms" for ms in median)),
        ("Post, 99th percentile", *(f"{ms:.1f} ms" for ms in high)),
        (f"Post, slowest of {len(times[0]):,}", *(f"{ms:.0f} ms" for ms in worst)),
        ("Publications meanwhile", *map(str, runs)),
    ]
    publish(table(("", *(f"{games:,} games" for games in sizes)), rows), "service", arguments.into)
    raise SystemExit(bool((predict < empty / 2).any() or high[1] > 2 * high[0]))


if __name__ == "__main__":
    main()
