"""The export of the app Board Game Stats: plays that refer by id to players and to games."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ..limits import check_game_size
from ..scratch import Scratch
from ..table import LINE, RAW, RECORD, UNRATED, Table
from .nested import Record
from .relations import unique_names
from .spool import Row, Spool, own, text_of

_ROLES = (
    "game_id",
    "played_at",
    "variant",
    "lower_is_better",
    "player",
    "team",
    "rank",
    "result",
    "score",
    "team_score",
)
_TERM = r"[+-]?[0-9]{1,15}(?:\.[0-9]{1,15})?"


def is_bgstats(root: dict[str, Any]) -> bool:
    """Say whether a document is such an export, or one shared play."""
    scores = (_objects(play.get("playerScores")) for play in _objects(root.get("plays")))
    return any("playerRefId" in entry for entries in scores for entry in entries)


def bgstats_table(root: dict[str, Any], plays: Iterable[Record], scratch: Scratch) -> Table:
    """Make a row of each player in each play. The board game is the variant."""
    known = [player for player in _objects(root.get("players")) if not player.get("isAnonymous")]
    names = unique_names({text_of(p.get("id")): text_of(p.get("name")) for p in known})
    games = {text_of(game.get("id")): game for game in _objects(root.get("games"))}

    def rows() -> Iterator[Row]:
        for number, record in enumerate(plays):
            play = record.value if isinstance(record.value, dict) else {}
            participants = _play(play, games.get(text_of(play.get("gameRefId")), {}), names)
            check_game_size(len(participants), record.line)
            participants[0][own(RAW)] = record.raw
            for row in participants:
                yield dict.fromkeys(_ROLES) | row | {own(LINE): record.line, own(RECORD): number}

    spool = Spool(rows(), scratch)
    columns = {role: role for role in ("rank", "result", "score")}
    implied = {"columns": columns}
    return Table("BG Stats export", spool.headers, spool.chunks, "point", True, implied=implied)


def _objects(value: Any) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _play(play: dict[str, Any], game: dict[str, Any], names: dict[str, str]) -> list[Row]:
    lower_wins = game.get("highestWins") is False
    shared = {
        "game_id": text_of(play.get("uuid")),
        "played_at": text_of(play.get("playDate")),
        "variant": text_of(game.get("name")),
        "lower_is_better": text_of(lower_wins),
    }
    # The anonymous player is somebody else each time, and so has no skill to rate.
    rows = [
        {
            "player": name,
            "team": text_of(entry.get("team")) or None if play.get("usesTeams") else None,
            "rank": _total(entry.get("rank")) or None,
            "result": entry.get("winner") is True,
            "score": _total(entry.get("score")),
        }
        for entry in _objects(play.get("playerScores"))
        if (name := names.get(str(entry.get("playerRefId"))) or text_of(entry.get("anonymousName")))
    ]
    if reason := _why_unrated(play, game, rows):
        return [shared | {own(UNRATED): reason}]
    _reconcile(rows, lower_wins)
    return [shared | {role: text_of(value) for role, value in row.items()} for row in rows]


def _why_unrated(play: dict[str, Any], game: dict[str, Any], rows: list[Row]) -> str | None:
    if play.get("ignored") is True:
        return "not rated: the play is marked as ignored"
    if game.get("cooperative") is True and len({row["result"] for row in rows}) < 2:
        return "not rated: a cooperative play"
    if len({row["team"] or (row["player"],) for row in rows}) < 2:
        return "not rated: fewer than two sides are named"
    return None


def _reconcile(rows: list[Row], lower_wins: bool) -> None:
    """Make ranks and scores agree with the marked winners, whom the owner may have set by hand."""
    winners = {row["team"] or (row["player"],) for row in rows if row["result"]}
    for row in rows:
        row["result"] = (row["team"] or (row["player"],)) in winners if winners else None
    teams = Counter(row["team"] for row in rows if row["team"])
    for field, sign in (("rank", 1), ("score", 1 if lower_wins else -1)):
        given = [row for row in rows if row[field] is not None]
        best = min((sign * row[field] for row in given), default=0)
        if field == "rank":
            agrees = all((row[field] == best) == row["result"] for row in given)
        else:  # a tie on points may have been broken
            agrees = all(sign * row[field] == best for row in given if row["result"])
        per_team = len({(row["team"], row[field]) for row in rows if row["team"]}) == len(teams)
        usable = len(given) == len(rows) and per_team and (agrees or not winners)
        if not usable or (not winners and all(row[field] == 0 for row in rows)):
            for row in rows:
                row[field] = None
    for row in rows:
        if teams[row["team"]] > 1:  # the app gives each member the team's score
            row["team_score"] = row.pop("score")


def _total(written: Any) -> float | None:
    """Work out a score, which the app keeps as it was typed: `87+77`."""
    text = str(written).replace(" ", "")
    if len(text) > 1000 or not re.fullmatch(f"{_TERM}(?:(?=[+-]){_TERM})*", text):
        return None
    return sum(map(float, re.findall(_TERM, text)))
