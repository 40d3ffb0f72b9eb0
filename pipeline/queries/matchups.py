"""Forecasts and fair teams. Unlike a `Rater`, a store takes no stranger for a newcomer unasked."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from ..errors import InputError, Setting
from ..runner import Observer
from ..store.database import Database
from . import lookup
from .answer import Answer
from .arguments import name_of, time_of
from .context import checked_context
from .lookup import Scope

if TYPE_CHECKING:
    from cdn_engine import Forecast, Rater

Names = str | Iterable[str]
RaterOf = Callable[[Database, Scope], "Rater"]

_HINT = "Name a newcomer as one, with --new NAME."


def load_rater(db: Database, scope: Scope) -> "Rater":
    """Imported late, so that a misspelt name is answered before a model is loaded."""
    from .restoring import rater_of

    return rater_of(db, scope)


class Matchup:
    """Players, and the setting in which they are to meet, checked against a store."""

    def __init__(
        self,
        db: Database,
        teams: Iterable[Names],
        observer: Observer,
        *,
        new: Names = (),
        played_at: date | str | None = None,
        mode: str | None = None,
        variant: str | None = None,
        context: Mapping[str, Any] | None = None,
        model: str | None = None,
        pool: str | None = None,
        rater_of: RaterOf = load_rater,
    ) -> None:
        if isinstance(teams, str) or not isinstance(teams, Iterable):
            raise InputError(f"{teams!r} is not a list.", fix="Give one, such as ['ann', 'bob'].")
        given, newcomers = [_names(team) for team in teams], set(_names(new))
        names = [name for team in given for name in team]
        for name in sorted(newcomers.difference(names)):
            raise InputError(
                f"{name!r} is not among the players.", Setting("new"), "Spell it as there."
            )
        known = [name for name in names if name not in newcomers]
        scope, found = lookup.players(db, lookup.scopes(db, model, pool), known, _HINT)
        for name in lookup.find(db, [scope], sorted(newcomers))[scope]:
            raise InputError(f"{name!r} is in the store already.", Setting("new"), "Leave it out.")
        self._teams = [[found[n].name if n in found else n for n in team] for team in given]
        self._setting: dict[str, Any] = {
            "played_at": time_of(played_at, Setting("played_at")),
            "mode": lookup.label(db, [scope], "mode", mode),
            "variant": lookup.label(db, [scope], "variant", variant),
            "context": checked_context(db, scope, context, observer),
        }
        self._rater, self._observer = rater_of(db, scope), observer
        for doubt in _doubts(db, scope, self._setting["mode"], self._setting["played_at"]):
            observer.warn(doubt)

    def predict(self, home: int | str | None = None) -> "Forecast":
        """`home` is the position of the home team, from 0, or the name of one of its players."""
        with _as_input_errors():
            return self._told(self._rater.predict(self._teams, home=home, **self._setting))

    def balance(
        self, teams: int, together: Iterable[Iterable[str]], apart: Iterable[Iterable[str]]
    ) -> "Forecast":
        """The forecast of the most even split of all the players."""
        names = [name for team in self._teams for name in team]
        with _as_input_errors():
            rules: dict[str, Any] = {"together": together, "apart": apart}
            return self._told(self._rater.balance(names, teams, **rules, **self._setting))

    def _told(self, forecast: "Forecast") -> "Forecast":
        if not forecast.linked:
            self._observer.warn(
                "These players are not linked by any chain of games, so nothing has measured them "
                "against each other. The chances are a guess."
            )
        return forecast


def as_table(forecast: "Forecast", *, places: bool) -> Answer:
    """A row for each team. In a larger field, each row repeats the chance of a shared win."""
    count = len(forecast.teams)
    columns: dict[str, Any] = {"team": int, "players": list[str], "p_win": float}
    rows: list[tuple[Any, ...]] = [
        (n + 1, list(forecast.teams[n]), forecast.win[n]) for n in range(count)
    ]
    if count == 2:
        rows = [(*row, forecast.draw, forecast.win[1 - n]) for n, row in enumerate(rows)]
        return Answer(columns | {"p_draw": float, "p_loss": float}, rows)
    columns["p_shared_first"] = float
    rows = [(*row, forecast.draw) for row in rows]
    if places:
        columns |= {"mean_place": float} | {f"p_place_{n + 1}": float for n in range(count)}
        rows = [
            (*row, sum(place * chance for place, chance in enumerate(chances, 1)), *chances)
            for row, chances in zip(rows, forecast.places, strict=True)
        ]
    return Answer(columns, rows)


def _doubts(db: Database, scope: Scope, mode: str | None, played_at: date | None) -> Iterator[str]:
    """Where the answer is to another question than was probably meant."""
    if mode is None:
        played = db.rows("queries.played_modes", model=scope.model, pool=scope.pool)
        if played and (None,) not in played:
            yield (
                "Every game here has a mode, but this uses the skill that modes share. "
                f"Give --mode, such as {played[0][0]!r}."
            )
    if played_at is not None:
        day = played_at.date() if isinstance(played_at, datetime) else played_at
        latest = db.value("queries.last_played_at", pool=scope.pool)
        if latest is not None and day < latest.date():
            yield (
                f"This uses all that was known on {latest.date()}. The forecasts that were made at "
                "the time are in `pair_predictions`."
            )


def _names(names: Names) -> list[str]:
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    return [name_of(name, "player") for name in listed]


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise InputError(str(error)) from None
