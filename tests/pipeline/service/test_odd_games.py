"""A game that has been acknowledged must be one that the store can take, however odd it is."""

import math

from hypothesis import given
from hypothesis import strategies as st

import ogive
from pipeline import Matchmaker, RefusedGameError, Service, live_career, live_leaderboards
from tests.services import HOSTILE, published, store_held
from tests.stores import value

NAMES = st.sampled_from([*HOSTILE, "ß", "SS", "İ", "e\u0301", "team 1", "null", 0, 10**20])
NUMBERS = st.sampled_from([0, -0.0, 1, -3, 0.5, 1e-300, 1e15, -1e15])
TIMES = st.sampled_from([None, 0, -2e10, "1000-01-01", "2024-02-29T23:59:59.999999-12:00"])


@st.composite
def games(draw):
    players = draw(st.lists(NAMES, min_size=2, max_size=5, unique=True))
    teams = [players[start :: min(len(players), 3)] for start in range(min(len(players), 3))]
    of_teams = st.lists(NUMBERS, min_size=len(teams), max_size=len(teams))
    named = st.sampled_from(players)
    values = NUMBERS | st.sampled_from(["", "7", "inf", "a=b", True, None])
    optional = {
        "game_id": st.integers(0, 30),
        "scores": of_teams,
        "player_scores": st.dictionaries(named, NUMBERS),
        "weights": st.dictionaries(named, st.sampled_from([0, 1e-300, 0.5])),
        "dnf": st.lists(named, unique=True),
        "lower_is_better": st.booleans(),
        "home": st.lists(st.booleans(), min_size=len(teams), max_size=len(teams)),
        "played_at": TIMES,
        "mode": NAMES,
        "context": st.dictionaries(st.sampled_from(["side", "a:b"]), values),
    }
    return draw(
        st.fixed_dictionaries({"teams": st.just(teams), "ranks": of_teams}, optional=optional)
    )


def test_every_game_that_is_taken_is_published(store):
    taken = set()

    @given(games())
    def post(game):
        try:
            (receipt,) = service.post([game])
        except RefusedGameError:
            return
        taken.add(receipt.game_id)
        assert all(math.isfinite(move.after) for move in receipt.moves)

    with Service(store) as service:
        with store_held(store):
            post()
            for row in live_leaderboards(view := service.view(), None, 100):
                assert len(live_career(view, "default", row["player"], 99)["curve"]) == row["games"]
        published(service)
        duel = [row["player"] for row in live_leaderboards(service.view(), None, 2)]
        forecast = Matchmaker(service, {"teams": duel}).predict()
    assert value(store, "SELECT count(*) FROM games") == len(taken) > 20
    assert forecast.win == ogive.open(store).rater().predict(duel).win
