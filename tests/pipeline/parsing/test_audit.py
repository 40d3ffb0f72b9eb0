"""A reading is checked as a whole: what real games would not show is read better, or asked about.

The games are simulated.
"""

import re
from pathlib import Path

import pytest

from tests.pipeline.parsing.seasons import results, season, table

BARE, SCORED = "{w} > {l}", "{w} {hi} > {l} {lo}"
THREE = "g{n},{a},%s / g{n},{b},%s / g{n},{c},%s"


def test_a_place_far_above_the_field_is_no_place(answered):
    text = table("game_id,player,position,points", THREE % ("{x}0,{x}", "{y}0,{y}", "{z}0,{z}"))
    assert [game.split()[::3] for game in answered(text).games] == [
        [game["first"], game["second"], game["third"]] for game in season()
    ]


def test_such_a_place_alone_is_asked_about(load, refusal):
    text = table("game_id,player,place", THREE % ("1{ra}", "1{rb}", "1{rc}"))
    assert "far above the number of players" in refusal(text)
    assert load(text, columns={"rank": "place"}).games == results("{first} > {second} > {third}")


def test_places_in_a_larger_field_stand_if_the_scores_agree(load):
    text = table("race,runner,place,strokes", "r{n},{w},{lo}0,1:00 / r{n},{l},{hi}0,2:00")
    assert load(text).games == results("{w} 60 > {l} 120")


def test_times_under_the_header_of_a_place_are_places(load):
    text = table("race,runner,finish", "r{n},{w},1:{lo:02} / r{n},{l},1:{hi:02}")
    assert load(text).games == results(BARE)


def test_a_rank_that_the_scores_contradict_is_asked_about(refusal):
    text = table("game_id,player,rank,score", "{n},{a},1,{x} / {n},{b},2,{y}")
    assert '"rank" and "score" disagree' in refusal(text)


def test_a_named_winner_overrules_a_rank_that_is_a_chair(load):
    result = load(table("game_id,player,position,winner", "{n},{a},1,{w} / {n},{b},2,{w}"))
    assert result.games == results(BARE)
    assert '"position" is left out' in result.warnings[0]


def test_two_winners_that_disagree_are_asked_about(refusal, load):
    text = table("home,away,winner,result", "{a},{b},{a},{hda}")
    assert '"winner" and "result" disagree on who won' in refusal(text)


def test_scores_that_are_left_out_are_mentioned(load):
    result = load(table("p1,p2,score1,score2,winner", "{a},{b},{p},{q},{w}"))
    assert result.games == results(BARE)
    assert "contradict the stated winner" in result.warnings[0]


def test_all_games_drawn_lead_to_the_column_that_has_the_result(load):
    result = load(table("p1,p2,score1,score2,hits1,hits2", "{a},{b},0,0,{x},{y}"))
    assert result.games == results(SCORED)


def test_all_games_drawn_are_otherwise_asked_about(refusal, load):
    assert "are draws" in refusal(table("p1,p2,score1,score2", "{a},{b},0,0"))
    assert "are draws" in refusal(table("game_id,player,rank", "{n},{a},1 / {n},{b},1"))
    assert len(load(table("white,black,result", "{a},{b},1/2-1/2", games=6)).games) == 6


def test_players_who_only_meet_teams_are_asked_about(refusal):
    rows = " / ".join(f"2024-01-{{n:02}},{name},{{b}} fc,{{a_says}}" for name in ("xi", "yu", "zo"))
    assert "seems to hold teams" in refusal(table("date,player,opponent,result", rows))


def test_one_kind_of_result_is_not_set_aside_in_silence(answered, load):
    text = table("p1,p2,winner", "{a},{b},{w}", 8) + "ann,bob,tasapeli\ncat,dan,tasapeli\n"
    assert answered(text).games[-2:] == ["ann = bob", "cat = dan"]
    blanks = table("p1,p2,winner", "{a},{b},{w} / {c},{d}, / {a},{b},{w}", 4)
    assert "--outcomes.draw blank" in load(blanks).warnings[0]


def test_fixtures_at_the_end_raise_no_doubt(load):
    assert load(table("p1,p2,winner", "{a},{b},{w}", 8) + "ann,bob,\ncat,dan,\n").warnings == []


def test_a_game_in_two_rows_counts_once(load):
    result = load(table("t1,t2,score1,score2,about", "{a},{b},{x},{y},t1 / {a},{b},{x},{y},t2"))
    assert result.games == results(SCORED)
    assert "counts once" in result.description


def test_head_counts_are_not_the_players(load):
    result = load(
        table("Heim,Gast,Ergebnis,Heimspieler,Gastspieler", "{a},{b},{x}:{y},{ra},{side}")
    )
    assert [game.replace("*", "") for game in result.games] == results(SCORED)


def test_an_owner_with_two_runners_is_not_the_player(load):
    rows = "r{n},u{x},{a},{ra} / r{n},u{x},{b},{rb} / r{n},u{y},{c},{rc}"
    result = load(table("race_id,user_id,horse_name,position", rows))
    assert result.games == results("{first} > {second} > {third}")


@pytest.mark.parametrize(
    ("text", "games"),
    [
        (
            "game_id,player,rank,won,score\n"
            "1,a,2,0,5\n1,b,1,1,9\n2,a,0,1,\n2,b,0,0,\n3,a,,0,4\n3,b,,0,7\n4,a,0,,2\n4,b,0,,1\n",
            ["b 9 > a 5", "a > b", "b 7 > a 4", "a 2 > b 1"],
        ),
        ("game_id,player,rank,winner\n1,a,1,a\n1,b,2,a\n2,a,,b\n2,b,,b\n", ["a > b", "b > a"]),
        ("p1,p2,winner,how\na,b,a,ko\na,b,,Draw\nb,a,a,points\n", ["a > b", "a = b", "a > b"]),
        ("p1,p2,winner,method\na,b,a,KO\na,b,,Split Draw\n", ["a > b", "a = b"]),
        ("p1,p2,winner,is_level\na,b,a,no\na,b,,yes\n", ["a > b", "a = b"]),
        ("white,black,winner,end\na,b,b,0-1\na,b,,1/2-1/2\n", ["b > a", "a = b"]),
        ("game_id,player,winner,end\n1,a,a,\n1,b,a,\n2,a,,tie\n2,b,,tie\n", ["a > b", "a = b"]),
        ("red,blue,winner,zum\na,b,a,red\na,b,,blue\n", ["a > b", "b > a"]),
        ("p1,p2,s1,s2,taken\na,b,3,1,a\na,b,0,0,b\n", ["a 3 > b 1", "b > a"]),
        ("p1,p2,s1,s2,toss\na,b,3,1,b\na,b,0,0,b\n", ["a 3 > b 1", "a 0 = b 0"]),
        ("p1,p2,p3,s1,s2,s3,rank1,rank2,rank3\na,b,c,1,3,2,0,0,0\n", ["b 3 > c 2 > a 1"]),
    ],
)
def test_the_next_column_decides_where_one_is_blank_or_zero(load, text, games):
    result = load(text)
    assert (result.games, result.reasons) == (games, [])


@pytest.mark.parametrize(
    ("header", "places"),
    [
        ("winner,loser,WLoc", "HAN"),
        ("winner,loser,site", ("home", "away", "neutral")),
        ("winner,loser,LLoc", "AHN"),
        ("Winner,Loser,", ("", "@", "N")),
        ("winner,loser,home_team", ("ann", "bob", "")),
    ],
)
def test_a_venue_is_found_beside_a_winner(load, header, places):
    text = "\n".join([header, *(f"ann,bob,{place}" for place in places)])
    assert load(text).games == ["ann* > bob", "ann > bob*", "ann > bob"]


def test_a_venue_can_be_stated(load):
    text = "winner,loser,x\nann,bob,A\n"
    assert load(text, columns={"home": "x"}).games == ["ann > bob*"]
    assert load(text, columns={"opponent_venue": "x"}).games == ["ann* > bob"]
    assert load(text).games == ["ann > bob"]


@pytest.mark.parametrize("order", [list, sorted], ids=["by race", "by driver"])
def test_places_under_any_header_break_the_ties_of_points(load, order):
    rows = "{first},r{n},1,9 / {second},r{n},2,0 / {third},r{n},3,0"
    header, *lines = table("Driver,Race,Race Position,Points", rows).splitlines()
    games = load("\n".join([header, *order(lines)])).games
    assert sorted(games) == sorted(results("{first} 9 > {second} 0 > {third} 0"))


def test_places_that_the_points_do_not_bear_out_stay_unread(load):
    rows = "r{n},{first},{ra},9 / r{n},{second},{rb},0 / r{n},{third},{rc},0"
    games = load(table("Race,Driver,Table Position,Points", rows)).games
    assert games == [
        f"{g['first']} 9 > {' 0 = '.join(sorted([g['second'], g['third']]))} 0" for g in season()
    ]


@pytest.mark.parametrize("pairs", [("ab", "cd"), ("ab", "ad", "cb", "cd")])
def test_rows_with_one_id_and_one_result_are_a_game_of_teams(load, pairs):
    rows = " / ".join(f"m{{n}},{{{one}}},{{{other}}},{{x}},{{y}}" for one, other in pairs)
    text = table("match_id,blue_player,red_player,blue_score,red_score", rows)
    result = load(text + "m99,ann,bob,1,0\nm99,cat,dan,0,1\n")
    assert result.games == results("{w}+{wc} {hi} > {l}+{lc} {lo}")
    assert result.reasons == [(30 * len(pairs) + 2, "the rows of the game differ in result")]


def test_the_boards_of_a_team_match_stay_separate_games(load):
    rows = "m{n},{a},{b},{x},{y} / m{n},{c},{d},{p},{q}"
    result = load(table("match_id,blue_player,red_player,blue_score,red_score", rows))
    assert (len(result.games), result.games[::2]) == (60, results(SCORED))


def test_the_scores_of_one_set_are_not_those_of_the_match(load):
    assert load(table("", "{n},{a},{b},{x},{y},{a_won}1,{b_won}1,0,0,{w}")).games == results(BARE)


def test_lists_of_scorers_give_way_to_a_scoreline(load):
    row = '{{"team1": "{a}", "team2": "{b}", "score": {{"ft": [{x}, {y}]}}, %s}}'
    text = table("", row % '"goals1": [], "goals2": []').replace("[]", '[{"name": "zed"}]', 9)
    assert load(text).games == results(SCORED)


def test_a_box_score_may_spell_a_team_in_two_ways(load):
    text = (Path(__file__).parent / "inputs/box_score_opponent_team.csv").read_text()
    result = load(re.sub(r"(?m)^([^,]*,[BR]),Hares", r"\1,Hares United", text))
    assert (len(result.games), result.games) == (6, load(text).games)
    assert '"Hares" is "Hares United"' in result.description


def test_a_box_score_with_a_slip_is_not_read_as_a_game_in_each_row(load, answered):
    text = (Path(__file__).parent / "inputs/box_score_opponent_team.csv").read_text()
    assert answered(text.replace("Hares,Moles", "Hairs,Moles", 3)).games == load(text).games[1:]
