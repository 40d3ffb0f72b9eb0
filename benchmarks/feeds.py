"""Each kind of source as something to send games to, and a follower in a process of its own."""

import io
import re
import sqlite3
import subprocess
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Self

import duckdb
import polars as pl

from pipeline import League

from .commands import OGIVE, environment, holds_lock
from .servers import PASSWORD, Minio, MockKafka, Postgres

FLAGS = ("--params", "default", "--settle", "0")
_COLUMNS = """
    game_id bigint PRIMARY KEY, played_at timestamp, home_team text, away_team text,
    home_score integer, away_score integer
"""


def simulated_games(games: int, players: float, seed: int = 0) -> pl.DataFrame:
    """Give a simulated league with a row for each game, in the order of time."""
    rows = pl.concat(League(games=games, players=int(players), seed=seed).chunks())
    home, away = rows.gather_every(2), rows.gather_every(2, 1)
    return pl.DataFrame(
        {
            "game_id": pl.int_range(games, eager=True),
            "played_at": home["played_at"].cast(pl.Datetime("us")),
            "home_team": home["player"],
            "away_team": away["player"],
            "home_score": home["score"].cast(pl.Int32),
            "away_score": away["score"].cast(pl.Int32),
        }
    )


class Feed:
    """A folder of files. A game that is sent again with other content is a correction."""

    can_delete = False

    def __init__(self, folder: Path) -> None:
        self.folder, self._stack, self._sent = folder, ExitStack(), 0
        self.arguments: list[str] = []
        self.environment: dict[str, str] = {}

    def __enter__(self) -> Self:
        self._open()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _open(self) -> None:
        (self.folder / "inbox").mkdir()
        self.arguments = [str(self.folder / "inbox")]

    def send(self, games: pl.DataFrame) -> None:
        self._sent += 1
        games.write_parquet(partial := self.folder / "part")
        partial.rename(self.folder / "inbox" / f"{self._sent}.parquet")

    def correct(self, games: pl.DataFrame) -> None:
        self.send(games)

    def delete(self, game_id: int) -> None:
        raise NotImplementedError

    def crash(self) -> None:
        """Take the source's server down, if it has one."""

    def start(self) -> None:
        """Bring it up again."""


class _Served(Feed):
    server: Postgres | Minio | MockKafka

    def crash(self) -> None:
        self.server.crash()

    def start(self) -> None:
        self.server.start()


class _Table(Feed):
    can_delete = True

    def execute(self, statement: str) -> None:
        raise NotImplementedError

    def correct(self, games: pl.DataFrame) -> None:
        for game_id, home, away in games["game_id", "home_score", "away_score"].rows():
            scores = f"home_score = {home}, away_score = {away}"
            self.execute(f"UPDATE results SET {scores} WHERE game_id = {game_id}")

    def delete(self, game_id: int) -> None:
        self.execute(f"DELETE FROM results WHERE game_id = {game_id}")


class PostgresFeed(_Served, _Table):
    server: Postgres

    def _open(self) -> None:
        self.server = self._stack.enter_context(Postgres())
        self.execute(f"CREATE TABLE results ({_COLUMNS})")
        self.arguments = [self.server.address, "--table", "results", "--cursor", "game_id"]
        self.environment = {"PGPASSWORD": PASSWORD}

    def execute(self, statement: str) -> None:
        self.server.execute(statement)

    def send(self, games: pl.DataFrame) -> None:
        self.server.insert("results", games)


class SqliteFeed(_Table):
    """Its restart is that of the application, which closes the file and opens it again."""

    def _open(self) -> None:
        self.start()
        self._stack.callback(self.crash)
        self.execute(f"PRAGMA journal_mode = wal; CREATE TABLE results ({_COLUMNS})")
        self.arguments = [str(self.folder / "app.db"), "--table", "results", "--cursor", "game_id"]

    def execute(self, statement: str) -> None:
        self._connection.executescript(statement)

    def send(self, games: pl.DataFrame) -> None:
        rows = games.with_columns(pl.col("played_at").cast(pl.String)).rows()
        with self._connection:
            self._connection.executemany("INSERT INTO results VALUES (?, ?, ?, ?, ?, ?)", rows)

    def crash(self) -> None:
        self._connection.close()

    def start(self) -> None:
        self._connection = sqlite3.connect(self.folder / "app.db")


class BucketFeed(_Served):
    server: Minio

    def _open(self) -> None:
        self.server = self._stack.enter_context(Minio())
        self._client = self._stack.enter_context(closing(self.server.client()))
        self._client.create_bucket(Bucket="league")
        self.arguments, self.environment = ["s3://league/results"], self.server.environment

    def send(self, games: pl.DataFrame) -> None:
        self._sent += 1
        games.write_parquet(body := io.BytesIO())
        key = f"results/{self._sent}.parquet"
        self._client.put_object(Bucket="league", Key=key, Body=body.getvalue())


class TopicFeed(_Served):
    server: MockKafka
    can_delete = True
    _PARTITIONS = 8  # which together keep 100,000 games

    def _open(self) -> None:
        self.server = self._stack.enter_context(MockKafka())
        self.arguments = [self.server.create("results", self._PARTITIONS)]

    def send(self, games: pl.DataFrame) -> None:
        parts = games.group_by(part=pl.col("game_id") % self._PARTITIONS, maintain_order=True)
        for (partition,), part in parts:
            self.server.send("results", part.to_dicts(), partition=partition)

    def delete(self, game_id: int) -> None:
        self.server.send("results", [None], key=str(game_id), partition=game_id % self._PARTITIONS)


FEEDS: dict[str, type[Feed]] = {
    "files": Feed,
    "PostgreSQL": PostgresFeed,
    "SQLite": SqliteFeed,
    "S3": BucketFeed,
    "Kafka": TopicFeed,
}


class Follower:
    """`ogive run --follow`, with its output in a file beside the store."""

    def __init__(self, feed: Feed, store: Path, *flags: str) -> None:
        self.store, self.log = store, store.with_name("follower.log")
        self._feed, self._flags = feed, flags
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        flags = ["--follow", "--db", str(self.store), *FLAGS, *self._flags]
        command, env = [*OGIVE, "run", *self._feed.arguments, *flags], self._feed.environment
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(command, env=environment(**env), stdout=log, stderr=log)

    def kill(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.wait()

    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def holds_lock(self) -> bool:
        return self.process is not None and holds_lock(self.store, self.process.pid)

    def await_games(self, games: int, timeout: float = 600) -> float:
        """Give the seconds until a new connection finds so many games in the store."""
        start, seen = time.monotonic(), None
        while self.is_running() and time.monotonic() < start + timeout:
            if self.store.exists() and (stat := self.store.stat().st_mtime_ns) != seen:
                seen = stat
                with duckdb.connect(self.store, read_only=True) as connection:
                    count = "SELECT arg_max(games, run_id) FROM runs"
                    if connection.execute(count).fetchall() == [(games,)]:
                        return time.monotonic() - start
            time.sleep(0.01)
        raise SystemExit(f"The follower did not reach {games:,} games:\n{self.log.read_text()}")

    def peak_bytes(self) -> int:
        """Give the most memory that the process has held. Linux only."""
        status = Path(f"/proc/{self.process and self.process.pid}/status").read_text()
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])
