"""Reads a Seismic custom schema, or a list of them."""

from typing import Any

from webapp.errors import Unfit
from webapp.fields import TYPES
from webapp.fields.line_breaks import has_line_break
from webapp.phrases import quoted
from webapp.schema.documents import key_from
from webapp.schema.foreign.builder import FormBuilder, key_of, options_from
from webapp.schema.foreign.members import Json, as_number, list_at, object_at, records_in, text_at
from webapp.schema.seismic_types import Bounds, type_named

LABEL = "Seismic"

_ONLY_IN_SEISMIC = {"spaceIds", "tenantId", "ext", "optional", "defaultValue"}


def recognises(document: Any) -> bool:
    """Fieldkeep's own document has `fields` too, but with a `key` or a `title` where Seismic's have a `name`."""
    schema = object_at(next(iter(records_in(document, "items")), None))
    fields = list(map(object_at, list_at(schema, "fields")))
    if not fields or any("name" not in each or "key" in each or "title" in each for each in fields):
        return False
    has_own_type = any(text_at(each, "type") not in TYPES for each in fields)
    return has_own_type or any(_ONLY_IN_SEISMIC & each.keys() for each in (schema, *fields))


def read(document: Any, builder: FormBuilder) -> None:
    schemas = records_in(document, "items")
    builder.name = builder.choose([text_at(each, "name") for each in schemas])
    schema = next(each for each in schemas if text_at(each, "name") == builder.name)
    builder.description = text_at(schema, "description")
    for field in list_at(schema, "fields"):
        _add(object_at(field), builder)


def _add(field: Json, builder: FormBuilder) -> None:
    title, ext, default = text_at(field, "name"), object_at(field, "ext"), field.get("defaultValue")
    try:
        kind = type_named(text_at(field, "type"))
    except Unfit:
        builder.skip_type(title, text_at(field, "type"))
        return
    choices = list_at(ext, "possibleValues") or list_at(ext, "choices")
    options = options_from([text_at(each, "name") if isinstance(each, dict) else str(each) for each in choices])
    if kind.field_type.always_list and default:
        default = [key_of(options, each) for each in (default if isinstance(default, list) else [default])]
    if text_at(ext, "placeholder"):
        builder.note(f"{quoted(title)} comes without its placeholder.")
    needs_lines = kind.name == "text" and isinstance(default, str) and has_line_break(default)
    builder.add(
        key_from(title),
        title,
        "longtext" if needs_lines else kind.ours[0],
        help=field.get("description"),
        required=field.get("optional") is False,
        options=options,
        default=key_of(options, default),
        **(_bounds(kind.bounds, ext) if kind.bounds else {}),
    )


def _bounds(bounds: Bounds, ext: Json) -> Json:
    least = bounds.default_min if ext.get("min") is None else ext["min"]
    ends = zip(bounds.rules, (least, ext.get("max")), bounds.open_ends, strict=True)
    return {rule: sent for rule, sent, open_end in ends if as_number(sent) != open_end}
