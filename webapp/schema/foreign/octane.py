"""Reads ALM Octane's field metadata: the answer of `GET metadata/fields`, or a single record of it."""

from typing import Any

from webapp.fields.integer import LARGEST
from webapp.phrases import listing, quoted
from webapp.schema.foreign.builder import FormBuilder
from webapp.schema.foreign.members import Json, as_number, list_at, object_at, records_in, text_at

LABEL = "Octane"

_TYPES = {
    "string": "text",
    "memo": "longtext",
    "integer": "integer",
    "long": "integer",
    "float": "number",
    "boolean": "checkbox",
    "date": "date",
    "date_time": "datetime",
    "object": "object",
}
_BUILT_IN = ("id", "name", "description", "phase", "owner", "author", "creation_time", "last_modified")


def recognises(document: Any) -> bool:
    return any(text_at(each, "field_type") for each in records_in(document, "data"))


def read(document: Any, builder: FormBuilder) -> None:
    records = records_in(document, "data")
    entity = builder.choose([_entity_of(each) for each in records])
    builder.name = entity.capitalize()
    for record in (object_at(each) for each in records if _entity_of(each) == entity):
        name, is_custom = text_at(record, "name"), record.get("is_user_defined")
        title = text_at(record, "label") or name
        if name in _BUILT_IN and not is_custom:
            builder.skip_built_in(title)
        elif record.get("editable") is False and not (is_custom or record.get("final")):
            builder.skip_automatic(title)
        else:
            _add(name, title, record, builder)


def _entity_of(record: Any) -> str:
    return text_at(record, "entity_name").replace("_", " ")


def _add(name: str, title: str, record: Json, builder: FormBuilder) -> None:
    kind = text_at(record, "field_type")
    rules = {
        "help": record.get("description"),
        "required": record.get("required") is True,
        "unique": record.get("unique") is True,
        "final": record.get("final") is True,
        "readonly": record.get("editable") is False and not record.get("final"),
        "max_length": record.get("max_length"),
        "min": _bound(record.get("min_value")),
        "max": _bound(record.get("max_value")),
    }
    if kind == "reference":
        _add_reference(name, title, object_at(record, "field_type_data"), rules, builder)
    elif kind == "memo" and text_at(record, "sanitization").lower() == "html":
        builder.add(name, title, "richtext", **rules)
    elif kind in _TYPES:
        builder.add(name, title, _TYPES[kind], **rules)
    else:
        builder.skip_type(title, kind)


def _bound(sent: Any) -> Any:
    """Octane gives an integer with no bounds those of 64 bits."""
    return None if isinstance(bound := as_number(sent), int) and abs(bound) >= LARGEST else sent


def _add_reference(name: str, title: str, data: Json, rules: Json, builder: FormBuilder) -> None:
    targets, multiple = [text_at(each, "type") for each in list_at(data, "targets")], data.get("multiple") is True
    if targets == ["workspace_user"]:
        builder.add(name, title, "user", multiple=multiple, **rules)
    elif targets == ["list_node"]:
        builder.add(name, title, "tag" if multiple else "text", **rules)
        builder.note(f"{quoted(title)} takes any text: Octane's metadata does not hold the options of its list.")
    else:
        builder.add(name, title, "reference", multiple=multiple, **rules)
        if targets:
            builder.note(f"{quoted(title)} can link to any item, not only to {listing(map(quoted, targets), 'or')}.")
