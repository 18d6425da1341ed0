"""Derives each field's metadata from the same rules that writes and queries use."""

from decimal import Decimal
from typing import Any

from webapp.api.octane.attributes import Attribute, attributes_of, searchable
from webapp.api.octane.matching import Kinds, Record
from webapp.api.octane.memos import is_html
from webapp.api.octane.names import entity_name, field_name
from webapp.api.octane.references import References
from webapp.schema.conditions import FieldState
from webapp.schema.soundness import can_control
from webapp.services.actor import Actor
from webapp.services.lists.partitions import can_group
from webapp.services.lists.totals import can_sum
from webapp.services.work.item_access import ItemAccess
from webapp.store.entities import Worktype

_TEXTS = "type name label description entity_name field_type sanitization access_level"
_FLAGS = (
    "required editable final unique filterable sortable groupable selectable returned_by_default visible_in_ui "
    "is_user_defined auto_generated auditable supports_permissions accessible_via_business_rules inBusinessRule"
)
KINDS: Kinds = {
    **dict.fromkeys(_TEXTS.split(), str),
    **dict.fromkeys(_FLAGS.split(), bool),
    **dict.fromkeys(("max_length", "min_value", "max_value"), Decimal),
    "field_features": {"name": str},
    "field_type_data": {"multiple": bool, "targets": {"type": str, "logical_name": str}},
}
_LONGEST_TIME = len("23:59:59")


def fields_of(actor: Actor, worktype: Worktype) -> list[Record]:
    """Return the metadata of the fields that a new item has."""
    references, columns = References(actor, worktype), searchable(actor, worktype)
    access = ItemAccess(actor, worktype)
    return [
        _identity(worktype, each)
        | _writing(access, each)
        | _reading(worktype, each, columns.get(name))
        | _bounds(references, each)
        for name, each in attributes_of(actor, worktype, worktype.version).items()
    ]


def _identity(worktype: Worktype, attribute: Attribute) -> Record:
    field = attribute.field
    in_rules = attribute.is_custom and can_control(field)
    return {
        "type": "field_metadata",
        "name": field_name(attribute.path),
        "label": field.title,
        "description": field.help,
        "entity_name": entity_name(worktype),
        "field_type": attribute.field_type,
        "is_user_defined": attribute.is_custom,
        # Fields that are hidden from the reader are not listed, so every listed field is public.
        "access_level": "PUBLIC",
        "supports_permissions": bool(field.visible_to or field.editable_by),
        "accessible_via_business_rules": in_rules,
        "inBusinessRule": in_rules,
    }


def _writing(access: ItemAccess, attribute: Attribute) -> Record:
    """Octane has one record for both creating and updating, and it cannot depend on other values."""
    field = attribute.field
    always_required = field.required and not any(each.visible for each in field.when)
    allowed = [access.describe(field, FieldState(required=always_required), creating=each) for each in (True, False)]
    return {
        "editable": any(each.writable for each in allowed),
        "required": any(each.required for each in allowed),
        "final": field.final,
        "unique": field.unique,
        "auto_generated": attribute.is_recorded,
    }


def _reading(worktype: Worktype, attribute: Attribute, column: Attribute | None) -> Record:
    field = attribute.field
    # A query resolves a key to the latest field that had it, with that field's latest type.
    found = column is not None and (column.field.id, column.field.type) == (field.id, field.type)
    charted = worktype.columns.get(attribute.path) if found else None
    groupable = bool(charted and can_group(field))
    audited = field.audited and not attribute.is_recorded
    features = {
        "supports_standard_storage": True,
        "non-auditable": not audited,
        "graphable": groupable or bool(charted and can_sum(charted)),
    }
    return {
        "filterable": found,
        "selectable": found,
        "sortable": found,
        "groupable": groupable,
        "auditable": audited,
        "returned_by_default": attribute.by_default,
        "visible_in_ui": column is not None and not field.disabled,
        "sanitization": "HTML" if is_html(field) else "NONE",
        "field_features": [{"name": name} for name, has in features.items() if has],
    }


def _bounds(references: References, attribute: Attribute) -> Record:
    field, kind = attribute.field, attribute.field_type
    rules = field.type.json_schema(field)
    # Octane gives a length only to a string. It gives a float no bounds, so that has only those that a designer set.
    bounds: Record = {"max_length": None}
    if kind == "string":
        bounds["max_length"] = len(str(rules["maximum"])) if attribute.is_id else rules.get("maxLength", _LONGEST_TIME)
    if kind == "integer":
        bounds |= {"min_value": rules["minimum"], "max_value": rules["maximum"]}
    if kind == "float":
        bounds |= {name: at for name, at in (("min_value", field.min), ("max_value", field.max)) if at is not None}
    if attribute.target:
        bounds["field_type_data"] = {"multiple": field.is_list, "targets": _targets(references, attribute)}
    return bounds


def _targets(references: References, attribute: Attribute) -> list[dict[str, Any]]:
    field = attribute.field
    if attribute.target == "list_node":
        return [{"type": "list_node", "logical_name": references.list_root(field)["logical_name"]}]
    if attribute.target == "work_item":
        names = references.entity_names
        return [{"type": names[each]} for each in field.worktypes or names if each in names]
    return [{"type": attribute.target}]
