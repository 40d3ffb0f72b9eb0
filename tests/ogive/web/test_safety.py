"""The token, the cookie, forms from other sites, the Host header and the sub-path."""

import re

import pytest

from ogive.web.access import FAILURES
from tests.services import served, stranger

DUEL = {"teams": ["Ann", "Bob"], "ranks": [1, 2]}
RESULT = {"side1": "Ann", "side2": "Bob"}


def check_of(browser, page="enter"):
    return re.search(r'name="check" value="(\w+)"', browser.get(page).text)[1]


def test_it_listens_on_loopback_and_writes_need_the_token(club):
    assert club.base_url.host == "127.0.0.1"
    with stranger(club) as visitor:
        assert visitor.get("api/leaderboard").status_code == visitor.get("/").status_code == 200
        for headers in ({}, {"Authorization": b"Bearer wr\xffng"}, {"Authorization": club.token}):
            assert visitor.post("api/games", json=DUEL, headers=headers).status_code == 401
            assert visitor.delete("api/games/g1", headers=headers).status_code == 401
        for page, form in (("enter", RESULT), ("game", {"id": "g1"}), ("report", {})):
            assert visitor.post(page, data=form).headers["location"].startswith("sign-in")
    assert club.service.view().game_count("default") == 12


def test_a_signed_in_browser_cannot_be_made_to_write_by_another_site(club):
    with stranger(club) as browser, stranger(club) as other:
        elsewhere = {"Origin": "http://elsewhere.test"}
        assert (
            browser.post("sign-in", data={"token": club.token}, headers=elsewhere).status_code
            == 403
        )
        signed_in = browser.post("sign-in", data={"token": club.token, "next": "//elsewhere.test"})
        assert signed_in.headers["location"] == "./"
        cookie = signed_in.headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=lax" in cookie and club.token not in cookie
        other.post("sign-in", data={"token": club.token})
        own = {"check": check_of(browser)}
        for form, headers in (
            ({}, {}),
            ({"check": check_of(other)}, {}),
            (own, elsewhere),
            (own, {"Origin": "null"}),
            (own, {"Sec-Fetch-Site": "same-site"}),
        ):
            assert browser.post("enter", data=RESULT | form, headers=headers).status_code == 403
            assert (
                browser.post("game", data={"id": "g1"} | form, headers=headers).status_code == 403
            )
        assert browser.post("api/games", json=DUEL).status_code == 401
        assert "choose at least one" in browser.post("enter", data=own).text.lower()

        ((name, value),) = browser.cookies.items()
        browser.post("sign-out")
        forged = {"Cookie": f"{name}=9{value}"}
        assert browser.get("enter").is_redirect and browser.get("enter", headers=forged).is_redirect
    assert club.service.view().game_count("default") == 12


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 204), ("[::1]", 204), ("rebound.test", 400), ("127.0.0.1.rebound.test", 400)],
)
def test_only_its_own_names_are_served(club, host, status):
    assert club.get("livez", headers={"Host": host}).status_code == status


def test_guessing_is_limited_for_each_client(club):
    with stranger(club) as guesser:
        guesser.headers["X-Forwarded-For"] = "192.0.2.7"  # as a proxy on this machine would say
        for guess in range(FAILURES // 2):
            assert guesser.post("sign-in", data={"token": guess}).status_code == 403
            header = {"Authorization": f"Bearer {guess}"}
            assert guesser.delete("api/games/x", headers=header).status_code == 401
        refusal = guesser.post("sign-in", data={"token": club.token})
        assert refusal.status_code == 429 and 0 < int(refusal.headers["Retry-After"]) <= 60
    assert club.delete("api/games/x").status_code == 404


def test_a_private_site_under_a_sub_path_shows_nothing_without_the_token(club):
    settings = {"private": True, "read_only": True, "url": "https://club.test/ladder/"}
    with served(club.service.store, **settings) as client, stranger(client) as visitor:
        visitor.headers["Host"] = "club.test"
        for page in ("", "player?name=Ann", "games", "game?id=g1", "predict", "teams", "report"):
            for prefix in ("/", "/ladder/"):
                assert visitor.get(prefix + page).headers["location"].startswith("sign-in?next=")
        for path in ("api/leaderboard", "api/players/Ann", "metrics"):
            assert (visitor.get(path).status_code, client.get(path).status_code) == (401, 200)
        assert visitor.post("api/predict", json={"teams": ["Ann", "Bob"]}).status_code == 401
        assert "Ann" not in visitor.get("ladder/sign-in").text + visitor.get("no/page").text
        assert client.post("api/games", json=DUEL).status_code == 403
        assert client.get("openapi.json").json()["servers"] == [{"url": "/ladder"}]

        origin = {"Origin": "https://club.test"}
        cookie = visitor.post("ladder/sign-in", data={"token": client.token}, headers=origin)
        cookie = cookie.headers["set-cookie"]
        assert "Secure" in cookie and "Path" not in cookie
        page = visitor.get("ladder/", headers={"Cookie": cookie.partition(";")[0]})
        assert "Ann" in page.text and not re.search(r'(href|action|src)="(/|http)', page.text)
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
