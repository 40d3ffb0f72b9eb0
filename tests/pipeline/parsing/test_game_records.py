"""SGF, FIDE TRF and BG Stats files, written here from their formats' descriptions."""

import json

import pytest


def sgf(info, moves=";B[pd];W[dp]"):
    return f"(;GM[1]FF[4]{info}{moves})\n"


@pytest.mark.parametrize(
    ("result", "game"),
    [
        *((result, "b > w") for result in ("B+3.5", "B+R", "B+Time", "B+", "Black+Resign")),
        *((result, "b = w") for result in ("0", "Draw", "Jigo")),
        ("W+0.5", "w > b"),
        *((result, None) for result in ("Void", "?", "W+F", "B+Forfeit", "")),
    ],
)
def test_sgf_results(load, result, game):
    read = load(sgf(f"PB[b]PW[w]RE[{result}]"), max_rejects=0)
    assert read.games == ([game] if game else [])


def test_sgf_text_dates_and_variations(load):
    result = load(
        "From a mail:\n"
        + sgf(r"PB[Lee \] S]PW[a\\b]RE[B+R]DT[1996-05-06,07,08]C[PB[x\] (;RE[W+R\])]")
        + sgf("PlayerBlack[c]PlayerWhite[d]REsult[W+1]DaTe[1997]", ";B[aa](;W[bb])(;W[cc];B[dd])")
        + "(;FF[4](;PB[e]PW[f]RE[B+1]DT[1998-02];B[aa])(;PB[f]PW[e]RE[B+1];B[bb]))"
    )
    assert result.games == ["Lee ] S > a\\b", "d > c", "e > f", "f > e"]
    assert result.times == ["1996-05-06", "1997-01-01", "1998-02-01", "1998-02-01"]
    assert result.column("line") == [2, 3, 4, 4]


@pytest.mark.parametrize("saved_as", ["shift_jis", "utf-8"])
def test_sgf_charset(load, saved_as):
    # In Shift JIS, the second byte of 表 is a backslash.
    assert load(sgf("CA[Shift_JIS]PB[代表]PW[田中]RE[B+R]").encode(saved_as)).games == [
        "代表 > 田中"
    ]


def test_a_broken_sgf_record_costs_only_itself(load):
    good = sgf("PB[a]PW[b]RE[B+R]")
    result = load(good + "(;PB[c]PW[d]# RE[W+R];B[aa](;W[bb]))\n" + good[:-2] + good, max_rejects=1)
    assert result.games == ["a > b"] * 3
    assert result.reasons == [(2, "the record breaks off before its first move")]


def trf(*players, head="042 2024/12/30\n"):
    """Each player is a name and the rounds, at the positions that TRF16 gives."""
    lines = [
        f"001 {number:4} m    {name:33} 1500{'':28} 1.0 {number:4}"
        + "".join(f"  {entry:>8}" for entry in rounds)
        for number, (name, *rounds) in enumerate(players, 1)
    ]
    return "012 Open\n" + head + "\r".join(lines)


def test_trf_rounds_byes_and_forfeits(load):
    result = load(
        trf(
            ("Ann, A", "2 b 1", "3 w +", "0000 - H"),
            ("Bob, B", "1 w 0", "0000 - U", "3 w ="),
            ("Çat, C", "", "1 b -", "2 b ="),
            head=f"042 2024/12/30\n{'132':91}24/12/30  24/12/31  25/01/01\n",
        ),
        max_rejects=0,
    )
    assert result.games == ["Ann, A > Bob, B", "Bob, B = Çat, C"]
    assert result.times == ["2024-12-30", "2025-01-01"]
    assert [reason[:19] for _, reason in result.reasons] == ["not played: round 2"]


def test_trf_namesakes_and_contradictions(load):
    result = load(trf(("Li", "2 w 1", "2 b 1"), ("Li", "1 b 0", "1 w 1")), max_rejects=1)
    assert result.games == ["Li (1) > Li (2)"]
    assert result.reasons == [(4, "in round 2, the two players' lines disagree")]


def bgstats(*scores, game=None, **play):
    players = [{"id": n, "name": name} for n, name in enumerate(["ann", "bob", "cat", "dan"], 1)]
    players += [{"id": 5, "name": "Anonymous player", "isAnonymous": True}]
    entries = [{"playerRefId": n, "rank": 0} | entry for n, entry in enumerate(scores, 1)]
    play |= {"uuid": "p", "playDate": "2024-01-02 20:00:00", "gameRefId": 7}
    games = [{"id": 7, "name": "Tiles", "highestWins": True} | (game or {})]
    return json.dumps(
        {"players": players, "games": games, "plays": [play | {"playerScores": entries}]}
    )


WON, LOST = {"winner": True}, {"winner": False}


@pytest.mark.parametrize(
    ("export", "game"),
    [
        (
            bgstats(LOST | {"score": "3"}, WON | {"score": "5+4"}, LOST | {"score": "7"}),
            "bob 9 > cat 7 > ann 3",
        ),
        (
            bgstats(
                WON | {"score": 3},
                LOST | {"score": 9},
                LOST | {"score": 7},
                game={"highestWins": False},
            ),
            "ann 3 > cat 7 > bob 9",
        ),
        (bgstats(WON | {"score": "3", "rank": 2}, LOST | {"score": "9", "rank": 1}), "ann > bob"),
        (bgstats(WON | {"team": "0"}, LOST | {"team": "0"}), "ann > bob"),
        (
            bgstats(
                *[WON | {"team": "0", "score": "8"}] * 2,
                LOST | {"team": "1", "score": "6"},
                usesTeams=True,
            ),
            "ann+bob 8 > cat 6",
        ),
        (bgstats(WON, LOST, LOST, LOST, LOST), "ann > bob = cat = dan"),
        (bgstats(WON, WON, game={"cooperative": True}), None),
        (bgstats(WON, LOST, ignored=True), None),
        (bgstats(WON), None),
        (bgstats(LOST | {"score": "0"}, LOST | {"score": "0"}), None),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bgstats(load, export, game):
    result = load(export, max_rejects=0)
    assert result.games == ([game] if game else [])
    assert result.column("variant") == ["Tiles"] * bool(game)
