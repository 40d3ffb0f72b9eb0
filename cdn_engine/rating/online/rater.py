"""Rates one game at a time, by name, with the kernels of the batch path."""

import math
import threading
from array import array
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from ..conversions import check_skill, imported
from ..games import NO_CONTEXT, Floats, Games, Ints, unplayed_games
from ..matchups.balancing import MAX_PLAYERS, most_even_split
from ..matchups.splits import form_parties
from ..model import Model, State
from ..registry import DEFAULT_MODEL, model_class
from . import arguments
from .arguments import Home, PerPlayer, Time
from .changes import Changes, kept_before
from .labels import Context, columns_of, encoded
from .names import LineUp, Name, Names, Team, clean, is_id
from .prediction import Forecast
from .saving import Saved, from_data, to_data
from .skill import Skill, as_skills
from .standings import Players, Standing, present_skills, standings


class _Setting(NamedTuple):
    """What a Rater would be with room for one more game, and that game's codes."""

    model: Model
    state: State
    modes: dict[str, int]
    variants: dict[str, int]
    new_labels: dict[str, int]
    mode: int
    variant: int
    context: Floats


class Rater:
    """Skills of players, learned game by game. Anyone it has not met is a newcomer.

    The same games and parameters give the same bits as `ogive run`. A call that raises an error
    changes nothing, and one Rater can be shared between threads.

    Args:
        model: "cdn", "paper", "trueskill", "elo" or "glicko2".
        params: Parameters of the model by name; the others keep their defaults. Unlike a store,
            a Rater has joint skills only with `{"joint": 1}`; they move between a player's games.
        case_sensitive: Whether "Ann" and "ann" are two players.
    """

    _names: Names

    def __init__(
        self,
        model: str = DEFAULT_MODEL,
        params: Mapping[str, float] | None = None,
        *,
        case_sensitive: bool = False,
    ) -> None:
        independent = {"joint": 0.0} if model == DEFAULT_MODEL else {}
        chosen = model_class(model)(independent | dict(params or {}))
        state = chosen.grow(None, 0, [""], 1)
        self._start(Saved(chosen, state, [], [""], [""], [""], case_sensitive, {}, [], []))

    @property
    def model(self) -> str:
        """The name of the model."""
        return self._model.name

    @property
    def context(self) -> tuple[str, ...]:
        """The context columns that it reads."""
        return self._model.context

    @property
    def player_count(self) -> int:
        """How many players it has met."""
        return len(self._names.names)

    @property
    def params(self) -> dict[str, float]:
        """A copy of the model's parameters."""
        return dict(self._model.params)

    def observe(
        self,
        teams: Iterable[Team],
        ranks: Iterable[float] | None = None,
        *,
        scores: Iterable[float] | None = None,
        player_scores: PerPlayer | None = None,
        lower_is_better: bool = False,
        played_at: Time | None = None,
        mode: str | None = None,
        variant: str | None = None,
        home: Home | None = None,
        weights: PerPlayer | None = None,
        dnf: Collection[Name] | None = None,
        context: Context | None = None,
    ) -> Changes:
        """Learn from one game, and return each player's change. The first of `ranks`, `scores` and
        `player_scores` decides the game.

        Args:
            teams: For each team, its players' names or whole-number ids, or just one.
            ranks: For each team; lower is better, and equal is a tie.
            scores: For each team; by default the sum of its `player_scores`.
            player_scores: Players' own scores: by name, or in lists shaped like `teams`.
            lower_is_better: Whether low scores are good, as times are.
            played_at: A datetime, a date, ISO 8601 text or Unix seconds; UTC unless it says not.
            mode: The kind of game. Skill is shared across modes, with an offset for each.
            variant: Names the games whose scores share a scale.
            home: The home team's position in `teams`, one of its players, or a flag for each team.
            weights: Shares of the game played, from 0 to 1, given like `player_scores`.
            dnf: The names of those who did not finish.
            context: What was known before the game, by column: one value for the game, a list with
                one for each team, or values by name. `{"map": "dust", "age": {"ann": 31}}`.
        """
        known = self._names
        line_up = known.line_up(teams)
        own = arguments.per_participant(known, line_up, player_scores, "player_scores", math.nan)
        rank, team_score = arguments.ranks_and_scores(line_up, ranks, scores, own, lower_is_better)
        day, at_home = arguments.day_of(played_at), arguments.home_flags(known, line_up, home)
        weight = arguments.participant_weights(known, line_up, weights)
        dropped = arguments.participant_dnfs(known, line_up, dnf)
        with self._lock:
            codes, seen = self._codes_with_newcomers(line_up.keys)
            setting = self._setting(mode, variant, seen, (context, line_up) if context else None)
            game = Games(
                np.array((0, len(rank))),
                np.array((day,)),
                np.array((setting.mode,)),
                np.array((setting.variant,)),
                np.array(line_up.participant_start),
                np.array(at_home),
                np.array(rank),
                np.array(team_score),
                np.array(codes),
                -np.array(own) if lower_is_better else np.array(own),
                np.array(weight),
                np.array(dropped),
                setting.context,
            )
            model, state = setting.model, setting.state
            earlier = kept_before(model, state, game)
            rated = model.rate(state, game)
            self._model, self._state, self._modes, self._variants = setting[:4]
            self._labels |= setting.new_labels
            if seen > len(known.names):
                self._enrol(line_up)
            games = self._count_game(codes, day)
            later = rated[1:] if type(earlier) is tuple else state.players.take(game.player, 0)
        return Changes(line_up, known, model, state, earlier, later, games, rated.forecast)

    def predict(
        self,
        teams: Iterable[Team],
        *,
        played_at: Time | None = None,
        mode: str | None = None,
        variant: str | None = None,
        home: Home | None = None,
        context: Context | None = None,
    ) -> Forecast:
        """Forecast a game, which by default is played at the time of the latest one observed."""
        line_up = self._names.line_up(teams)
        at_home = np.array(arguments.home_flags(self._names, line_up, home))
        with self._lock:
            setting = self._setting(mode, variant, 0, (context, line_up) if context else None)
            state, codes = setting.state, self._codes(line_up.keys)
            game = unplayed_games(
                np.array((0, len(at_home))),
                np.array((self._day_or_present(played_at),)),
                np.array((setting.mode,)),
                np.array((setting.variant,)),
                np.array(line_up.participant_start),
                at_home,
                np.array(codes),
                setting.context,
            )
            rows, linked = self._model.forecast(state, game), state.are_linked(codes)
        return Forecast(line_up, rows, linked)

    def balance(
        self,
        players: Iterable[Name],
        teams: int = 2,
        *,
        together: Iterable[Iterable[Name]] = (),
        apart: Iterable[Iterable[Name]] = (),
        played_at: Time | None = None,
        mode: str | None = None,
        variant: str | None = None,
        context: Context | None = None,
    ) -> Forecast:
        """Split players into even teams, whose sizes differ by at most one, and forecast the game.

        The split makes the largest gap between two teams' chances against each other as small as
        it can be: exactly for up to 12 players (20 in two teams), and by a repeatable search for
        more. Each group in `together` shares a team, and no two of a group in `apart` do. The
        values of `context` are for the whole game, or by name.
        """
        names = arguments.squad(self._names, players, teams, MAX_PLAYERS)
        keys = [self._names.key(name) for name in names]
        parties = form_parties(
            len(names),
            arguments.rule_groups(self._names, keys, together, "together"),
            arguments.rule_groups(self._names, keys, apart, "apart"),
        )
        everyone = LineUp([], [], [], keys)
        with self._lock:
            made = self._setting(mode, variant, 0, (context, everyone) if context else None)
            model, state, values = made.model, made.state, made.context
            # The search takes a while, so it works on a copy and lets others go on.
            state = state._replace(players=state.players[self._codes(keys)]).copy()
            setting = self._day_or_present(played_at), made.mode, made.variant

        def forecaster(participants: Ints, participant_start: Ints, to_a_game: int) -> Floats:
            team_start = np.arange(0, len(participant_start), to_a_game)
            days, modes, variants = (np.full(len(team_start) - 1, x) for x in setting)
            at_home = np.zeros(len(participant_start) - 1, np.bool_)
            own = values[participants] if values.size else NO_CONTEXT
            games = unplayed_games(
                team_start, days, modes, variants, participant_start, at_home, participants, own
            )
            return model.forecast(state, games)

        team_of = most_even_split(forecaster, parties, teams)
        participants = sorted(np.flatnonzero(team_of == team).tolist() for team in range(teams))
        line_up = self._names.line_up(
            [[names[participant] for participant in team] for team in participants]
        )
        rows = forecaster(np.concatenate(participants), np.array(line_up.participant_start), teams)
        return Forecast(line_up, rows, state.are_linked(range(len(names))))

    def skill(self, player: Name) -> Skill:
        """A player's skill after their last game or, with joint skills, at the present."""
        key = self._names.key(player)
        with self._lock:
            return self._skills(self._codes([key]))[0]

    def skills(
        self, players: Iterable[Name] | None = None, *, at_present: bool = False
    ) -> dict[Any, Skill]:
        """The skills of these players, or of everyone it has met, by name. `at_present` moves
        independent skills on to the time of the latest game, as a leaderboard does."""
        if isinstance(players, str):
            raise TypeError(f"The players are {players!r}; give a list of names.")
        with self._lock:
            names = list(self._names.names if players is None else players)
            codes = self._codes([self._names.key(name) for name in names])
            return dict(zip(names, self._skills(codes, at_present), strict=True))

    def leaderboard(
        self, top: int | None = None, *, min_games: int = 0, players: Iterable[Name] | None = None
    ) -> list[Standing]:
        """List the players, best first, as a store with the same games does: by their rating at
        the time of the latest game, with those who have been away for two years last.

        Args:
            top: How many to list; all for None or 0.
            min_games: Leave out those with fewer games, who then hold no place.
            players: List only these, with the places that they have among everyone.
        """
        if not (top is None or (is_id(top) and top >= 0)) or isinstance(players, str):
            raise ValueError("Give `top` as a whole number from 0, and `players` as a list.")
        keys = None if players is None else [self._names.key(name) for name in players]
        with self._lock:  # ranking many takes a while, so it works on a copy and lets others go on
            model, count = self._model, self.player_count
            state = self._state._replace(players=self._state.players[:count]).copy()
            counts = np.array(self._games[:count]), np.array(self._last_days[:count])
            only = None if keys is None else self._codes(keys)
        if not count:
            return []
        skills = present_skills(model, state)
        everyone = Players(self._names.names, *skills, *counts, state.present)
        return standings(everyone, top, min_games, only)

    def name_of(self, player: Name) -> Any:
        """A player's name as it was first given, or None if the Rater has not met them."""
        code = self._names.codes.get(self._names.key(player))
        return None if code is None else self._names.names[code]

    def set_skill(self, player: Name, mean: float, sd: float) -> None:
        """Start a player at a skill, or replace theirs. A newcomer is mean 0, sd 1."""
        key = self._names.key(player)
        mean, sd = arguments.finite(mean, "mean"), arguments.finite(sd, "sd")
        check_skill(mean, sd)
        with self._lock:
            (code,), seen = self._codes_with_newcomers([key])
            self._state = self._setting(None, None, seen).state
            self._model.set_skill(self._state, code, mean, sd)
            if key not in self._names.codes:
                self._add(player)

    def set_rating(
        self, player: Name, system: str, rating: float, deviation: float | None = None
    ) -> None:
        """`set_skill` from a "trueskill", "openskill", "elo" or "glicko2" rating and deviation. The
        chances between two players who are set so are those that their own system gives."""
        self.set_skill(player, *imported(system, rating, deviation).skill_under(self._model))

    def to_dict(self) -> dict[str, Any]:
        """Everything it knows, as plain data that JSON can hold."""
        with self._lock:
            known = self._names
            names = known.names, list(self._modes), list(self._variants), list(self._labels)
            naming = known.case_sensitive, known.aliases
            counts = self._games[:-1], self._last_days[:-1]
            return to_data(Saved(self._model, self._state, *names, *naming, *counts))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The Rater that gave this `to_dict`. It goes on exactly as that one would have."""
        rater = cls.__new__(cls)
        rater._start(from_data(data))
        return rater

    def __contains__(self, player: Name) -> bool:
        return self._names.key(player) in self._names.codes

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Rater {self.model}, {len(self._names.names)} players>"

    def _start(self, saved: Saved) -> None:
        self._lock = threading.Lock()
        self._model = saved.model
        self._names = Names(saved.players, saved.case_sensitive, saved.aliases)
        self._modes = {name: code for code, name in enumerate(saved.modes)}
        self._variants = {name: code for code, name in enumerate(saved.variants)}
        self._labels = {name: code for code, name in enumerate(saved.labels)}
        # There is always a row past the last player's, which stands for any newcomer.
        rows = len(saved.players) + 1
        self._games, self._last_days = array("q", saved.games), array("d", saved.last_days)
        self._games.append(0)
        self._last_days.append(math.nan)
        sizes = len(self._variants), len(self._labels)
        self._state = self._model.grow(saved.state, rows, saved.modes, *sizes)

    def _setting(
        self,
        mode: str | None,
        variant: str | None,
        players: int,
        context: tuple[Context, LineUp] | None = None,
    ) -> _Setting:
        """Make room for these, and code them. Nothing is kept, so that a forecast or a refused game
        leaves no trace. Only a game that is observed, and so has `players`, can add a column."""
        model, state, values, labels = self._model, self._state, NO_CONTEXT, dict[str, int]()
        modes, mode_code = _with_label(self._modes, mode, "The mode")
        variants, variant_code = _with_label(self._variants, variant, "The variant")
        if context:
            new = [name for name in columns_of(context[0]) if name not in model.context]
            model = model.with_context([*model.context, *new]) if new and players else model
            has_numbers = partial(self._has_numbers, self._model)
            values, labels = encoded(
                context[0], self._names, context[1], model.context, self._labels, has_numbers
            )
        rows, codes = len(state.players), len(self._labels) + len(labels)
        is_new = model is not self._model or modes is not self._modes or labels
        if players >= rows or is_new or variants is not self._variants:
            rows = 2 * players if players >= rows else rows
            state = model.grow(state, rows, list(modes), len(variants), codes)
        return _Setting(model, state, modes, variants, labels, mode_code, variant_code, values)

    def _has_numbers(self, model: Model, column: int) -> bool:
        return column < len(model.context) and model.has_numbers(self._state, column)

    def _codes(self, keys: list[str]) -> list[int]:
        codes, newcomer = self._names.codes, len(self._names.names)
        return [codes.get(key, newcomer) for key in keys]

    def _codes_with_newcomers(self, keys: list[str]) -> tuple[list[int], int]:
        """The codes, with the next free ones for newcomers, and the count of players after them."""
        codes = self._codes(keys)
        seen = newcomer = len(self._names.names)
        if newcomer in codes:
            for participant, code in enumerate(codes):
                if code == newcomer:
                    codes[participant], seen = seen, seen + 1
        return codes, seen

    def _enrol(self, line_up: LineUp) -> None:
        spelling = {self._names.key(name): name for team in line_up.given for name in team}
        for key in line_up.keys:
            if key not in self._names.codes:
                self._add(spelling[key])

    def _add(self, player: Name) -> None:
        self._games.append(0)
        self._last_days.append(math.nan)
        self._names.add(player)

    def _count_game(self, codes: list[int], day: float) -> list[int]:
        """Count a game for its players, and return how many each has now had."""
        games, last_days, counts = self._games, self._last_days, []
        for code in codes:
            games[code] = count = games[code] + 1
            counts.append(count)
            if not day < last_days[code]:
                last_days[code] = day
        return counts

    def _day_or_present(self, played_at: Time | None) -> float:
        return self._state.present if played_at is None else arguments.day_of(played_at)

    def _skills(self, codes: list[int], at_present: bool = False) -> list[Skill]:
        model, games = self._model, [self._games[code] for code in codes]
        state = self._state._replace(players=self._state.players[codes])
        moments = present_skills(model, state) if at_present else model.skills(state)
        return as_skills(model, state, moments, games)


def trial_copy(rater: Rater, players: Iterable[Name]) -> Rater:
    """Return a copy on which to try a game of these players. It may know nobody else."""
    with rater._lock:
        known, model, state = rater._names, rater._model, rater._state
        codes = [known.codes[key] for key in map(known.key, players) if key in known.codes]
        codes = list(range(len(known.names))) if model.is_joint(state) else codes
        state = state._replace(players=state.players[codes]).copy()
        labels = list(rater._modes), list(rater._variants), list(rater._labels)
        names = [known.names[code] for code in codes]
        games, days = [rater._games[c] for c in codes], [rater._last_days[c] for c in codes]
    naming = known.case_sensitive, known.aliases
    return restore(Saved(model, state, names, *labels, *naming, games, days))


def restore(saved: Saved) -> Rater:
    """For a store, whose state has no need to pass through plain data."""
    rater = Rater.__new__(Rater)
    rater._start(saved)
    return rater


def _with_label(codes: dict[str, int], label: str | None, what: str) -> tuple[dict[str, int], int]:
    if label is None:
        return codes, 0
    label = clean(label, what)
    return (codes, codes[label]) if label in codes else ({**codes, label: len(codes)}, len(codes))
