"""Points out likely typing errors in a source's games, and changes nothing."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from ..records.game_table import KnownPlayers
from ..records.summary import count
from .questions import question
from .quoting import quoted
from .values.text import keys

REVIEWED_ROWS = 50_000
"""Beyond so many participants a source was not typed by hand, and the rest is not looked at."""

_RARE, _REGULAR = 2, 5  # games
_MOST_NAMES = 3_000
_SHOWN = 3
_LABELS = re.compile(r"\d+|(?<![^\W_])[^\W_](?![^\W_])|^[A-Z]{2,3}(?= .*[a-z])")


class Review:
    """Sees the games go by, and says afterwards what looks like a slip."""

    def __init__(self, case_sensitive: bool) -> None:
        self._case_sensitive = case_sensitive
        self._parts: list[pl.DataFrame] = []
        self._room = REVIEWED_ROWS
        self._namesakes: set[tuple[str, str]] = set()

    def see(self, games: pl.DataFrame, namesakes: set[tuple[str, str]]) -> None:
        """Take note of some games, and of names that differ only in case and that met."""
        self._namesakes |= namesakes
        if self._room > 0:
            seen = games.select("ordinal", "line", "player", "variant", "score", "team_score")
            self._parts.append(seen.head(self._room))
            self._room -= len(games)

    def require_one_player_to_a_name(self) -> None:
        """Refuse to join two spellings that meet in a game, and that each have other games."""
        spellings = set(pl.concat(self._parts)["player"]) if self._namesakes else set()
        for one, other in sorted(self._namesakes):
            if one in spellings and other in spellings:
                raise question(
                    f"{quoted(one)} and {quoted(other)} differ only in case, but they meet in a "
                    "game, so they are two players.",
                    "",
                    "Pass --case-sensitive to keep such names apart, or rename one of them.",
                    [{"case_sensitive": True}],
                )

    def warnings(self, known: KnownPlayers | None) -> list[str]:
        """List what looks like a slip. `known` gives the players whom earlier sources brought."""
        if not self._parts:
            return []
        rows = pl.concat(self._parts)
        names = rows.group_by("player", maintain_order=True).agg(pl.first("line"), games=pl.len())
        earlier = (
            known() if known else pl.DataFrame(schema={"player": pl.String, "games": pl.Int64})
        )
        names = names.with_columns(key=keys(names["player"], self._case_sensitive))
        earlier = earlier.with_columns(key=keys(earlier["player"], self._case_sensitive))
        found = [*self._met(), *_joined(names, earlier), *_high_scores(rows)]
        return found + list(_near_names(names, earlier, rows) if self._room > 0 else ())

    def _met(self) -> Iterator[str]:
        for one, other in sorted(self._namesakes)[:1]:
            yield (
                f"a game of both {quoted(one)} and {quoted(other)} is set aside. If they are two "
                "players, pass --case-sensitive."
            )


def _some(examples: list[str]) -> str:
    more = len(examples) - _SHOWN
    return "; ".join(examples[:_SHOWN]) + (f"; and {more:,} more" if more > 0 else "")


def _joined(names: pl.DataFrame, earlier: pl.DataFrame) -> Iterator[str]:
    """Say which new spellings are taken for the same player as another."""
    if earlier.is_empty() and names["key"].n_unique() == len(names):
        return
    spellings = pl.concat(table.select("key", "player") for table in (earlier, names))
    new = names.filter(~pl.col("player").is_in(earlier["player"].implode()))
    spellings = spellings.filter(pl.col("key").is_in(new["key"].implode()))
    spellings = spellings.unique(maintain_order=True).filter(pl.col("key").is_duplicated())
    groups = spellings.group_by("key", maintain_order=True).agg("player")["player"].to_list()
    if groups:
        examples = [" and ".join(map(quoted, group[:3])) for group in groups]
        yield (
            f"names that differ only in case are taken for one player: {_some(examples)}. "
            "To keep them apart, pass --case-sensitive."
        )


def _near_names(names: pl.DataFrame, earlier: pl.DataFrame, rows: pl.DataFrame) -> Iterator[str]:
    """Find new names that are one letter from a regular's, and that never meet that regular."""
    new = names.filter(pl.col("games") <= _RARE, pl.col("key").str.contains(r"\p{L}{3}"))
    if new.is_empty():
        return
    both = pl.concat(
        table.select("key", "player", pl.col("games").cast(pl.Int64)) for table in (earlier, names)
    )
    totals = both.group_by("key", maintain_order=True).agg(pl.first("player"), pl.max("games"))
    regulars = totals.filter(pl.col("games") >= _REGULAR).sort(
        "games", descending=True, maintain_order=True
    )
    new = new.filter(~pl.col("key").is_in(pl.concat([earlier["key"], regulars["key"]]).implode()))
    if new.is_empty() or regulars.is_empty():
        return
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import cdist

    new, regulars = new.tail(_MOST_NAMES), regulars.head(_MOST_NAMES)
    distances = cdist(
        new["key"].to_list(),
        regulars["key"].to_list(),
        scorer=OSA.distance,
        score_cutoff=1,
        dtype=np.uint8,
    )
    examples: dict[str, str] = {}
    for row, column in np.argwhere(distances == 1)[:1000].tolist():
        name, regular = new.row(row, named=True), regulars.row(column, named=True)
        pair = [name["player"], regular["player"]]
        if len(examples) == 50 or not _may_be_a_slip(*pair):
            continue
        if not rows.filter(pl.col("player").is_in(pair))["ordinal"].is_duplicated().any():
            example = f"{quoted(pair[0])} (line {name['line']}) and {quoted(pair[1])}"
            examples.setdefault(pair[0], example)
    if examples:
        yield (
            f"a new name is one letter from a regular's: {_some(list(examples.values()))}. If it "
            "is a slip, correct it and run again, or join the two with `ogive merge`."
        )


def _may_be_a_slip(name: str, regular: str) -> bool:
    """Numbers and initials are how namesakes are told apart, short names are all alike, and
    nobody types a long code."""
    if sum(map(str.isdigit, name)) >= 6:
        return False
    plain = [_LABELS.sub("", text).casefold() for text in (name, regular)]
    is_long = max(len(name), len(regular)) > 3
    return plain[0] != plain[1] and (is_long or sorted(name) == sorted(regular))


def _high_scores(rows: pl.DataFrame) -> Iterator[str]:
    """Find the few scores that are about ten times the usual, and far above all the others."""
    scores = rows.select("line", "variant", score=pl.coalesce("score", "team_score").abs())
    scores = scores.filter(pl.col("score") > 0)
    slips = []
    for own in scores.partition_by("variant") if scores["variant"].count() else [scores]:
        values = own["score"].to_numpy()
        if len(values) < 8 or values.max() < 6 * (usual := np.median(values)):
            continue
        most = max(3, len(values) // 200)
        # A team's score stands once for each of its players, so more rows than that are taken.
        top = own.top_k(20 * most, by="score").unique(["line", "score"])
        highest = top.sort("score", "line", descending=True).head(most + 1).rows(named=True)
        for last in reversed(range(len(highest) - 1)):
            if highest[last]["score"] >= max(6 * usual, 2.5 * highest[last + 1]["score"]):
                slips += [slip | {"usual": usual} for slip in highest[: last + 1]]
                break
    if slips:
        slips.sort(key=lambda slip: slip["line"])
        examples = [
            f"{s['score']:.10g} on line {s['line']}, where {s['usual']:.4g} is usual" for s in slips
        ]
        verb = "is" if len(slips) == 1 else "are"
        yield (
            f"{count(len(slips), 'score')} {verb} far above the others: {_some(examples)}. If that "
            "is a slip, correct it and run again."
        )
