"""Records with no result: which are fixtures, how they are forecast, and what ends them."""

import random
from itertools import product

import polars as pl
import pytest

import ogive
import pipeline
from benchmarks.commands import RESULTS
from ogive.cli import main
from tests.stores import SIDES, Heard, contents, query, run, write

PLAYED = [
    ("2024-01-06", "ann", "bob", 2, 0),
    ("2024-01-06", "cat", "dan", 1, 1),
    ("2024-01-13", "bob", "cat", 0, 3),
    ("2024-01-13", "dan", "ann", 1, 2),
]
VIEWS = ("fixtures", "fixture_participants", "fixture_context", "fixture_predictions")


def listed(store):
    rows = query(store, "SELECT played_at::DATE::VARCHAR, teams FROM fixtures ORDER BY ALL")
    return [" ".join(filter(None, row)) for row in rows]


def faults(store):
    return [line for (line,) in query(store, "SELECT line FROM _ogive.faults ORDER BY line")]


def test_only_games_that_are_to_come_are_fixtures(tmp_path):
    rows = [
        *[(*row, "final") for row in PLAYED],
        ("2024-01-07", "ann", "cat", "", "", ""),  # line 6: later games have their results
        ("2024-01-07", "bob", "dan", "", "", "postponed"),
        ("2024-01-20", "ann", "dan", "", "", "cancelled"),
        ("2024-01-13", "bob", "ann", 1, 0, "abandoned"),
        ("2024-01-20", "ann", "TBD", "", "", "scheduled"),
        ("2024-01-20", "ann", "Ann", "", "", ""),
        ("2024-01-20", "bob", "dan", 1, "", ""),  # line 12
        ("2024-01-13", "cat", "ann", "", "", ""),
        ("2024-01-20", "CAT", "eve", 0, 0, "scheduled"),
        ("TBD", "dan", "bob", "", "", "postponed"),
    ]
    store, heard = tmp_path / "s.duckdb", Heard()
    sheet, options = write(tmp_path / "a.csv", rows, (*SIDES, "status")), {"max_rejects": 0.5}
    summary = run(store, sheet, heard=heard, options=options)
    assert listed(store) == ["2024-01-13 cat v ann", "2024-01-20 cat v eve", "dan v bob"]
    assert faults(store) == list(range(6, 13))
    assert (summary.games, summary.fixtures, summary.rejected) == (4, 3, 7)
    assert "4 games, 3 not yet played, 7 set aside" in heard.notes[0]
    assert query(store, "SELECT rejects FROM sources") == [(7,)]
    assert query(store, "SELECT count(*) FROM rejects") == [(10,)]  # as in earlier releases
    assert ("eve",) not in query(store, "SELECT player FROM skills")
    assert run(store, sheet, options=options).lines() == [
        "Nothing new. The store holds 4 games and 3 fixtures."
    ]


def test_forecasts_are_those_of_predict_with_context_sides_and_newcomers(tmp_path):
    rng, names = random.Random(1), ["ann", "bob", "cat", "dan"]
    rows = [
        (
            f"2024-01-{1 + n // 4:02}",
            *rng.sample(names, 2),
            rng.choice(["1-0", "1-0", "0-1"]),
            *setting,
        )
        for n, setting in enumerate([*product(["wood", "glass"], ["blitz", "rapid"])] * 15)
    ]
    coming = [
        ("2024-03-01", "dan", "ann", "", "wood", "blitz"),
        ("2024-09-01", "bob", "eve", "", "glass", "rapid"),
    ]
    header = ("date", "white", "black", "result", "board", "mode")
    games = write(tmp_path / "a.csv", rows + coming, header)
    path = tmp_path / "s.duckdb"
    run(path, games, options={"context": ("board",)}, model=("cdn", "elo"))
    store = ogive.open(path)
    assert store.fixture_context.filter(player="eve")["context", "value"].rows() == [
        ("board", "glass"),
        ("side", "black"),
    ]
    for model in ("cdn", "elo"):
        rater = store.rater(model=model)
        found = store.fixture_predictions.filter(model=model).rows(named=True)
        for row, (day, white, black, _, board, mode) in zip(found, coming, strict=True):
            context = {"board": board, "side": {white: "white", black: "black"}}
            setting = {"played_at": day, "mode": mode, "context": context, "home": row["home"]}
            expected = rater.predict([row["team_a"], row["team_b"]], **setting).pair(0, 1)
            assert (row["p_win"], row["p_draw"], row["p_loss"]) == pytest.approx(expected)
    store.forget(context="board")
    assert set(store.fixture_context["context"]) == {"side"}


def test_a_schedule_in_its_own_file_gives_way_to_results(tmp_path):
    coming = [("2024-01-20", "ann", "cat", "", "")] * 2 + [("2024-01-27", "bob", "dan", "", "")]
    schedule = write(tmp_path / "schedule.csv", [(*row[:3], "", "") for row in PLAYED] + coming)
    results, store = write(tmp_path / "results.csv", PLAYED), tmp_path / "s.duckdb"
    assert run(store, results, schedule).rejected == 0
    assert listed(store) == ["2024-01-20 ann v cat"] * 2 + ["2024-01-27 bob v dan"]
    run(store, write(results, [*PLAYED, ("2024-01-20", "Cat", "Ann", 1, 0)]))
    assert listed(store) == ["2024-01-20 ann v cat", "2024-01-27 bob v dan"]
    assert not faults(store)
    ogive.open(store).forget(schedule)
    assert not listed(store)


def test_an_id_follows_a_game_that_is_moved_and_played(tmp_path):
    header, store = ("game_id", *SIDES), tmp_path / "s.duckdb"
    rows = [(f"g{n}", *row) for n, row in enumerate(PLAYED)]
    rows += [("x", "2024-01-20", "ann", "cat", "", ""), ("x", "2024-02-03", "ann", "cat", "", "")]
    run(store, write(tmp_path / "log.csv", rows, header))
    assert listed(store) == ["2024-02-03 ann v cat"]
    run(store, write(tmp_path / "b.csv", [("x", "2024-02-01", "ann", "cat", 1, 0)], header))
    assert not listed(store) and not faults(store)


def test_undated_fixtures_stand_after_the_results(tmp_path):
    rows = [("ann", "bob", 1, 0), ("ann", "cat", "", ""), ("bob", "cat", 2, 1)]
    run(tmp_path / "s", write(tmp_path / "a.csv", [*rows, ("cat", "ann", "", "")], SIDES[1:]))
    assert (listed(tmp_path / "s"), faults(tmp_path / "s")) == (["cat v ann"], [3])


def test_fields_and_clubs_whose_players_are_not_yet_named(tmp_path):
    clubs = {"Owls": ["ann", "bob"], "Foxes": ["cat", "dan"], "Hares": ["eve", "fay"]}
    rows = [
        (game, day, club, player, rank if game == "g1" else None)
        for game, day in (("g1", "2024-01-06"), ("g2", "2024-01-13"))
        for rank, (club, players) in enumerate(clubs.items(), 1)
        for player in players
    ]
    table = pl.DataFrame(rows, ["game_id", "date", "team", "player", "rank"], orient="row")
    header = ("round", "date", "home", "away", "venue")  # with no column for a result
    schedule = write(
        tmp_path / "schedule.csv", [(3, "2024-01-20", "owls", "Hares", "Park")], header
    )
    store = ogive.rate([table, schedule], params="default", settle=0)
    assert store.fixture_predictions.filter(game_id="g2").height == 3
    later = store.fixture_participants.filter(pl.col("game_id") != "g2")
    assert later["team", "player", "home"].rows() == [
        ("Hares", "eve", False),
        ("Hares", "fay", False),
        ("Owls", "ann", True),
        ("Owls", "bob", True),
    ]


def test_an_updated_store_equals_a_clean_run(tmp_path):
    rng, names = random.Random(3), ["ann", "bob", "cat", "dan", "eve"]
    rows = [[f"2024-02-{1 + n // 2:02}", *rng.sample(names, 2), "", ""] for n in range(24)]
    store, sheet = tmp_path / "s.duckdb", tmp_path / "sheet.csv"
    for week in range(1, 4):
        for row in rows[: 6 * week]:
            if row[3] == "" and rng.random() < 0.8:
                row[3:] = rng.randrange(4), rng.randrange(4)
        rows[-week][0] = f"2024-03-0{week}"  # a game is moved
        summary = run(store, write(sheet, rows))
    expected = run(clean := tmp_path / "clean.duckdb", sheet)
    assert summary.fixtures == expected.fixtures > 0
    assert summary.rejected == expected.rejected > 0
    tables = (*RESULTS, *VIEWS, "_ogive.faults")
    assert contents(store, tables) == contents(clean, tables)


def test_the_report_and_the_site_show_the_next_fixtures_and_no_fault(tmp_path):
    coming = [("2024-01-20", "<b>eve", "cat", "", ""), ("2024-01-27", "bob", "dan", "", "")]
    run(store := tmp_path / "s.duckdb", write(tmp_path / "a.csv", PLAYED + coming))
    with pytest.raises(SystemExit):
        main(["report", "--db", str(store), "--out", str(tmp_path / "report.html")])
    page = (tmp_path / "report.html").read_text()
    assert "2 games still to be played" in page and "<bdi>&lt;b&gt;eve</bdi> v" in page
    assert "no result" not in page and "could not be rated" not in page
    ((chance,),) = query(store, "SELECT p_win FROM fixture_predictions WHERE team_a = 'bob'")
    assert f"{chance:.0%}" in page[page.index("<bdi>bob</bdi> v") :].partition("</tr>")[0]
    pipeline.write_site(store, tmp_path / "site")
    pages = {path.name: path.read_text() for path in (tmp_path / "site").glob("*.html")}
    showing = [page for page in pages.values() if "<bdi>&lt;b&gt;eve</bdi>" in page]
    assert len(showing) == 3  # the list of games, cat's page and the report
    assert any("Next fixtures" in page and f"{chance:.0%}" in page for page in showing)
