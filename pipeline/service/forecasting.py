"""Forecasts, fair teams and the points at stake, from a pool's memory."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cdn_engine import Forecast, Rater
from cdn_engine.rating.online import arguments, labels
from cdn_engine.rating.online.rater import trial_copy

from ..errors import InputError
from ..queries import lookup
from ..queries.arguments import one_of
from ..queries.restoring import rater_of
from .checking import context_value, line_up_of
from .pool_memory import PoolMemory
from .refusals import LIMITS, blaming
from .service import Service


class Stake(NamedTuple):
    """The rating points that a player would gain by each result, or lose if they are negative."""

    player: str
    win: float
    draw: float
    loss: float


class Matchmaker:
    """Answers for one request, which has the arguments of `Store.predict` or `Store.balance`.
    Raises an `InputError` whose place is the field at fault."""

    def __init__(self, service: Service, request: Mapping[str, Any]) -> None:
        self._service, self._request = service, request
        self.pool = service.pool_named(request.get("pool"))
        self._loaded = service.loaded_memory(self.pool)
        if not self._loaded and (pools := service.pools):
            one_of(self.pool, pools, "pool")

    def predict_at_once(self) -> Forecast | None:
        """Forecast a game of two teams from memory alone, in some microseconds. Gives None if the
        request needs more than that, or has a fault for `predict` to name."""
        memory, request = self._loaded, self._request
        if (
            not memory
            or len(request["teams"]) != 2
            or request.get("model")
            or request.get("stakes")
        ):
            return None
        rater, any_is_new = memory.rater, request.get("new") is True
        try:
            first, second = (
                [
                    rater.name_of(name) or (str(name) if any_is_new else None)
                    for name in (team if isinstance(team, list) else [team])
                ]
                for team in request["teams"]
            )
            if len(first) + len(second) > LIMITS.players_in_forecast:
                return None
            teams: list[Any] = [first, second]  # the Rater refuses None, which is a stranger
            return rater.predict(teams, home=request.get("home"), **self._setting(memory, rater))
        except (ValueError, TypeError):
            return None

    def predict(self) -> Forecast:
        memory, request = self._service.memory(self.pool), self._request
        line_up = line_up_of(request["teams"], memory.names, LIMITS.players_in_forecast)
        teams = [self._players(memory, team, "teams") for team in line_up.given]
        if (home := request.get("home")) is not None:
            with blaming("home"):
                arguments.home_flags(memory.names, line_up, home)
        rater = self._rater(memory)
        with blaming("context"):
            return rater.predict(teams, home=home, **self._setting(memory, rater))

    def balance(self) -> Forecast:
        memory, request = self._service.memory(self.pool), self._request
        count, rules = request.get("teams", 2), dict[str, Any]()
        with blaming("players"):
            names = arguments.squad(memory.names, request["players"], 2, LIMITS.players_to_balance)
        with blaming("teams"):
            arguments.squad(memory.names, names, count, LIMITS.players_to_balance)
        for rule in ("together", "apart"):
            rules[rule] = request.get(rule) or ()
            with blaming(rule):
                keys = [memory.names.key(name) for name in names]
                arguments.rule_groups(memory.names, keys, rules[rule], rule)
        players, rater = self._players(memory, names, "players"), self._rater(memory)
        blamed = next((name for name in ("apart", "together") if rules[name]), "context")
        with blaming(blamed):
            return rater.balance(players, count, **rules, **self._setting(memory, rater))

    def stakes(self, forecast: Forecast) -> list[Stake]:
        """Rate each result of a game of two teams on a copy, with no scores. Like the forecast,
        the game is by default played at the time of the latest one."""
        if len(forecast.teams) != 2:
            raise InputError("they can be given for two teams only.", "stakes", "Leave it out.")
        memory = self._service.memory(self.pool)
        rater = self._rater(memory)
        setting = self._setting(memory, rater)
        setting["home"] = self._request.get("home")
        setting["played_at"] = setting["played_at"] or memory.present
        players = [name for team in forecast.teams for name in team]
        before, after = rater.skills(players, at_present=True), []
        for ranks in ((1, 2), (1, 1), (2, 1)):
            trial = trial_copy(rater, players)
            with blaming("stakes"):
                trial.observe(forecast.teams, ranks, **setting)
            after.append(trial.skills(players, at_present=True))
        return [
            Stake(str(name), *(each[name].rating - before[name].rating for each in after[::way]))
            for team, way in zip(forecast.teams, (1, -1), strict=True)
            for name in team
        ]

    def _players(self, memory: PoolMemory, names: Sequence[Any], field: str) -> list[str]:
        """Give names as they are shown. As in a store, a stranger must be named as new."""
        players, new = [], self._request.get("new") or ()
        for name in names:
            if (shown := memory.rater.name_of(name)) is None and new is not True:
                with blaming("new"):
                    is_new = memory.names.key(name) in map(memory.names.key, new)
                if not is_new:
                    error = self._service.view().no_such_player([self.pool], str(name), field)
                    raise InputError(error.cause, field, f"{error.fix} List a newcomer in `new`.")
            players.append(str(name if shown is None else shown))
        return players

    def _setting(self, memory: PoolMemory, rater: Rater) -> dict[str, Any]:
        request = self._request
        setting: dict[str, Any] = {
            name: request.get(name) for name in ("played_at", "mode", "variant")
        }
        if setting["played_at"] is not None:
            with blaming("played_at"):
                setting["played_at"] = arguments.time_of(setting["played_at"])
        for kind, known in (("mode", memory.modes), ("variant", memory.variants)):
            if setting[kind] is not None:
                setting[kind] = one_of(setting[kind], known, kind)
        if context := request.get("context"):
            with blaming("context"):
                columns = [
                    one_of(name, rater.context, "context") for name in labels.columns_of(context)
                ]
            setting["context"] = dict(zip(columns, map(_read, context.values()), strict=True))
        return setting

    def _rater(self, memory: PoolMemory) -> Rater:
        """Memory has only the main model, so any other answers from the publication."""
        if (model := self._request.get("model")) in (None, memory.rater.model):
            return memory.rater
        publication = self._service.view().publication
        one_of(str(model), publication.models if memory.is_stored else (), "model")
        return publication.remembered(
            ("rater", model, self.pool),
            lambda db: rater_of(db, lookup.one_scope(lookup.scopes(db, model, self.pool))),
        )


def _read(values: Any) -> Any:
    if isinstance(values, dict):
        return {name: _read(value) for name, value in values.items()}
    return [_read(value) for value in values] if isinstance(values, list) else context_value(values)
