"""Proposes readings of tables whose cells list a game's players, or whose headers are players."""

import re
from collections.abc import Iterator
from statistics import mean

import polars as pl

from ..layouts.derived import versus_mark
from ..layouts.layout import Column
from ..layouts.vocabulary import is_known_header
from ..table import Settings
from .profiles import Profile
from .proposal import Confidence, Proposal

_SEPARATORS = (";", "|", " vs. ", " vs ", " v ", " - ", "/", ",", ">", ":", "+", "&", " ")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_NUMBERS = re.compile(r"[\[(]?-?[\d.]+(?: ?[,;|/+ ] ?-?[\d.]+)+,?[\])]?")


def list_proposals(profiles: list[Profile]) -> Iterator[Proposal]:
    """Offer a list of players or teams, beside as long a list of numbers or one of its names."""
    numbers = [
        p
        for p in profiles
        if p.filled and mean(bool(_NUMBERS.fullmatch(c)) for c in p.filled) > 0.9
    ]
    numbers = [profile for profile in numbers if not profile.is_date]
    for names in (p for p in profiles if p.kind == "text" and p not in numbers):
        parallel = [(p, s) for p in numbers if (s := _separator(names, p))]
        parallel.sort(key=lambda pair: not pair[0].hints & {"rank", "score"})
        for profile, separator in parallel[:1]:
            yield _with_numbers(names, profile, separator, has_rival=len(parallel) > 1)
        if not parallel and mean(len(_split(cell)) > 1 for cell in names.filled) > 0.9:
            yield from _without_numbers(names, profiles)


def _split(cell: str) -> list[str]:
    return [part.strip(" []'\"") for part in re.split(r"[,;|/+&>]", cell) if part.strip()]


def _separator(names: Profile, numbers: Profile) -> str | None:
    """Find what cuts the names into as many parts as the row has numbers."""
    rows = [(a, b) for a, b in zip(names.cells, numbers.cells, strict=True) if a and b]
    for separator in _SEPARATORS if rows else ():
        fits = (len(a.rstrip(",").split(separator)) == len(_NUMBER.findall(b)) for a, b in rows)
        if mean(fits) >= 0.9 and (separator != " " or len(names.distinct) > 2):
            return separator
    return None


def _with_numbers(names: Profile, numbers: Profile, separator: str, has_rival: bool) -> Proposal:
    rows = [[float(number) for number in _NUMBER.findall(cell)] for cell in numbers.filled]
    is_rank = (
        mean(
            bool(row) and min(row) in (0, 1) and max(row) <= len(row) - 1 + min(row) for row in rows
        )
        >= 0.9
    )
    is_hinted = bool(numbers.hints & {"rank", "score"})
    is_rank = "rank" in numbers.hints or (is_rank and "score" not in numbers.hints)
    has_teams = any(len(_split(part)) > 1 for c in names.filled for part in c.split(separator))
    parts = [part.strip() for cell in names.filled for part in cell.split(separator)]
    words = [word for part in parts for word in part.split()]
    # Words that come back far more often than the cells do are players, and no full names.
    is_spaced = not has_teams and len(set(words)) < 0.7 * len(set(parts))
    has_teams |= is_spaced
    roles: dict[str, Column | None] = {"teams" if has_teams else "players": names.column}
    roles["ranks" if is_rank else "scores"] = numbers.column
    settings: Settings = {}
    if has_teams or separator not in (",", ";", "|", "/", "+", "&"):
        settings["team_separator" if has_teams else "lineup_separator"] = separator
    if is_spaced:
        settings["lineup_separator"] = " "
    # A list such as 1;0 or 2;1 may hold the places, or the points.
    is_plain = is_hinted or not (has_rival or (is_rank and max(map(len, rows)) < 3))
    doubt = "" if is_plain else f"the numbers in {numbers} could be places or points."
    if is_spaced:
        is_plain, doubt = False, f"a space in {names} could part two players, or one's names."
    return Proposal(roles, Confidence.SURE if is_plain else Confidence.LIKELY, doubt, settings)


def _without_numbers(names: Profile, profiles: list[Profile]) -> Iterator[Proposal]:
    listed = [set(_split(cell or "")) for cell in names.cells]
    if len(set().union(*listed)) > 0.8 * sum(map(len, listed)) and len(listed) > 3:
        return  # nobody comes back, so these are no players
    for other in (p for p in profiles if p is not names and p.kind == "text"):
        among = [
            set(_split(cell)) <= own for cell, own in zip(other.cells, listed, strict=True) if cell
        ]
        if mean(among) >= 0.9 and "before" not in other.hints and len(other.distinct) > 1:
            roles: dict[str, Column | None] = {"players": names.column, "winner": other.column}
            if "winner" in other.hints:
                yield Proposal(roles | {"scores": None}, Confidence.SURE)
            else:
                doubt = f"{other} could name the winner, or some other player."
                yield Proposal(roles | {"scores": None}, Confidence.LIKELY, doubt)
            return
    if mean(map(len, listed)) > 2 and not versus_mark(pl.Series(names.filled)):
        doubt = f"no column says who won, unless {names} lists the players from first to last."
        yield Proposal({"ranking": names.column}, Confidence.GUESS, doubt)


def sheet_proposals(profiles: list[Profile]) -> Iterator[Proposal]:
    """Offer a score sheet, where a table has little but numbers under single words."""
    scores = [profile for profile in profiles if profile.may_be_score and not profile.hints]
    texts = [profile for profile in profiles if profile.kind == "text"]
    is_headed = not any(profile.header.startswith("column ") for profile in scores)
    is_headed &= not any(is_known_header(profile.header) for profile in scores)
    if len(scores) > 1 and len(texts) < 2 and is_headed:
        doubt = "no column names the players, unless the headers are their names."
        yield Proposal({}, Confidence.GUESS, doubt, {"score_sheet": True})
