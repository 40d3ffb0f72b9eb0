"""Real servers on loopback. A test is skipped, with the reason, where its server is missing."""

import os

import pytest

from benchmarks.servers import Minio, MockKafka
from pipeline.sources import s3


@pytest.fixture(scope="session")
def minio_server(require_program):
    require_program("minio", "MinIO is not installed; conda-forge has it as minio-server")
    with Minio() as server:
        yield server


@pytest.fixture
def minio(minio_server, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in minio_server.environment.items():
        monkeypatch.setenv(name, value)
    s3._client.cache_clear()
    return minio_server


@pytest.fixture(scope="session")
def kafka():
    with MockKafka() as cluster:
        yield cluster
