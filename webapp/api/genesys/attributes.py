"""Validates the attributes of request bodies, and stores in `extras` those that the engine does not have."""

import re
from collections.abc import Mapping
from typing import Any

from webapp.api import http
from webapp.api.genesys.addresses import set_only
from webapp.api.genesys.errors import ANY, Refusal, translating
from webapp.errors import Invalid, Unfit
from webapp.fields import TYPES, Field
from webapp.fields.links import UUID_PATTERN
from webapp.schema.extras import extras_for
from webapp.schema.genesys_documents import VENDOR
from webapp.schema.shapes import closed, shape_problems

Shape = dict[str, Any]
Attributes = dict[str, Any]
"""Attributes are flat and named as in a request: `statusId`, not `status`."""

YEAR_SECONDS = 31_536_000

_ZONELESS = re.compile(r"[0-9-]{10}T[0-9:.]+")
_MOMENT = Field("moment", "moment", "Moment", TYPES["datetime"])


def text(longest: int) -> Shape:
    return {"type": ["string", "null"], "maxLength": longest}


def whole(least: int, most: int) -> Shape:
    return {"type": ["integer", "null"], "minimum": least, "maximum": most}


def listed(entry: Shape, most: int, least: int = 0) -> Shape:
    return {"type": ["array", "null"], "items": entry, "minItems": least, "maxItems": most}


def nullable(shape: Shape) -> Shape:
    return shape | {"type": [shape["type"], "null"]}


ID: Shape = {"type": "string", "pattern": rf"^{UUID_PATTERN}\Z", "description": "a UUID"}
OPAQUE_ID: Shape = {"type": "string", "minLength": 1, "maxLength": 100}
"""The id of something that only Genesys has, such as a queue. It is stored without being checked."""
NAME: Shape = {"type": "string", "minLength": 3, "maxLength": 256}
SHORT_NAME = NAME | {"minLength": 1}
DESCRIPTION = text(512)
FLAG: Shape = {"type": ["boolean", "null"]}
MOMENT = text(50)
PRIORITY = whole(-25_000_000, 25_000_000)


def for_creating(body: Any, shapes: Mapping[str, Shape], required: tuple[str, ...] = ()) -> Attributes:
    """Validate a body that creates something. A null counts as an omitted attribute."""
    body = set_only(body) if isinstance(body, dict) else body
    Invalid.raise_if(shape_problems(closed(dict(shapes), required), body))
    return _with_stamps(body, shapes)


def creation(shapes: Mapping[str, Shape], *required: str) -> Attributes:
    return for_creating(http.json_body(), shapes, required)


def patch(shapes: Mapping[str, Shape]) -> Attributes:
    """A null clears the attribute."""
    with translating({(ANY, "unknown"): (400, "invalid.input.attr.not.updatable")}):
        return _with_stamps(http.json_body(closed(dict(shapes))), shapes)


def zoned(value: Any) -> Any:
    """Add `Z` to a time that has no zone. Genesys' times are in GMT, and its SDK may send them without one."""
    return f"{value}Z" if isinstance(value, str) and _ZONELESS.fullmatch(value) else value


def moment(name: str, value: Any) -> str | None:
    try:
        return _MOMENT.read(zoned(value))
    except Unfit as unfit:
        raise Refusal(400, "invalid.date", f"{name}: {unfit.message}", [unfit.at(name)]) from None


def renamed(sent: Attributes, names: Mapping[str, str]) -> dict[str, Any]:
    """Return the attributes that the engine has, under its names. `names` maps those to Genesys' names."""
    return {ours: sent[theirs] for ours, theirs in names.items() if theirs in sent}


def stored(extras: Mapping[str, Any], shapes: Mapping[str, Shape]) -> Attributes:
    """Return the attributes stored in `extras`. The native API can write there too, so invalid ones are skipped."""
    held = set_only({name: value for name, value in extras_for(VENDOR, extras).items() if name in shapes})
    problems = shape_problems({"properties": {name: shapes[name] for name in held}}, held) if held else []
    faulty = {problem.path.partition(".")[0] for problem in problems}
    return {name: value for name, value in held.items() if name not in faulty}


def storing(sent: Attributes, shapes: Mapping[str, Shape], extras: Mapping[str, Any]) -> dict[str, Any]:
    """Return the extras that store the sent attributes which `shapes` names, or none if nothing changes."""
    held = extras_for(VENDOR, extras)
    merged = set_only(held | {name: value for name, value in sent.items() if name in shapes})
    return {} if merged == held else {VENDOR: merged}


def with_opaque_references(attributes: Attributes) -> dict[str, Any]:
    """Rewrite stored ids for a response: `queueId` as `queue: {id}`, `skillIds` as `skills: [{id}]`."""
    document: dict[str, Any] = {}
    for name, value in attributes.items():
        if name.endswith("Ids"):
            document[name.removesuffix("Ids") + "s"] = [{"id": each} for each in value]
        else:
            document[name.removesuffix("Id")] = {"id": value} if name.endswith("Id") else value
    return document


def _with_stamps(body: Attributes, shapes: Mapping[str, Shape]) -> Attributes:
    return {name: moment(name, value) if shapes[name] is MOMENT else value for name, value in body.items()}
