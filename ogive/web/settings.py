"""Settings of the service. Imports little, since the command line loads it for `--help`."""

from dataclasses import dataclass
from urllib.parse import SplitResult, urlsplit

from pipeline import InputError, Setting

DEFAULT_PORT = 8000


@dataclass(frozen=True, kw_only=True)
class WebSettings:
    """Where and how the site and the API are served.

    Parameters
    ----------
    port
        The port of the site and the API; 0 takes a free one. For `ogive web`, 8000 by default.
    host
        The address to listen on. 0.0.0.0 lets other machines connect.
    url
        The address at which visitors reach the site through a proxy: https://club.example/ladder/.
    title
        The site's heading. By default the name of the store.
    private
        Ask for the token to read, too.
    read_only
        Take no games, and write nothing.
    """

    port: int | None = None
    host: str = "127.0.0.1"
    url: str | None = None
    title: str | None = None
    private: bool = False
    read_only: bool = False

    def __post_init__(self) -> None:
        if self.port is not None and not 0 <= self.port < 2**16:
            raise InputError(f"{self.port} cannot be used.", Setting("port"), "Give 0 to 65535.")
        try:
            public = self.public
            is_sound = public is None or (
                public.scheme in ("http", "https")
                and public.hostname
                and public.port != 0
                and not (public.query or public.fragment or public.username)
            )
        except ValueError:
            is_sound = False
        if not is_sound:
            fix = "Give an address such as https://club.example/ladder/."
            raise InputError("it cannot be used.", Setting("url"), fix)

    @property
    def public(self) -> SplitResult | None:
        return None if self.url is None else urlsplit(self.url)

    @property
    def root_path(self) -> str:
        """The sub-path of `url`, with no slash at its end."""
        return self.public.path.rstrip("/") if self.public else ""
