"""Declaring an operation once, for both the router and the OpenAPI document."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any

from flask import Blueprint, Response

from webapp.api.http import header_token, json_body, json_response, sign_in, whole_argument
from webapp.errors import Invalid, Problem
from webapp.phrases import quoted
from webapp.schema.shapes import shape_problems

PREFIX = "/api/v1"

Shape = dict[str, Any]
"""A JSON Schema. One with a `title` becomes a named component of the OpenAPI document."""

TEXT: Shape = {"type": "string"}
WHOLE: Shape = {"type": "integer"}
FLAG: Shape = {"type": "boolean"}
OBJECT: Shape = {"type": "object"}
ID: Shape = {"type": "string", "format": "uuid"}
MOMENT: Shape = {"type": "string", "format": "date-time"}
AFTER: Shape = TEXT | {"description": "The `next` of the page before."}
PAGING = {"limit": WHOLE | {"minimum": 1, "maximum": 500, "default": 50}, "after": AFTER}
"""The query of a list that `numbered_page` answers."""

blueprint = Blueprint("v1", __name__, url_prefix=PREFIX)


@dataclass(frozen=True)
class Operation:
    name: str
    tag: str
    method: str
    path: str
    summary: str
    description: str
    status: int
    body: Shape | None
    body_type: str
    returns: Shape | None
    returns_type: str
    query: Mapping[str, Shape]


OPERATIONS: list[Operation] = []

# These can move between a read and the write that sends them back.
_MOVING_TIMES = ("updated_at", "status_since", "closed_at")


def operation(
    method: str,
    path: str,
    *,
    body: Shape | None = None,
    returns: Shape | None = None,
    status: int = 200,
    query: Mapping[str, Shape] | None = None,
    check_body: bool = True,
    body_type: str = "application/json",
    returns_type: str = "application/json",
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Route a view that returns a document or a `Response`. Its docstring is the summary and the description.

    A JSON body reaches it as `body`, held to its shape unless the service does that (`check_body=False`). A shape
    in `query` may carry `description`, and `"x-required": True`.
    """

    def register(view: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(view)
        def handle(**arguments: Any) -> Response:
            sign_in(header_token())
            if body is not None and body_type == "application/json":
                arguments["body"] = json_body(body if check_body else None, optional=not body.get("required"))
            answer = view(**arguments)
            if isinstance(answer, Response):
                return answer
            return Response(status=204) if status == 204 else json_response(answer, status, returns_type)

        summary, _, description = (view.__doc__ or "").strip().partition("\n")
        OPERATIONS.append(
            Operation(
                name=view.__name__,
                tag=view.__module__.rpartition(".")[2].replace("_", " ").capitalize(),
                method=method,
                path=path,
                summary=summary.removesuffix("."),
                description=" ".join(description.split()),
                status=status,
                body=body,
                body_type=body_type,
                returns=returns,
                returns_type=returns_type,
                query=query or {},
            )
        )
        blueprint.add_url_rule(path, view_func=handle, methods=[method])
        return view

    return register


def changes_in(body: Mapping[str, Any], held: Mapping[str, Any], shape: Shape) -> dict[str, Any]:
    """Of a PATCH, held to its shape. What was read may be sent back, though what is only reported cannot be changed."""
    reported = held.keys() - shape["properties"].keys()
    unset = {key for key, value in held.items() if value is None and body.get(key) is None}
    changes = {key: value for key, value in body.items() if key not in reported | unset}
    fixed = [key for key in body if key in reported and key not in _MOVING_TIMES and body[key] != held[key]]
    refusals = [Problem(key, "readonly", f"{quoted(key)} cannot be changed here.") for key in fixed]
    Invalid.raise_if([*refusals, *shape_problems(shape, changes)])
    return changes


def record(title: str, /, **properties: Shape) -> Shape:
    """The shape of an answer that always has these properties."""
    return {"title": title, "type": "object", "properties": properties, "required": list(properties)}


def nullable(shape: Shape) -> Shape:
    if "title" in shape:
        return {"oneOf": [shape, {"type": "null"}]}  # A named component must be the same wherever it is used.
    return shape | {"type": [shape["type"], "null"]}


def array(entry: Shape) -> Shape:
    return {"type": "array", "items": entry}


def list_of(entry: Shape) -> Shape:
    return record(f"{entry['title']}List", data=array(entry), total=WHOLE, next=nullable(TEXT))


def listed(documents: Iterable[Any], total: int | None = None, next: str | None = None) -> dict[str, Any]:
    data = list(documents)
    return {"data": data, "total": len(data) if total is None else total, "next": next}


def numbered_page(
    find: Callable[[int, int], Sequence[Any]], document: Callable[[Any], Any], total: int
) -> dict[str, Any]:
    """Answer with one page of things that have a `number`. `find` takes a limit and the last number so far, or 0."""
    limit = whole_argument("limit", 50, 1, 500)
    found = find(limit + 1, whole_argument("after", 0, most=2**59))
    return listed(map(document, found[:limit]), total, str(found[limit - 1].number) if len(found) > limit else None)
