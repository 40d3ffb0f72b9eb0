"""Columns check each other, so that a look-alike is not taken for the result.

Each table is one simulated season, written out row by row in some publisher's manner.
"""

import random
from datetime import date, timedelta

import pytest


def _season():
    chance = random.Random(1)
    for number in range(40):
        a, b = chance.sample(["ann", "bob", "cat", "dan", "eve", "fay"], 2)
        x, y = chance.sample(range(9), 2)
        game = {"n": number, "day": date(2024, 1, 1) + timedelta(number // 2 * 3 + number % 2)}
        game |= {"a": a, "b": b, "x": x, "y": y, "a_won": int(x > y), "b_won": int(y > x)}
        game |= {"a_says": "WL"[x < y], "b_says": "LW"[x < y], "hi": max(x, y), "lo": min(x, y)}
        game |= {"w": a if x > y else b, "l": b if x > y else a}
        yield game | {"p": chance.randrange(1, 99), "q": chance.randrange(1, 99)}


SEASON = list(_season())
BARE, SCORED = "{w} > {l}", "{w} {hi} > {l} {lo}"


def table(header, *rows):
    return "\n".join([header, *(row.format(**game) for game in SEASON for row in rows)])


@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("R_fighter,B_fighter,R_wins,B_wins,Winner", "{a},{b},{p},{q},{w}", BARE),
        ("White,Pts,Result,Pts,Black", "{a},{p},{a_won}-{b_won},{q},{b}", BARE),
        ("blue,red,blue_score,red_score,blue_win", "{a},{b},{p},{q},{a_won}", BARE),
        ("p1,p2,p1_points,p2_points,p1_won,p2_won", "{a},{b},{p},{q},{a_won},{b_won}", BARE),
        ("team1,team2,score,points1,points2", "{a},{b},{x}-{y},{p},{q}", SCORED),
        ("team1,team2,points1,points2,sets1,sets2", "{a},{b},{p},{q},{x},{y}", SCORED),
        ("t1,t2,goals1,behinds1,goals2,points1,points2", "{a},{b},{p},0,{q},{x},{y}", SCORED),
        ("team1,team2,runs1,runs2,winner", "{a},{b},{p}/3,{q}/9,{w}", BARE),
        ("p1,p2,score1,score2,winner", "{a},{b},{y},{x},{w}", "{w} {lo} > {l} {hi}"),
        ("p1,p2,winner,score", "{a},{b},{w},{hi}-{lo}", SCORED),
        ("Team,Opponent,Result,Score", "{a},{b},{a_says},{hi}-{lo}", SCORED),
        ("p1,p2,result,score", "{a},{b},{a_says},{hi}-{lo}", SCORED),
        ("game,player,score,before", "{n},{a},{x},{b_says} {n},{b},{y},{b_says}", SCORED),
        ("Team,Opponent,Result", "{a},{b},{a_says} {hi}-{lo}", SCORED),
        ("t1,t2,score1,score2,result", "{a},{b},{x},{y},{b_says}", SCORED),
        ("Opponent,Result,Tm,Opp,W,L,Team", "{b},{a_says},{x},{y},{p},{q},{a}", SCORED),
        ("game,player,rank,result", "{n},{a},{p},{a_says} {n},{b},{q},{b_says}", BARE),
        ("race,driver,positionOrder,rank", "{n},{w},1,{p} {n},{l},2,{q}", BARE),
        ("race,horse,weight,position", "{n},{w},133,1 {n},{l},126,2", BARE),
        ("game_id,play_id,player,score", "7,{n},{a},{x} 7,{n},{b},{y}", SCORED),
        ("event,player,total,par", "{n},{a},{y},3 {n},{b},{x},3", "{w} {lo} > {l} {hi}"),
        # Each game from both sides.
        ("date,p1,p2,result", "{day},{a},{b},{a_says} {day},{b},{a},{b_says}", BARE),
        ("date,team,opp,gf,ga", "{day},{a},{b}-fc,{x},{y} {day},{b},{a}-fc,{y},{x}", SCORED),
        ("id,team,opp,gf,ga", "a{n},{a},{b},{x},{y} b{n},{b},{a},{y},{x}", SCORED),
        ("match_id,t1,t2,score1,score2", "{n},{a},{b},{x},{y} {n},{b},{a},{y},{x}", SCORED),
        # Return games, which are no second listing.
        ("player,opponent,result", "{a},{b},{a_says}", BARE),
    ],
)
def test_the_true_result_is_found(load, header, rows, game):
    rows = rows.split() if rows.count(",") > header.count(",") else [rows]
    assert load(table(header, *rows)).games == [game.format(**each) for each in SEASON]


def test_a_position_that_may_be_a_chair_is_asked_about(load, refusal):
    seats = table("game,player,position,score", "{n},{a},1,{x}", "{n},{b},2,{y}")
    assert '--columns.rank ""' in refusal(seats)
    assert load(seats, columns={"rank": ""}).games == [SCORED.format(**g) for g in SEASON]


def test_a_fixture_far_down_is_not_a_goalless_draw(load):
    played = "a,b,1,0,Final\n" * 2100
    result = load(f"home,away,home_score,away_score,status\n{played}a,b,0,0,Preview", check=False)
    assert result.reasons == [(2102, 'not played: "preview"')]


def test_byes_and_kick_off_times_are_not_results(load):
    result = load("home,away,score\nann,bob,2-1\ncat,BYE,3-0\nbob,cat,19:45\n")
    assert result.reasons == [(3, 'not played: "BYE"'), (4, 'not played: "19:45"')]
