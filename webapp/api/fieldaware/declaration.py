"""A custom field as a FieldAware declaration, in both directions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from webapp.api.fieldaware.answers import compact
from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import TYPES, Field
from webapp.phrases import quoted
from webapp.schema.documents import MAX_OPTIONS
from webapp.schema.extras import extras_for, with_extras
from webapp.schema.fieldaware import ENTITY_CLASSES, FLAGS, VENDOR, Flag, is_set, with_flags
from webapp.schema.fieldaware_types import FIELDAWARE_TYPES, type_name_of, value_sent
from webapp.schema.option_names import by_name, offered_names, options_named
from webapp.schema.shapes import closed
from webapp.schema.values import read_sent

_BARCODE = Flag("barcodeScannable", "Can be scanned")
"""FieldAware's guide sends this flag, although its table of flags does not list it."""
_NAME = {"type": "string", "minLength": 1, "maxLength": 255, "pattern": r"\S", "description": "more than spaces"}
_ATTRIBUTES = {
    "entityClass": {"enum": list(ENTITY_CLASSES)},
    "type": {"enum": list(FIELDAWARE_TYPES)},
    "name": _NAME,
    "key": {"type": "string", "minLength": 1, "maxLength": 100},
    "defaultValue": {},
    "options": {"type": "array", "items": _NAME, "maxItems": MAX_OPTIONS},
    "position": {"type": "integer", "minimum": 0},
    **{flag.name: {"type": "boolean"} for flag in (*FLAGS, _BARCODE)},
    # These are read-only, but a client may send back a declaration that it has read.
    "uuid": {},
    "link": {},
}
CREATION = closed(_ATTRIBUTES, required=("entityClass", "name", "type"))
UPDATE = closed(_ATTRIBUTES)


@dataclass(frozen=True)
class Declaration:
    entity_class: str
    field: Field
    position: int

    @classmethod
    def blank(cls, entity_class: str, type_name: str, position: int) -> "Declaration":
        kind, field_id = FIELDAWARE_TYPES[type_name], str(uuid4())
        return cls(entity_class, Field(field_id, compact(field_id), "", TYPES[kind.ours[0]], **kind.rules), position)

    @property
    def uuid(self) -> str:
        return compact(self.field.id)

    def json(self) -> dict[str, Any]:
        field, type_name = self.field, type_name_of(self.field)
        default = FIELDAWARE_TYPES[type_name].no_default if field.default is None else by_name(field, field.default)
        return {
            "entityClass": self.entity_class,
            "uuid": self.uuid,
            "key": field.key,
            "name": _name_of(field),
            "type": type_name,
            **({"options": offered_names(field)} if field.options else {}),
            "defaultValue": default,
            "position": self.position,
            **{flag.name: is_set(flag, field.extras) for flag in ENTITY_CLASSES[self.entity_class]},
            **({_BARCODE.name: True} if is_set(_BARCODE, field.extras) else {}),
        }

    def changed(self, sent: dict[str, Any]) -> "Declaration":
        """Apply a request. Attributes that it omits are kept, as are the rules that FieldAware cannot express."""
        Invalid.raise_if(self._not_changeable(sent))
        held = self.field
        flags = {flag.name: sent[flag.name] for flag in (*FLAGS, _BARCODE) if flag.name in sent}
        field = replace(
            held,
            key=sent.get("key", held.key),
            title=sent.get("name", held.title).strip(),
            options=options_named(sent["options"], held.options) if "options" in sent else held.options,
            extras=_with_name(with_flags(held.extras, flags), sent.get("name", _name_of(held))),
        )
        if "defaultValue" in sent:
            field = replace(field, default=_default(field, sent["defaultValue"]))
        if "options" in field.type.rules and not _has_fitting_default(field, held):
            raise Invalid("Default value must be one of options.")
        return replace(self, field=field, position=sent.get("position", self.position))

    def _not_changeable(self, sent: dict[str, Any]) -> Iterator[Problem]:
        for name, value in (("entityClass", self.entity_class), ("type", type_name_of(self.field))):
            if sent.get(name, value) != value:
                yield Problem(name, "fixed", f"{quoted(name)} cannot be changed: it is {value}.")
        for flag in FLAGS:
            if flag.name in sent and flag not in ENTITY_CLASSES[self.entity_class]:
                yield Problem(flag.name, "unknown", f"{quoted(flag.name)} is not available for {self.entity_class}.")


def _with_name(extras: dict[str, Any], name: str) -> dict[str, Any]:
    """Titles are trimmed and FieldAware's names are not, so a name with spaces around it is kept in the extras."""
    own = {key: value for key, value in extras_for(VENDOR, extras).items() if key != "name"}
    return with_extras(VENDOR, extras, own if name == name.strip() else own | {"name": name})


def _name_of(field: Field) -> str:
    """Return the name as it was sent, unless the field has since been renamed in another way."""
    name = extras_for(VENDOR, field.extras).get("name")
    return name if isinstance(name, str) and name.strip() == field.title else field.title


def _default(field: Field, sent: Any) -> Any:
    try:
        return read_sent(field, value_sent(field, sent, field.default))
    except Unfit as unfit:
        raise Invalid(f"defaultValue: {unfit.message}") from None


def _has_fitting_default(field: Field, held: Field) -> bool:
    if field.default is None:
        # A choice field that was designed in the browser may have no default.
        return bool(held.options) and held.default is None
    return all(entry in field.options_by_key for entry in field.entries(field.default))
