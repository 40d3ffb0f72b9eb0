"""Which column gives each player's result, in a table that has a row for each player.

A rank lies between 1 and the size of the field, and a winner is one of the game's players.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

import polars as pl

from ..layouts.outcomes import DRAW, FIRST, SECOND, are_wins_and_losses
from ..values.numbers import are_places
from ..values.scorelines import scoreline
from .gatherings import Gathering
from .profiles import PROFILED_ROWS, Profile

_MERITS = {FIRST: 1.0, DRAW: 0.5, SECOND: 0.0}


class ResultColumn(NamedTuple):
    """A column that could be the result, with a number for each row that is higher if better."""

    role: str
    profile: Profile
    merit: Sequence[float | None]
    is_plain: bool

    @property
    def is_hinted(self) -> bool:
        wanted = {"rank": {"rank"}, "score": {"score", "time"}}.get(self.role, {"winner"})
        return bool(self.profile.hints & wanted)


def result_columns(
    games: Gathering, player: Profile, others: list[Profile]
) -> Iterator[ResultColumn]:
    """Find each column that could say how the players did."""
    for profile in others:
        if (
            profile is player
            or profile.hints == {"team"}
            or "opponent" in profile.hints
            or ("before" in profile.hints and "winner" not in profile.hints)
        ):
            continue
        own = [_MERITS.get(outcome or "") for outcome in profile.own_outcomes]
        named = [float(a == b) for a, b in zip(profile.cells, player.cells, strict=True)]
        is_rank = profile.kind == "number" and "score" not in profile.hints
        if mean(sum(named[row] for row in rows) == 1 for rows in games.rows) > 0.7:
            yield ResultColumn("winner", profile, named, True)
        elif profile.kind == "scoreline":
            pairs = [scoreline(cell or "") or (None, None) for cell in profile.cells]
            scored, conceded = zip(*pairs, strict=True)
            if _are_mirrored(games, scored, conceded):
                yield ResultColumn("scoreline", profile, scored, True)
        elif _varying(games, own) > 0.5 and 0 in own:
            is_plain = "winner" in profile.hints or are_wins_and_losses(sorted(profile.distinct))
            yield ResultColumn("result", profile, own, is_plain)
        elif is_rank and _ranked(games, profile) >= 0.9 and _varying(games, profile.places) > 0.5:
            merit = [None if place is None or place < 0 else -place for place in profile.places]
            # Two numbers may be sides, or chairs.
            yield ResultColumn("rank", profile, merit, len(profile.distinct) > 2)
        elif _may_be_own_score(games, player, profile):
            sign = -1 if profile.is_time else 1
            merit = [None if number is None else sign * number for number in profile.numbers]
            is_plain = profile.is_duration or (profile.is_whole and sign > 0)
            yield ResultColumn("score", profile, merit, is_plain)


def _are_mirrored(
    games: Gathering, one: Sequence[float | None], other: Sequence[float | None]
) -> bool:
    """Whether what each side has in the one column, its opponents have in the other."""

    def fits(rows: list[int]) -> bool:
        pairs = {(one[row], other[row]) for row in rows}
        return len(pairs) <= 2 and pairs == {pair[::-1] for pair in pairs}

    return _varying(games, one) > 0.5 and games.share(fits) >= 0.9


def _is_conceded(games: Gathering, score: ResultColumn, other: ResultColumn) -> bool:
    """Whether a score may be that against a team, which mostly stands after the score for it."""
    is_later = other.profile.column < score.profile.column
    return is_later and score.role == "score" and _are_mirrored(games, score.merit, other.merit)


def _varying(games: Gathering, values: Sequence[float | None]) -> float:
    return games.share(lambda rows: len({values[row] for row in rows} - {None}) > 1)


def _ranked(games: Gathering, profile: Profile) -> float:
    def fits(rows: list[int]) -> bool:
        given = [place for row in rows if (place := profile.places[row]) is not None]
        placed = [place for place in given if 0 <= place < 1e6]
        return bool(placed) and min(placed) <= 1 and max(placed) <= len(rows)

    # The first rows may hold only a part of each game.
    is_hinted = "rank" in profile.hints and len(profile.cells) == PROFILED_ROWS
    return (
        1
        if is_hinted and are_places(pl.Series(profile.places, dtype=pl.Float64))
        else games.share(fits)
    )


def _may_be_own_score(games: Gathering, player: Profile, profile: Profile) -> bool:
    """Whether numbers differ within games, and do not stay with a player as a shirt number does."""
    if not profile.may_be_score or _varying(games, profile.numbers) <= 0.5:
        return False
    players, pairs = len(player.distinct), set(zip(player.cells, profile.cells, strict=True))
    return len(profile.cells) < players + 6 or len(pairs) > 1.1 * players


def _contrary(games: Gathering, one: ResultColumn, other: ResultColumn) -> tuple[float, int]:
    """Of the pairs of rows that both columns put in order, the share that differ, and how many."""
    products = [
        (a - b) * (c - d)
        for rows in games.rows
        for first, second in pairwise(rows)
        for a, b, c, d in [
            (one.merit[first], one.merit[second], other.merit[first], other.merit[second])
        ]
        if a is not None and b is not None and c is not None and d is not None
    ]
    decided = [product < 0 for product in products if product]
    return (mean(decided) if decided else 0.0), len(decided)


def may_be_strokes(games: Gathering, score: ResultColumn) -> bool:
    """Whether the lowest number may well be the best: it stands first, or has a fraction."""

    def is_in_order(rows: list[int], falling: bool) -> bool:
        merit = [value for row in rows if (value := score.merit[row]) is not None]
        return merit == sorted(merit, reverse=falling)

    rises, falls = (games.share(partial(is_in_order, falling=way)) > 0.8 for way in (False, True))
    return not score.profile.is_duration and (rises or not (falls or score.profile.is_whole))


def choose_result(games: Gathering, found: list[ResultColumn]) -> tuple[list[ResultColumn], str]:
    """Choose the result and any score that goes with it, and say what is left in doubt."""

    def agree(one: ResultColumn, other: ResultColumn) -> bool:
        share, count = _contrary(games, one, other)
        return one is not other and share <= 0.05 and count >= 8

    def order(result: ResultColumn) -> tuple[bool, ...]:
        is_borne_out = any(agree(result, other) for other in found)
        is_last = result.role == "score"
        return (
            not result.is_hinted,
            not is_borne_out,
            not result.is_plain,
            is_last,
            result.role != "rank",
        )

    best, *rest = sorted(found, key=order)
    agreeing = [other for other in rest if _contrary(games, best, other)[0] <= 0.05]
    partners = [other for other in agreeing if (other.role == "score") != (best.role == "score")]
    partners.sort(key=lambda other: _contrary(games, best, other)[0])
    taken = [best, *partners[:1]]
    if any(agree(best, other) for other in rest):
        return taken, ""
    rivals = [other for other in rest if other not in agreeing]
    if best.is_hinted:  # which settles it, unless a rival's header says the same
        rivals = [
            rival
            for rival in rivals
            if rival.role == best.role and (rival.is_hinted or _is_conceded(games, best, rival))
        ]
    # A score need not follow a plain statement of who won.
    is_stated = best.is_plain and best.role in ("result", "winner")
    for rival in rivals:
        if not is_stated or (rival.is_plain and rival.role != "score"):
            return taken, f"{best.profile} and {rival.profile} could each give the result."
    may_be_other = best.role == "score" and (rest or may_be_strokes(games, best))
    if not best.is_hinted and (may_be_other or not best.is_plain):
        return taken, f"{best.profile} could be the result, but nothing shows which way it runs."
    return taken, ""
