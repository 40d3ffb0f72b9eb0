"""Layouts with a whole game in each row: where the result is, and what the cells hold."""

import polars as pl

from ...errors import InputError
from ..quoting import listed, quoted
from ..table import LIST_SEPARATOR
from ..values.numbers import flags, numbers
from ..values.text import as_text, keys
from .columns import Columns, unrecognised
from .layout import Column, Layout, Side
from .lineups import find_separator
from .occasion import occasion_roles
from .outcomes import DRAW, SUMMARIES, UNPLAYED, own_outcomes, scoreline, side_outcomes, squeezed
from .sides import drop_world_rankings, find_sides
from .vocabulary import ROLES, header_key, side_role

_CHESS = {(1, 0), (0, 1), (0.5, 0.5)}
_NOT_PLAYERS = {"notes", "note", "comment", "comments", "total", "sum", "season", "week", "round"}


def wide_layout(columns: Columns) -> Layout | None:
    """The layout, or None if the headers name no sides."""
    choices = find_sides(columns)
    for sides in choices:
        layout = Layout(_name(sides), {}, sides)
        if _add_result(columns, layout):
            _add_lineups(columns, layout)
            _add_home(columns, layout)
            _add_game(columns, layout)
            layout.mirrored = sides[0].label == "" and _is_mirrored(columns, sides)
            sides[0].label = sides[0].label or "player"
            return layout
    if not choices:
        return None
    found = listed(side.seats[0].player.header for side in choices[0])
    label = choices[0][0].label
    role = f"{label}_score" if len(label) > 1 else f"score{label}"
    raise unrecognised(
        f"the sides are {found}, but no columns give a score for each or say who won. "
        f"The columns are {listed(columns.table.headers)}.",
        f"Name each side's score, as in --columns.{role} COLUMN, or pass --columns.result COLUMN.",
        nearness=4,
    )


def score_sheet(columns: Columns, asked: bool) -> Layout | None:
    """A column of scores for each player. Unless asked for, it has to look like nothing else."""
    layout = Layout("a column of scores for each player", {})
    others = {*_NOT_PLAYERS, *ROLES["game_id"], *ROLES["game_number"], "", "number"}
    if not asked and not any(
        columns.find(role) for role in ("game_id", "game_number", "played_at")
    ):
        return None
    _add_game(columns, layout)
    free = [c for c in columns.free if c not in layout.roles.values()]
    free = [column for column in free if header_key(column.header) not in others]
    players = [c for c in free if columns.is_numeric(c) or not columns.words(c)]
    if len(players) < 2:
        return None
    if not asked:
        gaps = sum(0 < columns.cells(c).count() < 0.9 * len(columns.cells(c)) for c in players)
        counts_games = bool(columns.named("game", "gameid", "gameno", "gamenumber", "match"))
        unusual = any(getattr(side_role(c.header), "kind", "") != "name" for c in players)
        if unusual or len(players) < max(3, len(free) - 1) or not (counts_games or gaps > 2):
            return None
    label = columns.all[0]
    if label not in players and set(columns.words(label)) & set(SUMMARIES):
        layout.roles["status"] = label
    layout.sides = [Side(c.header, [], score=c, player=c.header) for c in players]
    return layout


def _name(sides: list[Side]) -> str:
    if sides[0].place:
        return "winner and loser" if len(sides) == 2 else "players in finishing order"
    return "two sides in each row" if len(sides) == 2 else f"up to {len(sides)} sides in each row"


def _add_result(columns: Columns, layout: Layout) -> bool:
    sides, roles = layout.sides, layout.roles
    drop_world_rankings(columns, sides)
    if any(not side.score for side in sides):
        for side in sides:
            side.score = None
    scored = all(side.score or all(seat.score for seat in side.seats) for side in sides)
    layout.lower_is_better = bool(sides[0].score and "strokes" in sides[0].score.header.lower())
    taken = [column for _, column in layout.assignments()]
    results, winners, lines = (
        [column for column in columns.candidates(role) if column not in taken]
        for role in ("result", "winner", "scoreline")
    )
    if len(sides) == 2 and not scored:
        scored = _add_scoreline(columns, layout, [*lines, *results])
    draw = columns.find("draw")
    if draw and not flags(draw.of(columns.table.sample)).wrong.any():
        roles["draw"] = draw
    remarks = [c for c in (*columns.candidates("status"), *results) if c not in roles.values()]
    if sides[0].place:
        _judge_scores(columns, layout)
    elif not sides[0].rank:
        _add_stated_result(columns, layout, [*winners, *results, *lines * (not scored)], scored)
    if not all(side.won for side in sides) or "result" in roles or scored:
        for side in sides:
            side.won = None
    neutral_words = side_outcomes([], [])
    for column in remarks:
        if column != roles.get("result") and set(columns.words(column)) & set(neutral_words):
            roles.setdefault("status", column)
    for side in sides if "result" not in roles else ():
        side.code = None
    first = sides[0]
    return bool(scored or first.place or first.rank or first.won or "result" in roles)


def _add_scoreline(columns: Columns, layout: Layout, candidates: list[Column]) -> bool:
    for column in candidates:
        words = columns.words(column)
        read = [scores for word in words if (scores := scoreline(word))]
        is_score = header_key(column.header) in ROLES["scoreline"]
        chess = layout.sides[0].label == "white" or not is_score
        chess &= set(read) <= _CHESS or (
            layout.sides[0].label == "white" and set(read) - _CHESS == {(0, 0)}
        )
        if (chess or len(read) < len(words) / 2) and (words or not is_score):
            continue
        first, second = (side.seats[0].player for side in layout.sides)
        mapped = columns.is_mapped("scoreline") or columns.is_mapped("result")
        if second.position < first.position and layout.sides[0].home and not mapped:
            raise InputError(
                f"{quoted(second.header)} stands before {quoted(first.header)}, so either side's "
                f"score could come first in {quoted(column.header)}.",
                fix=f"If the home side's does, pass --columns.scoreline {quoted(column.header)}. "
                "If not, split it into two columns.",
            )
        layout.roles["scoreline"] = column
        return True
    return False


def _add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool
) -> None:
    sides = layout.sides
    labels = [side.label for side in sides]
    candidates = [column for column in candidates if column != layout.roles.get("scoreline")]
    if sides[0].won and len(sides) == 2 and not sides[1].won:
        candidates.append(sides[0].won)
    for column in candidates:
        words = columns.words(column)
        by_label = side_outcomes(labels, words)
        names_winner = column in columns.candidates("winner")
        own = own_outcomes(words) if len(sides) == 2 else {}
        if own and "0" in words and names_winner and labels[0] != "0" and set(words) <= {"0", "1"}:
            if scored:
                continue
            raise InputError(
                "0 and 1 could number the sides, or say whether the first side won.",
                f"column {quoted(column.header)}",
                f"If 1 means that the first side won, pass --columns.result "
                f"{quoted(column.header)}.",
            )
        decisive = {word for word in words if own.get(word) not in (None, DRAW, UNPLAYED)}
        if decisive and not names_winner and "2" not in words:
            if scored:
                continue
            by_label |= own
        optional = scored or column in columns.candidates("scoreline")
        if optional and not _mostly_understood(columns, column, sides, by_label):
            continue
        layout.roles["result"], layout.outcomes = column, by_label
        return


def _mostly_understood(
    columns: Columns, result: Column, sides: list[Side], outcomes: dict[str, str]
) -> bool:
    """Beside scores, a result may be a margin, or name the winner in some other way."""
    if columns.is_mapped("result") or columns.is_mapped("winner"):
        return True
    naming = [c for side in sides for c in (side.seats[0].player, side.team, side.code) if c]
    known = {*outcomes, *(word for column in naming for word in columns.words(column))}
    words = columns.words(result)
    return sum(word in known or squeezed(word) in known for word in words) > 0.6 * len(words)


def _judge_scores(columns: Columns, layout: Layout) -> None:
    """Points beside a winner and a loser may be ranking points, or scores to be kept low."""
    sides = layout.sides
    if not (sides[0].score and sides[1].score):
        return
    sample = columns.table.sample
    margins = numbers(sides[0].score.of(sample)).values - numbers(sides[1].score.of(sample)).values
    layout.lower_is_better |= (margins < 0).sum() > 0.9 * margins.count() > 3
    if min((margins < 0).sum(), (margins > 0).sum()) > 0.15 * margins.count() > 3:
        for side in sides:
            side.score = None


def _add_lineups(columns: Columns, layout: Layout) -> None:
    if any(len(side.seats) > 1 for side in layout.sides):
        return
    players = [side.seats[0].player for side in layout.sides]
    role = side_role(players[0].header)
    sample = columns.table.sample
    cells = pl.concat(as_text(column.of(sample)) for column in players)
    kind = role.kind if role else "name"
    layout.separator = find_separator(cells, kind)
    if any(column.of(sample).dtype.is_nested() for column in players):
        layout.separator = LIST_SEPARATOR


def _add_home(columns: Columns, layout: Layout) -> None:
    first = layout.sides[0]
    if first.label == "":
        for column in (*columns.candidates("home"), *columns.candidates("venue")):
            words = set(columns.words(column))
            if column == columns.find("home") or words <= {"home", "away", "neutral", *"han"}:
                layout.roles.setdefault("home", column)
    elif (neutral := _neutral(columns)) and len(layout.sides) == 2 and not first.place:
        layout.roles["neutral"] = neutral
        first.home = True


def _neutral(columns: Columns) -> Column | None:
    venues = [
        c for c in columns.candidates("venue") if set(columns.words(c)) == {"home", "neutral"}
    ]
    return columns.find("neutral") or next(iter(venues), None)


def _add_game(columns: Columns, layout: Layout) -> None:
    layout.roles |= occasion_roles(columns)
    game = columns.find("game_id")
    if game is None and not columns.is_refused("game_id"):
        game = next((c for c in columns.candidates("game_number") if _is_id(columns, c)), None)
    if game and columns.words(game):
        layout.roles["game_id"], layout.key = game, [game]


def _is_id(columns: Columns, column: Column) -> bool:
    cells = columns.cells(column)
    key = header_key(column.header)
    if columns.counts_from_one(column):
        return False
    if key in ("game", "match", "race") and not cells.str.contains(r"^\S*\d\S*$").all():
        return False
    return cells.drop_nulls().n_unique() >= len(cells) * (0.9 if key in ("id", "uuid") else 1)


def _is_mirrored(columns: Columns, sides: list[Side]) -> bool:
    """Whether the table has a row for each side of each game, as exports by team do."""
    one, other = (keys(columns.cells(side.seats[0].player)) for side in sides)
    date = occasion_roles(columns).get("played_at")
    rows = pl.DataFrame({"one": one, "other": other})
    rows = rows.with_columns(date=columns.cells(date) if date else pl.lit("")).drop_nulls()
    counts = rows.group_by(pl.all()).len()
    mirror = counts.rename({"one": "other", "other": "one"})
    return len(counts.join(mirror, on=counts.columns, how="semi")) > 0.7 * len(counts)
