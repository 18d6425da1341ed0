"""The OpenAPI document, made from the operations."""

import re
from functools import cache
from typing import Any

from flask import Response
from flask.blueprints import BlueprintSetupState

from webapp.api.http import json_response
from webapp.api.v1.routing import OPERATIONS, PREFIX, TEXT, WHOLE, Operation, Shape, array, blueprint, record

PROBLEM = record(
    "Problem",
    title=TEXT,
    status=WHOLE,
    detail=TEXT,
    errors=array(record("Error", field=TEXT, path=TEXT, code=TEXT, message=TEXT)),
)
ERRORS = {
    400: "The request cannot be understood.",
    401: "The token is missing, wrong or revoked.",
    403: "Your role or your token may not do this.",
    404: "There is no such thing, or you may not know of it.",
    409: "The request is stale, or the schema's policy or the stored data refuses it.",
    413: "The request is past a size limit.",
    422: "The request breaks a rule.",
    429: "There have been too many wrong tokens from your address.",
    503: "The database cannot be reached or written just now.",
}
_PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")


@blueprint.get("/openapi.json")
def openapi() -> Response:
    return json_response(document())


@blueprint.record_once
def _offer_to_pages(state: BlueprintSetupState) -> None:
    state.app.extensions["openapi"] = document


@cache
def document() -> dict[str, Any]:
    named: dict[str, Shape] = {}
    paths: dict[str, dict[str, Any]] = {}
    for each in OPERATIONS:
        paths.setdefault(_PARAMETER.sub(r"{\2}", each.path), {})[each.method.lower()] = _described(each, named)
    problem = {"application/problem+json": {"schema": _referenced(PROBLEM, named)}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Fieldkeep", "version": "1", "description": "Numbers are read and written exactly."},
        "servers": [{"url": PREFIX}],
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": {str(status): {"description": text, "content": problem} for status, text in ERRORS.items()},
            "schemas": dict(sorted(named.items())),
        },
    }


def _described(operation: Operation, named: dict[str, Shape]) -> dict[str, Any]:
    success: dict[str, Any] = {"description": "Created." if operation.status == 201 else "Done."}
    if operation.returns is not None:
        success["content"] = {operation.returns_type: {"schema": _referenced(operation.returns, named)}}
    described = {
        "operationId": operation.name,
        "tags": [operation.tag],
        "summary": operation.summary,
        "description": operation.description,
        "parameters": _parameters(operation),
        "responses": {str(operation.status): success}
        | {str(status): {"$ref": f"#/components/responses/{status}"} for status in ERRORS},
    }
    if operation.body is not None:
        content = {operation.body_type: {"schema": _referenced(operation.body, named)}}
        described["requestBody"] = {"required": bool(operation.body.get("required")), "content": content}
    return described


def _parameters(operation: Operation) -> list[dict[str, Any]]:
    in_path = [
        {"name": name, "in": "path", "required": True, "schema": WHOLE | {"minimum": 0} if kind == "int" else TEXT}
        for kind, name in _PARAMETER.findall(operation.path)
    ]
    return in_path + [
        {
            "name": name,
            "in": "query",
            "required": shape.get("x-required", False),
            "description": shape.get("description", ""),
            "schema": {word: value for word, value in shape.items() if word not in ("x-required", "description")},
        }
        for name, shape in operation.query.items()
    ]


def _referenced(node: Any, named: dict[str, Shape]) -> Any:
    """The shape with each titled part moved into `named`."""
    if isinstance(node, list):
        return [_referenced(each, named) for each in node]
    if not isinstance(node, dict):
        return node
    shape = {word: _referenced(value, named) for word, value in node.items()}
    if not isinstance(title := shape.get("title"), str):
        return shape
    if named.setdefault(title, shape) != shape:
        raise ValueError(f"Two different shapes are titled {title}")
    return {"$ref": f"#/components/schemas/{title}"}
