"""Layouts with a whole game in each row: two sides or more, each with its own columns."""

import polars as pl

from ...errors import InputError
from ..quoting import listed
from ..table import LIST_SEPARATOR
from ..values.text import as_text
from .columns import Columns, unrecognised
from .layout import PREFIX, Column, Layout, Side
from .lineups import find_separator
from .mirrors import add_mirrors
from .occasion import occasion_roles
from .outcomes import DRAW, FIRST, SECOND, UNPLAYED, meaning
from .sides import find_sides
from .vocabulary import header_key, side_role
from .wide_results import add_result


def wide_layout(columns: Columns) -> Layout | None:
    """The layout, or None if the headers name no sides."""
    choices = find_sides(columns)
    for sides in choices:
        layout = Layout(_name(sides), {}, sides)
        if add_result(columns, layout):
            _check_not_doubles(columns, layout)
            _add_lineups(columns, layout)
            _add_home(columns, layout)
            add_game(columns, layout)
            add_mirrors(columns, layout)
            sides[0].label = sides[0].label or "player"
            return layout
    if not choices:
        return None
    if len(choices[0]) == 4:
        raise _doubles_unknown(choices[0])
    found = listed(side.members[0].player.header for side in choices[0])
    label = choices[0][0].label
    role = f"{label}_score" if len(label) > 1 else f"score{label}"
    raise unrecognised(
        f"the sides are {found}, but no columns give a score for each or say who won. "
        f"The columns are {listed(columns.table.headers)}.",
        f"Name each side's score, as in --columns.{role} COLUMN, or pass --columns.result COLUMN.",
        nearness=4,
    )


def _check_not_doubles(columns: Columns, layout: Layout) -> None:
    """Among four players, a winner that is only ever `1` or `2` is a pair of them."""
    if len(layout.sides) == 4 and (result := layout.roles.get("result")):
        outcomes = {meaning(word, layout.outcomes) for word in columns.words(result)}
        says_team = any("team" in word for word in columns.words(result))
        has_teams = "team" in layout.sides[0].members[0].player.header.lower()
        sure = len(columns.table.sample) >= 20 or (says_team and not has_teams)
        if sure and outcomes and outcomes <= {FIRST, SECOND, DRAW, UNPLAYED}:
            raise _doubles_unknown(layout.sides)


def _doubles_unknown(sides: list[Side]) -> InputError:
    players = [side.members[0].player for side in sides]
    roles = [f"team{team}_player{slot}" for team in (1, 2) for slot in (1, 2)]
    flags = [f"--columns.{r} {c.position + 1}" for r, c in zip(roles, players, strict=True)]
    return unrecognised(
        f"the players are {listed(column.header for column in players)}, but no columns give a "
        "result for each or say who played together.",
        f"If the first two are partners, pass {' '.join(flags)}. "
        "If each played alone, name the scores with --columns.score1 and so on.",
        nearness=4,
    )


def _name(sides: list[Side]) -> str:
    if sides[0].place:
        return "winner and loser" if len(sides) == 2 else "players in finishing order"
    return "two sides in each row" if len(sides) == 2 else f"up to {len(sides)} sides in each row"


def _add_lineups(columns: Columns, layout: Layout) -> None:
    if any(len(side.members) > 1 for side in layout.sides):
        return
    players = [side.members[0].player for side in layout.sides]
    role = side_role(players[0].header)
    sample = columns.table.sample
    cells = pl.concat(as_text(column.of(sample)) for column in players)
    layout.prefixed = cells.str.contains(PREFIX).any()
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


def add_game(columns: Columns, layout: Layout) -> None:
    """Give the layout its columns for the game's id, date and kind."""
    layout.roles |= occasion_roles(columns)
    game = columns.game_id()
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
