"""The long layout: one row for each player in each game."""

import polars as pl

from ..quoting import listed, quoted
from ..values.numbers import numbers, ranks
from ..values.text import as_text
from .columns import Columns, unrecognised
from .layout import Column, Layout
from .lineups import find_separator, separator_in_rows
from .long_results import add_results, judge_results
from .mirrors import opponent_aliases
from .occasion import columns_with_draws, occasion_roles, status_column
from .outcomes import TEAM_TOTAL
from .vocabulary import NAMING, OCCASIONS, ROLES, TOTALS, header_key, side_role

_NOUNS_WITH_NAME = [f"{noun}name" for noun in ROLES["player"]]


def is_plainly_long(columns: Columns) -> bool:
    """Whether the headers leave no doubt, whatever other columns there are."""
    stated = [role for role, _ in columns.side_roles() if role.doubt < 0 and role.side]
    if columns.is_mapped("player") and (columns.game_keys() or columns.is_mapped("opposing_team")):
        return all(role.side != "opponent" for role in stated)
    if sum(role.kind in NAMING for role in stated) > 1:
        return False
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
    add_results(columns, layout)
    roles = layout.roles
    for role in ("team", "home", "dnf", "weight", "neutral", "lower_is_better"):
        if (found := columns.find(role)) and found != player:
            roles[role] = found
    has_gaps = "winner" in roles and columns.cells(roles["winner"]).has_nulls()
    if status := status_column(columns, columns_with_draws(columns, layout) if has_gaps else ()):
        roles["status"] = status
    if "weight" in roles and not columns.is_mapped("weight"):
        weights = numbers(columns.cells(roles["weight"])).values
        if len(weights) > 2 and not (weights <= 1).any() and (weights > 1).any():
            del roles["weight"]  # in pounds or kilograms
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
    if _is_own_time(columns, layout):
        del roles["played_at"]
        roles.pop("time", None)
    for role in ("player", "rank", "score", "team_score"):
        if role in roles and len(columns.named(header_key(roles[role].header))) > 1:
            cause = f"more than one column is headed {quoted(roles[role].header)}."
            raise unrecognised(cause, f"Pass --columns.{role} with the number of one.", 3)
    may_race_alone = header_key(player.header) != "player" and not layout.paired
    if may_race_alone and _teams_finish_apart(columns, layout):
        del roles["team"]
    _add_totals(columns, layout)
    top = player.of(columns.table.sample).head(2000)
    is_lineup = getattr(side_role(player.header), "kind", "") == "lineup"
    layout.separator = find_separator(top, "lineup") if is_lineup else separator_in_rows(top)
    judge_results(columns, layout)
    return layout


def _is_own_time(columns: Columns, layout: Layout) -> bool:
    """Whether what only looks like a date, as `1.08.68` does, differs within most games."""
    date = layout.roles.get("played_at")
    if not (date and layout.key) or date in columns.candidates("played_at"):
        return False
    rows = columns.frame([date, *layout.key]).drop_nulls()
    day = pl.col("0").str.replace(r"[ T]\d+:.*", "")
    games = rows.group_by(rows.columns[1:]).agg(size=pl.len(), days=day.n_unique())
    return (games["days"] > 1).sum() > (games["size"] > 1).sum() / 2


def _add_totals(columns: Columns, layout: Layout) -> None:
    """Say whether some rows may be totals. A name that every team has is no player's."""
    top = columns.table.sample.head(2000)
    players = as_text(layout.roles["player"].of(top)).str.strip_chars()
    layout.may_have_totals = players.str.contains(TEAM_TOTAL).any()
    if not (team := layout.roles.get("team")):
        return
    layout.may_have_totals |= (players == as_text(team.of(top))).any()
    if layout.key and players.count():
        name = players.drop_nulls().mode().sort()[0]
        teams = pl.DataFrame({str(c.position): as_text(c.of(top)) for c in (*layout.key, team)})
        count = teams.n_unique()
        if count > 3 and teams.filter(players == name).n_unique() >= count - (len(top) == 2000):
            layout.may_have_totals, layout.name_of_totals = True, name


def _player(columns: Columns) -> Column | None:
    name, code = columns.find("player"), columns.find("player_id")
    if name and code and header_key(name.header) != "player" and not columns.is_mapped("player"):
        pairs = pl.DataFrame({"name": columns.cells(name), "code": columns.cells(code)})
        pairs = pairs.drop_nulls().unique()
        # Names read better, but two people who share one must stay apart.
        return code if pairs["name"].is_duplicated().any() else name
    team = columns.find("team")
    if code and team and not name and columns.table.nested and not columns.is_mapped("player"):
        # A member with an id and a team of its own is that team.
        pairs = columns.frame([code, team]).unique()
        if not (pairs["1"].has_nulls() or any(part.is_duplicated().any() for part in pairs)):
            return team
    # Any noun for a player may be followed by "name", as in `horse_name`.
    return (
        name
        or code
        or _lineup(columns)
        or team
        or next(iter(columns.named(*_NOUNS_WITH_NAME)), None)
    )


def _lineup(columns: Columns) -> Column | None:
    """Find a column that lists each team's players, in a table with a row for each team."""
    game = columns.game_id() or columns.game_number()
    if columns.table.nested or not (
        game and columns.cells(game).n_unique() <= 0.6 * len(columns.cells(game))
    ):
        return None
    lineups = (c for role, c in columns.side_roles() if (role.side, role.kind) == ("", "lineup"))
    return next((column for column in lineups if columns.holds_text(column)), None)


def _add_key(columns: Columns, layout: Layout) -> None:
    roles = layout.roles
    game = columns.game_id()
    number = None if columns.is_refused("game_id") else columns.game_number()
    if columns.table.nested:
        game = game or (number if number and header_key(number.header) == "id" else None)
        if game:
            roles["game_id"], layout.key = game, [game]
        return
    dated = [roles[role] for role in ("played_at", "month", "day", "time") if role in roles]
    occasions = [column for column in columns.named(*OCCASIONS) if column not in dated]
    if (opponents := columns.find("opposing_team")) and "team" in roles:
        layout.key = [*(columns.game_keys() or [*dated, *occasions]), roles["team"], opponents]
        layout.paired = True
        layout.aliases = opponent_aliases(columns, roles["team"], opponents, layout.key[:-2])
    elif columns.game_keys():
        layout.key = columns.game_keys()
    elif number and not game and not _restarts(columns, number, [*dated[:1], *occasions]):
        layout.key = [number]
        if not columns.counts_from_one(number):
            roles["game_id"] = number
    elif game:
        roles["game_id"], layout.key = game, [game]
    elif number or (occasions and _one_winner_each(columns, layout, [*dated, *occasions])):
        layout.key = [*dated, *occasions, *([number] if number else [])]
        if not number:
            _check_not_standings(columns, layout)
        if number and header_key(number.header) == "game" and not columns.is_numeric(number):
            roles.setdefault("variant", number)
    elif dated and "rank" in roles and _one_winner_each(columns, layout, dated):
        layout.key = dated
    else:
        example = quoted(dated[0].header) if dated else "COLUMN"
        raise unrecognised(
            f"no column says which rows make one game. The columns are "
            f"{listed(columns.table.headers)}.",
            f"Name the column whose value a game's rows share: --columns.game_key {example}.",
            nearness=3,
        )
    ids = columns.cells(layout.key[-1])
    layout.fill_down = len(ids) > 1 and ids[0] is not None and ids.null_count() >= 0.45 * len(ids)


def _check_not_standings(columns: Columns, layout: Layout) -> None:
    """The places at one event are a result. Totals over a season are not."""
    totals = [column for column in columns.named(*TOTALS) if columns.is_numeric(column)]
    yearly = all(header_key(c.header) in ("season", "year") or c in totals for c in layout.key)
    if totals and (yearly or "rank" not in layout.roles):
        raise unrecognised(
            f"with its column {quoted(totals[0].header)}, it looks like standings, not games.",
            "Give a file that lists the games. If a game's rows do share a column, name it: "
            f"--columns.game_key {quoted(layout.key[0].header)}.",
            nearness=6,
        )


def _restarts(columns: Columns, number: Column, occasions: list[Column]) -> bool:
    """Whether one number stands for different games on different occasions."""
    pairs = columns.frame([number, *occasions]).drop_nulls().unique()
    return len(pairs) > 1.2 * pairs["0"].n_unique()


def _one_winner_each(columns: Columns, layout: Layout, key: list[Column]) -> bool:
    """Whether the groups look like single games, and not like a day or a round of several."""
    if "rank" not in layout.roles:
        return not {"team", "home", "result", "winner"} & set(layout.roles)
    rows = columns.frame(key)
    rank = ranks(layout.roles["rank"].of(columns.table.sample)).values
    team = columns.cells(layout.roles.get("team", layout.roles["player"]))
    winners = rows.with_columns(team=team).filter(rank == 1).unique()
    return len(winners) <= 1.3 * rows.n_unique()


def _teams_finish_apart(columns: Columns, layout: Layout) -> bool:
    """Drivers of one team each have a place of their own, and are rated alone."""
    roles = layout.roles
    if not ("team" in roles and "rank" in roles and layout.key) or columns.is_mapped("team"):
        return False
    rows = columns.frame([roles["rank"], roles["team"], *layout.key])
    teams = rows.group_by(rows.columns[1:]).agg(size=pl.len(), places=pl.col("0").n_unique())
    return (teams["places"] > 1).sum() > (teams["size"] > 1).sum() / 2
