"""The site's pages that anyone may read, and signing in."""

import re
from collections.abc import Awaitable, Callable
from functools import wraps
from pathlib import Path
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

import pipeline
from pipeline import POLICY, Addresses, Look, NotFoundError, Pages, Runner, View, clean_name

from .backing import Backing
from .forms import Fields, count_in, fields_of
from .guard import Workers
from .problems import Problem

Page = Callable[[Request, Fields], Awaitable[Response]]

_TEMPLATES = Path(__file__).with_name("templates")
_HEADERS = {
    "Content-Security-Policy": f"{POLICY}; form-action 'self'; frame-ancestors 'self'",
    "Cache-Control": "private, no-cache",
}
_OWN_PAGE = re.compile(r"(\./|[a-z-]+)(\?[\w%&=+.~-]*)?", re.ASCII)


def as_html(page: str, status: int = 200) -> Response:
    return HTMLResponse(page, status, _HEADERS)


def redirect(address: object, **more: str) -> Response:
    """Send the browser on to an address, as `Pages.link` gives it."""
    plain = str(address).replace("&amp;", "&")
    return RedirectResponse(
        plain + ("&" if "?" in plain else "?") * bool(more) + urlencode(more), 303
    )


class Site:
    def __init__(self, backing: Backing) -> None:
        self.backing, self._access, self._service = backing, backing.access, backing.service
        self._reporter = Workers(1)

    def routes(self) -> list[Route]:
        return [
            self.route("/", self.table),
            self.route("/player", self.player_page),
            self.route("/games", self.games),
            self.route("/about", self.about),
            self.route("/report", self.report, self.write_report),
            Route("/sign-in", self.sign_in, methods=["GET", "POST"]),
            Route("/sign-out", self.sign_out, methods=["POST"]),
            Route("/site.css", self.stylesheet),
        ]

    def route(self, path: str, get: Page, post: Page | None = None, writes: bool = False) -> Route:
        """Serve a page to those who may read, or only to those who may write. A post always needs
        a visitor who has signed in, and their own form."""

        @wraps(get)
        async def endpoint(request: Request) -> Response:
            visitor, is_post = self._access.visitor(request), request.method == "POST"
            if (writes or is_post) and visitor.is_read_only:
                raise Problem(403, "This site is read-only.")
            if not (visitor.is_signed_in if writes or is_post else visitor.may_read):
                query = request.scope["query_string"].decode(errors="replace")
                return redirect("sign-in", next=(path[1:] or "./") + f"?{query}" * bool(query))
            fields = await fields_of(request)
            if is_post and post:
                self._access.require_own_form(request, fields.get("check", ""))
                return await post(request, fields)
            return await get(request, fields)

        return Route(path, endpoint, methods=["GET", "POST"] if post else ["GET"])

    def pages(self, request: Request, view: View, pool: str | None = None) -> Pages:
        """Give the pages of the pool that is named, or else of the largest."""
        main = next(iter(view.pools), pipeline.DEFAULT_POOL)
        if pool is not None and pool not in (*view.pools, main):
            raise NotFoundError(f"there is no league {pool!r}.", "pool")
        title = self.backing.settings.title or self._service.store.stem
        look = Look(title, self.backing.report.is_file(), _TEMPLATES)
        return Pages(view, pool or main, Addresses(view.pools), look, self._access.visitor(request))

    async def show(
        self, request: Request, fields: Fields, page: Callable[[Pages], str], *, exact: bool = False
    ) -> Response:
        def render(view: View) -> str:
            return page(self.pages(request, view, fields.get("pool")))

        return as_html(await self.backing.read(render, exact=exact))

    def problem_page(self, request: Request, problem: Problem) -> Response:
        # Links are relative, and this address may lie deeper than the site's folder.
        path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
        up = "../" * (path.count("/") - 1)
        page = self.pages(request, self._service.view()).render("problem", problem=problem)
        response = as_html(re.sub(r'(href|action)="(?!data:)', rf'\1="{up}', page), problem.status)
        response.headers.update(problem.headers)
        return response

    async def table(self, request: Request, fields: Fields) -> Response:
        page, mode = count_in(fields, "page", 1), fields.get("mode")
        search = clean_name(fields.get("search", ""))[:200]
        return await self.show(
            request, fields, lambda pages: pages.leaderboard(page, mode, search), exact=bool(mode)
        )

    async def player_page(self, request: Request, fields: Fields) -> Response:
        def page(pages: Pages) -> str:
            _, name = pages.view.player(fields.get("name", ""), pages.pool)
            return dict(pages.players([name], count_in(fields, "page", 1)))[name]

        return await self.show(request, fields, page)

    async def games(self, request: Request, fields: Fields) -> Response:
        return await self.show(request, fields, lambda p: p.games(count_in(fields, "page", 1)))

    async def about(self, request: Request, fields: Fields) -> Response:
        return await self.show(request, fields, lambda pages: pages.render("about"))

    async def report(self, request: Request, fields: Fields) -> Response:
        def page(pages: Pages) -> str:
            if not self.backing.has_report(pages.view):
                return pages.render("no_report", has_games=bool(pages.view.publication.pools))
            is_organiser = self._access.visitor(request).is_signed_in
            return pages.report(self.backing.report, whole=is_organiser)

        return await self.show(request, fields, page)

    async def write_report(self, request: Request, fields: Fields) -> Response:
        backing, store = self.backing, self._service.store
        title, runner = backing.settings.title, Runner(backing.observer)
        await backing.await_store(exact=True)
        await self._reporter.run(
            lambda: pipeline.write_report(store, backing.report, title=title, runner=runner)
        )
        return redirect("report")

    async def sign_in(self, request: Request) -> Response:
        fields, is_post = await fields_of(request), request.method == "POST"
        onward = fields.get("next", "")
        onward = onward if _OWN_PAGE.fullmatch(onward) else "./"
        if is_post:
            self._access.require_own_form(request)
            if self._access.try_token(request, fields.get("token", "").strip()):
                self._access.sign_in(request, response := redirect(onward))
                return response
        pages = self.pages(request, self._service.view())
        return as_html(
            pages.render("sign_in", onward=onward, failed=is_post), 403 if is_post else 200
        )

    async def sign_out(self, request: Request) -> Response:
        self._access.require_own_form(request)
        self._access.sign_out(request, response := redirect("./"))
        return response

    async def stylesheet(self, request: Request) -> Response:
        lasting = {"Cache-Control": "public, max-age=31536000"}  # its address has its version
        return Response(pipeline.stylesheet()[0], headers=lasting, media_type="text/css")
