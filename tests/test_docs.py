"""The manual's examples print what its pages show, and its links and its reference are current."""

import re

import pytest

import ogive.cli
from tests import command_reference
from tests.examples import BLOCK, RENEWING, Reader, matches, renewed, steps_of
from tests.stores import ROOT

DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")])
INDEX = DOCS / "README.md"
CODE = (".", "pipeline", "pipeline/parsing", "cdn_engine/rating")  # of architecture.md's paths
FLAG = re.compile(r"--[a-z][a-z-]*")
COMMANDS = DOCS / "reference" / "commands.md"
NEEDS_SERVERS = DOCS / "guides" / "data-engineer.md"  # test_guide.py follows it


def text_of(page):
    return page.read_text("utf-8")


def named(page):
    return str(page.relative_to(ROOT))


def links_of(page):
    found = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", BLOCK.sub("", text_of(page)))
    return [((page.parent / to).resolve() if to else page, anchor) for to, anchor in found]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p != NEEDS_SERVERS and any(steps_of(text_of(p)))], ids=named
)
def test_examples_print_what_the_page_shows(page, tmp_path):
    if page == ROOT / "README.md":  # whose reader stands in the clone
        (tmp_path / "data").symlink_to(ROOT / "data")
    elif (INDEX, "the-sample-store") in links_of(page):
        Reader(INDEX, tmp_path).follow()
    with Reader(page, tmp_path) as reader:
        reader.follow()


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_the_commands_and_flags_that_a_page_mentions_exist(page):
    for command, rest in re.findall(r"(?:`|^)ogive ([a-z-]+\b)([^`\n]*)", text_of(page), re.M):
        if command != "--help":
            assert f"Usage: ogive {command} " in (usage := command_reference.help_of(command))
            assert set(FLAG.findall(rest)) <= {*FLAG.findall(usage), "--help"}, command + rest


@pytest.mark.parametrize(
    ("shown", "printed", "is_right"),
    [
        ("a\n...\nd\n", "a\nb\nc\nd\n", True),
        ("a\n...\nd\n", "a\nb\nc\ne\n", False),
        ("a ... d\n", "a b c d\n", True),
        ("a ... d\n", "a b\nc d\n", False),
        ("", "Warning\n", False),
        ("rating 1465\n", "rating 1466\n", False),
        ("process 1, 3 seconds ago\n", "process 22, 1 minute ago\n", True),
    ],
)
def test_output_may_differ_only_where_it_varies_or_is_left_out(shown, printed, is_right):
    assert matches(shown, printed) == is_right


def test_renewing_keeps_the_gaps():
    assert renewed("a 1\nb ...\n...\nz\n", "a 2\nb 3\nc\nd\ny\n") == "a 2\nb ...\n...\ny\n"


def test_the_command_reference_is_current_and_lacks_no_command():
    current = command_reference.page()
    if RENEWING:
        COMMANDS.write_text(current, "utf-8")
    assert text_of(COMMANDS) == current, "renew the page as CONTRIBUTING.md says"
    commands = {name for name in ogive.cli._app() if not name.startswith("-")}
    assert set(re.findall(r"^Usage: ogive (\S+)", current, re.MULTILINE)) == commands


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_lead_somewhere(page):
    for linked, anchor in links_of(page):
        assert linked.exists(), linked
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_architecture_names_code_that_exists():
    mentions = re.findall(
        r"(?:`(?:\w+\.)?(\w+)`\s+in\s+)?`(\w+/[\w/]+\.(?:py|sql))`",
        text_of(DOCS / "architecture.md"),
    )
    assert mentions
    for name, path in mentions:
        files = [file for folder in CODE if (file := ROOT / folder / path).exists()]
        assert any(re.search(rf"\b{name}\b", text_of(file)) for file in files), (name, path)


def test_the_index_lists_every_page_and_some_page_shows_each_picture():
    assert {*DOCS.rglob("*.md")} - {to for to, _ in links_of(INDEX)} == {INDEX}
    assert {*(DOCS / "images").iterdir()} <= {to for page in PAGES for to, _ in links_of(page)}
