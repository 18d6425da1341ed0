"""Reading a Seismic schema as one of ours."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import uuid4

from webapp.api.seismic.spaces import space_id
from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import Field, FieldType
from webapp.fields.line_breaks import has_line_break
from webapp.phrases import quoted
from webapp.schema.definition import Definition, State
from webapp.schema.documents import MAX_OPTIONS, UNSET, field_document, key_from
from webapp.schema.envelope import SchemaInput
from webapp.schema.extras import extras_for, with_extras
from webapp.schema.option_names import by_key, options_named
from webapp.schema.seismic_types import Bounds, SeismicType, type_named, type_of
from webapp.schema.shapes import shape_problems

VENDOR = "seismic"
MAX_FIELDS = 200

_TEXT = {"type": ["string", "null"]}
_NAME = {"type": "string", "minLength": 1, "maxLength": 255, "pattern": r"\S", "description": "more than spaces"}
_CHOICE = _NAME | {"type": ["object", "string"], "properties": {"name": _NAME}, "required": ["name"]}
_CHOICES = {"type": ["array", "null"], "items": _CHOICE, "maxItems": MAX_OPTIONS}
_BOUND = {"type": ["number", "null"]}
_EXT = {"choices": _CHOICES, "possibleValues": _CHOICES, "placeholder": _TEXT | {"maxLength": 1000}}
_FIELD = {
    "id": _TEXT,
    "name": _NAME,
    "type": {"type": "string"},
    "optional": {"type": ["boolean", "null"]},
    "description": _TEXT,
    "ext": {"type": ["object", "null"], "properties": _EXT | {"min": _BOUND, "max": _BOUND}},
}
# Unknown members are allowed, because Seismic ignores those that cannot be updated.
_SCHEMA = {
    "properties": {
        "name": _TEXT,
        "description": _TEXT,
        "status": {"enum": [*(state.value for state in State), None]},
        "spaceIds": {"type": ["array", "null"], "items": {"type": "string"}, "maxItems": 1000},
        "fields": {
            "type": "array",
            "minItems": 1,
            "maxItems": MAX_FIELDS,
            "items": {"type": "object", "properties": _FIELD, "required": ["name", "type"]},
        },
    },
    "required": ["fields"],
}


def read_schema(body: dict[str, Any], previous: Definition) -> SchemaInput:
    """Replace everything that Seismic can express, and keep the rest from `previous`."""
    body = _camel_cased(body)
    if isinstance(body.get("fields"), list):
        body["fields"] = [_camel_cased(each) for each in body["fields"][: MAX_FIELDS + 1]]
    Invalid.raise_if(shape_problems(_SCHEMA, body))
    document = {
        "name": previous.name if body.get("name") is None else body["name"],
        "description": body.get("description") or "",
        "in_steps": previous.in_steps,
        "fields": [field_document(field) | {"extras": field.extras} for field in _fields(body["fields"], previous)],
    }
    state = State(body["status"]) if body.get("status") else None
    return SchemaInput(document, state=state, spaces=list(map(space_id, body.get("spaceIds") or ())))


def _camel_cased(document: Any) -> Any:
    """Seismic's own examples write both `id` and `Id`."""
    if not isinstance(document, dict):
        return document
    return {name[:1].lower() + name[1:]: value for name, value in document.items()}


def _fields(sent: list[dict[str, Any]], previous: Definition) -> list[Field]:
    known = [previous.by_id.get((each.get("id") or "").lower()) for each in sent]
    keys = {field.key for field in known if field}
    fields, problems = [], list(_naming_problems(sent, known))
    for at, (source, held) in enumerate(zip(sent, known, strict=True)):
        try:
            fields.append(_field(source, held, held.key if held else key_from(source["name"], keys)))
            keys.add(fields[-1].key)
        except Invalid as error:
            problems += [replace(each, path=f"fields.{at}.{each.path}") for each in error.problems]
    Invalid.raise_if(problems)
    return fields


def _naming_problems(sent: list[dict[str, Any]], known: list[Field | None]) -> Iterator[Problem]:
    uses = Counter(each["name"].strip().casefold() for each in sent)
    for at, (source, held) in enumerate(zip(sent, known, strict=True)):
        name = source["name"].strip()
        if held and name != held.title:
            message = f"A field's name cannot be changed: this one is {quoted(held.title)}."
            yield Problem(f"fields.{at}.name", "fixed", message)
        elif not held and uses[name.casefold()] > 1:
            yield Problem(f"fields.{at}.name", "duplicate", f"Two fields have the name {quoted(name)}. Change one.")


def _field(source: dict[str, Any], held: Field | None, key: str) -> Field:
    ext = source.get("ext") or {}
    try:
        kind = type_named(source["type"])
    except Unfit as unfit:
        raise Invalid(unfit.message, [unfit.at("type")]) from None
    field = held or Field(str(uuid4()), key, source["name"].strip(), kind.field_type)
    if type_of(field.type) is not kind:
        field = _retyped(field, kind.field_type)
    try:
        field = replace(field, options=options_named(_choice_names(ext), field.options))
    except Unfit as unfit:
        raise Invalid(unfit.message, [unfit.at("options")]) from None
    default = by_key(field, source.get("defaultValue"), field.default)
    own = {"placeholder": ext["placeholder"]} if ext.get("placeholder") else {}
    # The mark stays once it is set, because items may hold the default.
    had_break = extras_for(VENDOR, field.extras).get("lineBreaks")
    if field.type.name == "text" and (had_break or (isinstance(default, str) and has_line_break(default))):
        own["lineBreaks"] = True
    return replace(
        field,
        required=source.get("optional") is False,
        help=source.get("description") or "",
        default=[default] if field.is_list and default and isinstance(default, str) else default,
        extras=with_extras(VENDOR, field.extras, own),
        **_bounds(kind, ext, field),
    )


def _retyped(field: Field, field_type: FieldType) -> Field:
    """Change a field's type. Its bounds are cleared, and so is each rule that the new type lacks."""
    lost = (field.type.rules - field_type.rules) | {"min", "max"}
    return replace(field, type=field_type, **{rule: UNSET[rule] for rule in lost})


def _choice_names(ext: dict[str, Any]) -> list[str]:
    possible, choices = (
        [each["name"] if isinstance(each, dict) else each for each in ext.get(name) or ()]
        for name in ("possibleValues", "choices")
    )
    if possible and choices and possible != choices:
        raise Unfit("contradiction", "“choices” and “possibleValues” differ. Send one of them.")
    return possible or choices


def _bounds(kind: SeismicType, ext: dict[str, Any], field: Field) -> dict[str, Any]:
    if kind.bounds is None:
        return {}
    bounds = kind.bounds
    least = bounds.default_min if ext.get("min") is None else _bound(bounds, "min", ext["min"])
    most = None if ext.get("max") is None else _bound(bounds, "max", ext["max"])
    if least is None and bounds.whole and getattr(field, bounds.rules[0]) == 0:
        least = 0
    return dict(zip(bounds.rules, (least, most), strict=True))


def _bound(bounds: Bounds, end: str, sent: Decimal | int) -> Decimal | int | None:
    lowest, highest = bounds.open_ends
    if sent >= highest if end == "max" else sent == lowest:
        return None
    if bounds.whole and not (lowest <= sent <= highest and sent == int(sent)):
        raise Invalid.about(end, "invalid", "Give a whole number, 0 or more.")
    return int(sent) if bounds.whole else sent
