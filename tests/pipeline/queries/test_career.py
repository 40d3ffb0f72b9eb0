import pytest

import ogive
from pipeline.queries.explaining import Facts, explain


def test_each_game_shows_what_a_rater_forecast_and_learned(independent, season):
    store = independent
    rater, expected = ogive.Rater(), []
    for game in season:
        teams, before = game["teams"], rater.skill("Zoë")
        forecast = rater.predict(teams, **{k: game[k] for k in ("played_at", "mode", "home")})
        rater.observe(**game)
        for side in (side for side, team in enumerate(teams) if "Zoë" in team):
            wins = [forecast.pair(side, other).win for other in range(len(teams)) if other != side]
            scores = [sum(game["player_scores"][name] for name in team) for team in teams]
            after = rater.skill("Zoë")
            change = 200 * (after.mean - before.mean) - 400 * (after.sd - before.sd)
            place = 1 + sum(score > scores[side] for score in scores)
            expected.append((sum(wins) / len(wins), change, place, len(teams[side]) - 1))
    career = store.player("zoë", games=0)
    shown = career.games.reverse().select("p_win", "change", "place", "teammates").rows()
    assert [(*row[:3], len(row[3])) for row in shown] == [pytest.approx(row) for row in expected]
    assert career.curve["mean"][-1] == rater.skill("Zoë").mean
    on_the_board = store.leaderboard().filter(player="Zoë").row(0, named=True)
    assert career.standing == on_the_board | {"players": 10}
    assert store.player("Zoë", games=2).games.equals(career.games[:2])


def test_a_first_change_is_not_made_up_where_a_newcomers_skill_is_unknown(store):
    games = store.player("Ann", games=0, model="paper").games.reverse()
    assert games["change"].to_list() == pytest.approx(games["rating"].diff().to_list())


FAVOURITE_WINS = Facts(
    "cdn", 2, 1, 0, 0.8, 0.1, 1, 0.85, False, None, 1.0, False, 0.05, 0.3, 0.3, 1.0
)


@pytest.mark.parametrize(
    ("facts", "why"),
    [
        ({}, "won as the favourite"),
        ({"tied": 1, "p_win": 0.1}, "drew as the underdog"),
        ({"moved": -0.05, "scored": True}, "but the score was worse than expected"),
        ({"moved": -0.05, "scored": True, "lead_in_team": -3}, "but scored worse than teammates"),
        ({"place": 2, "sd_before": 1.0, "sd": 0.9}, "tend to improve; now more certain"),
        ({"teams": 21, "finishers": 20, "place": 2}, "came 2nd, where 4th was expected"),
        ({"teams": 21, "finishers": 8}, "came 1st of 9 finishers, where 2nd was expected"),
        ({"weight": 0.4, "sd": 0.4, "idle_days": 400}, "40% of the game; less certain after 400"),
    ],
)
def test_the_reason_follows_the_facts(facts, why):
    assert why in explain(FAVOURITE_WINS._replace(**facts))
