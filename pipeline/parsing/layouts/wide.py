"""Layouts with a whole game in each row: two sides or more, each with its own columns."""

import polars as pl

from ...options.read_options import ReadOptions
from ..quoting import listed, quoted
from ..table import LIST_SEPARATOR
from ..values.text import as_text
from .columns import Columns, unrecognised
from .layout import PREFIX, Column, Layout, Side
from .lineups import are_paths, find_separator, other_joiner
from .mirrors import add_mirrors
from .occasion import occasion_roles
from .outcomes import DRAW, FIRST, SECOND, UNPLAYED, meaning
from .sides import find_sides
from .venues import add_venue
from .vocabulary import header_key, side_role
from .wide_results import add_result

_OF_SCHEDULES = {
    *("round", "roundnumber", "week", "wk", "gameweek", "matchday", "matchnumber", "day", "season"),
    *("venue", "location", "stadium", "ground", "city", "group", "stage", "referee", "kickoff"),
}


def wide_layout(columns: Columns, options: ReadOptions) -> Layout | None:
    """The layout, or None if the headers name no sides."""
    choices = find_sides(columns)
    for sides in choices:
        layout = Layout(_name(sides), {}, sides)
        if add_result(columns, layout, options.owner) or _is_schedule(columns, layout):
            _check_not_doubles(columns, layout)
            _add_lineups(columns, layout, options)
            add_venue(columns, layout)
            add_game(columns, layout)
            add_mirrors(columns, layout)
            if _has_partners_in_rows(columns, layout):
                layout.partners_in_rows, layout.separator = True, LIST_SEPARATOR
            sides[0].label = sides[0].label or "player"
            return layout
    if not choices:
        return None
    found = listed(side.members[0].player.header for side in choices[0])
    label = choices[0][0].label
    role = f"{label}_score" if len(label) > 1 else f"score{label}"
    raise unrecognised(
        f"the sides are {found}, but no columns give a score for each or say who won. "
        f"The columns are {listed(columns.table.headers)}.",
        f"Name each side's score, as in --columns.{role} COLUMN, or pass --columns.result COLUMN.",
        nearness=4,
    )


def _is_schedule(columns: Columns, layout: Layout) -> bool:
    """Whether the rows say only who is at home to whom, where and when. A column that is not known
    might hold the result, so then this is no schedule."""
    if len(layout.sides) != 2 or not any(side.home for side in layout.sides):
        return False
    known = {*occasion_roles(columns).values(), columns.game_id(), columns.find("neutral")}
    known |= {member.player for side in layout.sides for member in side.members}
    others = [column for column in columns.all if column not in known and columns.words(column)]
    return all(header_key(column.header) in _OF_SCHEDULES for column in others)


def _check_not_doubles(columns: Columns, layout: Layout) -> None:
    """Among four players, a winner that is only ever `1` or `2` is a pair of them."""
    if len(layout.sides) == 4 and layout.result:
        result = layout.result.column
        outcomes = {meaning(word, layout.result.outcomes) for word in columns.words(result)}
        says_team = any("team" in word for word in columns.words(result))
        has_teams = "team" in layout.sides[0].members[0].player.header.lower()
        sure = len(columns.table.sample) >= 20 or (says_team and not has_teams)
        if sure and outcomes and outcomes <= {FIRST, SECOND, DRAW, UNPLAYED}:
            players = listed(side.members[0].player.header for side in layout.sides)
            cause = f"the players are {players}, but no column says who played together."
            raise unrecognised(cause, "Name the partners with --columns.", nearness=4)


def _name(sides: list[Side]) -> str:
    if sides[0].place:
        return "winner and loser" if len(sides) == 2 else "players in finishing order"
    return "two sides in each row" if len(sides) == 2 else f"up to {len(sides)} sides in each row"


def _add_lineups(columns: Columns, layout: Layout, options: ReadOptions) -> None:
    if any(len(side.members) > 1 for side in layout.sides):
        return
    players = [side.members[0].player for side in layout.sides]
    role = side_role(columns.stated_header(players[0]))
    role = role if role and role.kind == "lineup" else side_role(players[0].header)
    sample = columns.table.sample
    cells = pl.concat(as_text(column.of(sample)) for column in players)
    layout.prefixed = cells.str.contains(PREFIX).any()
    kind = role.kind if role else "name"
    layout.separator = find_separator(cells, kind)
    if not layout.separator and len(players) == 2 and not options.lineup_separator:
        _add_fixed_pairs(layout, [as_text(column.of(sample)) for column in players])
    if any(column.of(sample).dtype.is_nested() for column in players):
        layout.separator = LIST_SEPARATOR


def _add_fixed_pairs(layout: Layout, sides: list[pl.Series]) -> None:
    """Doubles among singles show by meeting only each other, even if partners never change."""
    every = pl.concat(sides)
    usual = (
        ["+", "&", "|", ";", " and "] if are_paths(every) else ["/", "+", "&", "|", ";", " and "]
    )
    for separator in dict.fromkeys([*usual, other_joiner(every) or ",", ","]):
        mark = pl.escape_regex(separator)
        one, other = (cells.str.contains(rf"\w.*{mark}.*\w") for cells in sides)
        both, either = int((one & other).sum()), int((one | other).sum())
        if separator not in usual:  # as in "Polgar, Judit" or "Ants - Reserves"
            ends = every.filter(every.str.contains(mark)).unique().str.extract(f"{mark}(.*)")
            if either > len(one) / 2 or (separator != "," and ends.is_duplicated().any()):
                continue
        if both > (separator not in "/+") and both >= 0.9 * either and separator != ",":
            layout.separator = separator
            return
        if both > 1 and both >= either / 2:
            example = sides[0].filter(one & other)[0]
            layout.warnings.append(
                f"names such as {quoted(example)} are each taken for one player. If they are "
                f"partners, pass --lineup-separator {quoted(separator)}."
            )


def _has_partners_in_rows(columns: Columns, layout: Layout) -> bool:
    """Whether the rows that share an id name different players, and share their result too."""
    sides = layout.sides
    if not layout.key or layout.mirrored or layout.separator:
        return False
    if [len(side.members) for side in sides] != [1, 1] or not (results := layout.results()):
        return False
    if columns.cells(layout.key[-1]).n_unique() > 0.75 * len(columns.table.sample):
        return False

    def hashes(wanted: list[Column]) -> pl.Series:
        return columns.frame(wanted).hash_rows()

    players = [side.members[0].player for side in sides]
    rows = pl.DataFrame({"id": hashes(layout.key), "pair": hashes(players), "end": hashes(results)})
    games = rows.group_by("id").agg(pl.n_unique("pair", "end")).filter(pl.col("pair") > 1)
    # Separate games have the same winning side by chance more often than the same scores.
    is_enough = len(games) >= (3 if rows["end"].n_unique() > 2 else 10)
    return (
        is_enough and rows["end"].n_unique() > 1 and (games["end"] == 1).sum() >= 0.95 * len(games)
    )


def add_game(columns: Columns, layout: Layout) -> None:
    """Give the layout its columns for the game's id, date and kind."""
    layout.roles |= occasion_roles(columns)
    game = columns.game_id()
    if keys := columns.game_keys():
        layout.key = keys
        return
    if game is None and not columns.is_refused("game_id"):
        game = next((c for c in columns.candidates("game_number") if _is_id(columns, c)), None)
    if game and columns.is_filled(game):
        layout.roles["game_id"], layout.key = game, [game]


def _is_id(columns: Columns, column: Column) -> bool:
    cells = columns.cells(column)
    key = header_key(column.header)
    if columns.counts_from_one(column):
        return False
    if key in ("game", "match", "race") and not cells.str.contains(r"^\S*\d\S*$").all():
        return False
    return cells.drop_nulls().n_unique() >= len(cells) * (0.9 if key in ("id", "uuid") else 1)
