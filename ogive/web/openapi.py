"""The API's operations, from which both its routes and its OpenAPI schema are made."""

import inspect
import re
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter
from starlette.requests import Request
from starlette.responses import Response

import pipeline

from . import schemas

_PROBLEMS = {
    "4XX": "The request was refused, and nothing was stored.",
    "503": "The disk or the store has failed, or is busy. Try again.",
}


class Operation(NamedTuple):
    method: str
    path: str
    handler: Callable[[Request], Awaitable[Response]]  # whose docstring describes it
    needs: Literal["nothing", "reader", "token"]
    answers: Mapping[int, tuple[str, Any]]  # a meaning, and a type of JSON or a media type or None
    body: Any = None
    query: type[BaseModel] | None = None


def document(operations: Sequence[Operation], root_path: str, private: bool) -> dict[str, Any]:
    kinds = [schemas.Problem, *(each.body for each in operations)]
    kinds += [kind for each in operations for _, kind in each.answers.values()]
    kinds = [kind for kind in kinds if not isinstance(kind, str | None)]
    found, shared = TypeAdapter.json_schemas(
        [(number, "validation", TypeAdapter(kind)) for number, kind in enumerate(kinds)],
        ref_template="#/components/schemas/{model}",
    )

    def content(kind: Any) -> dict[str, Any]:
        if isinstance(kind, str | None):
            return {"content": {kind: {}}} if kind else {}
        return {"content": {"application/json": {"schema": found[kinds.index(kind), "validation"]}}}

    paths: dict[str, dict[str, Any]] = {}
    for each in operations:
        summary, _, more = inspect.cleandoc(each.handler.__doc__ or "").partition("\n\n")
        answers = {code: (words, schemas.Problem) for code, words in _PROBLEMS.items()}
        answers |= {str(code): answer for code, answer in each.answers.items()}
        needs_token = each.needs == "token" or (each.needs == "reader" and private)
        described = {
            "operationId": each.handler.__name__,
            "summary": summary,
            "description": " ".join(more.split()),
            "parameters": _parameters(each),
            "security": [{"token": []}] if needs_token else [],
            "responses": {
                code: {"description": words} | content(kind)
                for code, (words, kind) in sorted(answers.items())
            },
        }
        if each.body:
            described["requestBody"] = {"required": True} | content(each.body)
        paths.setdefault(each.path.replace(":path}", "}"), {})[each.method.lower()] = described
    return {
        "openapi": "3.1.0",
        "info": {"title": "Ogive", "version": pipeline.__version__},
        "servers": [{"url": root_path or "/"}],
        "paths": paths,
        "components": {
            "schemas": shared["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _parameters(operation: Operation) -> list[dict[str, Any]]:
    text = {"type": "string", "minLength": 1}
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": text}
        for name in re.findall(r"{(\w+)", operation.path)
    ]
    fields = operation.query.model_json_schema()["properties"] if operation.query else {}
    for name, schema in fields.items():
        about = {"name": name, "in": "query", "description": schema.pop("description")}
        parameters.append(about | {"schema": schema.get("anyOf", [schema])[0]})  # never null
    return parameters
