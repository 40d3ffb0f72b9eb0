"""The service without HTTP: what it answers from memory must be what the store says later."""

import shutil

import pytest

import ogive
import pipeline
from pipeline import Matchmaker, RefusedGameError, RunSettings, Service, live_career
from pipeline import live_leaderboards as leaderboards
from tests.services import CLUB, LONG, as_rows, club_games, published, store_held
from tests.stores import assert_as_clean, query, run, value, wait_for, write

CARRIED_FORWARD = ("change", "best_place", "worst_place", "component")


def sheet(store, games):
    return write(store.with_name("sheet.csv"), as_rows(games), LONG)


def answers(service, **asked):
    view = service.view()
    careers = {name: live_career(view, "default", name, 100) for name in (*CLUB, "Gus")}
    forecast = Matchmaker(service, {"teams": [["Ann", "Gus"], ["Bob"]], **asked}).predict()
    profile = view.profiles("default", ["Ann"])["Ann"]
    return {
        "table": [without_carried(row) for row in leaderboards(view, None, 100)],
        "careers": {name: without_carried(career) for name, career in careers.items()},
        "games": [game.record.game_id for game in view.games("default", 3, 9)],
        "own": [g.record.game_id for g in view.games_of("default", ["Ann"], 1, 6)["Ann"]],
        "form": [outcome[:] for outcome in view.form("default", CLUB, None)["Ann"].latest],
        "profile": [*profile.results[1:], profile.peak.rating, *profile.curve[-1]],
        "forecast": [*forecast.win, forecast.draw],
    }


def without_carried(row):
    return {name: value for name, value in row.items() if name not in CARRIED_FORWARD}


def assert_alike(one, other):
    if isinstance(one, dict):
        for row in (one, other) if "opponents" in one else ():  # a file may list them in any order
            row["opponents"] = sorted(row["opponents"])
        assert list(one) == list(other)
        one, other = list(one.values()), list(other.values())
    if isinstance(one, list):
        for a, b in zip(one, other, strict=True):
            assert_alike(a, b)
    else:
        assert one == (pytest.approx(other, abs=1e-7) if isinstance(other, float) else other)


@pytest.mark.parametrize(("joint", "stored"), [(True, 0), (True, 20), (False, 20)])
def test_answers_from_memory_are_those_of_the_store_once_it_is_published(store, joint, stored):
    if stored:
        run(store, sheet(store, club_games(stored)), joint=joint)
    games = club_games(16, stored, players=(*CLUB, "Gus"))
    games[-1] |= {
        "weights": {games[-1]["teams"][0][0]: 0.5},
        "dnf": games[-1]["teams"][2],
        "home": 1,
    }
    games[-3] |= {"mode": "blitz", "ranks": [1, 2], "scores": None}
    with Service(store) as service:
        with store_held(store):
            *_, last = service.post(games)
            from_memory = answers(service)
            assert service.pending == len(games)
        published(service)
        memory = service.memory("default")
        assert_alike(from_memory, answers(service))
        ratings = dict(query(store, "SELECT player, rating FROM leaderboard"))
        assert [move.after for move in last.moves] == pytest.approx(
            [ratings[m.player] for m in last.moves]
        )
        fresh = ogive.open(store).predict([["Ann", "Gus"], ["Bob"]])
        assert from_memory["forecast"] == [*fresh.win, fresh.draw]

        (receipt,) = service.post([{"teams": ["ann", "bob"], "ranks": [1, 2]}])
        assert [move.before for move in receipt.moves] == pytest.approx(
            [ratings["Ann"], ratings["Bob"]]
        )
        published(service)
        assert service.memory("default") is memory  # games that only come last need no reload


def test_late_corrected_repeated_and_void_games_end_as_a_clean_run(store):
    games = club_games(12)
    corrected = games[5] | {"scores": [9, 0]}
    with Service(store) as service:
        first = service.post(games[:2] + games[3:])
        published(service)
        late, correction, repeat = service.post([games[2], corrected, games[7]])
        assert [each.status for each in (late, correction, repeat)] == [
            "added",
            "corrected",
            "repeated",
        ]
        assert late.estimated and repeat.moves == first[6].moves
        assert service.void("g9").moves and service.void("g1").status == "void"
        assert service.post([games[9]])[0].status == "void"  # a retry does not bring it back
        with pytest.raises(RefusedGameError, match="is void"):
            service.post([games[9] | {"scores": [50, 0]}])
        service.void("g1", undo=True)
        forecast = Matchmaker(service, {"teams": ["Ann", "Bob"]}).predict()
    assert forecast.win == ogive.open(store).predict(["Ann", "Bob"]).win
    assert query(store, "SELECT game_id FROM voids") == [("g9",)]
    assert_as_clean(store, sheet(store, [*games[:5], corrected, *games[6:9], *games[10:]]))


def test_a_files_games_are_known_by_their_ids_and_other_jobs_are_seen(store):
    games = club_games(8)
    run(store, sheet(store, games))
    reordered = games[3] | {"teams": games[3]["teams"][::-1], "scores": games[3]["scores"][::-1]}
    with Service(store) as service:
        assert service.post([reordered])[0].status == "repeated"
        assert service.pending == 0
        assert service.post([games[0] | {"scores": [30, 1]}])[0].status == "corrected"
        published(service)
        ogive.open(store).merge("Ann", "Annie")
        wait_for(lambda: service.memory("default").shown("ann") == "Annie")
        with pytest.raises(RefusedGameError, match="named twice"):
            service.post([{"teams": ["Ann", "Annie"], "ranks": [1, 2]}])
    assert value(store, "SELECT count(*) FROM games") == 8
    assert value(store, "SELECT max(team_score) FROM participants") == 30


def test_a_restored_store_catches_up_and_a_restored_inbox_loses_nothing(store, tmp_path):
    games, inbox = club_games(9), store.with_name(store.name + ".inbox")
    for some, backup in ((games[:3], True), (games[3:6], False)):
        with Service(store) as service:
            service.post(some)
            published(service)
        for file in (store, inbox) if backup else ():
            shutil.copy(file, tmp_path / f"old{file.suffix}")
    shutil.copy(tmp_path / "old.duckdb", store)
    with Service(store) as service:
        assert service.view().game_count("default") == 6
        published(service)
    shutil.copy(tmp_path / "old.inbox", inbox)
    with Service(store) as service:
        service.post(games[6:])
        assert service.view().game_count("default") == 9
        published(service)
    assert_as_clean(store, sheet(store, games))


def test_pools_keep_their_own_ids_and_context_reaches_the_store(store):
    game = {"game_id": 1, "teams": [7, 8], "ranks": [1, 2]}
    context = {"map": "dust", "age": {"7": "31", "8": 24.5}}
    with Service(store) as service:
        service.post([game | {"pool": "north", "context": context}])
        published(service)
        service.post(
            [game | {"pool": "south"}, game | {"game_id": 2, "pool": "North", "context": context}]
        )
        asked = {"teams": [8, 7], "pool": "north", "context": context}
        from_memory = Matchmaker(service, asked).predict()
        with pytest.raises(pipeline.InputError, match="several pools"):
            service.post([game])
        published(service)
    assert query(store, "SELECT pool, game_id FROM games ORDER BY ALL") == [
        *(("north", "1"), ("north", "2"), ("south", "1"))
    ]
    stored = ogive.open(store).rater(pool="north")
    assert set(stored.context) == {"age", "map"}
    assert from_memory.win == pytest.approx(stored.predict(["8", "7"], context=context).win)


def test_games_come_after_undated_ones_and_no_game_can_block_a_model(store):
    rows = [["Ann", "Bob", 3, 1], ["Bob", "Cat", 2, 0]]
    header = ("player_1", "player_2", "score_1", "score_2")
    run(store, write(store.with_name("sheet.csv"), rows, header), model=("cdn", "paper"))
    with Service(store, settings=RunSettings(wait=240)) as service:
        with pytest.raises(RefusedGameError, match="scores"):
            service.post([{"teams": ["Ann", "Cat"], "ranks": [1, 2]}])
        (receipt,) = service.post([{"game_id": "new", "teams": ["Ann", "Cat"], "scores": [1, 2]}])
        assert (receipt.played_at, receipt.estimated) == (None, False)
        made_up = service.view().games("default", 2, 1)[0].record.game_id
        with pytest.raises(RefusedGameError, match="made this id up"):
            service.post([{"game_id": made_up, "teams": ["Ann", "Bob"], "scores": [0, 1]}])
        published(service)
    assert value(store, "SELECT position FROM games WHERE game_id = 'new'") == 2


def test_the_points_at_stake_are_those_that_the_result_then_brings(store):
    run(store, sheet(store, club_games(12)))
    game = {"teams": [["Ann", "Bob"], ["Cat"]], "played_at": "2024-02-01"}
    with Service(store) as service:
        matchmaker = Matchmaker(service, game)
        ann, bob, cat = matchmaker.stakes(matchmaker.predict())
        (receipt,) = service.post([game | {"ranks": [2, 1]}])
        with pytest.raises(pipeline.InputError, match="another process"), Service(store):
            pass
    assert [move.after - move.before for move in receipt.moves] == pytest.approx(
        [ann.loss, bob.loss, cat.win]
    )
    assert cat.win > cat.draw > cat.loss


@pytest.mark.parametrize("kind", ["static", "imported", "independent"])
def test_memory_follows_whatever_kind_of_store_it_serves(store, kind):
    if kind == "imported":
        ogive.Store(store).import_ratings({"Ann": 1900, "Bob": 1400}, "elo")
    else:
        run(store, sheet(store, club_games(8)), static=kind == "static", joint=False)
    pool = "new" if kind == "independent" else "default"
    with Service(store) as service:
        *_, last = service.post([game | {"pool": pool} for game in club_games(8, 8)])
        published(service)
        forecast = Matchmaker(service, {"teams": ["Ann", "Bob"], "pool": pool}).predict()
    assert forecast.win == ogive.open(store).predict(["Ann", "Bob"], pool=pool).win
    ratings = dict(query(store, "SELECT player, rating FROM leaderboard WHERE pool = ?", pool))
    is_exact = [m.after for m in last.moves] == pytest.approx(
        [ratings[m.player] for m in last.moves]
    )
    assert (is_exact, last.estimated) == (kind != "static", kind == "static")
