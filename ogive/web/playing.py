"""The site's pages around a game: who would win, fair teams, entering a result, and undoing it."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pipeline import LIMITS, InputError, Matchmaker, NotFoundError, OgiveError, Pages, name_key

from .forms import MOST_SIDES, Fields, GameForm, count_in, names_in
from .problems import problem_of
from .site import Site, as_html, redirect

_TO_TAP, _TO_TAP_FOR_TEAMS, _TO_COMPLETE = 16, 40, 1_000  # players


class Stranger(NamedTuple):
    """A name that is nobody's yet, and the players whom it may be a slip for."""

    name: str
    similar: list[str]


class Playing:
    def __init__(self, site: Site) -> None:
        self._site, self._backing, self._service = site, site.backing, site.backing.service

    def routes(self) -> list[Route]:
        return [
            self._site.route("/predict", self.who_wins),
            self._site.route("/teams", self.fair_teams),
            self._site.route("/enter", self.entry_form, self.enter, writes=True),
            self._site.route("/game", self.game, self.undo),
        ]

    async def who_wins(self, request: Request, fields: Fields) -> Response:
        def page(pages: Pages) -> str:
            form, answer = self._form(pages, fields), dict[str, Any]()
            if form.players and fields.get("do") != "add-side":
                try:
                    matchmaker = self._matchmaker(pages, form.players, form.matchup())
                    answer["forecast"] = forecast = matchmaker.predict()
                    answer["stakes"] = matchmaker.stakes(forecast) if len(forecast.win) == 2 else []
                except InputError as error:
                    answer["problem"] = problem_of(error)
            return pages.render("predict", form=form, **_choices(pages), **answer)

        return await self._site.show(request, fields, page)

    async def fair_teams(self, request: Request, fields: Fields) -> Response:
        def page(pages: Pages) -> str:
            present = self._as_shown(pages, names_in(fields, "player"))
            count, mode = count_in(fields, "teams", 2), fields.get("mode")
            answer: dict[str, Any] = {}
            if "teams" in fields:
                try:
                    if not 2 <= count <= len(present) <= LIMITS.players_to_balance:
                        most = LIMITS.players_to_balance
                        raise InputError(f"choose from {max(count, 2)} to {most} players.")
                    asked = {"players": present, "teams": count, "mode": mode, "new": True}
                    answer["forecast"] = Matchmaker(
                        self._service, asked | {"pool": pages.pool}
                    ).balance()
                except InputError as error:
                    answer["problem"] = problem_of(error)
            rater = self._service.memory(pages.pool).rater
            ratings = {name: s.rating for name, s in rater.skills(present, at_present=True).items()}
            shown = {"present": present, "count": count, "mode": mode, "ratings": ratings}
            shown["guests"] = [name for name in present if name not in rater]
            return pages.render("teams", **shown, **_choices(pages, _TO_TAP_FOR_TEAMS), **answer)

        return await self._site.show(request, fields, page)

    async def entry_form(self, request: Request, fields: Fields) -> Response:
        return await self._site.show(request, fields, lambda p: _entry(p, self._form(p, fields)))

    async def enter(self, request: Request, fields: Fields) -> Response:
        def save() -> Response:
            pages = self._site.pages(request, self._service.view(), fields.get("pool"))
            form = self._form(pages, fields)
            if fields.get("do") == "add-side":
                return as_html(_entry(pages, form, confirmed=_confirmed(fields)))
            try:
                game = form.result() | {"pool": pages.pool}
                if strangers := self._strangers(pages, form.players, _confirmed(fields)):
                    return as_html(
                        _entry(pages, form, strangers=strangers, confirmed=_confirmed(fields))
                    )
                (receipt,) = self._service.post([game])
            except OgiveError as error:
                problem = problem_of(error)
                page = _entry(pages, form, problem=problem, confirmed=_confirmed(fields))
                return as_html(page, problem.status)
            self._backing.metrics.posted.labels(receipt.status).inc()
            return redirect(pages.link("game", id=receipt.game_id), done="saved")

        return await self._backing.reads.run(save)

    async def game(self, request: Request, fields: Fields) -> Response:
        def page(pages: Pages) -> str:
            game_id = fields.get("id", "")
            if game_id in self._service.memory(pages.pool).void_ids:
                return pages.render("void_game", game_id=game_id)
            if (game := pages.view.game(pages.pool, game_id)) is None:
                raise NotFoundError("there is no such game.", "id")
            return pages.render("own_game", game=game, done=fields.get("done"))

        return await self._site.show(request, fields, page)

    async def undo(self, request: Request, fields: Fields) -> Response:
        pages = self._site.pages(request, self._service.view(), fields.get("pool"))
        game_id, back = fields.get("id", ""), fields.get("do") == "restore"
        await self._backing.edits.run(lambda: self._service.void(game_id, pages.pool, undo=back))
        return redirect(pages.link("game", id=game_id), **{"done": "restored"} if back else {})

    def _form(self, pages: Pages, fields: Fields) -> GameForm:
        """Read the form, with each name as it is shown, or as the visitor has said it was meant."""
        form = GameForm.read(fields)
        if len(form.players) > LIMITS.players_in_forecast:
            raise InputError(f"a form takes at most {LIMITS.players_in_forecast} players.")
        for side in form.sides:
            meant = [(names_in(fields, f"is:{name}") or [name])[0] for name in side.players]
            side.players = self._as_shown(pages, meant)
        return form

    def _as_shown(self, pages: Pages, names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(map(self._service.memory(pages.pool).shown, names)))

    def _strangers(
        self, pages: Pages, names: Sequence[str], confirmed: Sequence[str]
    ) -> list[Stranger]:
        rater, playing = self._service.memory(pages.pool).rater, set(map(name_key, names))
        return [
            Stranger(
                name,
                [n for n in pages.view.similar(pages.pool, name) if name_key(n) not in playing],
            )
            for name in names
            if name not in rater and name not in confirmed
        ]

    def _matchmaker(
        self, pages: Pages, players: Sequence[str], asked: dict[str, Any]
    ) -> Matchmaker:
        rater = self._service.memory(pages.pool).rater
        for name in (name for name in players if name not in rater):
            raise pages.view.no_such_player([pages.pool], name, "teams")
        return Matchmaker(self._service, asked | {"pool": pages.pool})


def _confirmed(fields: Fields) -> list[str]:
    """List the names that the visitor has said are those of new players."""
    return [name for key, name in fields.multi_items() if key == f"is:{name}"]


def _entry(pages: Pages, form: GameForm, **more: Any) -> str:
    today = date.today().isoformat()
    return pages.render("enter", form=form, today=today, **_choices(pages), **more)


def _choices(pages: Pages, to_tap: int = _TO_TAP) -> dict[str, Any]:
    """Give what the forms offer: the regulars to tap, and more names to complete."""
    view, pool = pages.view, pages.pool
    regulars = view.regulars(pool, _TO_COMPLETE)
    return {
        "to_tap": sorted(regulars[:to_tap], key=name_key),
        "to_complete": sorted(regulars, key=name_key),
        "modes": view.modes(pool),
        "has_home": view.has_home(pool),
        "MOST_SIDES": MOST_SIDES,
    }
