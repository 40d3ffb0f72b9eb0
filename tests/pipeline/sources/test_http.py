import gzip
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pipeline.errors import InputError, TransientError
from pipeline.options.read_options import ReadOptions
from pipeline.parsing import limits, read
from pipeline.sources import http
from pipeline.sources.http import download

BODY = b"winner,loser\nann,bob\n"


@pytest.fixture
def serve(monkeypatch):
    """Starts a server on loopback that gives these answers in turn, and returns its address."""
    monkeypatch.setattr(http, "PAUSES_SECONDS", (0, 0))
    monkeypatch.setenv("NO_PROXY", "*")
    monkeypatch.setenv("no_proxy", "*")
    answers, finished = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = answers.pop(0)
            if answer == "silence":
                finished.wait()
                return
            status, headers, body = answer
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def serve(*given):
        answers.extend(given)
        return f"http://127.0.0.1:{server.server_port}/results.csv?token=hush"

    yield serve
    finished.set()
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    "answers",
    [
        [(200, {}, BODY)],
        [(200, {"Content-Encoding": "gzip"}, gzip.compress(BODY))],
        [(302, {"Location": "/moved.csv"}, b""), (200, {}, BODY)],
        [(503, {}, b""), (200, {"Content-Length": 99}, BODY[:16]), (200, {}, BODY)],
    ],
    ids=["plain", "compressed", "redirected", "busy, then cut short"],
)
def test_download(serve, tmp_path, answers):
    (batch,) = read(download(serve(*answers), tmp_path), ReadOptions()).batches
    assert batch.games.sort("rank")["player"].to_list() == ["ann", "bob"]


def test_a_missing_page_is_not_tried_again(serve, tmp_path):
    with pytest.raises(InputError, match="404") as caught:
        download(serve((404, {}, b""), (200, {}, BODY)), tmp_path)
    assert "hush" not in str(caught.value)


def test_a_silent_server_times_out(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(http, "TIMEOUT_SECONDS", 0.05)
    with pytest.raises(TransientError, match="timed out"):
        download(serve(*["silence"] * 3), tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_download_has_a_limit(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        download(serve((200, {}, BODY)), tmp_path)
