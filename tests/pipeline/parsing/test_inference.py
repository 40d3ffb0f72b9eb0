"""Roles are found from the values, under headers that are in no list. The games are simulated."""

import json
import shlex

import polars as pl
import pytest

from tests.pipeline.parsing.seasons import results, season, table
from tests.stores import value

BARE, SCORED = "{w} > {l}", "{w} {hi} > {l} {lo}"
PAIRS, SCORED_PAIRS = "{w}+{wc} > {l}+{lc}", "{w}+{wc} {hi} > {l}+{lc} {lo}"
ORDER = "{first} > {second} > {third}"
BOX = " / ".join(
    f"{{day}},{row}"
    for row in (
        "{a}s,{b}s,{a}-1,{a_says}",
        "{a}s,{b}s,{a}-2,{a_says}",
        "{b}s,{a}s,{b}-1,{b_says}",
        "{b}s,{a}s,{b}-2,{b_says}",
    )
)


@pytest.mark.parametrize("games", [8, 30])
@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("DeckA,DeckB,PunkteA,PunkteB", "{a},{b},{x},{y}", SCORED),
        ("robota,robotb,hitsa,hitsb", "{a},{b},{x},{y}", SCORED),
        ("hits_y,hits_x,crab_x,crab_y", "{y},{x},{a},{b}", SCORED),
        ("Игрок 1,Игрок 2,Очки 1,Очки 2", "{a},{b},{x},{y}", SCORED),
        ("選手1,選手2,得点1,得点2", "{a},{b},{x},{y}", SCORED),
        ("pelaaja,vastustaja,tulos", "{a},{b},{x}-{y}", SCORED),
        ("bot1,bot2,elo1,elo2,hits1,hits2", "{a},{b},15{p},14{q},{x},{y}", SCORED),
        ("bot1_id,bot2_id,hits1,hits2", "{a},{b},{x},{y}", SCORED),
        ("BotA,RaceA,BotB,RaceB,ScoreA,ScoreB", "{a},zerg,{b},zerg,{x},{y}", SCORED),
        (
            "red_1,red_2,yellow_1,yellow_2,red_hits,yellow_hits",
            "{a},{c},{b},{d},{x},{y}",
            SCORED_PAIRS,
        ),
        ("red_1,yellow_1,red_2,yellow_2,taken_by", "{a},{b},{c},{d},{colour}", PAIRS),
        (
            "north_lead,north_skip,south_lead,south_skip,ends",
            "{a},{c},{b},{d},{x}:{y}",
            SCORED_PAIRS,
        ),
        ("W1,W2,L1,L2", "{w},{wc},{l},{lc}", PAIRS),
        ("WF,WB,LF,LB,goals", "{w},{wc},{l},{lc},{lo}", PAIRS),
        ("left_image,right_image,picked", "{a},{b},{w}", BARE),
        ("voittaja,ensimmäinen,toinen", "{w},{a},{b}", BARE),
        ("engine1,engine2,loser", "{a},{b},{l}", BARE),
        ("cook_a,cook_b,verdict", "{a},{b},cook_{letter}", BARE),
        ("Spieler 1,Spieler 2,Partie", "{a},{b},{a_won}:{b_won}", BARE),
        ("white,black,notes,board", "{a},{b},{a_won}-{b_won},{n}", BARE),
        ("ship1,ship2,toss,hits1,hits2", "{a},{b},{a},{x},{y}", SCORED),
        ("sys1Id,sys2Id,sys3Id,sys1rank,sys2rank,sys3rank", "{a},{b},{c},{ra},{rb},{rc}", ORDER),
        ("lähtö,kuski,sija", "r{n},{a},{ra} / r{n},{b},{rb} / r{n},{c},{rc}", ORDER),
        ("heat,lane,crew,final_place", "{n},1,{a},{ra} / {n},2,{b},{rb} / {n},3,{c},{rc}", ORDER),
        (
            "peli,nimi,puoli,loppu",
            "{n},{a},x,{a_says} / {n},{c},x,{a_says} / {n},{b},y,{b_says} / {n},{d},y,{b_says}",
            PAIRS,
        ),
        (
            "game_id,player,faction,won",
            "{n},{a},x,{a_won} / {n},{c},x,{a_won} / {n},{b},y,{b_won} / {n},{d},y,{b_won}",
            PAIRS,
        ),
        ("when|crews|places", "{day}|{a}+{c} vs {b}+{d}|{b_won},{a_won}", PAIRS),
        ("date,sides,placing", '{day},"{a},{c};{b},{d}",{b_won};{a_won}', PAIRS),
        ("kto;miejsca", "{a}/{b}/{c};{ra}/{rb}/{rc}", ORDER),
        ("date,Begegnung,Tore", "{day},{a} - {b},{x}:{y}", SCORED),
        ("", "{day},{a},{b},{x},{y}", SCORED),
        ("", "{a}\t{x}\t{b}\t{y}", SCORED),
        ("", "{a};{b};{a_won}-{b_won}", BARE),
        ("", "{a},{b},{w}", BARE),
        ("", "{a} {b} {a_won}-{b_won}", BARE),
        ("FIRST,SECOND,MATCH", "{a},{b},{a_won}-{b_won}", BARE),
        ("WinA,WinB,LoseA,LoseB", "{w},{wc},{l},{lc}", PAIRS),
        ("groups|order", "{a};{b};{c}|{ra};{rb};{rc}", ORDER),
    ],
)
def test_roles_are_told_from_the_values(load, header, rows, game, games):
    result = load(table(header, rows, games))
    assert (result.games, result.reasons) == (results(game, games), [])


@pytest.mark.parametrize(
    "header",
    [
        "date,team,enemy,player,result",
        "päivä,seura,vastassa,nimi,loppu",
        "day,club,versus,athlete,victory",
    ],
)
def test_a_box_score_is_teams_against_teams(load, header):
    rows = [BOX.format(**game | {"day": f"2024-01-{game['n']:02}"}) for game in season(12)]
    result = load("\n".join([header, *" / ".join(rows).split(" / ")]))
    assert result.games == results("{w}-1+{w}-2 > {l}-1+{l}-2", 12)
    assert result.times[0] == "2024-01-01"


@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("", "{day},{a},{b},{a_won}", BARE),
        ("ganó,perdió", "{w},{l}", BARE),
        ("GA,GD,PA,PD", "{w},{wc},{l},{lc}", PAIRS),
        ("kulta,hopea,pronssi", "{first},{second},{third}", ORDER),
        ("p1,p2,p3,p4,score1,score2", "{a},{c},{b},{d},{x},{y}", SCORED_PAIRS),
        ("bot1,bot2,zum", "{a},{b},{side}", BARE),
        ("away,home,score", "{b},{a},{y}-{x}", None),
        ("peli,nimi,loppu", "{n},{a},{a_won} / {n},{b},{b_won}", BARE),
        ("date,lineup", '{day},"{first},{second},{third}"', ORDER),
    ],
)
def test_what_the_values_leave_open_is_asked(answered, header, rows, game):
    result = answered(table(header, rows))
    if game:
        assert result.games == results(game)
    else:
        assert [game.replace("*", "") for game in result.games] == results(SCORED)


def test_a_suggested_command_adds_no_home_advantage(refusal, follow):
    store = follow(refusal(table("", "{day},{a},{b},{a_won}")))
    assert value(store, "SELECT count(*) FROM participants WHERE home") == 0


def test_a_known_label_still_gives_the_home_advantage(load):
    result = load(table("heim_boot,gast_boot,heim_treffer,gast_treffer", "{a},{b},{x},{y}"))
    assert result.table.filter("home")["player"].to_list() == [game["a"] for game in season()]


def test_a_command_has_the_settings_that_were_given_and_every_answer(refusal):
    message = refusal("ann,bob,1,03/04/2024\nbob,cat,0,05/04/2024\n", pool="-it's", name="-a b")
    assert message.splitlines()[-1].startswith("ogive run './-a b' ")
    assert "--dates day-first" in message
    assert """'--pool=-it'"'"'s'""" in message


def test_a_header_cannot_act_in_a_suggested_command(refusal, follow, tmp_path):
    message = refusal(table("$(touch x),`y`z\x1b[2J,-r", "{a},{b},{a_won}"))
    assert "\x1b" not in message
    assert not (tmp_path / "x").exists()
    assert shlex.split(message.splitlines()[-1])[4::2][:2] == ["$(touch x)", "`y`z[2J"]


def test_a_table_in_memory_is_offered_python_arguments(load, refusal):
    frame = pl.DataFrame({"x": ["a", "b", "c"], "y": ["b", "c", "a"]})
    assert refusal(frame).endswith("\ncolumns={'winner': 'x', 'loser': 'y'}")


def test_somebodys_own_list(load):
    own = "date,opponent,result\n2024-01-01,bob,W\n2024-01-02,cat,L\n"
    assert load(own, owner="ann").games == ["ann > bob", "cat > ann"]
    either = "p1,p2,result\nme,a,W\nb,me,W\nme,c,L\nd,me,L\n"
    assert load(either, owner="Me").games == ["me > a", "me > b", "c > me", "d > me"]


def test_words_for_outcomes_can_be_stated(load):
    words = {"win": "V", "loss": "T|H", "draw": "blank", "unplayed": "sade"}
    result = load("p1,p2,result\na,b,V\na,b,h\na,b,\na,b,Sade\n", outcomes=words)
    assert result.games == ["a > b", "b > a", "a = b"]
    assert result.reasons == [(5, 'not played: "not played"')]


@pytest.mark.parametrize(
    ("header", "rows", "settings", "game"),
    [
        (
            "u,v",
            '"{a}+{b}+{c}","{ra} {rb} {rc}"',
            {"columns": {"players": "u", "ranks": "v"}},
            None,
        ),
        ("u", "{first}/{second}/{third}", {"columns": {"ranking": "u"}}, ORDER),
        ("u,v", "{a} - {b},{x}-{y}", {"columns": {"pairing": "u", "scoreline": "v"}}, SCORED),
        (
            "u,v",
            "{a} {c}:{b} {d},{x}/{y}",
            {
                "columns": {"teams": "u", "scores": "v"},
                "team_separator": ":",
                "lineup_separator": " ",
            },
            SCORED_PAIRS,
        ),
        (
            "u,v,s,t",
            "{a},{b},{x}-{y},{x}-{y}",
            {"columns": {"player1": "u", "player2": "v", "set1": "s", "set2": "t"}},
            "{w} 2 > {l} 0",
        ),
        (
            "d,u,v,s",
            "{day},{n},{a},{x} / {day},{n},{b},{y}",
            {"columns": {"game_key": "d", "game_key2": "u", "player": "v", "score": "s"}},
            SCORED,
        ),
    ],
)
def test_every_layout_can_be_stated(load, header, rows, settings, game):
    rows = rows if game else rows.replace("{ra} {rb} {rc}", "{ra};{rb};{rc}")
    assert load(table(header, rows), **settings).games == results(game or ORDER)


@pytest.mark.parametrize("key", ["results", "scoreboard", "loppu"])
def test_a_list_of_results_is_found_beside_a_bare_list_of_players(load, key):
    records = [
        {
            "participants": [game["a"], game["b"]],
            key: [
                {"user": game["b"], "points": game["y"]},
                {"user": game["a"], "points": game["x"]},
            ],
        }
        for game in season()
    ]
    assert load(json.dumps(records)).games == results(SCORED)


@pytest.mark.parametrize("header", ["tstamp", "zum", "logged_ms"])
def test_unix_times_are_found_by_their_size(load, header):
    rows = "{a},{b},{w},{unix}" + "000" * header.endswith("ms")
    assert load(table(f"model_a,model_b,winner,{header}", rows)).times[0] == "2024-01-13 10:00:00"


def test_large_ids_are_not_taken_for_times(load):
    assert load(table("a,b,winner,judge_id", "{a},{b},{w},{unix}")).times[0] is None


@pytest.mark.parametrize(
    ("header", "races"), [("greyhound", 400), ("greyhound", 8000), ("horse_name", 8000)]
)
def test_a_long_table_sorted_by_runner(load, header, races):
    """The first rows hold few of any race's runners. Runner r is placed (r + race) % 8 + 1."""
    rows = [f"dog{r}x{n % 5},r{n},{(r + n) % 8 + 1}" for r in range(8) for n in range(races)]
    result = load("\n".join([f"{header},race_id,finishing_position", *rows]), check=False)
    read = result.table.select("player", "game_id", "rank").rows()
    assert sorted(",".join(map(str, row)) for row in read) == sorted(rows)


@pytest.mark.parametrize("header", ["horse_name", "cheval"])
def test_race_times_are_no_dates_and_ids_no_scorelines(load, header):
    rows = " / ".join(f"2015-{{n}},{{{p}}},{{r{p}}},1.0{{r{p}}}.68" for p in "abc")
    result = load(table(f"race_id,{header},finishing_position,finish_time", rows))
    assert result.games == results("{first} > {second} > {third}")
    assert set(result.times) == {None}
