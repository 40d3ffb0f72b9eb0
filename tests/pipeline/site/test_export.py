import re
from collections import Counter
from html import unescape

import pytest

import ogive
import pipeline
from pipeline.queries.played import played_games
from pipeline.queries.profiles import profiles_of
from tests.services import HOSTILE, LONG, as_rows, club_games
from tests.stores import query, run, write

PLAYERS = (*HOSTILE, "CON", "a/b", "a?b")


@pytest.fixture(scope="module")
def league(tmp_path_factory):
    folder = tmp_path_factory.mktemp("league")
    rows = as_rows(club_games(44, 0, PLAYERS))
    pools = [[*row, "north" if int(row[0][1:]) < 36 else "../south"] for row in rows]
    run(folder / "league.duckdb", write(folder / "games.csv", pools, (*LONG, "pool")))
    return folder / "league.duckdb"


def test_every_link_leads_to_a_file_and_names_stay_text(league, tmp_path):
    out = tmp_path / "site"
    report = tmp_path / "report.html"
    report.write_text('<body><p>Verdict</p><section id="rejects">a private row</section></body>')
    written = pipeline.write_site(league, out, games=30, report=report)
    pages = {file.name: file.read_text() for file in out.glob("*.html")}

    assert sorted(tmp_path.iterdir()) == [report, out]
    assert written.files == len(pages) + 1
    assert all(re.fullmatch(r"[a-z0-9-]{1,70}\.html", name) for name in pages)
    links = {
        link for page in pages.values() for link in re.findall(r'href="(?!data:)([^"?]*)', page)
    }
    assert links == {*pages, "site.css"}
    assert not any(re.search("<script|<img|<form", page) for page in pages.values())
    assert "Verdict" in pages["report.html"] and "private" not in pages["report.html"]
    headings = [
        re.search("<h1><bdi>(.*)</bdi>", p)[1] for n, p in pages.items() if n.startswith("player-")
    ]
    assert Counter(map(unescape, headings)) == Counter(
        n for (n,) in query(league, "SELECT player FROM skills")
    )
    assert sum(name.startswith("game-") for name in pages) == 30 + 8


def test_only_its_own_files_are_replaced_or_removed(league, tmp_path):
    (tmp_path / "CNAME").write_text("club.test")
    pipeline.write_site(league, tmp_path, players=1, games=2)
    pipeline.write_site(league, tmp_path, players=0, games=1)
    kinds = Counter(file.name.partition("-")[0] for file in tmp_path.iterdir())
    assert (kinds["player"], kinds["game"], kinds["CNAME"]) == (0, 2, 1)
    (other := tmp_path / "other").mkdir()
    (other / "index.html").write_text("ours")
    with pytest.raises(pipeline.InputError, match="not of an Ogive site"):
        pipeline.write_site(league, other)
    assert (other / "index.html").read_text() == "ours"


def test_a_page_tells_of_a_player_what_the_tables_do(league):
    name, store = PLAYERS[0], ogive.open(league)
    with pipeline.read_store(league) as db:
        scope = pipeline.one_scope(pipeline.scopes(db, None, "north"))
        profile = profiles_of(db, scope, [name])[name]
        games = played_games(db, scope, range(36), joint=True).values()
    expected = store.player(name, games=0, pool="north").games.to_dicts()
    own = [game.seen_by(name) for game in games if name in game.steps]
    for row, other in zip(own, expected, strict=True):
        for names in ("teammates", "opponents"):
            assert row.pop(names) == other[names]
        assert row.pop("played_at") == other["played_at"]
        assert row == pytest.approx({column: other[column] for column in row})

    results = Counter(row["result"] for row in expected)
    assert profile.results[1:4] == (results["win"], results["draw"], results["loss"])
    assert [outcome.place for outcome in profile.results.latest] == [
        r["place"] for r in expected[4::-1]
    ]
    assert profile.peak.rating == max(row["rating"] for row in expected)
    met = Counter(opponent for row in expected for opponent in row["opponents"])
    assert [sum(rival[1:]) for rival in profile.rivals] == [n for _, n in met.most_common(5)]
    assert all(sum(rival[1:]) == met[rival.name] for rival in profile.rivals)
    beaten = """
        SELECT avg(conservative_rating(h.mean, h.sd)) AS rating FROM participants me
        JOIN participants other USING (pool, game_id)
        JOIN skill_history h ON h.game_id = me.game_id AND h.player = other.player
        WHERE me.pool = 'north' AND me.player = ? AND other.rank > me.rank
        GROUP BY me.game_id, other.team ORDER BY rating DESC
    """
    assert profile.best_wins[0].rating == pytest.approx(query(league, beaten, name)[0][0])


def test_the_report_beside_a_store_is_published_only_if_it_is_that_stores(tmp_path):
    stores = [tmp_path / f"{name}.duckdb" for name in ("ours", "theirs")]
    for seed, store in enumerate(stores):
        rows = as_rows(club_games(40, seed, PLAYERS))
        run(store, write(store.with_suffix(".csv"), rows, LONG))
        pipeline.write_report(store)  # the second replaces the first
    for store in stores:
        pipeline.write_site(store, tmp_path / store.stem, games=0)
    assert not (tmp_path / "ours/report.html").exists()
    assert (tmp_path / "theirs/report.html").exists()
