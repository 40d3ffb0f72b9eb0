"""The Prefect API that flows talk to: the user's own, or a server that lives as long as they do.

Nothing here imports Prefect before it must, since that takes two seconds, and since Prefect reads
its settings from the environment when it is imported.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pipeline import Observer, OgiveError, TransientError

HOST = "127.0.0.1"
_USUAL_PORT = 4200
_START_SECONDS, _STOP_SECONDS = 180.0, 20.0
NO_ANALYTICS = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
# Written one at a time, as is the default, a long history's task runs take minutes to record.
_IN_BATCHES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "300",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "300",
}


def is_configured() -> bool:
    if os.environ.get("PREFECT_API_URL"):
        return True
    home = Path(os.path.expanduser(os.environ.get("PREFECT_HOME", "~/.prefect")))  # noqa: PTH111
    signs = {
        Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")): b"prefect_api_url",
        Path(".env"): b"prefect_api_url",
        Path("prefect.toml"): b"url",
        Path("pyproject.toml"): b"tool.prefect",
    }
    for path, sign in signs.items():
        with suppress(OSError):
            if sign in path.read_bytes().lower():
                from prefect.settings import get_current_settings

                return bool(get_current_settings().api.url)
    return False


@contextmanager
def prefect_api(observer: Observer, *, lasting: bool = False) -> Iterator[str]:
    """Give the address of an API that answers, and that Prefect in this process will use."""
    if is_configured():
        yield _configured_api()
        return
    observer.note("Starting a local Prefect server; the first start can take half a minute.")
    with local_server(lasting=lasting) as url:
        from prefect.settings import PREFECT_API_URL, temporary_settings

        with temporary_settings({PREFECT_API_URL: url}):
            try:
                yield url
            finally:
                await_records(url)


@contextmanager
def local_server(*, lasting: bool = False) -> Iterator[str]:
    """Run a Prefect server on this machine only, which keeps its records in Prefect's usual place.
    A `lasting` one has the scheduler and the web pages."""
    with _listen(_USUAL_PORT if lasting else 0) as listener, tempfile.TemporaryFile() as log:
        url = f"http://{HOST}:{listener.getsockname()[1]}/api"
        settings = {"PREFECT_SERVER_UI_ENABLED": str(lasting), "PREFECT_SERVER_UI_API_URL": url}
        script = Path(__file__).with_name("server.py")
        server = subprocess.Popen(
            [
                sys.executable,
                "-P",
                script,
                str(listener.fileno()),
                "lasting" if lasting else "brief",
            ],
            env=_IN_BATCHES | os.environ | NO_ANALYTICS | settings,
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,  # Ctrl-C must leave it up until the flow has said how it ended
        )
        listener.close()
        try:
            if not _comes_up(url, server):
                log.seek(0)
                said = log.read().decode(errors="replace").strip().splitlines()[-3:]
                fix = "Set PREFECT_HOME to an empty folder, or PREFECT_API_URL to a server."
                raise OgiveError(" ".join(["it did not start.", *said]), "Prefect server", fix)
            yield url
        finally:
            try:
                server.communicate(timeout=_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                server.kill()
                server.wait()


def _configured_api() -> str:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        url = str(client.api_url.copy_with(userinfo=b"")).rstrip("/")
        if (error := client.api_healthcheck()) is not None:
            fix = "Start the server, or correct PREFECT_API_URL, or give --no-prefect."
            raise TransientError(f"the Prefect API does not answer: {error}", url, fix)
    return url


def await_records(url: str) -> None:
    """Logs and task runs are sent by one thread and stored by another, so they lag behind."""
    import httpx
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_STOP_SECONDS)
    EventsWorker.drain_all(timeout=_START_SECONDS)
    finished = {"task_runs": {"state": {"type": {"any_": ["COMPLETED", "FAILED"]}}}}
    with httpx.Client(trust_env=False, timeout=_STOP_SECONDS) as client, suppress(httpx.HTTPError):
        counts: list[str] = []
        while len(counts) < 4 or counts[-1] != counts[-4]:
            time.sleep(0.4 if counts else 0)
            counts.append(client.post(f"{url}/task_runs/count", json=finished).text)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError:
        return socket.create_server((HOST, 0))


def _comes_up(url: str, server: "subprocess.Popen[bytes]") -> bool:
    import httpx

    deadline = time.monotonic() + _START_SECONDS
    with httpx.Client(trust_env=False, timeout=5) as client:
        while server.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                client.get(f"{url}/health")
                return True
            time.sleep(0.1)
    return False
