"""Doubt stops the reading, and flags settle it. In the tables, / ends a line."""

import pytest


def lines(text):
    return text.replace(" / ", "\n") + "\n"


HOME_WIN, WIN, BARE_WIN = ["ann* 3 > bob 1"], ["ann 3 > bob 1"], ["ann > bob"]
DOUBLES = ["ann+bob 10 > cat+dan 7"]


@pytest.mark.parametrize(
    ("table", "fix"),
    [
        ("date,temperature,wind,rain / 2024-01-01,3,4,0", "--score-sheet"),
        ("first_player,second_player / ann,bob", "no column says who won"),
        ("home,away,weather / ann,bob,wet", "no column says who won"),
        ("game_id,player / g,ann / g,bob", "--columns.rank"),
        ("date,player,score / 2024-01-01,ann,1 / 2024-01-01,bob,2", "--columns.game_key date"),
        ("player1,player2,winner / ann,bob,0 / ann,bob,1", "--columns.result"),
        ("away,home,score / bob,ann,3-1", "--columns.scoreline"),
        ("p1,p2,p3,p4,score1,score2 / ann,bob,cat,dan,10,7", "--columns.team_2_player1 p3"),
        ("p1,p2,p3,p4,winner / ann,bob,cat,dan,Team 2", "--columns.team_2_player1 p3"),
        ("season,team,games,points / 2024,ann,9,27 / 2024,bob,9,0", "standings"),
        ("date,opponent,result / 2024-01-01,bob,W", "--owner"),
        ("t1,t2,points1,points2" + " / a,b,1,2 / c,a,3,1 / b,d,2,4" * 4, "no column says who won"),
        ("game,ann,bob,cat / 1,1,2,3 / 2,2,1,3", "--lower-is-better"),
        ("p1,p2,result / me,a,W / b,me,W / me,c,L / d,me,L", "--columns.result"),
        ("game_id,player,score,score / g,ann,1,2 / g,bob,2,1", "--columns.score"),
    ],
)
def test_doubt_stops_the_reading_and_names_the_flag(refusal, table, fix):
    assert fix in refusal(lines(table))


@pytest.mark.parametrize(
    ("table", "settings", "games"),
    [
        (
            "x,y,m,n / ann,bob,3,1",
            {"home": "x", "away": "Y", "home_score": 3, "away_score": "n"},
            HOME_WIN,
        ),
        ("ann,bob,3,1", {"team1": 1, "team2": 2, "score1": 3, "score2": 4}, WIN),
        ("ann,bob / bob,cat", {"winner": 1, "loser": 2}, ["ann > bob", "bob > cat"]),
        (
            "Wer,Lauf,Zahl / ann,g,3 / bob,g,1",
            {"player": "Wer", "game_id": "Lauf", "score": "Zahl"},
            WIN,
        ),
        ("game_id,player,score,rank / g,ann,3,2 / g,bob,1,1", {"rank": ""}, WIN),
        ("game_id,player,score,kills / g,ann,0,3 / g,bob,9,1", {"score": "kills"}, WIN),
        ("date,player,score / 2024-01-01,ann,3 / 2024-01-01,bob,1", {"game_id": "date"}, WIN),
        ("player1,player2,winner / ann,bob,1 / bob,ann,0", {"result": "winner"}, BARE_WIN * 2),
        ("away,home,score / bob,ann,3-1", {"scoreline": "score"}, HOME_WIN),
        (
            "home,away,home_score,away_score,x,y / ann,bob,0,0,3,1",
            {"home_score": "x", "away_score": "y"},
            HOME_WIN,
        ),
        (
            "p1,p2,p3,p4,score1,score2 / ann,bob,cat,dan,10,7",
            {"team1_player1": 1, "team1_player2": 2, "team2_player1": 3, "team2_player2": 4},
            DOUBLES,
        ),
    ],
)
def test_columns_can_be_mapped(load, table, settings, games):
    assert load(lines(table), columns=settings).games == games


def test_a_mapping_is_never_ignored(refusal):
    table = lines("game_id,player,score,x / g,ann,3,1 / g,bob,1,2")
    assert "Did you mean --columns.rank?" in refusal(table, columns={"rnak": "x"})
    assert 'no column "y"' in refusal(table, columns={"rank": "y"})


def test_settings_override_what_is_inferred(load):
    pairs = lines("team1,team2,score1,score2 / A & B,C & D,1,3")
    assert load(pairs, lineup_separator="none").games == ["C & D 3 > A & B 1"]
    assert load(pairs, lower_is_better=True).games == ["A+B 1 > C+D 3"]
    assert load(lines("ann,bob / 3,1"), score_sheet=True).games == WIN
    labelled = load(pairs, mode="pairs", pool="club")
    assert (labelled.column("mode"), labelled.column("pool")) == (["pairs"], ["club"])
