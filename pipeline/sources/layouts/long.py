"""The long layout: one row for each player in each game."""

import polars as pl

from ..quoting import listed, quoted
from ..table import RECORD
from ..values.numbers import numbers, ranks
from .columns import Columns, unrecognised
from .layout import Column, Layout
from .occasion import occasion_roles
from .outcomes import own_outcomes
from .vocabulary import LOWER_IS_BETTER, OCCASIONS, header_key

_RESULTS = ("rank", "team_score", "score", "result", "winner")


def is_plainly_long(columns: Columns) -> bool:
    """Whether the headers leave no doubt, whatever other columns there are."""
    if columns.is_mapped("player") and not columns.named("opponent"):
        return all(role.side != "opponent" for role, _ in columns.side_roles())
    player, game = columns.find("player") or columns.find("player_id"), columns.find("game_id")
    if columns.table.nested or not (player and game):
        return columns.table.nested
    if len(columns.named(header_key(player.header))) > 1:
        return False
    ids = columns.cells(game)
    return ids.n_unique() <= len(ids) * 0.75


def long_layout(columns: Columns) -> Layout | None:
    """The layout, or None if no column names a player."""
    player = _player(columns)
    if player is None:
        return None
    layout = Layout("one row for each player", {"player": player})
    _add_results(columns, layout)
    roles = layout.roles
    for role in ("team", "home", "dnf", "weight", "neutral", "status"):
        if (found := columns.find(role)) and found != player:
            roles[role] = found
    if "team" in roles and set(columns.words(roles["team"])) == {"home", "away"}:
        roles.setdefault("home", roles["team"])
    roles |= occasion_roles(columns)
    if not columns.is_mapped("finished"):
        roles.pop("finished", None)  # here it would be about the player
    if "time" in roles and not columns.is_mapped("time"):
        times = columns.cells(roles["time"]).drop_nulls()
        # A time that no two rows share is each player's own, as in a race.
        if times.n_unique() > 0.75 * len(times) or roles["time"] == roles.get("score"):
            del roles["time"]
    _add_key(columns, layout)
    for role in ("player", "rank", "score", "team_score"):
        if role in roles and len(columns.named(header_key(roles[role].header))) > 1:
            cause = f"more than one column is headed {quoted(roles[role].header)}."
            raise unrecognised(cause, f"Pass --columns.{role} with the number of one.", 3)
    if header_key(player.header) != "player" and _teams_finish_apart(columns, layout):
        del roles["team"]
    _add_direction(columns, layout)
    return layout


def _player(columns: Columns) -> Column | None:
    name, code = columns.find("player"), columns.find("player_id")
    if name and code and header_key(name.header) != "player" and not columns.is_mapped("player"):
        pairs = pl.DataFrame({"name": columns.cells(name), "code": columns.cells(code)})
        pairs = pairs.drop_nulls().unique()
        # Names read better, but two people who share one must stay apart.
        return code if pairs["name"].is_duplicated().any() else name
    return name or code or columns.find("team")


def _add_results(columns: Columns, layout: Layout) -> None:
    roles = layout.roles
    roles |= {role: found for role in ("team_score", "score") if (found := columns.find(role))}
    for column in columns.candidates("rank"):
        # A position may be "goalkeeper", and a place may be "Paris".
        places = ranks(column.of(columns.table.sample).head(500))
        sure = columns.is_mapped("rank") or header_key(column.header) == "rank"
        if sure or places.values.count() > places.wrong.sum():
            roles["rank"] = column
            return
    for column in (*columns.candidates("result"), *columns.candidates("winner")):
        if (outcomes := own_outcomes(columns.words(column))) and _is_own(columns, column):
            roles["result"], layout.outcomes = column, outcomes
            return
    if winner := columns.find("winner"):
        roles["winner"] = winner
    elif not set(roles) & set(_RESULTS):
        duration = columns.find("duration")
        if not (duration and columns.is_numeric(duration)):
            raise unrecognised(
                f"no column gives a rank or a score. The columns are "
                f"{listed(columns.table.headers)}.",
                "Name one with --columns.rank, --columns.score or --columns.team_score.",
                nearness=2,
            )
        roles["score"] = duration


def _is_own(columns: Columns, result: Column) -> bool:
    """Whether 0 and 1 say how the row's player did, and do not number the winning team."""
    if header_key(result.header) in ("won", "win", "iswinner"):
        return True
    game = columns.find("game_id") or _game_number(columns)
    sample = columns.table.sample
    if not set(columns.words(result)) <= {"0", "1"} or not (game or columns.table.nested):
        return True
    games = sample[RECORD] if columns.table.nested or not game else columns.cells(game)
    pairs = pl.DataFrame({"game": games, "result": columns.cells(result)})
    return pairs.n_unique() > games.n_unique()


def _add_key(columns: Columns, layout: Layout) -> None:
    roles = layout.roles
    game = columns.find("game_id")
    number = None if columns.is_refused("game_id") else _game_number(columns)
    if columns.table.nested:
        game = game or (number if number and header_key(number.header) == "id" else None)
        if game:
            roles["game_id"], layout.key = game, [game]
        return
    dated = [roles[role] for role in ("played_at", "month", "day", "time") if role in roles]
    occasions = [column for column in columns.named(*OCCASIONS) if column not in dated]
    if number and not game and not _restarts(columns, number, [*dated[:1], *occasions]):
        layout.key = [number]
        if not columns.counts_from_one(number):
            roles["game_id"] = number
    elif game:
        roles["game_id"], layout.key = game, [game]
    elif number or (occasions and _one_winner_each(columns, layout, [*dated, *occasions])):
        layout.key = [*dated, *occasions, *([number] if number else [])]
        if number and header_key(number.header) == "game" and not columns.is_numeric(number):
            roles.setdefault("variant", number)
    elif dated and "rank" in roles and _one_winner_each(columns, layout, dated):
        layout.key = dated
    else:
        example = quoted(dated[0].header) if dated else "COLUMN"
        raise unrecognised(
            f"no column says which rows make one game. The columns are "
            f"{listed(columns.table.headers)}.",
            f"Name the column whose value a game's rows share: --columns.game_id {example}.",
            nearness=3,
        )
    ids = columns.cells(layout.key[-1])
    layout.fill_down = len(ids) > 1 and ids[0] is not None and ids.null_count() >= 0.45 * len(ids)


def _game_number(columns: Columns) -> Column | None:
    """The first such column that rows share: an `id` may well be the row's own."""
    for column in columns.candidates("game_number"):
        cells = columns.cells(column)
        if cells.n_unique() < len(cells) or len(cells) < 2:
            return column
    return None


def _frame(columns: Columns, wanted: list[Column]) -> pl.DataFrame:
    return pl.DataFrame({str(i): columns.cells(column) for i, column in enumerate(wanted)})


def _restarts(columns: Columns, number: Column, occasions: list[Column]) -> bool:
    """Whether one number stands for different games on different occasions."""
    pairs = _frame(columns, [number, *occasions]).drop_nulls().unique()
    return len(pairs) > 1.2 * pairs["0"].n_unique()


def _one_winner_each(columns: Columns, layout: Layout, key: list[Column]) -> bool:
    """Whether the groups look like single games, and not like a day or a round of several."""
    if "rank" not in layout.roles:
        return not {"team", "home", "result", "winner"} & set(layout.roles)
    rows = _frame(columns, key)
    rank = ranks(layout.roles["rank"].of(columns.table.sample)).values
    team = columns.cells(layout.roles.get("team", layout.roles["player"]))
    winners = rows.with_columns(team=team).filter(rank == 1).unique()
    return len(winners) <= 1.3 * rows.n_unique()


def _teams_finish_apart(columns: Columns, layout: Layout) -> bool:
    """Drivers of one team each have a place of their own, and are rated alone."""
    roles = layout.roles
    if not ("team" in roles and "rank" in roles and layout.key) or columns.is_mapped("team"):
        return False
    rows = _frame(columns, [roles["rank"], roles["team"], *layout.key])
    teams = rows.group_by(rows.columns[1:]).agg(size=pl.len(), places=pl.col("0").n_unique())
    return (teams["places"] > 1).sum() > (teams["size"] > 1).sum() / 2


def _add_direction(columns: Columns, layout: Layout) -> None:
    """Lower scores are better if the header says so, or if the ranks show it."""
    roles = layout.roles
    score = roles.get("team_score") or roles.get("score")
    if score is None:
        return
    layout.lower_is_better = header_key(score.header) in LOWER_IS_BETTER
    if "rank" in roles and layout.key and ("team" not in roles or "team_score" in roles):
        sample = columns.table.sample
        game = columns.cells(layout.key[-1])
        steps = ranks(roles["rank"].of(sample)).values.diff() * numbers(score.of(sample))[0].diff()
        steps = steps.filter((game == game.shift()) & (steps != 0))
        layout.lower_is_better |= len(steps) >= 5 and (steps > 0).sum() >= 0.95 * len(steps)
