"""What the values of a result column mean. An outcome is a side's number, or one of these."""

import re
from collections.abc import Sequence

DRAW = "draw"
UNPLAYED = "unplayed"
FIRST, SECOND = "0", "1"

DRAWS = (
    *("draw", "drawn", "tie", "tied", "d", "t", "x", "=", "remis", "unentschieden", "empate"),
    *("1/2-1/2", "½-½", "0.5-0.5", "1/2", "½", "0.5", "0,5", "match tied", "tie (bothbad)"),
    *("stalemate", "agreed", "repetition", "insufficient", "timevsinsufficient", "50move"),
)
NOT_PLAYED = (
    *("*", "no result", "nr", "n/r", "nc", "no contest", "abandoned", "void", "bye", "v", "vs"),
    *("postponed", "ppd", "p-p", "cancelled", "canceled", "scheduled", "not played", "unplayed"),
    *("not started", "upcoming", "pending", "in progress", "live", "timed"),
    *("notstarted", "in_play", "incomplete", "preview", "pre", "fut", "ns", "pst", "canc"),
    *("aborted", "nostart", "status_scheduled", "status_postponed", "status_canceled"),
)
NOBODY = ("BYE", "Bye", "bye", "TBD", "TBA")
"""What fills a side's place in a game that was never played."""
SUMMARIES = ("total", "totals", "sum", "average", "mean")
UNMARKED = ""
"""Among a column's outcomes if only the winners are marked."""

_SPELLED_OUT: dict[tuple[str, ...], Sequence[str]] = {
    ("h", "a"): ("home", "away"),
    ("r", "b"): ("red", "blue"),
    ("b", "r"): ("blue", "red"),
}
_WINS = ("w", "win", "won", "winner", "victory", "true", "yes", "y", "1", "1.0", "otw", "sow")
_LOSSES = (
    *("l", "loss", "lost", "lose", "loser", "defeat", "false", "no", "n", "0", "0.0", "-1"),
    *("otl", "sol"),
)

_REMARKED = re.compile(r"(w(?!/[od])|l|d|t|b(?=\+)|nc|win|won|loss|lost|draw|tie)[ ,/(+-].*")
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
    spelled = dict.fromkeys(("w", "win", "won", "victory"), FIRST)
    spelled |= dict.fromkeys(("l", "loss", "lost", "lose", "defeat"), SECOND)
    outcomes = {meaning(word, _NEUTRAL | spelled) for word in words}
    return {FIRST, SECOND} <= outcomes and None not in outcomes


def side_outcomes(labels: Sequence[str], words: Sequence[str]) -> dict[str, str]:
    """For a column that names the winning side by its label, as `H`, `white` or `team 2` do."""
    known = dict(_NEUTRAL)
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
    return known


def meaning(word: str, outcomes: dict[str, str]) -> str | None:
    """The outcome of a word, also if it is spelled `1 : 0` or `1.0`, or goes on like `W (OT)`."""
    plain = re.sub("[:\u2013\u2014]", "-", word.replace(" ", "")).removesuffix(".0")
    remarked = _REMARKED.fullmatch(word)
    return outcomes.get(word) or outcomes.get(plain) or (remarked and outcomes.get(remarked[1]))


def subject(word: str) -> str:
    """Who won, in `ann won by 3 runs`."""
    return _SENTENCE.sub("", word)
