"""How a request is refused: each error's status, and the field that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import ValidationError
from starlette.exceptions import HTTPException

from pipeline import ConflictError, InputError, NotFoundError, OgiveError, RefusedGameError

_RETRY_SOON = {"Retry-After": "5"}


@dataclass
class Problem(Exception):
    status: int
    error: str
    place: str | None = None  # the field at fault
    fix: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)


def problem_of(error: Exception, prefix: str = "") -> Problem:
    """Put an error as a client sees it. `prefix` stands before the name of its field."""
    if isinstance(error, Problem):
        return error
    if isinstance(error, HTTPException):
        words = {404: "There is no such page.", 405: "This address does not take that method."}
        cause = words.get(error.status_code, error.detail)
        return Problem(error.status_code, cause, headers=error.headers or {})
    if isinstance(error, ValidationError):
        return _invalid(error)
    if isinstance(error, RefusedGameError):
        error = error.error
    assert isinstance(error, OgiveError)
    cause, fix = error.cause[:1].upper() + error.cause[1:], error.fix or None
    if not isinstance(error, InputError):  # its place is a path, which is not the client's business
        return Problem(503, cause, None, fix, _RETRY_SOON)
    status = {NotFoundError: 404, ConflictError: 409}.get(type(error), 422)
    return Problem(status, cause, prefix + error.place if error.place else None, fix)


def _invalid(error: ValidationError) -> Problem:
    """Name the first field at fault, as `teams` or, in a list of games, `[2].teams`."""
    first = error.errors(include_url=False, include_input=False)[0]
    path = list(first["loc"])
    if first["type"] == "json_invalid":
        return Problem(400, f"{first['msg']}.", "body", "Send JSON in UTF-8.")
    prefix = f"[{path.pop(0)}]" if path and isinstance(path[0], int) else ""
    place = ".".join(filter(None, [prefix, *map(str, path[:1])])) or "body"
    if first["type"] == "extra_forbidden":
        return Problem(422, "There is no such field.", place, "/openapi.json lists the fields.")
    return Problem(422, f"{first['msg']}.", place, "/openapi.json describes the field.")
