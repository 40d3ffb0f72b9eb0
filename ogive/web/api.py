"""The JSON API. A handler's docstring is its description in the schema."""

import time
from collections.abc import Awaitable, Callable, Mapping
from functools import cached_property, wraps
from typing import Any

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import TypeAdapter
from pydantic_core import to_json
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

import pipeline
from pipeline import LIMITS, Matchmaker, NotFoundError, OgiveError, Receipt, RefusedGameError, View

from . import schemas
from .backing import Backing
from .guard import body_of
from .openapi import Operation, document
from .problems import Problem, problem_of

_GAMES = TypeAdapter[list[schemas.Game]](schemas.Games)
_WARNINGS_LAST = 30  # seconds
_LONGEST_LAG = 900  # seconds for which a posted game may await the store before that is a fault


def as_json(value: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(to_json(value, inf_nan_mode="null"), status, headers, "application/json")


class Api:
    def __init__(self, backing: Backing) -> None:
        self._backing, self._service = backing, backing.service
        self._warnings, self._warnings_due = list[str](), 0.0
        receipts, games = schemas.Receipt | list[schemas.Receipt], schemas.Game | schemas.Games
        posted = {201: ("On disk.", receipts), 200: ("Nothing was new.", receipts)}
        edited = {200: ("Published.", schemas.Receipt)}
        forecast = {200: ("The forecast.", schemas.Forecast)}
        table = {200: ("The rows, best first.", list[schemas.Standing])}
        career = {200: ("The player.", schemas.Career)}
        health = {200: ("All is well.", schemas.Health), 503: ("It is not.", schemas.Health)}
        in_pool, of_player = schemas.InPool, schemas.PlayerQuery
        self._operations = [
            Operation("GET", "/livez", self.alive, "nothing", {204: ("It is running.", None)}),
            Operation("POST", "/api/predict", self.predict, "reader", forecast, schemas.Predict),
            Operation("POST", "/api/games", self.post_games, "token", posted, games),
            Operation("DELETE", "/api/games/{id:path}", self.void, "token", edited, None, in_pool),
            Operation(
                "DELETE", "/api/voids/{id:path}", self.restore, "token", edited, None, in_pool
            ),
            Operation("POST", "/api/balance", self.balance, "reader", forecast, schemas.Balance),
            Operation(
                "GET",
                "/api/leaderboard",
                self.leaderboard,
                "reader",
                table,
                None,
                schemas.LeaderboardQuery,
            ),
            Operation(
                "GET", "/api/players/{name:path}", self.player, "reader", career, None, of_player
            ),
            Operation("GET", "/healthz", self.health, "nothing", health),
            Operation("GET", "/metrics", self.metrics, "reader", {200: ("Metrics.", "text/plain")}),
        ]

    def routes(self) -> list[Route]:
        routes = [Route(o.path, self._guarded(o), methods=[o.method]) for o in self._operations]
        return [*routes, Route("/openapi.json", self.schema)]

    async def post_games(self, request: Request) -> Response:
        """Post a game, or a list of games.

        They are on disk before the answer is sent: all of them, or none. A game that is posted
        again changes nothing, and another game with the same id corrects it.
        """
        body = await body_of(request)
        is_list = body.lstrip().startswith(b"[")
        games = _GAMES.validate_json(body) if is_list else [schemas.Game.model_validate_json(body)]
        try:
            receipts = await self._backing.posts.run(
                lambda: self._service.post([*map(vars, games)])
            )
        except RefusedGameError as error:
            raise problem_of(error, f"[{error.number}]." if is_list else "") from None
        if any(receipt.status == "corrected" for receipt in receipts):
            receipts = await self._backing.read(lambda _: [*map(self._service.revised, receipts)])
        for receipt in receipts:
            self._backing.metrics.posted.labels(receipt.status).inc()
        is_new = any(receipt.status in ("added", "corrected") for receipt in receipts)
        answers = [_receipt(receipt) for receipt in receipts]
        return as_json(answers if is_list else answers[0], 201 if is_new else 200)

    async def void(self, request: Request) -> Response:
        """Void a game, from whichever source it came.

        The answer comes once history has been replayed and published.
        """
        return await self._edit(request, undo=False)

    async def restore(self, request: Request) -> Response:
        """Take a void back, so that the game counts again."""
        return await self._edit(request, undo=True)

    async def leaderboard(self, request: Request) -> Response:
        """List each pool's players, as `ogive leaderboard --format json` does."""
        filters = vars(schemas.LeaderboardQuery(**request.query_params))  # type: ignore[arg-type]
        filters["hindsight"] = filters["hindsight"] or None
        pool, top = filters.pop("pool"), filters.pop("top") or LIMITS.rows

        def rows(view: View) -> Response:
            found = pipeline.live_leaderboards(view, self._pool(view, pool), top, **filters)
            return as_json(found, headers=_pending(view))

        return await self._backing.read(rows, exact=any(x is not None for x in filters.values()))

    async def player(self, request: Request) -> Response:
        """Give a player's standing, curve and games, as `ogive player --format json` does."""
        query = schemas.PlayerQuery(**request.query_params)  # type: ignore[arg-type]

        def career(view: View) -> Response:
            pool, name = view.player(request.path_params["name"], self._pool(view, query.pool))
            games = query.games or LIMITS.games_of_player
            found = pipeline.live_career(view, pool, name, games, query.model)
            return as_json(found, headers=_pending(view))

        return await self._backing.read(career, exact=query.model is not None)

    async def predict(self, request: Request) -> Response:
        """Forecast a game, with every game that has been posted."""
        asked = schemas.Predict.model_validate_json(await body_of(request))
        matchmaker = Matchmaker(self._service, vars(asked))

        def answer() -> Response:
            forecast = matchmaker.predict()
            stakes = [s._asdict() for s in matchmaker.stakes(forecast)] if asked.stakes else None
            return _forecast(forecast, stakes)

        quick = matchmaker.predict_at_once()
        return _forecast(quick) if quick else await self._backing.reads.run(answer)

    async def balance(self, request: Request) -> Response:
        """Split players into the most even teams, and forecast their game."""
        asked = schemas.Balance.model_validate_json(await body_of(request))
        matchmaker = Matchmaker(self._service, vars(asked))
        return await self._backing.reads.run(lambda: _forecast(matchmaker.balance()))

    async def alive(self, request: Request) -> Response:
        """Answer with nothing, for as long as the process runs."""
        return Response(status_code=204)

    async def health(self, request: Request) -> Response:
        """Say whether games are being stored and published.

        The warnings are what `ogive status` finds, such as a source that has gone quiet.
        """
        service = self._service
        problems = [pipeline.in_words(error, name) for name, error in service.errors.items()]
        if service.lag > _LONGEST_LAG:
            problems.append(f"A posted game has awaited the store for {service.lag:,.0f} seconds.")
        if time.monotonic() >= self._warnings_due:
            self._warnings_due = time.monotonic() + _WARNINGS_LAST
            self._warnings = await self._backing.reads.run(self._find_warnings)
        found = {"problems": problems, "warnings": self._warnings}
        if "authorization" in request.headers:
            self._backing.access.require_token(request)
        else:  # they name files and addresses
            found = {
                kind: ["Send the token to see this."] * len(all_) for kind, all_ in found.items()
            }
        health = {"status": "failing" if problems else "ok", "pending_games": service.pending}
        return as_json(health | found, 503 if problems else 200)

    async def metrics(self, request: Request) -> Response:
        """Give metrics in the text format of Prometheus."""
        return Response(self._backing.metrics.as_text(), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    async def schema(self, request: Request) -> Response:
        return as_json(self._document)

    @cached_property
    def _document(self) -> dict[str, Any]:
        settings = self._backing.settings
        return document(self._operations, settings.root_path, settings.private)

    def _find_warnings(self) -> list[str]:
        try:
            return [problem.text for problem in pipeline.health_of(self._service.store).problems]
        except OgiveError:  # there is no store yet, or the service has the error among its own
            return []

    async def _edit(self, request: Request, *, undo: bool) -> Response:
        game_id, pool = request.path_params["id"], schemas.InPool(**request.query_params).pool
        receipt = await self._backing.edits.run(
            lambda: self._service.void(game_id, pool, undo=undo)
        )
        return as_json(_receipt(receipt))

    def _pool(self, view: View, given: str | None) -> str | None:
        pool = given and self._service.pool_named(given)
        if pool and view.pools and pool not in view.pools:
            raise NotFoundError(f"there is no pool {pool!r}.", "pool", "Check the spelling.")
        return pool

    def _guarded(self, operation: Operation) -> Callable[[Request], Awaitable[Response]]:
        access, is_read_only = self._backing.access, self._backing.settings.read_only

        @wraps(operation.handler)
        async def endpoint(request: Request) -> Response:
            if operation.needs == "reader":
                access.require_reader(request)
            elif operation.needs == "token":
                if is_read_only:
                    raise Problem(403, "This service is read-only.")
                access.require_token(request)
            return await operation.handler(request)

        return endpoint


def _receipt(receipt: Receipt) -> dict[str, Any]:
    fields = receipt._asdict()
    moves = [move._asdict() | {"change": move.after - move.before} for move in fields.pop("moves")]
    return fields | {"players": moves}


def _forecast(forecast: Any, stakes: list[dict[str, Any]] | None = None) -> Response:
    answer = {"teams": forecast.teams, "win": forecast.win, "draw": forecast.draw}
    answer |= {"linked": forecast.linked, "places": forecast.places}
    return as_json(answer if stakes is None else answer | {"stakes": stakes})


def _pending(view: View) -> dict[str, str]:
    return {"Ogive-Pending-Games": str(view.pending)}
