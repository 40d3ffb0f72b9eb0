"""Spreads a flow's jobs over a Dask cluster.

A job and its result travel as files in the run's scratch folder, which every worker must see at the
same path. Workers never open the store, so it has one writer, and a job whose worker dies is simply
run again.
"""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from pipeline import InputError, OgiveError, Task, TransientError, replacing

from .runner import PrefectRunner

_WORKER_WAIT = 60  # seconds


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """Start a task runner for the scheduler at `address`."""
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        fix = 'Install Ogive with its extra: pip install ".[dask]".'
        raise InputError("prefect-dask is not installed.", "--dask", fix) from error
    with DaskTaskRunner(address=address, client_kwargs={"timeout": 15}) as cluster:
        try:
            cluster.client.wait_for_workers(1, timeout=_WORKER_WAIT)
        except ValueError as error:
            raise InputError(f"{error}.", "--dask", "Give tcp://HOST:PORT.") from error
        except OSError as error:
            fix = "Check that the scheduler runs there, and has a worker."
            raise TransientError(f"{error}.", f"--dask {address}", fix) from error
        yield cluster


class ClusterRunner(PrefectRunner):
    def __init__(self, cluster: Any) -> None:
        super().__init__()
        self._cluster = cluster
        self.pools_at_once = max(sum(cluster.client.nthreads().values()), 2)

    def spread(self, jobs: Sequence[Task], scratch: Path, *, threads: bool) -> list[Any]:
        with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
            futures = []
            for number, job in enumerate(jobs):
                path = Path(folder, f"{number}.job").resolve()
                path.write_bytes(pickle.dumps(job.work, pickle.HIGHEST_PROTOCOL))
                futures.append(self._cluster.submit(_job, {"name": job.name, "path": path}))
            return [pickle.loads(future.result().read_bytes()) for future in futures]


@task(name="job", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def _job(name: str, path: Path) -> Path:
    try:
        work = pickle.loads(path.read_bytes())
    except OSError as error:
        raise OgiveError(
            f"a Dask worker cannot read this file: {error.strerror}.",
            str(path),
            "Run the workers as the same user, with the store's folder at the same path.",
        ) from error
    result = path.with_suffix(".result")
    with replacing(result) as partial:
        partial.write_bytes(pickle.dumps(work(), pickle.HIGHEST_PROTOCOL))
    return result
