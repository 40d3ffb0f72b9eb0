"""The participants of a table that has a whole game in each row."""

import numpy as np
import polars as pl

from ..layouts.layout import Layout, Side, Stated, Venue
from ..layouts.lineups import split_lineups
from ..layouts.outcomes import (
    DRAW,
    DRAWS,
    FIRST,
    NOBODY,
    NOT_PLAYED,
    SECOND,
    UNPLAYED,
    is_draw,
    meaning,
    own_outcomes,
    subject,
)
from ..layouts.venues import AT_HOME, NEUTRAL, NOT_AT_HOME
from ..limits import check_game_size
from ..table import LINE
from ..values.numbers import LAST, NOT_STARTED
from ..values.scorelines import kick_offs, scorelines
from ..values.text import as_keywords, keys, map_distinct, names, tidy
from .cells import Cells
from .context_values import context_of_side


def wide_participants(cells: Cells, layout: Layout) -> pl.DataFrame:
    """`row`, `side` and `player`, and the game table's other columns that the source gives."""
    sides = layout.sides
    scores = _scores(cells, layout)
    players = [_players(cells, layout, side) for side in sides]
    teams = [cells.names(side.team) if side.team else None for side in sides]
    places = _places(cells, layout, players, scores)
    if layout.next_result:
        places, scores = _by_next_result(cells, layout, layout.next_result, players, places, scores)
    scores = _in_agreement(scores, places, layout)
    homes = _homes(cells, layout)
    parts = []
    for number, side in enumerate(sides):
        participants = players[number]
        _check_present(cells, layout, side, participants, scores[number])
        whole = {"team_score": scores[number], "rank": places[number], "home": homes[number]}
        whole["team"] = teams[number]
        if side.player:
            participants = participants.filter(scores[number].is_not_null())  # type: ignore[union-attr]
        participants = context_of_side(cells, layout, number, participants)
        given = [v.gather(participants["row"]).alias(k) for k, v in whole.items() if v is not None]
        parts.append(participants.with_columns(*given, side=number))
    participants = pl.concat(parts, how="diagonal")
    participants = participants[np.argsort(participants["row"].to_numpy(), kind="stable")]
    if sides[0].rank:
        participants = participants.filter(pl.col("rank").ne_missing(NOT_STARTED))
    if layout.result and len(sides) > 2:
        participants = participants.with_columns(only_winner=True)
    if "rank" in participants.columns and (participants["rank"] == LAST).any():
        participants = participants.with_columns(dnf=pl.col("rank").eq_missing(LAST))
    return _with_teams(participants, layout)


def _players(cells: Cells, layout: Layout, side: Side) -> pl.DataFrame:
    row = pl.int_range(len(cells.rows), eager=True).alias("row")
    if side.player:
        return row.to_frame().with_columns(player=pl.lit(tidy(side.player)), member=0)
    parts = []
    for place, member in enumerate(side.members):
        column = member.player
        if layout.separator:
            lists = split_lineups(column.of(cells.rows), layout.separator)
            longest = lists.list.len().fill_null(0).arg_max() or 0
            check_game_size(lists.list.len()[longest] or 0, cells.rows[LINE][longest])
            part = pl.DataFrame({"row": row, "player": lists}).explode("player")
            tidied = cells.within_limit(names(part["player"]), column, part["row"])
            part = part.with_columns(player=tidied)
        else:
            written = layout.players(cells.names(column))
            cells.faults.note(written.is_in(NOBODY), "not played: {}", written, kind="no game")
            part = pl.DataFrame({"row": row, "player": written})
        if member.score:
            part = part.with_columns(score=cells.scores(member.score).gather(part["row"]))
        parts.append(part.drop_nulls("player").with_columns(member=place))
    return pl.concat(parts, how="diagonal")


def _check_present(
    cells: Cells, layout: Layout, side: Side, participants: pl.DataFrame, score: pl.Series | None
) -> None:
    """Among more than two, a side may be left empty, but not if it has a score."""
    if score is not None and not side.player:
        absent = np.ones(len(cells.rows), bool)
        absent[participants["row"].to_numpy()] = False
        if len(layout.sides) > 2:
            absent &= (score != 0).fill_null(False).to_numpy()
        cells.faults.note(absent & score.is_not_null().to_numpy(), "a side has a score but no name")


def _scores(cells: Cells, layout: Layout) -> list[pl.Series | None]:
    if column := layout.roles.get("scoreline"):
        words = cells.keywords(column)
        one, other = scorelines(words)
        cells.faults.not_played(words.is_in([*NOT_PLAYED, *kick_offs(words)]), words)
        if not (layout.sides[0].place or layout.sides[0].won or layout.result):
            drawn = map_distinct(words.set(one.is_not_null(), None), is_draw, pl.Boolean)
            drawn = drawn.fill_null(False) | words.is_in(DRAWS).fill_null(False)
            one, other = one.set(drawn, 0.5), other.set(drawn, 0.5)
            cells.refuse(one.is_null() & words.is_not_null(), column, "is not a score")
        return [other, one] if layout.second_first else [one, other]
    for side in layout.sides:
        if side.score and side.score.of(cells.rows).dtype == pl.String:
            written = side.score.of(cells.rows)
            unplayed = written.str.contains(r"^\s*(?i:p|pp|ppd|postponed|cancell?ed|abandoned)\s*$")
            cells.faults.not_played(unplayed, written)
    return [cells.scores(side.score) if side.score else None for side in layout.sides]


def _places(
    cells: Cells,
    layout: Layout,
    players: list[pl.DataFrame],
    scores: list[pl.Series | None],
) -> list[pl.Series | None]:
    """Each side's rank, where the row states it. It is null where the scores are to decide."""
    sides, height = layout.sides, len(cells.rows)
    if sides[0].rank:
        ranks = [cells.ranks(side.rank) for side in sides if side.rank]
        unranked = pl.Series(np.all([rank.fill_null(0) == 0 for rank in ranks], axis=0))
        return [rank.set(unranked & (scores[0] is not None), None) for rank in ranks]
    if sides[0].place:
        places = [pl.repeat(float(side.place or 0), height, eager=True) for side in sides]
    elif sides[0].won:
        known = own_outcomes(["w", "l"])
        outcomes = [
            map_distinct(cells.keywords(s.won), known.get, pl.String) for s in sides if s.won
        ]
        ranked = {FIRST: 1.0, DRAW: 1.0, SECOND: 2.0}
        places = [map_distinct(outcome, ranked.get, pl.Float64) for outcome in outcomes]
        # Beside a winner, any word at all says how the others lost: `resigned`, `timeout`.
        decided = pl.Series(np.any([outcome.eq_missing(FIRST) for outcome in outcomes], axis=0))
        places = [place.set(decided & place.is_null(), 2.0) for place in places]
        if scores[0] is not None:
            places = [place.set(~decided, None) for place in places]
    elif layout.result:
        places = _stated(cells, layout, layout.result, players)
    else:
        return [None] * len(sides)
    drawn = pl.repeat(False, height, eager=True)
    if "draw" in layout.roles:
        drawn |= cells.flags(layout.roles["draw"])
    if "status" in layout.roles:
        said = cells.keywords(layout.roles["status"]).is_in(DRAWS).fill_null(False)
        drawn |= said & (places[0].is_null() | bool(sides[0].place))
    is_tie_headed = sides[0].place and "tie" in sides[0].members[0].player.header.lower()
    if is_tie_headed and scores[0] is not None:
        drawn |= (scores[0] == scores[1]).fill_null(False)
    return [place.set(drawn, 1.0) for place in places]


def _by_next_result(
    cells: Cells,
    layout: Layout,
    stated: Stated,
    players: list[pl.DataFrame],
    places: list[pl.Series | None],
    scores: list[pl.Series | None],
) -> tuple[list[pl.Series | None], list[pl.Series | None]]:
    """Let another column decide the games that have no stated result, and no score but zero."""
    unstated = pl.repeat(None, len(cells.rows), dtype=pl.Float64, eager=True)
    own = [unstated if place is None else place for place in places]
    silent = own[0].is_null()
    for score in scores:
        silent &= True if score is None else score.fill_null(0) == 0
    others = _stated(cells, layout, stated, players, silent)
    decisive = (others[0] != others[1]).fill_null(False)
    return (
        [place.fill_null(other) for place, other in zip(own, others, strict=True)],
        [None if score is None else score.set(decisive, None) for score in scores],
    )


def _stated(
    cells: Cells,
    layout: Layout,
    stated: Stated,
    players: list[pl.DataFrame],
    only: pl.Series | None = None,
) -> list[pl.Series]:
    """Ranks from a column that holds the winner's name, the winning side's label, or a draw."""
    column = stated.column
    written = as_keywords(column.of(cells.rows))
    written = written if only is None else written.set(~only, None)
    subjects = map_distinct(written, subject, pl.String)
    named = []
    for side, participants in zip(layout.sides, players, strict=True):
        is_named = np.zeros(len(written), bool)
        matches = keys(participants["player"]) == written.gather(participants["row"])
        is_named[participants["row"].filter(matches).to_numpy()] = True
        for naming in side.naming:
            name = keys(names(naming.of(cells.rows)))
            is_named |= ((name == written) | (name == subjects)).fill_null(False).to_numpy()
        named.append(is_named & stated.names_side)
    # A name comes first, since a player may be called "Draw" or "H".
    by_name = pl.Series(np.any(named, axis=0))
    words = cells.keywords(column).set(by_name | written.is_null(), None)
    outcome = map_distinct(words, lambda word: meaning(word, stated.outcomes), pl.String)
    cells.faults.not_played(outcome == UNPLAYED, words)
    unknown = outcome.is_null() & words.is_not_null()
    cells.refuse(unknown & (only is None), column, "is not a result, and names neither side")
    silent = outcome.is_null() & ~by_name
    places = []
    for number, is_named in enumerate(named):
        won = outcome.is_in([str(number), DRAW]).fill_null(False) | pl.Series(is_named)
        places.append((2.0 - won.cast(pl.Float64)).set(silent, None))
    if stated.of_loser:
        return places[::-1]
    if layout.turned:
        turned = as_keywords(layout.turned.column.of(cells.rows)).is_in(layout.turned.words)
        turned = turned.fill_null(False) & ~by_name
        return [places[1].zip_with(turned, places[0]), places[0].zip_with(turned, places[1])]
    return places


def _in_agreement(
    scores: list[pl.Series | None], places: list[pl.Series | None], layout: Layout
) -> list[pl.Series | None]:
    """A stated winner stands, as after a forfeit, and scores that say otherwise are left out."""
    if len(scores) != 2:
        return scores
    one, other, first, second = *scores, *places
    if one is None or other is None or first is None or second is None:
        return scores
    agreement = (one - other) * (second - first) * (-1 if layout.lower_is_better else 1)
    contrary = (agreement < 0).fill_null(False)
    if layout.winner_first:
        return [other.zip_with(contrary, one), one.zip_with(contrary, other)]
    return [one.set(contrary, None), other.set(contrary, None)]


def _homes(cells: Cells, layout: Layout) -> list[pl.Series | None]:
    if layout.venue:
        return list(_by_venue(cells, layout, layout.venue))
    if not any(side.home for side in layout.sides):
        return [None] * len(layout.sides)
    neutral = pl.repeat(False, len(cells.rows), eager=True)
    if "neutral" in layout.roles:
        neutral = cells.flags(layout.roles["neutral"], yes=["neutral"], no=["home"])
    return [~neutral & side.home for side in layout.sides]


def _by_venue(cells: Cells, layout: Layout, venue: Venue) -> list[pl.Series]:
    if venue.by_name:
        host = keys(cells.names(venue.column))
        if "neutral" in layout.roles:
            host = host.set(cells.flags(layout.roles["neutral"]), None)
        hosting = (
            [(keys(cells.names(column)) == host).fill_null(False) for column in side.naming]
            for side in layout.sides
        )
        return [pl.Series(np.any(matches, axis=0)) for matches in hosting]
    words = cells.keywords(venue.column)
    home = cells.flags(venue.column, AT_HOME, NOT_AT_HOME) | (words.is_null() & venue.blank_is_home)
    away = ~home & ~words.is_in(NEUTRAL).fill_null(True)
    return [away, home] if venue.of_second else [home, away]


def _with_teams(participants: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Label the teams, and make the score of a side of one that player's own."""
    sides = layout.sides
    together = layout.separator or any(len(side.members) > 1 for side in sides)
    if not together:
        if len(sides) > 2 and all(side.team for side in sides):
            return participants.drop("side").rename({"team_score": "score"}, strict=False)
        own = {"score": "team_score"} if "team_score" in participants.columns else {}
        return participants.drop("side", "team", strict=False).with_columns(**own)
    labels = [f"team {side.label}" if len(side.label) < 3 else side.label for side in sides]
    label = pl.col("side").replace_strict(dict(enumerate(labels)), return_dtype=pl.String)
    if "team" in participants.columns:
        # Two sides may play as the same club.
        distinct = pl.col("side").n_unique().over("row", pl.col("team").str.to_lowercase()) == 1
        label = pl.when(distinct).then("team").fill_null(label)
    if "team_score" in participants.columns and "score" not in participants.columns:
        participants = participants.with_columns(
            score=pl.when(pl.len().over("row", "side") == 1).then("team_score")
        )
    return participants.with_columns(team=label).drop("side")
