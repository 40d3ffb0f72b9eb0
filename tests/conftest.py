import gc
import json
import os
import shutil
import tempfile
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# Set before anything imports Prefect, so that no test meets the user's own profile or server.
_PREFECT_HOME = tempfile.TemporaryDirectory(prefix="ogive-test-", ignore_cleanup_errors=True)
os.environ.update(
    DO_NOT_TRACK="1", PREFECT_SERVER_ANALYTICS_ENABLED="false", PREFECT_HOME=_PREFECT_HOME.name
)
os.environ.pop("PREFECT_API_URL", None)
os.environ.pop("OGIVE_NOTIFY", None)
os.environ.pop("OGIVE_TOKEN", None)

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")

gc.set_threshold(100_000)  # as the command does

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a slow fixture go to one worker: the Prefect server's, or a file's."""
    for item in items:
        group = "prefect" if "prefect_server" in item.fixturenames else item.location[0]
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def shared_data():
    """Real game records, which are kept beside the checkout and never in it."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real game records are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def prefect_server():
    """The address of a real Prefect server on loopback, which flows in this process will use.
    A command in another process uses it if it is given this as PREFECT_API_URL."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from flows.api import await_records, local_server

    with local_server(lasting=True) as url, temporary_settings({PREFECT_API_URL: url}):
        yield url
        await_records(url)


@pytest.fixture(scope="session", autouse=True)
def quick_new_stores(tmp_path_factory):
    """Making a store's tables is half of a small run, so new stores in this process start as
    copies of one empty store. Commands in processes of their own still make theirs."""
    from pipeline.store.database import Database
    from pipeline.store.draft import Draft
    from pipeline.store.migrations import upgrade

    with closing(Database.open(empty := tmp_path_factory.mktemp("empty") / "a.duckdb")) as db:
        upgrade(db, empty)
    copy = Draft._copy

    def copy_or_start_empty(draft):
        copy(draft)
        if not draft._file.exists():
            shutil.copyfile(empty, draft._file)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Draft, "_copy", copy_or_start_empty)
        yield


@pytest.fixture
def store(tmp_path):
    """Where a store is to be."""
    return tmp_path / "ogive.duckdb"


@pytest.fixture(scope="session")
def require_program():
    """Skips a test whose server is not installed, but fails it under `.ci/run`."""
    from benchmarks.servers import program

    def require(name, why_not):
        if not program(name):
            (pytest.fail if os.environ.get("OGIVE_NEEDS_SERVERS") else pytest.skip)(why_not)

    return require


@pytest.fixture(scope="session")
def postgres(require_program):
    """A real PostgreSQL server on loopback."""
    from benchmarks.servers import Postgres

    require_program("initdb", "PostgreSQL is not installed; Debian has it as postgresql")
    with Postgres() as server:
        yield server


@pytest.fixture
def webhook(monkeypatch):
    """A server on loopback that keeps the `messages` which apprise sends to its `url`."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    hook = SimpleNamespace(messages=[], status=200)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            hook.messages.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(hook.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        hook.url = f"json://127.0.0.1:{server.server_port}/hush"
        yield hook
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip("there is no Chromium or Chrome on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)
