"""With its headers renamed to nonsense, each documented layout is read the same or is refused.

The games are simulated. Set OGIVE_TEST_SEED to draw other games and other nonsense.
"""

import os
import random
import re
from itertools import product

import pytest

from pipeline.errors import InputError
from tests.pipeline.parsing.seasons import table

THREE = "g{n},{day},{a},%s / g{n},{day},{b},%s / g{n},{day},{c},%s"
FOUR = " / ".join(
    f"g{{n}},{{day}},{row},%s" for row in ("{a},red", "{c},red", "{b},blue", "{d},blue")
)
NESTED = '{{"id": "g{n}", "date": "{day}", %s}}'
# With whether the values are enough to read it by, given thirty games.
LAYOUTS = [
    ("game_id,played_at,player,team,score", FOUR % ("{x}", "{p}", "{y}", "{q}"), False),
    ("game_id,played_at,player,team,team_score", FOUR % ("{x}", "{x}", "{y}", "{y}"), True),
    ("game_id,played_at,player,team,result", FOUR % (("{a_says}",) * 2 + ("{b_says}",) * 2), True),
    ("game_id,played_at,player,rank", THREE % ("{ra}", "{rb}", "{rc}"), True),
    ("game_id,played_at,player,score", THREE % ("{x}", "{y}", "{z}"), True),
    ("game_id,played_at,player,rank,score", THREE % ("{ra},{x}", "{rb},{y}", "{rc},{z}"), True),
    ("game_id,played_at,player,winner", THREE % (("{first}",) * 3), True),
    ("race,date,runner,time", THREE % ("1:{x:02}.5", "1:{y:02}.5", "1:{z:02}.5"), False),
    ("game_id,player,won", "g{n},{a},{a_won} / g{n},{b},{b_won}", False),
    ("date,home_team,away_team,home_score,away_score,neutral", "{day},{a},{b},{x},{y},false", True),
    ("date,away_score,home_team,away_team,home_score", "{day},{y},{a},{b},{x}", True),
    ("team1,team2,score1,score2", "{a},{b},{x},{y}", True),
    ("date,player,opponent,score", "{day},{a},{b},{x}-{y}", True),
    ("date,match,score", "{day},{a} v {b},{x}-{y}", True),
    ("date,winner,loser,draw", "{day},{w},{l},no", False),
    ("date,loser,winner", "{day},{l},{w}", False),
    ("winner,loser,winner_score,loser_score", "{w},{l},{hi},{lo}", True),
    ("1st,2nd,3rd", "{first},{second},{third}", False),
    ("date,white,black,result", "{day},{a},{b},{a_won}-{b_won}", True),
    ("date,home,away,result", "{day},{a},{b},{hda}", True),
    ("date,player1,player2,result", "{day},{a},{b},{a_says}", True),
    ("date,player1,player2,winner", "{day},{a},{b},{w}", True),
    ("date,winner,white,black", "{day},{w},{a},{b}", True),
    ("date,player1,player2,winner", "{day},{a},{b},{side}", False),
    ("player_a,player_b,winner", "{a},{b},{letter}", True),
    (
        "team1_player1,team1_player2,team2_player1,team2_player2,score1,score2",
        "{a},{c},{b},{d},{x},{y}",
        True,
    ),
    (
        "player1_team1,player2_team1,player1_team2,player2_team2,score_team1,score_team2",
        "{a},{c},{b},{d},{x},{y}",
        True,
    ),
    (
        "team1_player1,team2_player1,team1_player2,team2_player2,score1,score2",
        "{a},{b},{c},{d},{x},{y}",
        False,
    ),
    ("team1_players,team2_players,winner", '"{a}, {c}","{b}, {d}",{side}', False),
    ("team1_players,team2_players,score1,score2", '"{a}, {c}","{b}, {d}",{x},{y}', True),
    ("date,player1,score1,player2,score2,player3,score3", "{day},{a},{x},{b},{y},{c},{z}", True),
    ("p1,p2,p3,place1,place2,place3", "{a},{b},{c},{ra},{rb},{rc}", True),
    ("date,players,scores", '{day},"{a}, {b}, {c}","{x}, {y}, {z}"', True),
    (
        "",
        NESTED % '"teams": [{{"players": ["{a}", "{c}"], "score": {x}}}, '
        '{{"players": ["{b}", "{d}"], "score": {y}}}]',
        True,
    ),
    ("", NESTED % '"teams": [["{a}"], ["{b}"], ["{c}"]], "ranks": [{ra}, {rb}, {rc}]', True),
    ("", NESTED % '"scores": {{"{a}": {x}, "{b}": {y}, "{c}": {z}}}', True),
    ("", NESTED % '"ranking": ["{first}", "{second}", "{third}"]', False),
    (
        "",
        NESTED % '"home": {{"name": "{a}", "score": {x}}}, "away": {{"name": "{b}", "score": {y}}}',
        True,
    ),
]
WORDS = ["".join(letters) for letters in product("zqvxj", "uoy", repeat=2)]


def renamed(header, rows, nonsense):
    """Each word becomes the same nonsense wherever it stands. Digits and letters stay."""
    words = {}

    def rename(text):
        return re.sub("[a-z]{2,}", lambda m: words.setdefault(m[0], nonsense[len(words)]), text)

    return rename(header), re.sub(r'"[a-z_]+":', lambda key: rename(key[0]), rows)


def without_home(games):
    """No nonsense can say who was at home. It must not make up a home side either."""
    return [game.replace("*", "") for game in games]


@pytest.mark.parametrize(("header", "rows", "is_enough"), LAYOUTS)
@pytest.mark.parametrize("size", ["few", "many"])
def test_read_the_same_or_refused(load, header, rows, is_enough, size):
    chance = random.Random(f"{header}{rows}{size}{os.environ.get('OGIVE_TEST_SEED')}")
    games = 30 if size == "many" else chance.choice([1, 2, 3, 6, 12])
    seed, nonsense = chance.randrange(1000), chance.sample(WORDS, 12)
    original = load(table(header, rows, games, seed))
    text = table(*renamed(header, rows, nonsense), games, seed)
    try:
        result = load(text)
    except InputError as error:
        assert not (is_enough and size == "many"), error
        return
    assert result.games == without_home(original.games), text
    assert (result.times, result.reasons) == (original.times, [])
