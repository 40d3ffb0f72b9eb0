import gzip
import logging
import os
import sys
import threading
from base64 import b32encode, urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from random import Random
from uuid import UUID

import pytest

from benchmarks.servers import free_port
from flows.concealing import concealed
from pipeline.errors import InputError, TransientError
from pipeline.options.read_options import ReadOptions
from pipeline.parsing import limits, read
from pipeline.sources import http
from pipeline.sources.addresses import name_in_store, shown
from pipeline.sources.http import download
from tests.stores import Heard, query, run, value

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
            for name, text in ({"Content-Length": len(body)} | headers).items():
                if text is not None:
                    self.send_header(name, str(text))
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
    (batch,) = read(download(serve(*answers), tmp_path).path, ReadOptions()).batches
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


def sheet(games):
    players = ("ann", "bob", "cat", "dan", "eve")
    rows = [f"{players[n % 5]},{players[(n + 1 + n // 5 % 4) % 5]},{n},10" for n in range(games)]
    return "\n".join(["home_team,away_team,home_score,away_score", *rows, ""]).encode()


@pytest.mark.parametrize("name", ["token", "t"])
def test_another_token_is_the_same_source_and_is_never_stored(serve, store, name):
    for games, token in ((3, "hush"), (3, "shush"), (4, "whisper")):
        address = serve((200, {}, sheet(games))).replace("token=hush", f"{name}={token}")
        assert run(store, address.replace("//", "//ann:whisper@")).games == games
    assert value(store, "SELECT count(*) FROM sources") == 1
    assert b"whisper" not in store.read_bytes()


def test_a_token_in_the_path_reaches_no_message_log_store_or_parameter(
    serve, store, caplog, monkeypatch
):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    caplog.set_level(logging.INFO)
    heard, tokens = Heard(), ("x7Kp2mQ9vLw4", "9f86d081884c7d659a2feaa0c55ad015")
    for games, token in zip((8, 9), tokens, strict=True):
        address = serve((200, {}, sheet(games))).replace("results.csv?token=hush", f"{token}/a.csv")
        assert run(store, address, heard=heard).games == games
    with pytest.raises(InputError, match=r"/…/a\.csv") as missing:
        run(store, serve((404, {}, b"")) and address)
    with pytest.raises(InputError) as misplaced:
        run(store, f"slack://{tokens[0]}/{tokens[1]}")
    said = [*heard.notes, *heard.warnings, missing.value, misplaced.value, caplog.text]
    said += [concealed(address), store.read_bytes()]
    assert not [token for token in tokens if token in " ".join(map(str, said))]
    assert value(store, "SELECT count(*) FROM sources") == 1


def test_random_parts_of_a_path_are_hidden_and_plain_ones_are_not():
    random = Random(0)
    for _ in range(500):
        bits = random.randbytes(16)
        encoded = (urlsafe_b64encode(bits + bits[:8]).decode(), b32encode(bits).decode().lower())
        for token in (bits.hex(), UUID(bytes=bits), *encoded):
            assert shown(f"https://a.example/{token}/{token}.csv") == "https://a.example/…/….csv"
    assert shown("https://a.example/token/hush/a.csv") == "https://a.example/token/…/a.csv"
    for path in ("mmz4281/2324/E0.csv", "international_results/2024-01-06.json.gz", "U21%20Cup"):
        assert name_in_store(f"https://a.example/{path}") == f"https://a.example/{path}"
    assert len({name_in_store(f"https://a.example/token/{n}/a.csv") for n in range(2)}) == 2


@pytest.mark.parametrize("on_change", ["auto", "sync"])
def test_a_reply_of_no_stated_length_that_stops_early_removes_nothing(serve, store, on_change):
    unframed = {"Content-Length": None}
    run(store, serve((200, unframed, sheet(28))))
    for cut in (sheet(16), sheet(16)[:-2], sheet(2)):
        with pytest.raises(TransientError, match="cut short") as refused:
            run(store, serve((200, unframed, cut)), on_change=on_change)
    assert run(store, serve((200, unframed, sheet(29))), on_change=on_change).games == 29
    name = refused.value.fix.split()[-1]
    assert run(store, serve((200, unframed, sheet(27))), replaces=name).games == 27
    assert run(store, serve((200, {}, sheet(26))), on_change=on_change).games == 26


def test_retry_after_is_honoured(serve, tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr(http.time, "sleep", pauses.append)
    download(serve((429, {"Retry-After": 30}, b""), (200, {}, BODY)), tmp_path)
    with pytest.raises(TransientError, match="pause of") as caught:
        download(serve((503, {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}, b"")), tmp_path)
    assert pauses == [30]
    assert caught.value.retry_after > 86_400


@pytest.mark.parametrize(
    ("declared", "actual"), [("iso-8859-2", "iso-8859-2"), ("iso-8859-1", "utf-8"), ("?", "utf-8")]
)
def test_a_declared_charset_is_used_unless_the_text_is_utf_8(serve, store, declared, actual):
    body = "winner,loser\nŁoś,bob\n".encode(actual)
    run(store, serve((200, {"Content-Type": f"text/csv; charset={declared}"}, body)))
    assert query(store, "SELECT player FROM skills ORDER BY mean") == [("bob",), ("Łoś",)]


def test_a_socks_proxy_is_used_or_its_driver_is_named(serve, tmp_path, monkeypatch):
    address = serve((200, {}, BODY))
    for name in ("NO_PROXY", "no_proxy", "HTTP_PROXY", "http_proxy", "all_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{free_port()}")
    with pytest.raises(TransientError, match="refused"):
        download(address, tmp_path)
    monkeypatch.setitem(sys.modules, "socksio", None)
    with pytest.raises(InputError, match=r"pip install .httpx\[socks\]"):
        download(address, tmp_path)
