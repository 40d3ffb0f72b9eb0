"""Servers on 127.0.0.1 for the tests and benchmarks of sources. Each can be crashed and restarted.

PostgreSQL and MinIO are the real programs. Kafka is librdkafka's mock cluster, which speaks the
protocol and keeps about 5 MB of each partition.
"""

import ctypes
import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import polars as pl

from .commands import ROOT

HOST = "127.0.0.1"
PASSWORD = "hush-hush-7"  # of these servers, which last as long as a test


def program(name: str) -> str | None:
    """Find a server's program on the path, where Debian keeps it, or where `.ci/run` puts it."""
    folders = [*sorted(Path("/usr/lib/postgresql").glob("*/bin")), ROOT / ".venv/servers/bin"]
    return shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, folders)))


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return int(listener.getsockname()[1])


class _Server:
    _crash_signal = signal.SIGKILL

    def __init__(self) -> None:
        self.port, self.folder = free_port(), Path(tempfile.mkdtemp(prefix="ogive-server-"))
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.crash()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self) -> None:
        raise NotImplementedError

    def crash(self) -> None:
        if self._process is not None:
            self._process.send_signal(self._crash_signal)
            self._process.wait()
            self._process = None

    def _launch(self, command: list[Any], answers: Callable[[], object], **options: Any) -> None:
        log = self.folder / "log"
        with log.open("ab") as file:
            self._process = subprocess.Popen(command, stdout=file, stderr=file, **options)
        deadline = time.monotonic() + 120
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(Exception):
                answers()
                return
            time.sleep(0.05)
        self.crash()
        raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")


class Postgres(_Server):
    _crash_signal = signal.SIGQUIT  # its processes all end at once, and it recovers when it starts

    def __init__(self) -> None:
        super().__init__()
        self.address = f"postgresql://league@{HOST}:{self.port}/postgres"
        self.with_password = self.address.replace("@", f":{PASSWORD}@")
        self._as_user: dict[str, Any] = {"cwd": self.folder}
        if os.geteuid() == 0:  # as which it refuses to run
            shutil.chown(self.folder, "nobody")
            self._as_user["user"] = "nobody"
        (self.folder / "password").write_text(PASSWORD)
        flags = ["-U", "league", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8"]
        command = [program("initdb"), "-D", "data", "--no-sync", "--no-locale", *flags]
        subprocess.run(command, check=True, capture_output=True, **self._as_user)

    def start(self) -> None:
        flags = ["-h", HOST, "-p", str(self.port), "-k", "", "-F"]
        command = [program("postgres"), "-D", "data", *flags]
        self._launch(command, lambda: self.execute("SELECT 1"), **self._as_user)

    def connect(self, *, autocommit: bool = True) -> Any:
        from adbc_driver_postgresql import dbapi

        return dbapi.connect(self.with_password, autocommit=autocommit)

    def execute(self, *statements: str) -> None:
        with self.connect() as connection, connection.cursor() as cursor:
            for statement in statements:
                cursor.executescript(statement)

    def insert(self, table: str, rows: pl.DataFrame) -> None:
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.adbc_ingest(table, rows.to_arrow(), mode="append")


class Minio(_Server):
    def __init__(self) -> None:
        super().__init__()
        self.environment = {
            "AWS_ENDPOINT_URL": f"http://{HOST}:{self.port}",
            "AWS_ACCESS_KEY_ID": "league",
            "AWS_SECRET_ACCESS_KEY": PASSWORD,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "NO_PROXY": HOST,
            "no_proxy": HOST,
        }

    def start(self) -> None:
        settings = {"MINIO_ROOT_USER": "league", "MINIO_ROOT_PASSWORD": PASSWORD}
        settings |= {"MINIO_UPDATE": "off", "MINIO_BROWSER": "off", "HOME": str(self.folder)}
        settings["PATH"] = os.environ["PATH"]
        where = ["--address", f"{HOST}:{self.port}", self.folder / "data"]
        command = [program("minio"), "server", "--quiet", *where]
        self._launch(command, self.client().list_buckets, env=settings)

    def client(self) -> Any:
        from boto3 import Session
        from botocore.config import Config

        config = Config(retries={"total_max_attempts": 1}, proxies={})
        session = Session("league", PASSWORD, region_name="us-east-1")
        return session.client("s3", endpoint_url=f"http://{HOST}:{self.port}", config=config)


class MockKafka:
    """A cluster of one broker in this process. It is reached through librdkafka's own interface,
    since the Python one cannot take a broker down."""

    def __enter__(self) -> Self:
        from confluent_kafka import Producer, cimpl

        self._library = ctypes.CDLL(cimpl.__file__)
        config, errors = self._call("conf_new"), ctypes.create_string_buffer(512)
        self._call("conf_set", config, b"log_level", b"0", errors, ctypes.c_size_t(512))
        self._handle = self._call("new", 0, config, errors, ctypes.c_size_t(512))
        self._cluster = self._call("mock_cluster_new", self._handle, 1)
        self.brokers = ctypes.string_at(
            self._call("mock_cluster_bootstraps", self._cluster)
        ).decode()
        self._producer = Producer({"bootstrap.servers": self.brokers, "log_level": 0})
        return self

    def __exit__(self, *_: object) -> None:
        del self._producer
        self._call("mock_cluster_destroy", self._cluster)
        self._call("destroy", self._handle)

    def crash(self) -> None:
        self._call("mock_broker_set_down", self._cluster, 1)

    def start(self) -> None:
        self._call("mock_broker_set_up", self._cluster, 1)

    def create(self, topic: str, partitions: int) -> str:
        """Make a topic, and give its address."""
        self._call("mock_topic_create", self._cluster, topic.encode(), partitions, 1)
        return f"kafka://{self.brokers}/{topic}"

    def send(self, topic: str, messages: Iterable[Any], **where: Any) -> None:
        """Send bytes as they are, None as a tombstone, and anything else as JSON."""
        for message in messages:
            is_raw = message is None or isinstance(message, bytes)
            value = message if is_raw else json.dumps(message, default=str).encode()
            if len(self._producer) > 50_000:
                self._producer.flush()
            self._producer.produce(topic, value, **where)
        if self._producer.flush(60):
            raise RuntimeError("The mock cluster did not take every message.")

    def _call(self, name: str, *arguments: Any) -> ctypes.c_void_p:
        function = getattr(self._library, f"rd_kafka_{name}")
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))
