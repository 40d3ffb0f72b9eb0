"""Who may read and who may write: the token, the cookie of a browser that has signed in with it,
and the limit on guessing it."""

import hashlib
import hmac
import ipaddress
import math
import secrets
import time
from collections import OrderedDict, deque
from collections.abc import Callable
from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import Response

from .problems import Problem
from .settings import WebSettings

FAILURES, IN_SECONDS = 10, 60  # for one client
SESSION_DAYS = 180
_CLIENTS_REMEMBERED = 10_000
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


class Visitor(NamedTuple):
    """What a page needs to know of whoever asks for it."""

    is_signed_in: bool
    may_read: bool
    is_read_only: bool  # the service is
    check: str  # which their forms must send back, and no other site can know

    @property
    def may_write(self) -> bool:
        return self.is_signed_in and not self.is_read_only


class Access:
    """`secret` goes into every signature, so a cookie is no way to try tokens without limit."""

    def __init__(
        self,
        token: str,
        secret: bytes,
        settings: WebSettings,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self._settings, self._clock, self._secret = settings, clock, secret
        self._key = self._keyed(token)
        # Browsers share cookies between the ports of a host, so each store has a name of its own.
        self._cookie = f"ogive-{hashlib.sha256(secret).hexdigest()[:8]}"
        self._failures: OrderedDict[str, deque[float]] = OrderedDict()

    def require_token(self, request: Request) -> None:
        """Let through only a request with the token in its header. A cookie will not do, since a
        browser sends that by itself."""
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        fix = "Send the header `Authorization: Bearer TOKEN`."
        if scheme.lower() != "bearer":
            raise Problem(401, "This needs the token.", "Authorization", fix, _CHALLENGE)
        token = token.strip().encode("latin-1").decode(errors="replace")
        if not self.try_token(request, token):
            raise Problem(401, "The token is wrong.", "Authorization", fix, _CHALLENGE)

    def require_reader(self, request: Request) -> None:
        if self._settings.private and self._session(request) is None:
            self.require_token(request)

    def try_token(self, request: Request, token: str) -> bool:
        """Compare a token in constant time. A client that has failed too often gets no answer, even
        if it is right this time."""
        client, now = _client_of(request), self._clock()
        failures = self._failures.get(client) or deque(maxlen=FAILURES)
        if len(failures) == FAILURES and (wait := failures[0] + IN_SECONDS - now) > 0:
            fix, headers = "Wait a minute, and try again.", {"Retry-After": str(math.ceil(wait))}
            raise Problem(429, "There have been too many wrong tokens.", None, fix, headers)
        if hmac.compare_digest(self._keyed(token), self._key):
            return True
        failures.append(now)
        self._failures[client] = failures
        self._failures.move_to_end(client)
        if len(self._failures) > _CLIENTS_REMEMBERED:
            self._failures.popitem(last=False)
        return False

    def visitor(self, request: Request) -> Visitor:
        session, settings = self._session(request), self._settings
        check = "" if session is None else self._signed(f"form {session}")
        is_in = session is not None
        return Visitor(is_in, is_in or not settings.private, settings.read_only, check)

    def require_own_form(self, request: Request, check: str | None = None) -> None:
        """Refuse a form that another site has made the browser send. One that needs a visitor who
        has signed in must also bring their `check`."""
        site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
        public = self._settings.public
        ours = {request.headers.get("host"), public and public.netloc}
        if site is None:  # browsers send it only to secure and local addresses
            is_own = origin is None or origin.partition("://")[2] in ours
        else:
            is_own = site in ("same-origin", "none")
        if check is not None:
            expected = self.visitor(request).check
            is_own = is_own and bool(expected) and _same(check, expected)
        if not is_own:
            cause = "This form is out of date, or came from another site."
            raise Problem(403, cause, None, "Open the page again, and fill it in there.")

    def sign_in(self, request: Request, response: Response) -> None:
        lifetime = SESSION_DAYS * 86_400
        session = f"{int(self._clock()) + lifetime}.{secrets.token_urlsafe(12)}"
        self._set_cookie(request, response, f"{session}.{self._signed(session)}", lifetime)

    def sign_out(self, request: Request, response: Response) -> None:
        self._set_cookie(request, response, "", 0)

    def _set_cookie(self, request: Request, response: Response, value: str, seconds: int) -> None:
        scheme = self._settings.public.scheme if self._settings.public else None
        is_secure = request.url.scheme == "https" or (scheme == "https" and not _is_direct(request))
        # With no path, it holds for the folder of the page that set it, which is the whole site.
        response.set_cookie(
            self._cookie, value, seconds, path=None, secure=is_secure, httponly=True, samesite="lax"
        )

    def _session(self, request: Request) -> str | None:
        session, _, signature = request.cookies.get(self._cookie, "").rpartition(".")
        is_ours = _same(signature, self._signed(session)) and session.partition(".")[0].isdigit()
        return session if is_ours and int(session.partition(".")[0]) > self._clock() else None

    def _keyed(self, token: str) -> bytes:
        return hmac.digest(self._secret, token.encode(errors="replace"), "sha256")

    def _signed(self, text: str) -> str:
        return hmac.digest(self._key, text.encode(errors="replace"), "sha256").hex()


def _same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def _is_direct(request: Request) -> bool:
    """Tell whether a browser has come straight to the port, and not through the proxy."""
    return request.headers.get("origin", "").startswith("http://")


def _client_of(request: Request) -> str:
    """Name the client. One IPv6 user has a whole /64 of addresses."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host[:64]
    return str(address.ipv4_mapped or int(address) >> 64)
