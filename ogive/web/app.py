"""Puts the API, the site and their guard together."""

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp

from pipeline import OgiveError

from .api import Api, as_json
from .backing import Backing
from .guard import Guard
from .playing import Playing
from .problems import Problem, problem_of
from .site import Site

_FOR_PROGRAMS = ("/api/", "/healthz", "/livez", "/metrics", "/openapi.json")
_FAULT = Problem(500, "Something went wrong in Ogive.", None, "The service's log says what.")


def make_app(backing: Backing) -> ASGIApp:
    site = Site(backing)

    def refusal(request: Request, problem: Problem) -> Response:
        path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
        if not path.startswith(_FOR_PROGRAMS):
            return site.problem_page(request, problem)
        body = {"error": problem.error, "field": problem.place, "fix": problem.fix}
        return as_json(body, problem.status, problem.headers)

    async def refuse(request: Request, error: Exception) -> Response:
        return refusal(request, problem_of(error))

    async def fail(request: Request, error: Exception) -> Response:
        return refusal(request, _FAULT)

    expected = dict.fromkeys((Problem, OgiveError, ValidationError, HTTPException), refuse)
    app = Starlette(
        routes=[*Api(backing).routes(), *site.routes(), *Playing(site).routes()],
        exception_handlers={**expected, Exception: fail},
    )
    app.router.redirect_slashes = False  # such a redirect would lose a proxy's sub-path
    return Guard(app, backing.settings, backing.metrics)
