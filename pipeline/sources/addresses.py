"""Addresses, and how to name one without its password or token."""

import os
import re
from hashlib import sha256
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
    """Name a source in a message: an address loses its user, its password and its query."""
    if "://" not in argument:
        return argument
    if kind_of(argument) == "s3":
        return argument  # `?` and `#` are letters of a key
    parts = parts_of(argument)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def name_in_store(argument: str) -> str:
    """Give the name by which a store knows a file or an address."""
    if not is_address(argument):
        return os.fsencode(os.path.realpath(argument)).decode(errors="backslashreplace")
    if kind_of(argument) == "s3":
        return argument
    # A query may tell two sources apart, but may hold a token of any name, so it is not stored.
    pairs = parts_of(argument).query.split("&")
    query = "&".join(pair for pair in pairs if not _CREDENTIAL.search(pair.partition("=")[0]))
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
