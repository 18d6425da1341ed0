"""Builds OpenProject's field schema for one property."""

from webapp.api.openproject import hal, resources
from webapp.api.openproject.properties import Layout, Property, worktypes_by_number
from webapp.api.openproject.ruby import in_ruby
from webapp.fields import Field
from webapp.fields.text import Text
from webapp.schema.conditions import FieldState


def plain_schema(type_name: str, name: str, *, required: bool, writable: bool, default: bool = False) -> hal.Json:
    flags = {"required": required, "hasDefault": default, "writable": writable}
    return {"type": type_name, "name": name, **flags, "options": {}}


def field_schema(layout: Layout, prop: Property, state: FieldState) -> hal.Json:
    field = prop.field
    allowed = layout.access.describe(field, state, creating=layout.creating)
    described = plain_schema(
        "[]" * field.is_list + prop.type,
        field.title,
        required=allowed.required,
        writable=allowed.writable,
        default=allowed.has_default,
    )
    optional = {
        "location": "_links" if prop.collection else None,
        "description": hal.formattable(field.help) if field.help else None,
        "minLength": field.min_length or (1 if prop.is_builtin and field.pattern else None),
        "maxLength": field.max_length or (field.type.longest if isinstance(field.type, Text) else None),
        "regularExpression": in_ruby(field.pattern) or None,
    }
    described |= {name: value for name, value in optional.items() if value is not None}
    return described | {"deprecated": field.deprecated, "options": _other_rules(field)} | _allowed(layout, prop, state)


def inline_values(allowed: list[hal.Json]) -> hal.Json:
    return {
        "_links": {"allowedValues": [each["_links"]["self"] for each in allowed]},
        "_embedded": {"allowedValues": allowed},
    }


def _other_rules(field: Field) -> hal.Json:
    """Return the rules for which OpenProject's field schema has no member."""
    rules = {"minimum": field.min, "maximum": field.max, "minItems": field.min_items, "maxItems": field.max_items}
    return {name: rule for name, rule in (rules | {"unique": field.unique or None}).items() if rule is not None}


def _allowed(layout: Layout, prop: Property, state: FieldState) -> hal.Json:
    field = prop.field
    if field.options:
        keys = (each.key for each in field.options if not each.disabled)
        offered = (key for key in keys if state.options is None or key in state.options)
        return inline_values([resources.choice_json(layout.worktype, prop, key) for key in offered])
    if field.schema is not None:
        return {"_links": {"allowedValuesSchemas": hal.link(f"{layout.schema_path}/{prop.name}")}}
    if field.type.links_to == "user":
        return {"_links": {"allowedValues": hal.filtered("principals", member=[layout.worktype.space.number])}}
    if field.type.links_to == "item":
        types = [each.number for each in worktypes_by_number(layout.actor) if each.id in field.worktypes]
        narrowed = {"type": types} if field.worktypes else {}
        return {"_links": {"allowedValues": hal.filtered("work_packages", **narrowed)}}
    return {}
