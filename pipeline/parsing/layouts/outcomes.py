"""What the values of a result column mean. An outcome is a side's number, or one of these."""

import re
import unicodedata
from collections.abc import Sequence

from .vocabulary import header_key, header_words

DRAW = "draw"
UNPLAYED = "unplayed"
FIRST, SECOND = "0", "1"
OPPOSITE = {FIRST: SECOND, SECOND: FIRST}

DRAWS = (
    *("draw", "drawn", "tie", "tied", "d", "t", "x", "=", "remis", "unentschieden", "empate"),
    *("1/2-1/2", "½-½", "0.5-0.5", "1/2", "½", "0.5", "0,5", "match tied", "tie (bothbad)"),
    *("stalemate", "agreed", "repetition", "insufficient", "timevsinsufficient", "50move"),
    *("both_bad", "both", "neither", "jigo"),
    *("nul", "match nul", "pareggio", "patta", "tablas", "gelijk", "gelijkspel", "oavgjort"),
)
CALLED_OFF = (
    *("no result", "nr", "n/r", "nc", "no contest", "abandoned", "void", "bye", "cancelled"),
    *("canceled", "canc", "aborted", "nostart", "status_canceled"),
)
"""Words after which no result is to come."""
NOT_PLAYED = (
    *CALLED_OFF,
    *("*", "v", "vs", "postponed", "ppd", "p-p", "scheduled", "not played", "unplayed"),
    *("not started", "upcoming", "pending", "in progress", "live", "timed", "notstarted"),
    *("in_play", "incomplete", "preview", "pre", "fut", "ns", "pst"),
    *("status_scheduled", "status_postponed"),
)
NOBODY = ("BYE", "Bye", "bye", "TBD", "TBA")
"""What fills a side's place in a game that was never played."""
SUMMARIES = ("total", "totals", "sum", "average", "mean")
TEAM_TOTAL = r"(?i)^(?:team|(?:team |.+ )?(?:totals?|sum|summe|gesamt|totale|totaal):?)$"
"""What stands for the player in a row of a team's totals."""
UNMARKED = ""
"""Among a column's outcomes if only the winners are marked."""

_SPELLED_OUT: dict[tuple[str, ...], Sequence[str]] = {
    ("h", "a"): ("home", "away"),
    ("r", "b"): ("red", "blue"),
    ("b", "r"): ("blue", "red"),
}
_SPELLED_WINS = (
    "w",
    "win",
    "won",
    "victory",
    "sieg",
    "gewonnen",
    "victoire",
    "victoria",
    "vitória",
)
_SPELLED_LOSSES = (
    *("l", "loss", "lost", "lose", "defeat", "niederlage", "verloren", "défaite", "derrota"),
)
_WINS = (*_SPELLED_WINS, "winner", "true", "yes", "y", "1", "otw", "sow")
_LOSSES = (*_SPELLED_LOSSES, "loser", "false", "no", "n", "0", "-1", "otl", "sol")

_REMARKED = re.compile(r"(w(?!/[od])|l|d|t|b(?=\+)|nc|win|won|loss|lost|draw|tie)[ ,/(+_-].*")
_DECIMAL = re.compile(r"[0-9]{0,9}[.,][0-9]{1,9}")
_SAYS_DRAW = re.compile(r"(?<![a-z])(?:(?:draw|tied?)$|drawn\b)|^tie_?vote|^both[ _]?(?:bad|good)")
_SENTENCE = re.compile(r" (?:won|wins?|beat|def\.?(?!\.? by))(?: .*)?$")
_NEUTRAL = dict.fromkeys(DRAWS, DRAW) | dict.fromkeys(NOT_PLAYED, UNPLAYED)


def own_outcomes(words: Sequence[str]) -> dict[str, str]:
    """For a column that says whether the row's player won. Empty if the words are others."""
    known = _NEUTRAL | dict.fromkeys(_WINS, FIRST) | dict.fromkeys(_LOSSES, SECOND)
    if "-1" in words:
        known["0"] = DRAW
    if "true" not in words and "f" in words:
        known |= {"t": FIRST, "f": SECOND}
    if len(words) == 1 and (words[0] in ("x", "✓") or known.get(words[0]) == FIRST):
        return known | {words[0]: FIRST, UNMARKED: SECOND}
    strangers = [word for word in words if not meaning(word, known)]
    if any(word.isdigit() for word in strangers) or len(strangers) >= len(words) / 2:
        return {}
    return known


def are_wins_and_losses(words: Sequence[str]) -> bool:
    """Whether they say so in words, which they can only do for somebody's own games."""
    spelled = dict.fromkeys(_SPELLED_WINS, FIRST) | dict.fromkeys(_SPELLED_LOSSES, SECOND)
    outcomes = {meaning(word, _NEUTRAL | spelled) for word in words}
    return {FIRST, SECOND} <= outcomes and None not in outcomes


def side_outcomes(
    labels: Sequence[str], words: Sequence[str], headers: Sequence[Sequence[str]] = ()
) -> dict[str, str]:
    """For a column that names the winning side by its label, as `H`, `white` or `team 2` do.

    It may also name the side by its `headers`, or by a word that only they have.
    """
    known = _by_headers(headers, words) | _NEUTRAL
    initials = [label[:1] for label in labels]
    for number, label in enumerate(labels):
        spellings = [label, _SPELLED_OUT.get(tuple(labels), labels)[number]]
        spellings += [
            f"{prefix}{space}{label}"
            for prefix in ("team", "player", "side", "p", "t", "model")
            for space in ("", " ", "_")
        ]
        spellings += [f"{label}{end}" for end in (" team", "_team", " win", "_win", " team win")]
        spellings += [f"{spelling}{end}" for spelling in spellings for end in (" wins", " won")]
        if len(set(initials)) == len(labels):
            spellings.append(initials[number])
        known |= dict.fromkeys(spellings, str(number))
    if len(labels) == 2:
        known |= {"1-0": FIRST, "0-1": SECOND, "+-": FIRST, "-+": SECOND}
        if "2" in words and not any(re.fullmatch(r"-\d+|[3-9]|\d\d+", word) for word in words):
            known |= {"1": FIRST, "2": SECOND, "0": DRAW}
        if labels[0] == "1":
            known = {"h": FIRST, "a": SECOND, "home": FIRST, "away": SECOND} | known
        if tuple(labels) in (("1", "2"), ("a", "b")):
            known = {"left": FIRST, "right": SECOND} | known
    return known


def _by_headers(headers: Sequence[Sequence[str]], words: Sequence[str]) -> dict[str, str]:
    tokens = [[set(header_words(header)) for header in side] for side in headers]
    anywhere = [set().union(*side) for side in tokens]
    known = {}
    for word in words[:50] if headers else ():
        said = set(header_words(word)) - {"win", "wins", "won", "vote", "is", "better"}
        for number, side in enumerate(tokens):
            others = set().union(*anywhere[:number], *anywhere[number + 1 :])
            own = set.intersection(*side) - others if side else set()
            is_header = header_key(word) in map(header_key, headers[number])
            is_header |= any(len(token) > 3 and word == f"{token}vote" for token in own)
            if own and (is_header or (said & own and said <= anywhere[number] | {"team"})):
                known[word] = str(number)
    return known


def meaning(word: str, outcomes: dict[str, str]) -> str | None:
    """Give a word's outcome, also if it is spelled `1 : 0` or `.5`, or goes on like `W (OT)`."""
    plain = re.sub("[:\u2013\u2014]", "-", _bare(word))
    plain = _DECIMAL.sub(lambda number: f"{float('0' + number[0].replace(',', '.')):g}", plain)
    remarked = _REMARKED.fullmatch(word)
    known = outcomes.get(word) or outcomes.get(plain) or (remarked and outcomes.get(remarked[1]))
    return known or (outcomes.get(DRAW) if _SAYS_DRAW.search(word) else None)


def is_draw(word: str) -> bool:
    """Say whether a word means a draw, however it is spelled."""
    return meaning(word, _NEUTRAL) == DRAW


def _bare(word: str) -> str:
    """Take out the spaces and a full stop, and write full-width letters as plain ones."""
    letters = word if "½" in word else unicodedata.normalize("NFKC", word)
    return letters.replace(" ", "").removesuffix(".")


def subject(word: str) -> str:
    """Who won, in `ann won by 3 runs`."""
    return _SENTENCE.sub("", word)
