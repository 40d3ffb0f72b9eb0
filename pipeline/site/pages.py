"""Gathers what each read-only page shows, and fills its template."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment
from markupsafe import Markup

from cdn_engine.rating.online.skill import rating_of

from ..queries.profiles import CurvePoint
from ..report import charts
from ..report.page import environment_with
from ..report.simulated import notice_of
from ..service import standings
from ..service.refusals import LIMITS, NotFoundError
from ..service.view import View
from .addresses import Addresses
from .wording import FILTERS

PLAYERS_ON_A_PAGE, GAMES_ON_A_PAGE, OWN_GAMES_ON_A_PAGE = 50, 25, 10
FIXTURES_ON_A_PAGE, OWN_FIXTURES_ON_A_PAGE = 6, 2
POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'"
)
_TEMPLATES = Path(__file__).with_name("templates")
_PLAYERS_AT_ONCE = 50
_RARE = 0.02  # a chance of a draw that is not worth showing


class Look(NamedTuple):
    """What every page of a site has in common."""

    title: str
    has_report: bool = False
    more_templates: Path | None = None


class Paging(NamedTuple):
    page: int
    pages: int
    size: int

    @classmethod
    def of(cls, page: int, things: int, size: int) -> "Paging":
        pages = max(math.ceil(things / size), 1)
        if not 1 <= page <= pages:
            raise NotFoundError("there is no such page.", "page", f"The last is {pages:,}.")
        return cls(page, pages, size)

    @property
    def skipped(self) -> int:
        return (self.page - 1) * self.size


class Pages:
    """The pages of one pool. `visitor` is passed on to the templates of the service."""

    def __init__(
        self, view: View, pool: str, to: Addresses, look: Look, visitor: Any = None
    ) -> None:
        self.view, self.pool, self._to, self._look = view, pool, to, look
        self._visitor = visitor

    def link(self, page: str, /, **arguments: str | int | None) -> Markup | None:
        """Give the address of a page of this pool."""
        return self._to(page, **{"pool": self.pool} | arguments)

    def render(self, template: str, /, **values: Any) -> str:
        stored = self.view.publication
        shared = {
            "look": self._look,
            "banner": stored.exists and stored.remembered("notice", notice_of),
            "to": self.link,
            "is_live": self._to.is_live,
            "visitor": self._visitor,
            "pool": self.pool,
            "pools": self.view.pools,
            "style_version": stylesheet()[1],
            "POLICY": POLICY,
            "RARE": _RARE,
        }
        page = _environment(self._look.more_templates).get_template(f"{template}.html")
        return page.render(shared | values)

    def table(self, mode: str | None = None) -> list[standings.Row]:
        """Give every row that the leaderboard's pages can show."""
        return standings.live_leaderboard(self.view, self.pool, LIMITS.rows, mode=mode)

    def leaderboard(self, page: int = 1, mode: str | None = None, search: str = "") -> str:
        view, pool = self.view, self.pool
        players, modes = standings.player_count(view, pool), view.modes(pool)
        if mode is not None and mode not in modes:
            raise NotFoundError(f"no game here is of the kind {mode!r}.", "mode")
        if search:
            names = view.matching(pool, search, PLAYERS_ON_A_PAGE)
            paging, rows = Paging(1, 1, 0), standings.standings(view, pool, names, mode)
        else:
            listed = len(self.table(mode)) if mode else min(players, LIMITS.rows)
            paging = Paging.of(page, listed, PLAYERS_ON_A_PAGE)
            rows = standings.live_leaderboard(view, pool, page * PLAYERS_ON_A_PAGE, mode=mode)
            rows = rows[paging.skipped :]
        return self.render(
            "leaderboard",
            rows=[row | {"skill": rating_of(row["mean"], 0)} for row in rows],
            form=view.form(pool, [row["player"] for row in rows], mode),
            paging=paging,
            mode=mode,
            modes=modes,
            search=search,
            players=players,
            games=view.game_count(pool),
            last_played_at=view.last_played_at(pool),
        )

    def players(self, names: Sequence[str], page: int = 1) -> Iterator[tuple[str, str]]:
        """Give each player's name and page. They must be named as they are shown."""
        view, pool, size = self.view, self.pool, OWN_GAMES_ON_A_PAGE
        for start in range(0, len(names), _PLAYERS_AT_ONCE):
            some = names[start : start + _PLAYERS_AT_ONCE]
            rows = standings.standings(view, pool, some)
            pagings = {row["player"]: Paging.of(page, row["games"], size) for row in rows}
            profiles = view.profiles(pool, some)
            games = view.games_of(pool, some, (page - 1) * size, size)
            fixtures = view.fixtures(pool, OWN_FIXTURES_ON_A_PAGE, some)
            for row in rows:
                name = row["player"]
                html = self.render(
                    "player",
                    row=row,
                    players=standings.player_count(view, pool),
                    profile=profiles[name],
                    chart=_chart(tuple(profiles[name].curve)),
                    games=games[name],
                    fixtures=fixtures[name],
                    paging=pagings[name],
                )
                yield name, html

    def games(self, page: int = 1, most: int | None = None) -> str:
        """List the games, newest first, of which there are pages for only the `most` latest."""
        count = self.view.game_count(self.pool)
        paging = Paging.of(page, count if most is None else min(count, most), GAMES_ON_A_PAGE)
        games = self.view.games(self.pool, paging.skipped, GAMES_ON_A_PAGE)
        fixtures = self.view.fixtures(self.pool, FIXTURES_ON_A_PAGE)[None]
        return self.render("games", games=games, paging=paging, count=count, fixtures=fixtures)

    def report(self, file: Path, *, whole: bool = False) -> str:
        """Give the report with a way back. Unless it is `whole`, it lacks the rejected records,
        which quote the organiser's files."""
        html = file.read_text(encoding="utf-8", errors="replace")
        if not whole:
            html = re.sub(r'<section id="rejects">.*?</section>', "", html, flags=re.DOTALL)
        return html.replace("<body>", f"<body>\n{self.render('report_bar')}", 1)


@cache
def stylesheet() -> tuple[str, str]:
    """Give the site's CSS, and a version for its address."""
    text = _environment(None).get_template("site.css").render()
    return text, hashlib.sha256(text.encode()).hexdigest()[:8]


@cache
def _environment(more_templates: Path | None) -> Environment:
    environment = environment_with(*filter(None, [more_templates, _TEMPLATES]))
    environment.filters |= FILTERS
    return environment


@lru_cache(256)
def _chart(curve: tuple[CurvePoint, ...]) -> Markup | None:
    if len(curve) < 2:
        return None
    clock = charts.Clock.of([(point.games - 1, point.time_key) for point in curve])
    points = [
        (
            clock.x(games - 1, time_key),
            rating_of(mean, sd),
            rating_of(mean, -sd),
            None if revised is None else rating_of(revised, 0),
        )
        for games, time_key, mean, sd, revised in curve
    ]
    return charts.line_under_band(points, clock)
