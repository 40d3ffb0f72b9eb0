"""Chooses the runner of a flow run."""

from collections.abc import Iterator
from contextlib import contextmanager

from pipeline import Runner

from .cluster import ClusterRunner, connect
from .runner import PrefectRunner


@contextmanager
def flow_runner(dask: str | None = None) -> Iterator[Runner]:
    """Give the runner for the flow run that is under way; with an address, one that uses Dask."""
    if dask is None:
        yield PrefectRunner()
        return
    with connect(dask) as cluster:
        yield ClusterRunner(cluster)
