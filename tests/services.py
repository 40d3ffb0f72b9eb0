"""Runs the live service for a test: in this process, on a free port of 127.0.0.1."""

from contextlib import contextmanager
from datetime import datetime, timedelta
from random import Random

import httpx

from ogive.web.server import serving
from ogive.web.settings import WebSettings
from pipeline import Observer, Service
from pipeline.store.locks import writer_lock
from tests.stores import wait_for

CLUB = ("Ann", "Bob", "Cat", "Dan", "Eve", "Fay")
HOSTILE = (
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(2)>',
    "../../etc/passwd",
    "..",
    "O'Brien & Sons, #1?a=b%2F",
    "{{ 7*7 }}",
    "محمد",
    "W" * 120,
)


@contextmanager
def served(store, *sources, **settings):
    """Give a client that has the token. It also has the `service`, and the `token`."""
    settings = WebSettings(port=0, **settings)
    service = Service(store, sources, read_only=settings.read_only)
    with (
        serving(service, settings, None, Observer()) as (address, token, _),
        httpx.Client(base_url=address, timeout=240, trust_env=False) as client,
    ):
        client.headers["Authorization"] = f"Bearer {token}"
        client.service, client.token = service, token
        yield client


def stranger(client):
    """Make a client of the same service that has no token."""
    return httpx.Client(base_url=client.base_url, timeout=240, trust_env=False)


def published(service):
    wait_for(lambda: not service.pending or service.errors)
    assert not service.errors


def store_held(store):
    """Keep games from being published, as a long fit does."""
    return writer_lock(store, 240, lambda note: None)


def club_games(count, first=0, players=CLUB):
    """Simulate singles, doubles and races, one each day."""
    games = []
    for number in range(first, first + count):
        draw = Random(number)
        a, b, c, d = draw.sample(players, 4)
        teams = [[[a], [b]], [[a], [b]], [[a, b], [c, d]], [[a], [b], [c]]][number % 4]
        time = datetime(2024, 1, 1, 19) + timedelta(days=number)
        game = {"game_id": f"g{number}", "played_at": time.isoformat(), "teams": teams}
        games.append(game | {"scores": [draw.randrange(8) for _ in teams]})
    return games


def as_rows(games):
    """Write games of `club_games` as the rows of a long table, under `LONG`."""
    return [
        [
            *(game["game_id"], game["played_at"], name),
            f"team {number}" if len(game["teams"][0]) > 1 else None,
            *(score, score if len(team) == 1 else None),
        ]
        for game in games
        for number, (team, score) in enumerate(zip(game["teams"], game["scores"], strict=True), 1)
        for name in team
    ]


LONG = ("game_id", "played_at", "player", "team", "team_score", "score")
