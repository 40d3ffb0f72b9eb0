"""Proposes readings of a table that has a row for each player.

A game is a run of rows that share a value. The player is the name that is never twice in a game
and recurs across games. A rank lies between 1 and the size of the field.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations, groupby, pairwise
from statistics import mean
from typing import NamedTuple

from ..layouts.columns import Columns
from ..layouts.layout import Column
from ..layouts.outcomes import DRAW, FIRST, SECOND, TEAM_TOTAL, are_wins_and_losses
from ..layouts.sides import are_opposed
from ..table import RECORD, Settings
from .profiles import PROFILED_ROWS, Profile
from .proposal import Confidence, Proposal

_KEYS_TRIED = 6
_STANDINGS = {FIRST: 1.0, DRAW: 0.5, SECOND: 0.0}

_Roles = dict[str, Column | None]


class _Games(NamedTuple):
    """One way to gather the rows into games."""

    roles: _Roles
    used: list[Profile]
    rows: list[list[int]]
    is_plain: bool = True  # where not, as with a date, a group may hold several games

    def share(self, holds: Callable[[list[int]], bool]) -> float:
        """The share of the games of which something is true."""
        return mean(map(holds, self.rows))


class _Standing(NamedTuple):
    """A column that could be the result, with a number for each row that is higher if better."""

    role: str
    profile: Profile
    merit: Sequence[float | None]
    is_plain: bool

    @property
    def is_hinted(self) -> bool:
        wanted = {"rank": {"rank"}, "score": {"score", "time"}}.get(self.role, {"winner"})
        return bool(self.profile.hints & wanted)


def long_proposals(columns: Columns, profiles: list[Profile]) -> Iterator[Proposal]:
    """Offer a reading for each way to gather the rows under which there are players and results."""
    for games in list(_gatherings(columns, profiles))[:_KEYS_TRIED]:
        others = [p for p in profiles if p not in games.used and p.kind not in ("empty", "date")]
        players = _players(games, others)
        if not players or _has_opponent_in_row(players[0], others):
            continue
        if proposal := _proposal(games, players, others):
            yield proposal


def _has_opponent_in_row(player: Profile, others: list[Profile]) -> bool:
    """Whether another column names other players, so that each row is a game of its own."""
    return any(
        len(other.distinct & player.distinct) > len(other.distinct) / 4
        and sum(a == b for a, b in zip(other.cells, player.cells, strict=True))
        < 0.05 * len(player.cells)
        for other in others
        if other is not player and other.kind == "text"
    )


def _gatherings(columns: Columns, profiles: list[Profile]) -> Iterator[_Games]:
    if columns.table.nested:
        yield _Games({}, [], _grouped(columns.table.sample[RECORD].head(PROFILED_ROWS).to_list()))
        return
    dates = [profile for profile in profiles if profile.kind == "date"][:1]
    labels = [p for p in profiles if p.kind == "text" or (p.is_whole and len(p.distinct) > 1)]
    labels = [p for p in labels if not p.hints & {"score", "rank", "winner"}]
    found = []
    for profile in labels:
        cells, is_hinted = _filled_down(profile.cells), "game" in profile.hints
        if rows := _runs(cells) or (is_hinted and "id" in profile.hints and _fields(cells)):
            role = "game_id" if is_hinted and "id" in profile.hints else "game_key"
            found.append(
                _Games({role: profile.column}, [profile], rows, is_hinted or len(rows) > 1)
            )
        elif dates and (rows := _runs(list(zip(dates[0].cells, cells, strict=True)))):
            roles: _Roles = {"game_key": dates[0].column, "game_key2": profile.column}
            found.append(_Games(roles, [profile], rows, is_hinted))
    # Of two columns that both gather rows, the coarser is an event or a season.
    found.sort(key=lambda g: (not g.is_plain, "game" not in g.used[0].hints, -len(g.rows)))
    yield from (games for games in found if games.is_plain)
    yield from _pairings(columns, labels, dates)
    for date in dates:
        if rows := _runs(date.cells):
            is_instant = all(":" in cell and "00:00:00" not in cell for cell in date.distinct)
            yield _Games({"game_key": date.column}, [], rows, is_instant)
    yield from (games for games in found if not games.is_plain)


def _pairings(columns: Columns, labels: list[Profile], dates: list[Profile]) -> Iterator[_Games]:
    """In a box score, a game is the rows of one day with a team and its opponents either way."""
    texts = [profile for profile in labels if profile.kind == "text"][:30]
    for team, other in combinations(texts, 2):
        if team.distinct & other.distinct and are_opposed(columns, team.column, other.column):
            team, other = (other, team) if "opponent" in team.hints else (team, other)
            pairs = [frozenset(pair) for pair in zip(team.cells, other.cells, strict=True)]
            rounds = [p for p in labels if p not in (team, other) and _runs(p.cells)]
            rounds.sort(key=lambda profile: -len(profile.distinct))
            occasion = dates or rounds[:1]
            if rows := _fields(list(zip(pairs, *(p.cells for p in occasion), strict=True))):
                roles: _Roles = {"team": team.column, "opposing_team": other.column}
                roles |= {"game_key": occasion[0].column} if occasion else {}
                yield _Games(roles, [team, other, *occasion], rows)


def _filled_down(cells: list[str | None]) -> list[str | None]:
    if cells[0] is None or cells.count(None) < 0.45 * len(cells):
        return cells
    filled: list[str | None] = []
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled


def _grouped(values: Sequence[Hashable]) -> list[list[int]]:
    rows = defaultdict(list)
    for row, value in enumerate(values):
        rows[value].append(row)
    whole = list(rows.values())
    return whole[:-1] if len(values) == PROFILED_ROWS and len(whole) > 1 else whole


def _fields(values: Sequence[Hashable]) -> list[list[int]]:
    """The rows that share each value, if nearly every row shares its value with another."""
    rows = _grouped(values)
    shared = [own for own in rows if len(own) > 1 and values[own[0]] is not None]
    return shared if sum(map(len, shared)) > 0.9 * sum(map(len, rows)) else []


def _runs(values: Sequence[Hashable]) -> list[list[int]]:
    """Likewise, if the rows that share a value also stand together."""
    is_together = sum(1 for _ in groupby(values)) <= 1.05 * len(set(values))
    return _fields(values) if is_together else []


def _players(games: _Games, others: list[Profile]) -> list[Profile]:
    """List the columns that could name the players, the likeliest first."""

    found = [
        profile
        for profile in others
        if profile.may_name_players
        and mean(_is_once_each(profile, rows) for rows in games.rows) >= 0.93
        and (len(profile.distinct) < len(profile.filled) or profile.kind == "text")
    ]
    found.sort(key=lambda profile: _unlikeliness(games, profile))
    # Names read better than ids, but two who share a name must stay apart.
    for code in found[1:]:
        pairs = len(set(zip(found[0].cells, code.cells, strict=True)))
        if "id" in code.hints and len(found[0].distinct) < pairs == len(code.distinct) < len(
            code.filled
        ):
            return [code, *(other for other in found[1:] if other is not code)]
    return found


def _is_once_each(profile: Profile, rows: list[int]) -> bool:
    cells = [c for row in rows if (c := profile.cells[row]) and not re.match(TEAM_TOTAL, c)]
    return len(set(cells)) == len(cells) >= max(2, len(rows) / 2)


def _unlikeliness(games: _Games, profile: Profile) -> tuple[bool, ...]:
    return (
        "player" not in profile.hints,
        len(profile.distinct) > 0.95 * len(profile.filled),  # nobody comes back
        len(profile.distinct) <= max(map(len, games.rows)),  # the same each time, as colours are
        profile.kind == "number" or "id" in profile.hints,
    )


def _doubt_about_players(games: _Games, players: list[Profile]) -> str:
    best = players[0]
    unlikeliness = _unlikeliness(games, best)
    if unlikeliness[0] and unlikeliness[1]:
        return f"{best} could be the players, but hardly any name in it comes back."
    for other in players[1:]:
        is_the_same = len(set(zip(best.cells, other.cells, strict=True))) <= 1.02 * len(
            best.distinct
        )
        if not is_the_same and _unlikeliness(games, other)[:2] == unlikeliness[:2]:
            return f"the players could be those in {best} or those in {other}."
    return ""


def _standings(games: _Games, player: Profile, others: list[Profile]) -> Iterator[_Standing]:
    for profile in others:
        if (
            profile is player
            or profile.hints == {"team"}
            or ("before" in profile.hints and "winner" not in profile.hints)
        ):
            continue
        own = [_STANDINGS.get(outcome or "") for outcome in profile.own_outcomes]
        named = [float(a == b) for a, b in zip(profile.cells, player.cells, strict=True)]
        is_rank = profile.kind == "number" and "score" not in profile.hints
        if mean(sum(named[row] for row in rows) == 1 for rows in games.rows) > 0.7:
            yield _Standing("winner", profile, named, True)
        elif _varying(games, own) > 0.5:
            is_plain = "winner" in profile.hints or are_wins_and_losses(sorted(profile.distinct))
            yield _Standing("result", profile, own, is_plain)
        elif is_rank and _ranked(games, profile) >= 0.9 and _varying(games, profile.places) > 0.5:
            merit = [None if place is None or place < 0 else -place for place in profile.places]
            # Two numbers may be sides, or chairs.
            yield _Standing("rank", profile, merit, len(profile.distinct) > 2)
        elif _may_be_own_score(games, player, profile):
            is_duration = sum(":" in cell for cell in profile.filled) > len(profile.filled) / 2
            sign = -1 if is_duration or "time" in profile.hints else 1
            merit = [None if number is None else sign * number for number in profile.numbers]
            yield _Standing("score", profile, merit, is_duration or (profile.is_whole and sign > 0))


def _varying(games: _Games, values: Sequence[float | None]) -> float:
    return games.share(lambda rows: len({values[row] for row in rows} - {None}) > 1)


def _ranked(games: _Games, profile: Profile) -> float:
    def fits(rows: list[int]) -> bool:
        given = [place for row in rows if (place := profile.places[row]) is not None]
        placed = [place for place in given if 0 <= place < 1e6]
        return bool(placed) and min(placed) <= 1 and max(placed) <= len(rows)

    return games.share(fits)


def _may_be_own_score(games: _Games, player: Profile, profile: Profile) -> bool:
    """Whether numbers differ within games, and do not stay with a player as a shirt number does."""
    if not profile.may_be_score or _varying(games, profile.numbers) <= 0.5:
        return False
    players, pairs = len(player.distinct), set(zip(player.cells, profile.cells, strict=True))
    return len(profile.cells) < players + 6 or len(pairs) > 1.1 * players


def _contrary(games: _Games, one: _Standing, other: _Standing) -> tuple[float, int]:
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


def _may_be_strokes(games: _Games, score: _Standing) -> bool:
    """Whether the rows of a game start with its lowest number, which may well be the best."""

    def rises(rows: list[int]) -> bool:
        merit = [value for row in rows if (value := score.merit[row]) is not None]
        return merit == sorted(merit)

    return ":" not in score.profile.filled[0] and games.share(rises) > 0.8


def _result(games: _Games, found: list[_Standing]) -> tuple[list[_Standing], str]:
    """Choose the result and any score that goes with it, and say what is left in doubt."""

    def agree(one: _Standing, other: _Standing) -> bool:
        share, count = _contrary(games, one, other)
        return one is not other and share <= 0.05 and count >= 8

    def order(standing: _Standing) -> tuple[bool, ...]:
        is_borne_out = any(agree(standing, other) for other in found)
        is_last = standing.role == "score"
        return (
            not standing.is_hinted,
            not is_borne_out,
            not standing.is_plain,
            is_last,
            standing.role != "rank",
        )

    best, *rest = sorted(found, key=order)
    agreeing = [other for other in rest if _contrary(games, best, other)[0] <= 0.05]
    partners = [other for other in agreeing if (other.role == "score") != (best.role == "score")]
    partners.sort(key=lambda other: _contrary(games, best, other)[0])
    taken = [best, *partners[:1]]
    if best.is_hinted or any(agree(best, other) for other in rest):
        return taken, ""
    # A score need not follow a plain statement of who won.
    is_stated = best.is_plain and best.role in ("result", "winner")
    for rival in (other for other in rest if other not in agreeing):
        if not is_stated or (rival.is_plain and rival.role != "score"):
            return taken, f"{best.profile} and {rival.profile} could each give the result."
    if not best.is_plain or (best.role == "score" and (rest or _may_be_strokes(games, best))):
        return taken, f"{best.profile} could be the result, but nothing shows which way it runs."
    return taken, ""


def _team(games: _Games, others: list[Profile], best: _Standing) -> tuple[Profile | None, bool]:
    """Find a column that splits each game into teams, and say whether the result bears it out."""
    ordered = sorted(others, key=lambda p: ("team" not in p.hints, p.kind != "text"))
    splits = {profile: _split(games, profile) for profile in ordered if _may_be_team(profile)}
    splits = {
        profile: split
        for profile, split in splits.items()
        if mean(len(teams) > 1 for teams in split) >= 0.9
        and mean(max(map(len, teams)) > 1 for teams in split) >= 0.4
    }
    for profile, split in splits.items():
        # Team-mates share a result, and teams seldom do.
        results = [len({best.merit[row] for own in teams for row in own}) for teams in split]
        apart = mean(count == len(teams) for count, teams in zip(results, split, strict=True))
        if _is_shared(split, best) and apart >= 0.6:
            return profile, True
    for profile, split in splits.items() if best.role == "score" else ():
        is_even = mean(max(map(len, teams)) - min(map(len, teams)) <= 1 for teams in split) >= 0.8
        if is_even or "team" in profile.hints:
            return profile, "team" in profile.hints
    return None, True


def _may_be_team(profile: Profile) -> bool:
    is_label = profile.kind != "number" or len(profile.distinct) <= 8 or profile.may_name_players
    return is_label and "before" not in profile.hints


def _split(games: _Games, team: Profile) -> list[list[list[int]]]:
    """The rows of each team of each game."""
    return [
        [[rows[at] for at in own] for own in _grouped([team.cells[row] for row in rows])]
        for rows in games.rows
    ]


def _is_shared(split: list[list[list[int]]], standing: _Standing) -> bool:
    alike = (
        all(len({standing.merit[row] for row in own}) == 1 for own in teams) for teams in split
    )
    return mean(alike) >= 0.95


def _proposal(games: _Games, players: list[Profile], others: list[Profile]) -> Proposal | None:
    player = players[0]
    found = list(_standings(games, player, others))
    if not found:
        return None
    taken, doubt = _result(games, found)
    doubt = _doubt_about_players(games, players) or doubt
    roles: _Roles = games.roles | {"player": player.column}
    settings: Settings = {}
    rest = [p for p in others if p is not player and p not in (s.profile for s in taken)]
    team, is_borne_out = (games.used[0], True) if "team" in roles else _team(games, rest, taken[0])
    if team:
        roles["team"] = team.column
        if not is_borne_out:
            doubt = doubt or f"{team} could be the teams, or something else about each player."
    for standing in taken:
        roles[standing.role] = standing.profile.column
        if standing.role == "score":
            if team and _is_shared(_split(games, team), standing):
                roles["team_score"] = roles.pop("score")
            pairs = zip(standing.merit, standing.profile.numbers, strict=True)
            is_low = any(merit != number for merit, number in pairs)
            if is_low or (doubt and len(taken) == 1 and _may_be_strokes(games, standing)):
                settings["lower_is_better"] = True
    for profile in rest:
        if {"home", "away"} <= profile.distinct <= {"home", "away", "neutral"}:
            roles["home"] = profile.column
    if not games.is_plain and not _has_one_winner(games, taken[0], team):
        doubt = doubt or "nothing says for certain which rows make one game."
    if all(_unlikeliness(games, player)[:2]):
        return Proposal(roles, Confidence.GUESS, doubt, settings)
    return Proposal(roles, Confidence.LIKELY if doubt else Confidence.SURE, doubt, settings)


def _has_one_winner(games: _Games, standing: _Standing, team: Profile | None) -> bool:
    """Whether the groups look like single games, and not like a day of several."""

    def is_one(rows: list[int]) -> bool:
        best = max((merit for row in rows if (merit := standing.merit[row]) is not None), default=0)
        winners = {team.cells[row] if team else row for row in rows if standing.merit[row] == best}
        return len(winners) == 1

    # One colour may well win all of a day's games, so teams need places.
    is_telling = standing.role == "rank" or (standing.role != "score" and team is None)
    return is_telling and len(games.rows) > 1 and games.share(is_one) >= 0.9
