"""What a caller says of one game, checked and turned into the columns of `Games`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from .names import LineUp, Name, Names, is_id

Time = datetime | date | str | float
"""A moment or a day, or ISO 8601 text, or Unix seconds. It is UTC unless it has an offset."""

PerPlayer = Mapping[Any, float | None] | Sequence[Sequence[float | None]]
"""Numbers by name, for any of the players, or in lists that have the shape of the teams."""

Home = int | str | Sequence[bool]
"""The home team's position in the list of teams, one of its players, or a flag for each team."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_MICROSECONDS_A_DAY = 86_400_000_000
_LAST_UNIX_TIME = 3e10  # in the year 2920; milliseconds passed it in 1970


def day_of(played_at: Time | None) -> float:
    """Days since 1970, or NaN for no time."""
    if played_at is None:
        return math.nan
    return (time_of(played_at) - _EPOCH) // _MICROSECOND / _MICROSECONDS_A_DAY


def time_of(played_at: Time) -> datetime:
    """Return the moment, in UTC."""
    if isinstance(played_at, str):
        try:
            played_at = datetime.fromisoformat(played_at)
        except ValueError:
            raise ValueError(
                f"played_at is {played_at!r}; write it as 2024-03-31 or 2024-03-31T18:30:00+02:00."
            ) from None
    elif not isinstance(played_at, date | bool) and isinstance(played_at, Real):
        if not abs(played_at) < _LAST_UNIX_TIME:
            raise ValueError(f"played_at is {played_at!r}; give a Unix time in seconds.")
        return _EPOCH + timedelta(seconds=float(played_at))
    if not isinstance(played_at, date) or played_at != played_at:
        raise TypeError(
            f"played_at is {played_at!r}; give a datetime, a date, ISO 8601 text or Unix seconds."
        )
    if not isinstance(played_at, datetime):
        played_at = datetime(played_at.year, played_at.month, played_at.day)
    return played_at.replace(tzinfo=UTC) if played_at.tzinfo is None else played_at.astimezone(UTC)


def home_flags(known: Names, line_up: LineUp, home: Home | None) -> list[bool]:
    teams = len(line_up.order)
    if home is None:
        return [False] * teams
    if isinstance(home, str):
        (key,) = keys_among(known, line_up.keys, [home], "home")
        return [
            key in line_up.keys[start:stop] for start, stop in pairwise(line_up.participant_start)
        ]
    if isinstance(home, int | Integral):
        if not isinstance(home, bool) and 0 <= int(home) < teams:
            return [team == home for team in line_up.order]
    elif isinstance(home, Iterable) and not isinstance(home, Mapping | set):
        flags = list(home)  # a pandas Series would be indexed by its labels
        if len(flags) == teams and all(flag in (0, 1) for flag in flags):
            return [bool(flags[team]) for team in line_up.order]
    raise ValueError(
        f"home is {home!r}; give the home team's position, from 0 to {teams - 1}, "
        "one of its players, or True or False for each team."
    )


def result(
    known: Names,
    line_up: LineUp,
    ranks: Iterable[float] | None,
    scores: Iterable[float] | None,
    player_scores: PerPlayer | None,
    lower_is_better: bool,
    weights: PerPlayer | None,
    dnf: Any,
) -> list[float]:
    """Return the columns of a game's result one after another, as `OneGame` takes them."""
    own = per_participant(known, line_up, player_scores, "player_scores", math.nan)
    rank, team_score = ranks_and_scores(line_up, ranks, scores, own, lower_is_better)
    return [
        *rank,
        *team_score,
        *([-score for score in own] if lower_is_better else own),
        *participant_weights(known, line_up, weights),
        *participant_dnfs(known, line_up, dnf),
    ]


def per_participant(
    known: Names, line_up: LineUp, values: PerPlayer | None, what: str, default: float
) -> list[float]:
    """One number for each participant: finite, or `default` where none is given."""
    if values is None:
        return [default] * len(line_up.keys)
    named = list(values.items()) if isinstance(values, Mapping) else _zipped(line_up, values, what)
    keys = keys_among(known, line_up.keys, [name for name, _ in named], what)
    numbers = {
        key: finite(value, what)
        for key, (_, value) in zip(keys, named, strict=True)
        if value is not None
    }
    return [numbers.get(key, default) for key in line_up.keys]


def participant_weights(known: Names, line_up: LineUp, weights: PerPlayer | None) -> list[float]:
    shares = per_participant(known, line_up, weights, "weights", 1.0)
    if weights is not None and not 0.0 <= min(shares) <= max(shares) <= 1.0:
        raise ValueError("A weight is the share of the game played; give numbers from 0 to 1.")
    return shares


def participant_dnfs(known: Names, line_up: LineUp, dnf: Any) -> list[bool]:
    if dnf is None:
        return [False] * len(line_up.keys)
    named = [dnf] if isinstance(dnf, str) or is_id(dnf) else list(dnf)
    out = set(keys_among(known, line_up.keys, named, "dnf"))
    return [key in out for key in line_up.keys]


def ranks_and_scores(
    line_up: LineUp,
    ranks: Iterable[float] | None,
    scores: Iterable[float] | None,
    own_scores: list[float],
    lower_is_better: bool,
) -> tuple[list[int], list[float]]:
    """Each team's rank, from 1, and its score, turned so that higher is better, or NaN."""
    if scores is not None:
        team_scores = _per_team(line_up, scores, "scores")
    elif any(map(math.isnan, own_scores)):
        team_scores = [math.nan] * len(line_up.order)
    else:
        sums = (sum(own_scores[start:stop]) for start, stop in pairwise(line_up.participant_start))
        team_scores = [finite(total, "the sums of player_scores") for total in sums]
    if lower_is_better:
        team_scores = [-score for score in team_scores]
    if ranks is not None:
        places = _per_team(line_up, ranks, "ranks")
    elif math.isnan(team_scores[0]):
        raise ValueError(
            "The game has no result; give ranks, such as ranks=[1, 2] where the first team won, "
            "or scores, or player_scores for everyone."
        )
    else:
        places = [-score for score in team_scores]
    rank_of = {place: rank for rank, place in enumerate(sorted(set(places)), 1)}
    return [rank_of[place] for place in places], team_scores


def squad(known: Names, players: Iterable[Name], teams: int, most: int) -> list[Name]:
    """The players who are to be split into teams, in order of name."""
    if isinstance(players, str):
        raise TypeError(f"The players are {players!r}; give a list of names.")
    names = sorted(players, key=known.key)
    known.refuse_repeats(names)
    if not (isinstance(teams, int | Integral) and 2 <= teams <= len(names)):
        raise ValueError(
            f"{len(names)} players cannot make {teams!r} teams; "
            "ask for two teams or more, and name at least one player for each."
        )
    if len(names) > most:
        raise ValueError(f"There are {len(names)} players; split at most {most} at a time.")
    return names


def rule_groups(
    known: Names, keys: list[str], groups: Iterable[Iterable[Name]], what: str
) -> list[list[int]]:
    """The groups of a rule, as positions in `keys`."""
    position = {key: n for n, key in enumerate(keys)}
    found = []
    for group in groups:
        if isinstance(group, str) or is_id(group):
            raise TypeError(f"{what} holds {group!r}; give groups, such as [['ann', 'bob']].")
        found.append([position[key] for key in keys_among(known, keys, list(group), what)])
    return found


def finite(value: Any, what: str) -> float:
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError(f"There is {value!r} in {what}; give finite numbers.")


def _per_team(line_up: LineUp, values: Iterable[float], what: str) -> list[float]:
    """One finite number for each team."""
    if isinstance(values, str | dict | set) or not hasattr(values, "__iter__"):
        raise TypeError(f"{what} is {values!r}; give a list with one number for each team.")
    numbers = [finite(value, what) for value in values]
    if len(numbers) != len(line_up.order):
        raise ValueError(
            f"There are {len(line_up.order)} teams and {len(numbers)} {what}; "
            "give one for each team."
        )
    return [numbers[team] for team in line_up.order]


def _zipped(line_up: LineUp, values: Any, what: str) -> list[tuple[str, float | None]]:
    try:
        teams = zip(line_up.given, values, strict=True)
        return [pair for names, numbers in teams for pair in zip(names, numbers, strict=True)]
    except (TypeError, ValueError):
        raise ValueError(
            f"{what} does not fit the teams; give a list of numbers for each team, "
            "with one for each player, or a dict by name."
        ) from None


def keys_among(known: Names, players: list[str], names: Sequence[Name], what: str) -> list[str]:
    keys, playing = [known.key(name) for name in names], set(players)
    for name, key in zip(names, keys, strict=True):
        if key not in playing:
            raise ValueError(f"{what} names {name!r}, who is not among the players.")
    if len(set(keys)) < len(keys):
        known.refuse_repeats(names)
    return keys
