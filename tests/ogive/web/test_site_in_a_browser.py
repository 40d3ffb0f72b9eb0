"""A club's first evening, in Chromium with JavaScript off."""

import pytest

from tests.services import HOSTILE, served
from tests.stores import query

SCRIPT, IMAGE, PATH, DOTS, PUNCTUATION, TEMPLATE, ARABIC, LONG = HOSTILE


def save(page):
    page.get_by_role("button", name="Save result").click()


def type_result(page, winner, loser):
    page.get_by_role("link", name="Add result").click()
    page.locator("input[name=side1][list]").first.fill(winner)
    page.locator("input[name=side2][list]").first.fill(loser)
    save(page)
    assert "has not played here before" in page.get_by_role("alert").inner_text()
    page.get_by_role("button", name="Confirm and save").click()
    assert page.locator("h1").inner_text() == f"{winner} beat {loser}"


def tap(page, field, *names):
    for name in names:
        chips = page.locator(f".chips label:has([name={field}])")
        chips.filter(has=page.get_by_text(name, exact=True)).click()


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light")])
def test_from_an_empty_store_to_a_players_page(browser, store, width, scheme):
    size = {"width": width, "height": 800}
    context = browser.new_context(viewport=size, color_scheme=scheme, java_script_enabled=False)
    page, elsewhere, trouble = context.new_page(), [], []
    page.set_default_timeout(240_000)

    def look():
        """Check that the page fits the screen, and that no name has become markup."""
        assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
        assert page.locator("script, img").count() == 0

    with served(store, title=SCRIPT) as client:
        home = str(client.base_url)
        page.on("request", lambda sent: sent.url.startswith(home) or elsewhere.append(sent.url))
        page.on("console", lambda message: trouble.append(message.text))
        page.goto(home)
        page.get_by_role("link", name="Add the first result").click()
        page.get_by_label("Password").fill(client.token)
        page.get_by_role("button", name="Sign in").click()
        for winner, loser in (
            (SCRIPT, IMAGE),
            (DOTS, PATH),
            (PUNCTUATION, TEMPLATE),
            (ARABIC, LONG),
        ):
            type_result(page, winner, loser)
            look()
        for winners, losers in (((SCRIPT, DOTS), (ARABIC, PUNCTUATION)), ((IMAGE,), (SCRIPT,))):
            page.get_by_role("link", name="Add another").click()
            look()
            tap(page, "side1", *winners)
            tap(page, "side2", *losers)
            page.locator("[name=score1]").fill("11")
            page.locator("[name=score2]").fill("4")
            save(page)
        page.get_by_role("button", name="Undo").click()
        assert page.locator("h1").inner_text() == "This game was undone"

        page.get_by_role("link", name="See the table").click()
        look()
        stored = query(store, "SELECT player, printf('%.0f', rating) FROM leaderboard")
        shown = (page.locator(f".board .{cell}").all_inner_texts() for cell in ("name", "rating"))
        assert list(zip(*shown, strict=True)) == stored
        assert {name for name, _ in stored} == set(HOSTILE)
        assert "5 games" in page.locator(".heading").inner_text()
        for name in (LONG, DOTS, PUNCTUATION, SCRIPT):
            page.goto(home)
            page.get_by_role("link", name=name, exact=True).last.click()
            assert page.locator("h1").inner_text() == name
            look()
        assert "2 won, 0 lost" in page.locator(".facts").inner_text()
        assert page.locator(".chart svg").is_visible()
        assert f"against {IMAGE}" in page.locator("#games li").last.inner_text()
        assert set(page.locator(".rivals .name").all_inner_texts()) == {IMAGE, ARABIC, PUNCTUATION}

        page.get_by_role("link", name="Games", exact=True).click()
        assert page.locator(".games li").count() == 5
        look()
        page.get_by_role("link", name="Who wins?").click()
        tap(page, "side1", SCRIPT)
        tap(page, "side2", LONG)
        page.get_by_role("button", name="Show the chances").click()
        assert page.locator("#stakes .name").all_inner_texts() == [SCRIPT, LONG]
        look()
        page.get_by_role("link", name="Fair teams").click()
        tap(page, "player", PATH, TEMPLATE, LONG, IMAGE)
        page.get_by_role("button", name="Make teams").click()
        look()
        second = page.locator(".line-ups section").last.locator(".name").all_inner_texts()
        page.get_by_role("link", name="Team 2 won").click()
        ticked = page.locator("[name=side1]:checked + span").all_inner_texts()
        assert sorted(ticked) == sorted(second)
    assert (elsewhere, trouble) == ([], [])
    context.close()
