import html
import re

import polars as pl
import pytest

import pipeline
from pipeline import Void, evaluate, write_report
from pipeline.errors import InputError
from pipeline.report.simulated import SIMULATED
from tests.stores import LEAGUE, query, run, value, write


def words(written):
    """What a reader sees."""
    body = written.path.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def test_a_users_text_is_never_markup(awkward):
    page = awkward.path.read_text(encoding="utf-8")
    assert not re.search("<script|<img|<b>.csv|https?:", page)
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in page
    assert r"\<script\>" in awkward.markdown
    assert str(awkward.path.parent) not in page


def test_the_sample_league_is_called_simulated_and_shown_as_the_store_has_it(store):
    run(store, LEAGUE)
    written = write_report(store)
    assert written.path == store.with_name("report.html")
    said = words(written)
    assert SIMULATED in said
    leaders = "SELECT place, player, best_place, worst_place, rating FROM leaderboard(top := 20)"
    for place, player, best, worst, rating in query(store, leaders):
        assert f" {place} {player} {best}–{worst} {rating:.0f} " in said
    for player, change in query(store, "SELECT player, change FROM movers() LIMIT 5"):
        assert f" {player} {change:+.0f} ".replace("-", "−") in said
    for model, loss in query(store, "SELECT model, log_loss FROM comparisons"):
        assert f" {model} {loss:.4f} " in said
        assert f"| {model} | {loss:.4f} |" in written.markdown


def test_it_says_plainly_when_cdn_loses(duels, store, tmp_path):
    (tmp_path / "bad.toml").write_text("[cdn]\nhome = -3\nfit_until = 2024-02-01\n")
    run(store, duels, params=str(tmp_path / "bad.toml"))
    assert re.search("(elo|trueskill) forecasts better than cdn", words(write_report(store))[:200])


def test_it_evaluates_only_when_the_games_have_changed_and_tells_the_news(duels, store):
    run(store, duels)
    first = words(write_report(store))
    assert "This is the first" in first
    assert SIMULATED not in first
    assert words(write_report(store)) == first

    leader = value(store, "SELECT player FROM leaderboard(top := 1)")
    wins = [(f"2025-01-{day:02}", "<upstart>", leader, 9, 0) for day in range(1, 29)]
    run(store, write(store.with_name("more.csv"), wins))
    written = write_report(store)
    assert written.evaluation_id == 2
    second = words(written)
    assert "328 games, which is 28 more" in second
    assert f"<upstart> has taken first place from {leader}" in second
    assert words(write_report(store)) == second

    pipeline.edit(store, "void", Void(["sim1"]))
    evaluate(store), evaluate(store)
    assert "which is 1 fewer" in words(write_report(store))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([("2024-01-01", "a", "b", 1, 0)], "Too few games"),
        ([("2024-01-01", "a", "b", 1, 1)], "had no winner"),
        ([("2024-01-01", "a", "b", n, 0) for n in range(1, 60)], "Game number"),
    ],
)
def test_a_tiny_store_has_a_report(store, rows, said):
    run(store, write(store.with_name("few.csv"), rows), params=None)
    shown = words(write_report(store))
    assert said in shown
    assert not re.search(r"\b(nan|inf|NaN)\b|None\b[^:]", shown)


def test_undated_games_are_drawn_by_number(duels, store):
    run(store, duels.drop("played_at"))
    said = words(write_report(store))
    assert said.count("Game number") == 3
    assert "the last tenth of the games" in said


def test_a_fit_that_saw_every_game_leaves_nothing_to_judge(duels, store, tmp_path):
    (tmp_path / "all.toml").write_text("[cdn]\nfit_until = 2030-01-01\n")
    run(store, duels[:20], params=str(tmp_path / "all.toml"))
    said = words(write_report(store))
    assert "nothing to judge" in said
    assert "Leaderboard" in said


def test_of_many_pools_the_largest_or_the_chosen_one_is_shown_in_detail(duels, store):
    run(store, pl.concat(duels[: 2 * n].with_columns(pool=pl.lit(f"p{n}")) for n in range(1, 6)))
    assert re.findall(r"Pool (p\d)", words(write_report(store))) == ["p5", "p4", "p3"]
    assert re.findall(r"Pool (p\d)", words(write_report(store, pool="p1"))) == ["p1"]
    with pytest.raises(InputError, match="'p1', 'p2'"):
        write_report(store, pool="p9")


def test_the_report_never_replaces_a_store(duels, store):
    run(store, duels[:2])
    for out in (store, store.parent):
        with pytest.raises(InputError, match="Name another file"):
            write_report(store, out)
    assert value(store, "SELECT count(*) FROM games") == 1


def test_a_read_only_store_is_reported_on_with_the_leaderboards_filters(store, monkeypatch):
    rows = [[f"2024-01-{day:02}", "ann", "bob", day % 3, 1] for day in range(10, 20)]
    others = [["2024-01-01", "early", "ann", 9, 0]] * 3 + [["2024-01-19", "rare", "bob", 9, 0]]
    run(store, write(store.with_name("a.csv"), rows + others))
    before = store.read_bytes()
    monkeypatch.setattr("os.access", lambda path, mode: path != store)  # root may write anything
    seen = words(write_report(store, min_games=2, active_days=5))
    assert "2 players, rated by" in seen
    assert "rare" not in seen
    assert store.read_bytes() == before
