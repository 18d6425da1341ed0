"""The API reference, drawn from the OpenAPI document."""

from itertools import groupby
from typing import Any

from flask import Blueprint, current_app, render_template

from webapp.phrases import listing

blueprint = Blueprint("reference", __name__)

_FIRST = ("Schemas", "Worktypes", "Items")


@blueprint.get("/api-reference")
def index() -> str:
    document = current_app.extensions["openapi"]()
    operations = [
        {"method": method.upper(), "path": path, **operation}
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    ]
    by_tag = groupby(sorted(operations, key=_place), lambda each: each["tags"][0])
    return render_template(
        "reference/index.html",
        groups={tag: list(grouped) for tag, grouped in by_tag},
        shapes=document["components"]["schemas"],
        kind_of=kind_of,
    )


def _place(operation: dict[str, Any]) -> tuple[int, str]:
    tag = operation["tags"][0]
    return (*_FIRST, tag).index(tag), tag


def kind_of(shape: dict[str, Any]) -> tuple[str, str]:
    """A shape in a few words, and the name of the object that they refer to, if any."""
    if "$ref" in shape:
        return "", shape["$ref"].rpartition("/")[2]
    if "enum" in shape:
        return listing((str(value) for value in shape["enum"] if value), "or", most=30), ""
    if "items" in shape:
        words, name = kind_of(shape["items"])
        return f"list of {words}", name
    kinds = shape.get("type", "any JSON")
    kinds = [kinds] if isinstance(kinds, str) else kinds
    return " or ".join(shape.get("format", kind) if kind == "string" else kind for kind in kinds), ""
