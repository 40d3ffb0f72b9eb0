"""Checks what a client says of a game, as `Rater.observe` does, and makes a record of it."""

import math
from collections.abc import Callable, Collection, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from cdn_engine.rating.online import arguments, labels
from cdn_engine.rating.online.names import LineUp, Names

from ..errors import InputError
from ..parsing import limits
from ..records.escaping import UNSAFE
from ..records.game_record import GameRecord
from ..records.names import clean_name, name_key
from ..records.time_keys import now
from .refusals import LIMITS, blaming

_EARLIEST = datetime(1000, 1, 1)
_AHEAD = timedelta(days=2)  # a game from the future would make every later one a late game
_LARGEST_RANK = 2**31 - 1


def record_of(
    posted: Mapping[str, Any],
    game_id: str,
    pool: str,
    names: Names,
    is_known: Callable[[str], bool],
) -> GameRecord:
    """Give the game with its teams in the order in which they were posted. `names` says which
    spellings are one player. Raises an `InputError` whose place is the field at fault."""
    line_up = line_up_of(posted["teams"], names, LIMITS.players_in_game)
    teams = [[_player(name, is_known) for name in team] for team in line_up.given]
    spelling = {names.key(name): name for team in teams for name in team}
    players = [spelling[key] for key in line_up.keys]
    lower_is_better = bool(posted.get("lower_is_better"))
    with blaming("player_scores"):
        own = arguments.per_participant(
            names, line_up, posted.get("player_scores"), "player_scores", math.nan
        )
    with blaming("home"):
        home = arguments.home_flags(names, line_up, posted.get("home"))
    with blaming("weights"):
        weights = arguments.participant_weights(names, line_up, posted.get("weights"))
    with blaming("dnf"):
        out = arguments.participant_dnfs(names, line_up, posted.get("dnf"))
    ranks, scores = _result(posted, line_up, own, lower_is_better)
    for team, (start, stop) in enumerate(pairwise(line_up.participant_start)):
        if scores and stop - start == 1 and posted.get("player_scores") is None:
            own[start] = scores[team]  # as in a file, the score of a side of one is that player's
    as_posted = sorted(range(len(teams)), key=line_up.order.__getitem__)
    return GameRecord(
        game_id=game_id,
        pool=pool,
        teams=teams,
        ranks=[ranks[team] for team in as_posted],
        scores=scores and [scores[team] for team in as_posted],
        player_scores={name: x for name, x in zip(players, own, strict=True) if not math.isnan(x)},
        lower_is_better=lower_is_better,
        played_at=_past_time(posted.get("played_at")),
        mode=label_of(posted.get("mode"), "mode"),
        variant=label_of(posted.get("variant"), "variant"),
        home=[home[team] for team in as_posted],
        weights={name: x for name, x in zip(players, weights, strict=True) if x < 1},
        dnf=[name for name, is_out in zip(players, out, strict=True) if is_out],
        context=_context(posted.get("context") or {}, names, line_up, spelling),
    )


def line_up_of(teams: Any, names: Names, most: int) -> LineUp:
    with blaming("teams"):
        line_up = names.line_up(teams)
    if len(line_up.keys) > most:
        cause = f"there are {len(line_up.keys):,} players, and the limit is {most:,}."
        raise InputError(cause, "teams")
    return line_up


def label_of(
    given: str | int | None, field: str, longest: int = LIMITS.label_characters
) -> str | None:
    """Give an id, or the name of a pool or a mode, as it is stored."""
    if given is None:
        return None
    text = clean_name(str(given))
    if not 0 < len(text) <= longest:
        cause = f"it has {len(text):,} characters." if text else "it is empty."
        raise InputError(cause, field, f"Give from 1 to {longest:,} characters.")
    if UNSAFE.search(text):
        raise InputError(f"{text!a} holds a control character.", field, "Leave that out.")
    return text


def spelled_as_in(known: Collection[str], name: str) -> str:
    """Give a pool, mode or variant in the capitals that it already has."""
    if name in known:
        return name
    return next((other for other in known if name_key(other) == name_key(name)), name)


def _player(given: str | int, is_known: Callable[[str], bool]) -> str:
    name = clean_name(str(given))
    if not is_known(name):
        label_of(name, "teams", limits.NAME_CHARACTERS)
    return name


def _past_time(given: Any) -> datetime | None:
    if given is None:
        return None
    with blaming("played_at"):
        time = arguments.time_of(given).replace(tzinfo=None)
    if not _EARLIEST <= time <= now() + _AHEAD:
        cause = f"{time.date()} is {'too long ago' if time < _EARLIEST else 'in the future'}."
        raise InputError(cause, "played_at", "Check the year, or leave it out for the present.")
    return time


def _result(
    posted: Mapping[str, Any], line_up: LineUp, own: list[float], lower_is_better: bool
) -> tuple[list[int], list[float] | None]:
    """Give each team's rank, and its score as written, in the order of the line-up."""
    given, written = posted.get("ranks"), posted.get("scores")
    field = "player_scores" if written is None else "scores"
    with blaming(field):
        level = [0] * len(line_up.order)
        _, scores = arguments.ranks_and_scores(line_up, level, written, own, False)
    for name, numbers in (("player_scores", own), (field, scores)):
        if any(abs(number) > limits.SCORE for number in numbers):
            raise InputError(f"a score is beyond {limits.SCORE:g}.", name, "Use a larger unit.")
    with blaming("ranks"):
        dense, _ = arguments.ranks_and_scores(line_up, given, written, own, lower_is_better)
    if given is not None and all(
        rank == int(rank) and 1 <= rank <= _LARGEST_RANK for rank in given
    ):
        ranks = [int(given[team]) for team in line_up.order]
    else:
        ordered = sorted(dense)
        ranks = [1 + ordered.index(rank) for rank in dense]
    return ranks, None if math.isnan(scores[0]) else scores


def _context(
    context: Mapping[str, Any], names: Names, line_up: LineUp, spelling: Mapping[str, str]
) -> dict[str, dict[str, str | float]]:
    columns = {}
    for column, given in context.items():
        with blaming("context"):
            by_key = labels.by_player(given, names, line_up, f"context[{column!r}]")
            values = {spelling[key]: context_value(value) for key, value in by_key.items()}
        if known := {name: value for name, value in values.items() if value is not None}:
            columns[str(label_of(column, "context"))] = known
    return columns


def context_value(value: Any) -> str | float | None:
    """Read a value as a file's cell is read: text that spells a number is that number."""
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str | int | float):
        raise InputError(f"{value!r} cannot be used.", "context", "Give text or a number.")
    try:
        number = float(value)
    except (ValueError, OverflowError):
        number = math.nan
    return number if abs(number) < 2.0**53 else label_of(str(value), "context")
