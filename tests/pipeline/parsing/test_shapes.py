"""Shapes of file that no header announces, and readings that would be wrong in silence."""

import json

import pytest

from tests.pipeline.parsing.seasons import results, season, table

BARE, SCORED = "{w} > {l}", "{w} {hi} > {l} {lo}"
PAIRS, SCORED_PAIRS = "{w}+{wc} > {l}+{lc}", "{w}+{wc} {hi} > {l}+{lc} {lo}"
ORDER = "{first} > {second} > {third}"
GAMES = 12


def each(row):
    return " / ".join(row.replace("@", player) for player in "abc")


def orders(result):
    """Each game without its scores."""
    return [" > ".join(t.split()[0] for t in game.split(" > ")) for game in result.games]


@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("wann,wer,wie", "{day},{a}+{c} vs {b}+{d},{x}:{y}", SCORED_PAIRS),
        ("date,game", "{day},{a} {x}-{y} {b}", SCORED),
        ("date,what", "{day},{w}+{wc} > {l}+{lc}", PAIRS),
        ("date,teams,score", '{day},"{a},{c};{b},{d}",{x}-{y}', SCORED_PAIRS),
        ("date,teams,winner", '{day},"{a},{c};{b},{d}","{w},{wc}"', PAIRS),
        ("teams,ranks", "\"[['{a}', '{c}'], ['{b}', '{d}']]\",\"[{b_won}, {a_won}]\"", PAIRS),
        ("one,two,score", "{a} und {c},{b} und {d},{x}-{y}", SCORED_PAIRS),
        ("match_id,team,players,score", "{n},x,{a};{c},{x} / {n},y,{b};{d},{y}", SCORED_PAIRS),
        ("match_id,player,score", "{n},{a}/{c},{x} / {n},{b}/{d},{y}", SCORED_PAIRS),
        ("date,Winners,,Losers,", "{day},{w},{wc},{l},{lc}", PAIRS),
        ("", "{day}  {a}     {b}   {x}-{y}", SCORED),
        ("a,b,winner", "acme/{a}-7b,acme/{b}-7b,acme/{w}-7b", "acme/{w}-7b > acme/{l}-7b"),
        (
            "game_id,player,side,red_score,blue_score",
            "{n},{a},red,{x},{y} / {n},{b},blue,{x},{y}",
            SCORED,
        ),
    ],
)
def test_sides_are_found_within_cells(load, header, rows, game):
    assert load(table(header, rows, GAMES)).games == results(game, GAMES)


@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("race_id,player,score", each("{n},{@},1:0{r@}.{p}"), ORDER),
        ("lauf,läufer,ergebnis", "L{n},{l},41:10 / L{n},{w},39:05 / L{n},{c},DNF", BARE + " > {c}"),
        ("boat1,boat2,result1,result2", "{a},{b},6:{b_won}0.2,6:{a_won}0.4", BARE),
    ],
)
def test_the_shortest_time_wins(load, header, rows, game):
    assert orders(load(table(header, rows, GAMES))) == results(game, GAMES)


@pytest.mark.parametrize(
    ("header", "rows", "game"),
    [
        ("date,game", "{day},{w}+{wc} vs {l}+{lc}", PAIRS),
        ("event,athlete,result", each("e{n},{@},1{r@}.{p}"), ORDER),
        ("game_id,player,place,points", "{n},{w},4,1 / {n},{l},2,0", BARE),
        ("player,opponent,score", "{w},{l},2 / {l},{w},0 / {c},{d},1", None),
    ],
)
def test_the_likelier_reading_is_suggested(answered, header, rows, game):
    result = answered(table(header, rows, GAMES))
    if game:
        assert orders(result) == results(game, GAMES)
    else:
        assert set(results(BARE, GAMES)) == {game for game in result.games if ">" in game}


def test_numbers_may_be_players(load, answered):
    games = [{"w": 1 + n % 5, "l": 1 + (n + 2) % 5} for n in range(10)]
    assert answered(json.dumps(games)).games == [f"{g['w']} > {g['l']}" for g in games]
    people = [{"id": n, "nombre": f"p{n}"} for n in range(1, 6)]
    named = load(json.dumps({"jugadores": people, "partidas": games}))
    assert named.games == [f"p{g['w']} > p{g['l']}" for g in games]


@pytest.mark.parametrize(
    ("header", "own", "other"),
    [
        ("week,player,team,opponent,result", "{a_says}", "{b_says}"),
        ("date,player,team,against,score", "{x}-{y}", "{y}-{x}"),
        ("date,name,squad,versus,team_score,opp_score", "{x},{y}", "{y},{x}"),
    ],
)
def test_two_games_of_a_round_in_a_box_score(load, header, own, other):
    rows = []
    for game in season(GAMES):
        when = game["day"] if header.startswith("date") else (game["n"] + 1) // 2
        for team, rival, result in ((game["a"], game["b"], own), (game["b"], game["a"], other)):
            row = f"{team}s,{rival}s,{result.format(**game)}"
            rows += [f"{when},{team}-{number},{row}" for number in (1, 2)]
    wanted = results("{w}-1+{w}-2 > {l}-1+{l}-2", GAMES)
    assert orders(load("\n".join([header, *rows]))) == wanted


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("game_id,player,score", "{n},{a},10 / {n},{b},4 / {n},Total,14"),
        (
            "game_id,team,player,won",
            "{n},x,{a},1 / {n},x,Yhteensä,1 / {n},y,{b},0 / {n},y,Yhteensä,0",
        ),
    ],
)
def test_totals_are_no_players(load, header, rows):
    assert orders(load(table(header, rows, GAMES))) == results("{a} > {b}", GAMES)


@pytest.mark.parametrize(
    "text",
    [
        "p1,p2,winner,score\na,b,a,1-0\nb,c,,1/2-1/2\n",
        "p1,p2,winner,ending\na,b,a,Won on time\nb,c,,Game drawn by repetition\n",
        "game_id,player,winner,ending\n1,a,a,mate\n1,b,a,mate\n2,b,,stalemate\n2,c,,stalemate\n",
        "winner,loser,note\na,b,\nb,c,draw\n",
        "p1,p2,score\na,b,1-0\nb,c,.5-.5\n",
    ],
)
def test_a_draw_is_kept(load, text):
    assert load(text).table.select("player", "rank").rows() == [
        *zip("abbc", (1, 2, 1, 1), strict=True)
    ]


@pytest.mark.parametrize(
    ("header", "at_home", "away"),
    [("WLoc", "H", "V"), ("Ort", "Heim", "Gast"), ("winner_home", 1, 0)],
)
def test_the_winners_venue(load, header, at_home, away):
    assert load(f"winner,loser,{header}\na,b,{at_home}\nb,c,{away}\n").games == ["a* > b", "b > c*"]


@pytest.mark.parametrize(
    "fields",
    [
        lambda g: {"outcome": {g[p]: {"place": g[f"r{p}"]} for p in "cab"}},
        lambda g: {"standings": [{"who": g[p], "place": g[f"r{p}"]} for p in "cab"]},
        lambda g: {"result": [g["first"], g["second"], g["third"]]},
        lambda g: {"results": [[g[p], 50 - 7 * g[f"r{p}"]] for p in "cab"]},
        lambda g: {
            "players": [{"id": ord(p), "name": g[p]} for p in "abc"],
            "results": [{"playerId": ord(p), "rank": g[f"r{p}"]} for p in "cab"],
        },
    ],
)
def test_results_need_not_follow_the_list_of_players(load, fields):
    records = [{"players": [g[p] for p in "abc"]} | fields(g) for g in season(GAMES)]
    assert orders(load(json.dumps(records))) == results(ORDER, GAMES)


@pytest.mark.parametrize(
    ("key", "fields"),
    [
        ("players", lambda g: {"winner": g["b_won"]}),
        ("players", lambda g: {"result": f"{g['x']}-{g['y']}"}),
        ("models", lambda g: {"vote": "left" if g["a_won"] else "right"}),
    ],
)
def test_a_list_of_two_is_two_sides(load, key, fields):
    records = [{key: [g["a"], g["b"]]} | fields(g) for g in season(GAMES)]
    assert orders(load(json.dumps(records))) == results(BARE, GAMES)


def test_a_fastchat_log_gives_its_votes(load, refusal):
    def state(model):
        return {"model_name": model, "messages": [["USER", "hello " * 2000]]}

    chat = {"tstamp": 1705140000.5, "type": "chat", "model": "a", "state": state("a")}
    votes = [
        {"tstamp": 1705140001, "type": kind, "models": ["", ""], "states": [state("a"), state("b")]}
        for kind in ("leftvote", "share", "rightvote", "tievote", "bothbad_vote")
    ]
    result = load("\n".join(map(json.dumps, [chat, *votes])))
    assert (result.games, result.reasons) == (["a > b", "b > a", "a = b", "a = b"], [])
    assert result.times[0] == "2024-01-13 10:00:01"
    assert load(json.dumps([chat, *votes], sort_keys=True)).games == result.games
    assert "no votes" in refusal(json.dumps(chat))


def test_strict_lets_fixtures_pass_until_they_are_overdue(load, refusal):
    played = "date,home,away,score\n2024-01-13,a,b,1-0\n"
    assert load(f"{played}2024-01-20,b,c,\n", strict=True).games == ["a* 1 > b 0"]
    assert "line 3" in refusal(f"{played}2024-01-06,b,c,\n", strict=True)


def test_partners_are_not_lost_where_some_fill_both_places(answered):
    rows = table("WO,WD,LO,LD", "{w},{wc},{l},{lc} / {w},{wc},{l},{lc} / {w},{w},{l},{l}", GAMES)
    assert set(answered(rows).games) == set(results(PAIRS, GAMES))
