"""Reads the site's forms. They need no JavaScript, so a form's fields carry all its state."""

import hashlib
import math
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from typing import Any, Self
from urllib.parse import parse_qsl

from starlette.datastructures import ImmutableMultiDict
from starlette.requests import Request

from pipeline import InputError, clean_name

from .guard import body_of
from .problems import Problem

Fields = ImmutableMultiDict[str, str]

MOST_SIDES = 24
_MOST_FIELDS = 2_000


async def fields_of(request: Request) -> Fields:
    """Give a request's query or, if it is a post, its form."""
    query = await body_of(request) if request.method == "POST" else request.scope["query_string"]
    try:
        pairs = parse_qsl(query.decode(errors="replace"), max_num_fields=_MOST_FIELDS)
    except ValueError:
        raise Problem(413, "This form has too many fields.") from None
    return ImmutableMultiDict(pairs)


def names_in(fields: Fields, name: str) -> list[str]:
    """Give the names that were ticked or typed in the fields of one name, each once."""
    return list(dict.fromkeys(filter(None, map(clean_name, fields.getlist(name)))))


def count_in(fields: Fields, name: str, default: int) -> int:
    text = fields.get(name, "")
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 10 else default


@dataclass
class Side:
    players: list[str] = field(default_factory=list)
    score: str = ""
    is_level: bool = False  # with the side before it


@dataclass
class GameForm:
    """The sides of a game, in finishing order if it has been played."""

    sides: list[Side]
    nonce: str  # chosen when the form is first shown
    mode: str
    home: int | None
    day: str
    lower_is_better: bool

    @classmethod
    def read(cls, fields: Fields) -> Self:
        count = count_in(fields, "sides", 2) + (fields.get("do") == "add-side")
        sides = [
            Side(
                names_in(fields, f"side{n}"),
                fields.get(f"score{n}", "").strip(),
                f"level{n}" in fields,
            )
            for n in range(1, min(max(count, 2), MOST_SIDES) + 1)
        ]
        home = count_in(fields, "home", 0)
        return cls(
            sides,
            nonce=fields.get("nonce") or secrets.token_hex(8),
            mode=clean_name(fields.get("new-mode") or fields.get("mode", "")),
            home=home - 1 if 0 < home <= len(sides) else None,
            day=fields.get("day", ""),
            lower_is_better="lower" in fields,
        )

    @property
    def players(self) -> list[str]:
        return [name for side in self.sides for name in side.players]

    def matchup(self) -> dict[str, Any]:
        """Give who plays, and where, as the fields of a request. Empty sides are left out."""
        taken = [number for number, side in enumerate(self.sides) if side.players]
        if len(taken) < 2:
            raise InputError("choose at least one player for each side.")
        for name in {name for name in self.players if self.players.count(name) > 1}:
            raise InputError(f"{name} is on two sides.", "", "Take them off one.")
        return {
            "teams": [self.sides[number].players for number in taken],
            "home": [number == self.home for number in taken],
            "mode": self.mode or None,
        }

    def result(self) -> dict[str, Any]:
        """Give the game as it is posted. Its id comes from the form's nonce and content: sending a
        form twice counts once, and one that was gone back to and changed is another game."""
        game, sides = self.matchup(), [side for side in self.sides if side.players]
        scores = _scores(sides)
        ranks = [1]
        for number, side in enumerate(sides[1:], 1):
            lead = scores[number - 1] - scores[number] if scores else None
            if lead and (side.is_level or (lead < 0) != self.lower_is_better):
                fix = "Check them. If the lower score wins, say so under “More options”."
                raise InputError("the scores do not fit the result.", "", fix)
            ranks.append(ranks[-1] if side.is_level or lead == 0 else number + 1)
        game |= {"ranks": ranks, "scores": scores, "lower_is_better": self.lower_is_better}
        game["played_at"] = _time_of(self.day)
        return game | {
            "game_id": hashlib.sha256(ascii((self.nonce, game)).encode()).hexdigest()[:16]
        }


def _scores(sides: Sequence[Side]) -> list[float] | None:
    if not any(side.score for side in sides):
        return None
    try:
        scores = [float(side.score.replace(",", ".")) for side in sides]
    except ValueError:
        scores = [math.nan]
    if not all(map(math.isfinite, scores)):
        raise InputError("a score is missing, or is not a number.", "", "Give all, or none.")
    return scores


def _time_of(day: str) -> datetime | None:
    """Give None, which is the present, for today. Any other day's game is put at its noon."""
    try:
        chosen = date.fromisoformat(day) if day else date.today()
        return (
            None if chosen == date.today() else datetime.combine(chosen, time(12)).astimezone(UTC)
        )
    except (ValueError, OverflowError):
        raise InputError("the day is not a date.", "", "Write it as 2024-03-31.") from None
