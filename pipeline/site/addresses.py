"""Where each page is. All pages lie in one folder and link to each other relatively, so the site
works under any path. A name is never part of a path, where `..` or a slash has a meaning."""

import hashlib
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from urllib.parse import urlencode

from markupsafe import Markup, escape

from ..options.settings import DEFAULT_POOL

_SLUG = 40  # characters


class Addresses:
    """Those of the service. Call it with a page and its arguments; it gives None for no page."""

    is_live = True

    def __init__(self, pools: Sequence[str]) -> None:
        # Addresses leave a pool unsaid only if it is the only one, so that they last.
        self._main_pool = pools[0] if len(pools) == 1 else None if pools else DEFAULT_POOL

    def __call__(self, page: str, /, **arguments: str | int | None) -> Markup | None:
        usual = {"pool": self._main_pool, "page": 1}
        said = {k: v for k, v in arguments.items() if v not in (None, "", usual.get(k))}
        address = self.address(page, said)
        return None if address is None else escape(address)

    def address(self, page: str, arguments: Mapping[str, object]) -> str | None:
        path = "./" if page == "index" else page
        return f"{path}?{urlencode(arguments)}" if arguments else path


class FileAddresses(Addresses):
    """Those of static files. Only some players and games have a page, each known with its pool."""

    is_live = False

    def __init__(
        self,
        pools: Sequence[str],
        players: Collection[tuple[str, str]],
        games: Collection[tuple[str, str]],
    ) -> None:
        super().__init__(pools)
        self._main_pool = pools[0]  # some page has to be index.html
        self._written = {"player": ("name", players), "game": ("id", games)}

    def address(self, page: str, arguments: Mapping[str, object]) -> str | None:
        if page in self._written:
            key, written = self._written[page]
            if (arguments.get("pool", self._main_pool), arguments[key]) not in written:
                return None
        if "." in page or not arguments:
            return page if "." in page else f"{page}.html"
        said = sorted(arguments.items())
        letters = unicodedata.normalize("NFKD", " ".join(str(value) for _, value in said)).lower()
        words = re.findall("[a-z0-9]+", letters.encode("ascii", "ignore").decode())
        # The hash keeps apart names that differ only in what a file name cannot hold.
        digest = hashlib.sha256(ascii(said).encode()).hexdigest()[:10]
        return "-".join(filter(None, [page, "-".join(words)[:_SLUG].strip("-"), digest])) + ".html"
