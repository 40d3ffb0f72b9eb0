import pytest

from tests.services import club_games, published, served


@pytest.fixture(scope="module")
def club(tmp_path_factory):
    """A client of a service that has published twelve games. Tests must not change them."""
    with served(tmp_path_factory.mktemp("club") / "club.duckdb") as client:
        client.post("api/games", json=club_games(12)).raise_for_status()
        published(client.service)
        yield client
