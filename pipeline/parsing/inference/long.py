"""Proposes readings of a table that has a row for each player.

The player is the name that is never twice in a game, and that comes back in other games.
"""

import re
from collections.abc import Iterator
from statistics import mean

from ..layouts.columns import Columns
from ..layouts.outcomes import TEAM_TOTAL
from ..table import Settings
from .gatherings import Gathering, Roles, gatherings, grouped
from .profiles import Profile, equal_share
from .proposal import Confidence, Proposal
from .result_columns import (
    ResultColumn,
    choose_result,
    may_be_strokes,
    result_columns,
)

_KEYS_TRIED = 6


def long_proposals(columns: Columns, profiles: list[Profile]) -> Iterator[Proposal]:
    """Offer a reading for each way to gather the rows under which there are players and results."""
    for games in list(gatherings(columns, profiles))[:_KEYS_TRIED]:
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
        and equal_share(other, player) < 0.05
        for other in others
        if other is not player and other.kind == "text"
    )


def _players(games: Gathering, others: list[Profile]) -> list[Profile]:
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


def _unlikeliness(games: Gathering, profile: Profile) -> tuple[bool, ...]:
    return (
        "player" not in profile.hints,
        len(profile.distinct) > 0.95 * len(profile.filled),  # nobody comes back
        len(profile.distinct) <= max(map(len, games.rows)),  # the same each time, as colours are
        profile.kind == "number" or "id" in profile.hints,
    )


def _doubt_about_players(games: Gathering, players: list[Profile]) -> str:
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


def _team(
    games: Gathering, others: list[Profile], best: ResultColumn
) -> tuple[Profile | None, bool]:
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


def _split(games: Gathering, team: Profile) -> list[list[list[int]]]:
    """The rows of each team of each game."""
    return [
        [[rows[at] for at in own] for own in grouped([team.cells[row] for row in rows])]
        for rows in games.rows
    ]


def _is_shared(split: list[list[list[int]]], result: ResultColumn) -> bool:
    alike = (all(len({result.merit[row] for row in own}) == 1 for own in teams) for teams in split)
    return mean(alike) >= 0.95


def _proposal(games: Gathering, players: list[Profile], others: list[Profile]) -> Proposal | None:
    player = players[0]
    found = list(result_columns(games, player, others))
    if not found:
        return None
    taken, doubt = choose_result(games, found)
    doubt = _doubt_about_players(games, players) or doubt
    roles: Roles = games.roles | {"player": player.column}
    settings: Settings = {}
    rest = [p for p in others if p is not player and p not in (s.profile for s in taken)]
    team, is_borne_out = (games.used[0], True) if "team" in roles else _team(games, rest, taken[0])
    if team:
        roles["team"] = team.column
        if not is_borne_out:
            doubt = doubt or f"{team} could be the teams, or something else about each player."
    for result in taken:
        roles[result.role] = result.profile.column
        if result.role == "score":
            if team and _is_shared(_split(games, team), result):
                roles["team_score"] = roles.pop("score")
            pairs = zip(result.merit, result.profile.numbers, strict=True)
            is_low = any(merit != number for merit, number in pairs)
            if is_low or (doubt and len(taken) == 1 and may_be_strokes(games, result)):
                settings["lower_is_better"] = True
    for profile in rest:
        if {"home", "away"} <= profile.distinct <= {"home", "away", "neutral"}:
            roles["home"] = profile.column
    if not games.is_plain and not _has_one_winner(games, taken[0], team):
        doubt = doubt or "nothing says for certain which rows make one game."
    if all(_unlikeliness(games, player)[:2]):
        return Proposal(roles, Confidence.GUESS, doubt, settings)
    return Proposal(roles, Confidence.LIKELY if doubt else Confidence.SURE, doubt, settings)


def _has_one_winner(games: Gathering, result: ResultColumn, team: Profile | None) -> bool:
    """Whether the groups look like single games, and not like a day of several."""

    def is_one(rows: list[int]) -> bool:
        best = max((merit for row in rows if (merit := result.merit[row]) is not None), default=0)
        winners = {team.cells[row] if team else row for row in rows if result.merit[row] == best}
        return len(winners) == 1

    # One colour may well win all of a day's games, so teams need places.
    is_telling = result.role == "rank" or (result.role != "score" and team is None)
    return is_telling and len(games.rows) > 1 and games.share(is_one) >= 0.9
