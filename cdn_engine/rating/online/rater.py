"""Rates one game at a time, by name, with the kernels of the batch path."""

import threading
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Self

import numpy as np

from ..conversions import check_skill, imported
from ..games import NO_CONTEXT, Floats, Ints, unplayed_games
from ..matchups.balancing import MAX_PLAYERS, most_even_split
from ..matchups.splits import form_parties
from ..registry import DEFAULT_MODEL, model_class
from . import arguments
from .arguments import Home, PerPlayer, Time
from .changes import Changes, kept_after, kept_before
from .labels import Context
from .ledger import Ledger
from .names import LineUp, Name, Team, is_id
from .prediction import Forecast
from .saving import Saved, from_data, to_data
from .skill import Skill
from .standings import Players, Standing, present_skills, standings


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
        return self._ledger.model.name

    @property
    def context(self) -> tuple[str, ...]:
        """The context columns that it reads."""
        return self._ledger.model.context

    @property
    def player_count(self) -> int:
        """How many players it has met."""
        return len(self._names.names)

    @property
    def params(self) -> dict[str, float]:
        """A copy of the model's parameters."""
        return dict(self._ledger.model.params)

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
        ledger, known = self._ledger, self._names
        line_up = known.line_up(teams)
        result = arguments.result(
            known, line_up, ranks, scores, player_scores, lower_is_better, weights, dnf
        )
        day, at_home = arguments.day_of(played_at), arguments.home_flags(known, line_up, home)
        with self._lock:
            codes, seen = ledger.codes_with_newcomers(line_up.keys)
            setting = ledger.setting(mode, variant, seen, context, line_up)
            game, calls = ledger.prepared(setting, line_up, codes, day, at_home)
            game.set_result(*result)
            model, state = setting.model, setting.state
            earlier = kept_before(model, state, game.games)
            rated = calls.rate()
            ledger.adopt(setting)
            if seen > len(known.names):
                ledger.enrol(line_up)
            games = ledger.count_game(codes, day)
            later = kept_after(earlier, state, game.games, rated)
            forecast = rated.forecast.copy()
        return Changes(line_up, known, model, state, earlier, later, games, forecast)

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
        ledger, known = self._ledger, self._names
        is_plain = mode is variant is None and played_at is None and home is None and not context
        if is_plain and (duel := known.known_duel(teams)):
            given, order, first, second = duel
            with self._lock:
                rows, linked = ledger.forecast_duel(first, second)
            return Forecast(given, order, rows, linked)
        line_up = known.line_up(teams)
        at_home = arguments.home_flags(known, line_up, home)
        with self._lock:
            setting = ledger.setting(mode, variant, 0, context, line_up)
            state, codes = setting.state, ledger.codes(line_up.keys)
            day = state.present if played_at is None else arguments.day_of(played_at)
            game, calls = ledger.prepared(setting, line_up, codes, day, at_home)
            rows, linked = calls.forecast(), state.are_linked(game.games.player)
        return Forecast(line_up.given, line_up.order, rows, linked)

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
            made = self._ledger.setting(mode, variant, 0, context, everyone)
            model, state, values = made.model, made.state, made.context
            # The search takes a while, so it works on a copy and lets others go on.
            state = state._replace(players=state.players[self._ledger.codes(keys)]).copy()
        day = state.present if played_at is None else arguments.day_of(played_at)
        setting = day, made.mode, made.variant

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
        return Forecast(line_up.given, line_up.order, rows, state.are_linked(np.arange(len(names))))

    def skill(self, player: Name) -> Skill:
        """A player's skill after their last game or, with joint skills, at the present."""
        key = self._names.key(player)
        with self._lock:
            return self._ledger.skills([key])[0]

    def skills(
        self, players: Iterable[Name] | None = None, *, at_present: bool = False
    ) -> dict[Any, Skill]:
        """The skills of these players, or of everyone it has met, by name. `at_present` moves
        independent skills on to the time of the latest game, as a leaderboard does."""
        if isinstance(players, str):
            raise TypeError(f"The players are {players!r}; give a list of names.")
        with self._lock:
            names = list(self._names.names if players is None else players)
            keys = [self._names.key(name) for name in names]
            return dict(zip(names, self._ledger.skills(keys, at_present), strict=True))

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
            ledger = self._ledger
            model, count = ledger.model, self.player_count
            state = ledger.state._replace(players=ledger.state.players[:count]).copy()
            counts = np.array(ledger.games[:count]), np.array(ledger.last_days[:count])
            only = None if keys is None else ledger.codes(keys)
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
            ledger = self._ledger
            (code,), seen = ledger.codes_with_newcomers([key])
            ledger.adopt(ledger.setting(None, None, seen))
            ledger.model.set_skill(ledger.state, code, mean, sd)
            if key not in self._names.codes:
                ledger.add(player)

    def set_rating(
        self, player: Name, system: str, rating: float, deviation: float | None = None
    ) -> None:
        """`set_skill` from a "trueskill", "openskill", "elo" or "glicko2" rating and deviation. The
        chances between two players who are set so are those that their own system gives."""
        self.set_skill(player, *imported(system, rating, deviation).skill_under(self._ledger.model))

    def to_dict(self) -> dict[str, Any]:
        """Everything it knows, as plain data that JSON can hold."""
        with self._lock:
            return to_data(self._ledger.saved())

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
        self._ledger = Ledger(saved)
        self._names = self._ledger.names


def trial_copy(rater: Rater, players: Iterable[Name]) -> Rater:
    """Return a copy on which to try a game of these players. It may know nobody else."""
    ledger, known = rater._ledger, rater._names
    with rater._lock:
        codes = [known.codes[key] for key in map(known.key, players) if key in known.codes]
        everyone = ledger.model.is_joint(ledger.state)
        saved = ledger.saved(list(range(len(known.names))) if everyone else codes)
    return restore(saved)


def restore(saved: Saved) -> Rater:
    """For a store, whose state has no need to pass through plain data."""
    rater = Rater.__new__(Rater)
    rater._start(saved)
    return rater
