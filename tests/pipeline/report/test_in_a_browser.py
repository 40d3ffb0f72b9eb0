import pytest

SCRIPT = "<script>alert(1)</script>"
SMALLEST_CHART_TEXT = """Math.min(...[...document.querySelectorAll('svg text')].map(text => {
    const {a, b} = text.getScreenCTM();
    return parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
}))"""


@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_is_legible_offline_and_names_stay_text(browser, awkward, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    requests, trouble = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: trouble.append(message.text))
    page.goto(awkward.path.as_uri())

    assert (requests, trouble) == ([awkward.path.as_uri()], [])
    assert page.locator("script, img").count() == 0
    assert SCRIPT in page.locator("table.board .name").all_inner_texts()
    assert SCRIPT in page.locator("#rejects code").inner_text()

    assert page.locator("h1").inner_text() == awkward.headline
    assert page.locator("h1").bounding_box()["y"] < 300
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("#pool-1 svg").count() == 6
    assert page.evaluate(SMALLEST_CHART_TEXT) >= 11
