"""The sides' scores, where their headers do not say plainly whose they are."""

import re

import polars as pl

from .columns import Columns
from .layout import Column, Side
from .vocabulary import header_key, is_sure_score

_BARE_SCORE = re.compile(r"(g|r|pts|score|goals|result|unnamed: \d+|)(\.1)?", re.IGNORECASE)


def add_scores(
    columns: Columns, sides: list[Side], labelled: dict[str, Column], loose: list[Column]
) -> None:
    """`labelled` has the score columns by their headers' labels, and `loose` those with none."""
    _take_results_as_scores(columns, sides)
    _add_other_scores(sides, labelled, loose)
    _add_adjacent_scores(columns, sides)
    if _are_ratings(columns, sides):
        for side in sides:
            side.score = None


def _take_results_as_scores(columns: Columns, sides: list[Side]) -> None:
    """`home_result` may say whether the side won, or what it scored."""
    results = [side.won for side in sides if side.won and columns.is_numeric(side.won)]
    words = {word for column in results for word in columns.words(column)}
    if len(results) == len(sides) and any(re.fullmatch(r"[2-9]|\d\d+", word) for word in words):
        for side in sides:
            side.score, side.won = side.score or side.won, None


def _add_other_scores(sides: list[Side], scores: dict[str, Column], loose: list[Column]) -> None:
    """Scores whose headers do not repeat the side's label."""
    if str(len(sides) + 1) in scores and sides[-1].label == str(len(sides)):
        # With more scores than sides, they are those of sets or periods.
        for side in sides:
            side.score = None
        return
    if any(side.score for side in sides):
        return
    loose = [c for c in loose if header_key(c.header) == header_key(loose[0].header)]
    numbered = [scores[str(n)] for n in range(1, len(sides) + 2) if str(n) in scores]
    if len(loose) == len(sides):
        _assign(sides, sorted(loose))
    elif (
        len(numbered) == len(sides)
        and _left_to_right(sides) == sides
        and sides[0].label not in ("winner", "w")
        and "3" not in scores
    ):
        _assign(sides, numbered)


def _add_adjacent_scores(columns: Columns, sides: list[Side]) -> None:
    """Counts next to the names, under no header or one that says little, as in `Home,G,Away,G`."""
    if len(sides) != 2 or all(side.score for side in sides):
        return
    first, last = (side.members[0].player.position for side in _left_to_right(sides))
    near = [column for column in columns.free if first < column.position <= last + 2]
    counts = [
        c for c in near if _BARE_SCORE.fullmatch(c.header.strip()) and columns.holds_counts(c)
    ]
    if len(counts) == 2:
        _assign(sides, counts)


def _are_ratings(columns: Columns, sides: list[Side]) -> bool:
    """Points that go with a name, whoever the opponent is, are no score of a game."""
    scores = [s.score for s in sides if s.score in columns.free and s.score]
    if len(scores) < len(sides) or is_sure_score(scores[0].header):
        return False
    names = pl.concat(columns.cells(side.members[0].player) for side in sides)
    pairs = pl.DataFrame({"name": names, "score": pl.concat(map(columns.cells, scores))})
    pairs = pairs.drop_nulls()
    players = pairs["name"].n_unique()
    distinct = pairs["score"].n_unique() > max(3, players / 2)
    return distinct and len(pairs) >= players + 20 and pairs.n_unique() == players


def _left_to_right(sides: list[Side]) -> list[Side]:
    return sorted(sides, key=lambda side: side.members[0].player.position)


def _assign(sides: list[Side], scores: list[Column]) -> None:
    for side, column in zip(_left_to_right(sides), scores, strict=True):
        side.score = column
