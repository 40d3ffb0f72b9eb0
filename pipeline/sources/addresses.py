"""Addresses, and how to name one without its password or token."""

import os
import re
from hashlib import sha256
from itertools import pairwise
from urllib.parse import SplitResult, unquote, urlsplit

from ..errors import InputError

_KINDS = {"http": "http", "https": "http", "postgresql": "postgresql", "postgres": "postgresql"}
_KINDS |= {"s3": "s3", "kafka": "kafka"}
_WHERE = ("host", "hostaddr", "port", "dbname", "service")
_HOSTS = re.compile(r"((\[[^]]*]|[^:,]*)(:\d*)?(,|$))+")
# The parameters that let someone in, or say for how long, and so do not choose what is fetched.
_CREDENTIAL = re.compile(
    r"token|secret|passw|signature|credential|^auth(ori[sz]ation|key)?$|^x-(amz|goog)-"
    r"|^(api|access|app|private|subscription)?[_-]?key(-pair-id)?$|accesskeyid$|accessid$"
    r"|^(sig|jwt|pwd|expires|policy|nonce|hmac|s[tevpr]|spr|sk[a-z]+)$",
    re.IGNORECASE,
)
# A random string has a long run of letters and digits, or changes often between their kinds.
_LONG_RUN = re.compile(r"[A-Za-z\d]{15}|[\dA-Fa-f-]{36}")  # the latter is a UUID
_CHANGE = re.compile(r"\d(?=[A-Za-z])|[A-Za-z](?=\d)|[a-z](?=[A-Z])")
_SHORTEST_TOKEN, _LEAST_CHANGES = 10, 3
_BEFORE_TOKEN = re.compile(r"(\w+[_-])?(token|secret|(api)?key|auth)", re.IGNORECASE)
_ENDING = re.compile(r"(\.[a-z][a-z\d]{1,6}){0,2}$")


def kind_of(argument: str) -> str | None:
    """Give `http`, `postgresql`, `s3` or `kafka` for an address, and None for anything else."""
    scheme, separator, _ = argument.partition("://")
    return _KINDS.get(scheme.lower()) if separator else None


def is_address(argument: str) -> bool:
    return kind_of(argument) is not None


def parts_of(address: str) -> SplitResult:
    """Split an address, or refuse it without repeating it."""
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = None
    # A password with a bare `/`, `?` or `#` would end the host early, and be shown as part of it.
    if parts is None or not _HOSTS.fullmatch(parts.netloc.rpartition("@")[2]):
        fix = "Check its host and port. In a password, write / as %2F, ? as %3F and # as %23."
        raise InputError("this is not a usable address.", address.partition(":")[0] + "://…", fix)
    return parts


def shown(argument: str) -> str:
    """Name a source in a message: an address loses its user, its password and its query, and a web
    address also the parts of its path that may be tokens."""
    if "://" not in argument:
        return argument
    if kind_of(argument) == "s3":
        return argument  # `?` and `#` are letters of a key
    parts = parts_of(argument)
    if not is_address(argument):  # such as a chat's, in which even the host may be a token
        return f"{parts.scheme}://…"
    path = _hidden(parts.path) if kind_of(argument) == "http" else parts.path
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}"


def _hidden(path: str) -> str:
    """Put `…` for each part that looks random or follows a word such as `token`, but for a file's
    ending. A name that is hidden by mistake is still told from others in the store."""
    parts = path.split("/")
    for number, (before, part) in enumerate(pairwise(path.split("/")), 1):
        stem = _ENDING.sub("", part, count=1)
        text = unquote(stem)
        is_mixed = len(text) >= _SHORTEST_TOKEN and len(_CHANGE.findall(text)) >= _LEAST_CHANGES
        if stem and (is_mixed or _LONG_RUN.search(text) or _BEFORE_TOKEN.fullmatch(before)):
            parts[number] = "…" + part[len(stem) :]
    return "/".join(parts)


def name_in_store(argument: str) -> str:
    """Give the name by which a store knows a file or an address."""
    if not is_address(argument):
        return os.fsencode(os.path.realpath(argument)).decode(errors="backslashreplace")
    if kind_of(argument) == "s3":
        return argument
    # A query may tell two sources apart, but may hold a token of any name, so it is not stored.
    pairs = parts_of(argument).query.split("&")
    query = "&".join(pair for pair in pairs if not _CREDENTIAL.search(pair.partition("=")[0]))
    if kind_of(argument) == "http" and _hidden(path := parts_of(argument).path) != path:
        query = f"{path}?{query}"
    return shown(argument) + (f"?{sha256(query.encode()).hexdigest()[:8]}" if query else "")


def database_name(address: str) -> str:
    """Name a PostgreSQL database by where it is, and not by how it is reached."""
    parts = parts_of(address)
    where = [pair for pair in parts.query.split("&") if pair.partition("=")[0] in _WHERE]
    place = shown(address).partition("://")[2]
    return f"postgresql://{place}" + f"?{'&'.join(sorted(where))}" * bool(where)


def without_secrets(text: str, address: str) -> str:
    """Blank out what a driver's message repeats of an address's password and tokens."""
    parts = parts_of(address)
    pairs = (pair.partition("=") for pair in parts.query.split("&"))
    secrets = [parts.password, *(value for name, _, value in pairs if _CREDENTIAL.search(name))]
    text = text.replace(address, shown(address))
    for secret in filter(None, secrets):
        for spelling in (secret, unquote(secret)):
            text = re.sub(rf"(?<!\w){re.escape(spelling)}(?!\w)", "***", text)
    return text
