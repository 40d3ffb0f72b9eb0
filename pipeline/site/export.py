"""Saves the read-only pages as static files."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Setting
from ..jobs.report import report_beside
from ..options.settings import DEFAULT_POOL
from ..queries.arguments import count_of
from ..runner import Runner
from ..service.publication import Publication
from ..service.refusals import LIMITS
from ..service.view import View
from ..store.reading import read_store
from ..store.whole_files import replacing
from .addresses import FileAddresses
from .pages import GAMES_ON_A_PAGE, PLAYERS_ON_A_PAGE, Look, Pages, stylesheet

_MANIFEST = ".ogive-site.json"  # lists the files that are ours to replace and remove


class WrittenSite(NamedTuple):
    front_page: Path
    files: int


def write_site(
    store: Path,
    out: Path,
    *,
    title: str | None = None,
    report: Path | None = None,
    players: int = 1_000,
    games: int = 500,
    runner: Runner | None = None,
) -> WrittenSite:
    """Write each pool's leaderboards, and pages for its best `players` and its latest `games`.

    The report is included if there is one. Pages that an earlier call wrote and this one does not
    are removed, and any other file in the folder is left alone.
    """
    runner = runner or Runner()
    players, games = count_of(players, Setting("players")), count_of(games, Setting("games"))
    with read_store(store):
        pass  # says what is wrong if there is no store
    if report is not None and not report.is_file():
        raise InputError("there is no such file.", str(report), "Write it with `ogive report`.")
    is_named, report = report is not None, report or report_beside(store)

    def write() -> WrittenSite:
        folder, view = _Folder(out), View(Publication(store))
        look = Look(title or store.stem, is_named or view.publication.owns(report))
        for name, text in _files(view, look, report, min(players, LIMITS.rows), games, runner):
            folder.write(str(name), text)
        return WrittenSite(out / "index.html", folder.finish())

    return runner.stage("site", write)


class _Folder:
    def __init__(self, path: Path) -> None:
        self._path, self._written = path, set[str]()
        if path.exists() and not path.is_dir():
            raise InputError("this is a file.", str(path), "Name a folder.")
        try:
            self._earlier = set(json.loads((path / _MANIFEST).read_text(encoding="utf-8")))
        except (OSError, ValueError):
            self._earlier = set()
            for name in ("index.html", "games.html", "about.html", "report.html", "site.css"):
                if (path / name).exists():
                    cause = f"it has a file {name} that is not of an Ogive site."
                    raise InputError(cause, str(path), "Name a new or an empty folder.") from None
            self._save(_MANIFEST, "[]")

    def write(self, name: str, text: str) -> None:
        self._save(name, text)
        self._written.add(name)

    def finish(self) -> int:
        for file in self._path.iterdir():
            if file.name in self._earlier - self._written:
                file.unlink()
        self._save(_MANIFEST, json.dumps(sorted(self._written), indent=0))
        return len(self._written)

    def _save(self, name: str, text: str) -> None:
        """Leave a file that has not changed as it is, which spares `rsync` and caches."""
        file, data = self._path / name, text.encode()
        if not (file.is_file() and file.read_bytes() == data):
            with replacing(file) as partial:
                partial.write_bytes(data)


def _files(
    view: View, look: Look, report: Path, most_players: int, most_games: int, runner: Runner
) -> Iterator[tuple[object, str]]:
    """Give each file's name and text. A page comes after those that it links to, where it can."""
    pools = view.pools or [DEFAULT_POOL]
    with_players, with_games = set[tuple[str, str]](), set[tuple[str, str]]()
    to = FileAddresses(pools, with_players, with_games)
    yield "site.css", stylesheet()[0]
    for pool in reversed(pools):
        pages = Pages(view, pool, to, look)
        names = [row["player"] for row in pages.table()[:most_players]]
        game_pages = math.ceil(min(view.game_count(pool), most_games) / GAMES_ON_A_PAGE)
        games = view.games(pool, 0, most_games)
        with_players.update((pool, name) for name in names)
        with_games.update((pool, game.record.game_id) for game in games)
        for game in games:
            yield pages.link("game", id=game.record.game_id), pages.render("game", game=game)
        label = "Writing the players' pages" + f" of {pool}" * (len(pools) > 1)
        with runner.observer.progress(label) as progress:
            for done, (name, html) in enumerate(pages.players(names), 1):
                yield pages.link("player", name=name), html
                progress(done / len(names))
        for page in range(1, max(game_pages, 1) + 1):
            yield pages.link("games", page=page), pages.games(page, most_games)
        yield pages.link("about"), pages.render("about")
        if look.has_report and pool == pools[0]:
            yield "report.html", pages.report(report)
        for mode in [*filter(None, view.modes(pool)), None]:
            for page in range(max(math.ceil(len(pages.table(mode)) / PLAYERS_ON_A_PAGE), 1), 0, -1):
                yield pages.link("index", mode=mode, page=page), pages.leaderboard(page, mode)
