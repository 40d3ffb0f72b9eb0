"""What column headers mean. Case, spacing and punctuation never matter."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_ROLE_NAMES = {
    "game_id": "gameid matchid raceid fixtureid playid contestid gameuuid matchuuid gamekey",
    # Often an id, but as often a number that starts again each day or season.
    "game_number": "id uuid game match race gamenumber matchnumber racenumber gameno matchno "
    "raceno gamenum matchnum contest spiel partie partida",
    "played_at": "playedat datetime timestamp utcdate date gamedate matchdate racedate eventdate "
    "dateplayed playdate playedon played dateutc datetimeutc startedat starttime startdate "
    "kickoff kickofftime gameday tourneydate scheduledate endedat finishedat endtime createdat "
    "starttimestamp created when datum fecha data dato ts day time",
    "time": "utctime time timeutc gametime matchtime starttime kickoff kickofftime uhrzeit heure "
    "hora",
    "player": "player playername name username user nickname nick gamertag handle driver "
    "drivername athlete competitor participant runner rider racer golfer horse bot agent model "
    "fullname entrant contestant person spieler joueur jugador",
    "player_id": "playerid userid driverid athleteid competitorid participantid accountid",
    "team": "team teamname side teamid teamno teamnumber squad mannschaft equipe equipo",
    "rank": "finishposition finishingposition finalposition positionorder rank place placement "
    "placing finish finalplace finishplace winplace teamplacement finalrank teamrank "
    "position pos standing ranking platz rang",
    "team_score": "teamscore teampoints teamgoals teamtotal",
    "score": "score playerscore finalscore totalscore points totalpoints pts goals total "
    "victorypoints vp kills runs punkte puntos strokes",
    "duration": "finishtime racetime elapsed seconds time",
    "winner": "winner winnername winningteam winnerteam winningplayer winningside wonby "
    "matchwinner victor winners winnerid whowon sieger gewinner vainqueur ganador vencedor "
    "winnaar vincitore winningalliance",
    "result": "result ftr fulltimeresult ftresult res outcome matchresult gameresult won win "
    "iswinner victory haswon didwin teamwon teamwin "
    "wl wld winloss ergebnis resultat resultado risultato uitslag wynik actualresult",
    "scoreline": "score finalscore ft fulltime ftscore scoreft fulltimescore scoreline scores "
    "placar marcador endstand setscores",
    "status": "status matchstatus gamestatus gamestate matchstate statustype statusname "
    "statustypename statusshort fixturestatusshort statusdetailedstate statusabstractgamestate",
    "finished": "finished completed complete isfinished played",
    "draw": "draw isdraw tie istie tied drawn winnertie",
    "neutral": "neutral neutralsite neutralvenue neutralground isneutral stadiumneutral",
    "home": "home ishome athome homeaway ha hoa homeoraway",
    "venue": "venue location",
    "lower_is_better": "lowerisbetter",
    # These are known by their values, or stated with --columns.
    "opponent_venue": "",
    "opposing_team": "",
    "losing_side": "",
    "next_result": "",
    "reversed_scoreline": "",
    "dnf": "dnf didnotfinish quit retired",
    "weight": "weight",
    "mode": "mode gamemode",
    "variant": "variant gamevariant",
    "pool": "pool",
    "year": "year",
    "month": "month",
    "day": "day",
}
ROLES = {role: tuple(names.split()) for role, names in _ROLE_NAMES.items()}
"""For each role that a column can have in a game or a row, its usual headers, the surest first."""

OCCASIONS = (
    *("season", "year", "tournament", "event", "eventid", "eventname", "racename", "grandprix"),
    *("gamename", "session", "week", "round", "stage", "heat", "table", "board", "lobby"),
    *("tournamentid", "tournamentname", "track", "trackname", "circuit", "gp", "course"),
)
"""Headers that, together with the date, tell games apart where there is no id."""

GIVEN_NAMES = ("firstname", "givenname", "forename")
FAMILY_NAMES = ("lastname", "familyname", "surname")

TOTALS = ("games", "gamesplayed", "gp", "matches", "matchesplayed", "played", "wins", "losses")
"""Headers of a table of standings, whose rows are no games."""

LOWER_IS_BETTER = ("strokes", *ROLES["duration"])
GOLF = ("par", "topar", "coursepar", "golfer", "putts", "hole1")
"""Headers beside which a `score` counts strokes."""

SIDE_PAIRS = (
    *(("home", "away"), ("white", "black"), ("red", "blue"), ("h", "a"), ("left", "right")),
    *(("blue", "orange"), ("r", "b")),
)
WINNER_PAIRS = (("winner", "loser"), ("w", "l"))
BY_FATE = dict.fromkeys(("win", "won"), "winner") | dict.fromkeys(("lose", "lost", "loss"), "loser")
"""Words that name a side only where they come as a pair."""
PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")

_SCORES = (
    *("score", "scores", "goals", "goal", "sets", "frames", "legs", "maps", "points", "pts"),
    *("runs", "rounds", "games", "wins", "strokes", "s"),
)
"""The surest first. From `points` on, they are as often a standing or a career's total."""
_RANKS = ("place", "placement", "finish", "position", "pos", "rank")
_RESULTS = ("won", "win", "result")
_LINEUPS = ("players", "lineup", "roster", "members", "names")
_PLAYERS = ("player", "p", "fighter", "user", "competitor", "model", "spieler", "joueur", "jugador")
_TEAMS = ("team", "teams", "t", "side", "club", "mannschaft", "clubs", "equipe", "equipo")
_FILLERS = (
    *("name", "username", "id", "ft", "full", "time", "final", "total", "neutral", "tie"),
    *("display", "common", "default", "current", "str", "int", "is", "flag", "actual"),
)
_SLOTS = (
    *("partner", "offense", "offence", "attack", "attacker", "striker", "forward", "front"),
    *("defense", "defence", "defender", "goalie", "keeper", "back"),
)
_KINDS = {
    **{"score": _SCORES, "rank": _RANKS, "won": _RESULTS},
    **{"lineup": _LINEUPS, "player": _PLAYERS, "team": _TEAMS},
}
NAMING = ("lineup", "player", "name", "team")
"""The kinds of column that say who played, the most exact first."""

_ATTRIBUTES = frozenset(_FILLERS).union(*_KINDS.values())
_SYNONYMS = {
    **dict.fromkeys(("host", "hosts", "heim", "local", "domicile", "casa", "thuis"), "home"),
    **dict.fromkeys(("visitor", "visitors", "visiting", "road", "guest", "guests"), "away"),
    **dict.fromkeys(("gast", "auswarts", "visitante", "exterieur", "uit"), "away"),
    **dict.fromkeys(("mandante", "hemmalag", "hjemmelag", "gospodarz"), "home"),
    **dict.fromkeys(("trasferta", "ospite", "fora", "bortalag", "bortelag", "gosc"), "away"),
    **dict.fromkeys(("blancs", "blancas", "weiss", "wit", "bianco"), "white"),
    **dict.fromkeys(("noirs", "negras", "schwarz", "zwart", "nero"), "black"),
    **dict.fromkeys(("tore", "buts", "goles", "gols", "gol", "doelpunten"), "goals"),
    **dict.fromkeys(("punkte", "puntos", "punten", "punti", "pontos"), "points"),
    **dict.fromkeys(("speler", "jogador", "giocatore"), "player"),
    **dict.fromkeys(("abbr", "abbrev", "abbreviation", "tag"), "team id"),
    **{"tm": "team", "alliances": "team", "keys": "players", "placar": "score"},
    **{"fulltime": "ft", "your": "", "scored": "", "teammate": "partner"},
    **dict.fromkeys(("winning", "victor", "sieger", "gewinner", "ganador"), "winner"),
    **dict.fromkeys(("losing", "looser", "verlierer", "perdedor"), "loser"),
    **dict.fromkeys(("opp", "against", "versus", "vs", "opposition", "rival"), "opponent"),
    **dict.fromkeys(("conceded", "allowed", "their", "enemy"), "opponent"),
    **{"winners": "winner players", "losers": "loser players", "opponents": "opponent players"},
    **{"one": "1", "two": "2", "three": "3", "four": "4", "for": "", "my": "", "our": ""},
    **{"gold": "first", "silver": "second", "bronze": "third", "line": "", "up": "lineup"},
    **{"fthg": "home score", "ftag": "away score", "hg": "home goals", "ag": "away goals"},
    **{"gf": "score", "ga": "opponent score"},
}
_PHRASES = {
    **{"whowon": "winner", "wholost": "loser", "otherplayers": "loser players"},
    **{"for": "s", "pf": "s", "pa": "opponent s", "ra": "opponent runs"},
    **{f"{unit}lost": f"opponent {unit}" for unit in ("sets", "frames", "legs", "games")},
}
_KNOWN = {*_ATTRIBUTES, *_SYNONYMS, "opponent", *sum((*SIDE_PAIRS, *WINNER_PAIRS), ())}
_LONG_WORDS = "|".join(sorted((w for w in _KNOWN if len(w) > 2), key=lambda w: (-len(w), w)))
_RUN_TOGETHER = re.compile(f"([abhlvw])??((?:{_LONG_WORDS}){{1,4}})([abhlw])?")
_ENDING = re.compile(r"(.{3,}?)(score|goals|points|team|players|player)")


class SideRole(NamedTuple):
    """What a header such as `home_player_2` says: the side, the slot in it, and what is held."""

    side: str
    slot: str
    kind: str  # a key of `_KINDS`, or "name"
    doubt: int  # of two columns with one role, the one with less is used


def header_words(header: str) -> list[str]:
    """Split a header at spaces, punctuation, capitals and digits, into words in lower case."""
    letters = unicodedata.normalize("NFKD", header[:200].replace("#", " number "))
    letters = re.sub("['\u2019]s\\b", "", letters).replace("ß", "ss")
    text = "".join(c for c in letters if not unicodedata.combining(c))
    text = re.sub(r"(?<=\S) *[(\[][^)\]]{2,}[)\]] *$", _bracketed, text)
    return re.findall(r"[^\W\d_]+|[0-9]{1,6}", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def _bracketed(found: re.Match[str]) -> str:
    """`Score (home)` names a side, where `Date (UTC)` only adds a remark."""
    inside = found[0].strip(" ()[]").lower()
    is_unit = inside in ("utc", "gmt", "pts", "sec", "local") or "yy" in inside
    return "" if is_unit else found[0]


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header as `ROLES` spells it."""
    return "".join(header_words(header))


def plain_words(header: str) -> list[str]:
    """Split a header into words, with the usual English word for each that is known."""
    if phrase := _PHRASES.get(header_key(header)):
        return phrase.split()
    words: list[str] = []
    for token in header_words(header):
        if token in ("st", "nd", "rd", "th") and words and words[-1].isdigit():
            place = int(words.pop())
            words.append(PLACES[place - 1] if 0 < place <= len(PLACES) else f"{place}th")
        elif token not in _KNOWN and (found := _RUN_TOGETHER.fullmatch(token)):
            words += [found[1] or "", *re.findall(_LONG_WORDS, found[2]), found[3] or ""]
        elif token not in _KNOWN and (found := _ENDING.fullmatch(token)):
            words += found.groups()
        else:
            words.append(str(int(token)) if token.isdecimal() else token)
    if len(words) > 2 and words[0] in ("match", "game") and words[1] in _KNOWN:
        del words[0]
    return " ".join(_SYNONYMS.get(word, word) for word in words).split()


@lru_cache(maxsize=4096)
def side_role(header: str) -> SideRole | None:
    """Split a header into known words for what is held, and the rest, which names the side."""
    words = plain_words(header)
    if "won" in words and set(words) & set(_SCORES):
        words.remove("won")  # as in `frames won`
    label = [word for word in words if word not in _ATTRIBUTES]
    kinds = [kind for kind, known in _KINDS.items() if set(known) & set(words)]
    if not (label or kinds or "name" in words) or len({"score", "rank", "won"} & set(kinds)) > 1:
        return None
    kind = kinds[0] if kinds else "name"
    doubt = 0
    if kind == "score":
        doubt = max(_SCORES.index(word) for word in words if word in _SCORES)
    elif "id" in words:
        doubt = 1
    elif words[-1] == "total" and kind in ("name", "team") and label:
        kind, doubt = "score", len(_SCORES)
    elif kind not in ("rank", "won") and {"time", "total", "ft", "final"} & set(words):
        return None
    if kind == "rank" and label and (label[0] in PLACES or label[0].endswith("th")):
        kind = "name"
    if len(label) != 2:
        return SideRole(" ".join(label), "", kind, doubt)
    side, slot = label
    before_slot = words[words.index(slot) - 1]
    if side in _SLOTS or (_is_slot(side) and (before_slot in _TEAMS or not _is_slot(slot))):
        side, slot = slot, side
    if _is_slot(slot) and (kind != "name" or side in _KNOWN or _is_slot(side) or slot in _SLOTS):
        return SideRole(side, slot, kind, doubt)
    return SideRole(" ".join(label), "", kind, doubt)


def spellings(word: str) -> list[str]:
    """List a usual English word, and the others that mean the same."""
    return [word, *(other for other, usual in _SYNONYMS.items() if usual == word)]


def is_sure_score(header: str) -> bool:
    """Whether the header can only mean the score of this game."""
    role = side_role(header)
    return role is not None and role.kind == "score" and role.doubt < _SCORES.index("points")


def _is_slot(word: str) -> bool:
    return word.isdigit() or word in _SLOTS or word in tuple("abcdef")


@lru_cache(maxsize=4096)
def names_a_side(header: str) -> str | None:
    """The side, if this is a usual name for one, such as `home`, `losers` or `team_2`."""
    role = side_role(header)
    if role is None or role.kind not in NAMING:
        return None
    if len(role.side) == 1:
        return role.side if role.kind != "name" else None
    return role.side if any(role.side in pair for pair in (*SIDE_PAIRS, *WINNER_PAIRS)) else None


_HINTS = {
    "player": {*ROLES["player"], *_PLAYERS, *_LINEUPS} - {"p"},
    "team": {*ROLES["team"], *_TEAMS, "faction", "alliance"} - {"t"},
    "id": {"id", "uuid", "key", "ref"},
    "game": {*ROLES["game_id"], *ROLES["game_number"], "heat", "round", "play"} - {"id", "uuid"},
    "score": {*ROLES["score"], *_SCORES} - {"s", "wins", "games"},
    "time": {*ROLES["duration"], "strokes", "zeit", "temps", "tiempo"},
    "rank": {*ROLES["rank"], *_RANKS},
    "winner": {*ROLES["winner"], *ROLES["result"], "wins", "champion", "preferred", "choice"},
    "loser": {"loser", "lost"},
    "opponent": {"opponent"},
    "draw": {*ROLES["draw"], "level", "remis", "unentschieden", "empate"},
    "venue": {"venue", "loc", "location", "site", "ground", "home", "ha", "where", "wloc", "lloc"},
    # What is known before a game, who began it, and what is worked out from it.
    "before": {"elo", "rating", "mmr", "odds", "prob", "seed", "age", "handicap", "number", "no"}
    | {"before", "after", "change", "delta"}
    | {"toss", "serve", "server", "start", "starter", "starting", "grid", "gate", "lane", "seat"}
    | {"home", "host", "favourite", "favorite", "predicted", "prediction", "dealer", "break"},
}


@lru_cache(maxsize=4096)
def hints(header: str) -> frozenset[str]:
    """Say which kinds of thing any word of a header suggests. Only the values can confirm it."""
    words = {*header_words(header), *plain_words(header), header_key(header)}
    words |= {word.removesuffix("s") for word in words if len(word) > 4}
    return frozenset(kind for kind, known in _HINTS.items() if words & known)


def is_known_header(cell: str) -> bool:
    """Whether a cell is a usual header of a role or of a side."""
    key = header_key(cell)
    return any(key in keys for keys in ROLES.values()) or names_a_side(cell) is not None
