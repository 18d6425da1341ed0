"""Reads FieldAware's custom field declarations: the answer of `GET /settings/customfields/`, or a single one."""

from typing import Any

from webapp.phrases import quoted
from webapp.schema.fieldaware import FLAGS, with_flags
from webapp.schema.fieldaware_types import FIELDAWARE_TYPES
from webapp.schema.foreign.builder import FormBuilder, key_of, options_from
from webapp.schema.foreign.members import Json, as_number, list_at, object_at, records_in, text_at

LABEL = "FieldAware"


def recognises(document: Any) -> bool:
    return any(text_at(each, "entityClass") for each in records_in(document, "items"))


def read(document: Any, builder: FormBuilder) -> None:
    declarations = records_in(document, "items")
    builder.name = builder.choose([text_at(each, "entityClass") for each in declarations])
    if isinstance(total := object_at(document).get("count"), int) and total > len(declarations):
        builder.note(f"The document is one page, with {len(declarations):,} of {total:,} declarations.")
    chosen = [object_at(each) for each in declarations if text_at(each, "entityClass") == builder.name]
    for declaration in sorted(chosen, key=_position):
        _add(declaration, builder)


def _position(declaration: Json) -> int:
    position = as_number(declaration.get("position"))
    return position if isinstance(position, int) else 0


def _add(declaration: Json, builder: FormBuilder) -> None:
    title, type_name = text_at(declaration, "name"), text_at(declaration, "type")
    if (kind := FIELDAWARE_TYPES.get(type_name)) is None:
        builder.skip_type(title, type_name)
        return
    options = options_from(list(map(str, list_at(declaration, "options"))))
    default = declaration.get("defaultValue")
    if isinstance(default, list) and len(default) == 1:  # FieldAware's guide shows a dropdown's default as a list.
        default = default[0]
    flags = {flag.name: True for flag in FLAGS if declaration.get(flag.name) is True}
    if declaration.get("barcodeScannable"):
        builder.note(f"{quoted(title)} cannot be filled in by scanning a barcode here.")
    rules = kind.rules | {"options": options, "default": key_of(options, default), "extras": with_flags({}, flags)}
    builder.add(text_at(declaration, "key"), title, kind.ours[0], **rules)
