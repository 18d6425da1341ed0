"""Reads an OpenProject work package schema, by itself, in a form or in a collection."""

from typing import Any

from webapp.phrases import quoted
from webapp.schema.foreign.builder import FormBuilder, key_of, options_from
from webapp.schema.foreign.members import Json, list_at, object_at, text_at

LABEL = "OpenProject"

_TYPES = {
    "String": "text",
    "[]String": "tag",
    "Formattable": "richtext",
    "Link": "url",
    "Integer": "integer",
    "Float": "number",
    "Boolean": "checkbox",
    "Date": "date",
    "DateTime": "datetime",
    "DateRange": "daterange",
    "Object": "object",
    "User": "user",
    "[]User": "user",
    "WorkPackage": "reference",
    "[]WorkPackage": "reference",
    "[]Attachment": "attachment",
}
_BUILT_IN = {"id", "lockVersion", "subject", "description", "status", "assignee", "dueDate", "project", "type"}
_BUILT_IN |= {"category", "author", "createdAt", "updatedAt", "priorityNumber", "schemaVersion"}
_VALUES = {"": None, "true": True, "false": False}


def recognises(document: Any) -> bool:
    return bool(_schemas(document))


def read(document: Any, builder: FormBuilder) -> None:
    named = {_name(schema, document): schema for schema in reversed(_schemas(document))}
    builder.name = builder.choose([_name(schema, document) for schema in _schemas(document)])
    schema = named[builder.name]
    groups = list_at(schema, "_attributeGroups")
    sections = {str(name): text_at(group, "name") for group in groups for name in list_at(group, "attributes")}
    dependencies = _dependencies(schema)
    described = {name: object_at(each) for name, each in schema.items() if not name.startswith("_")}
    fields = {}
    for name in dict.fromkeys([*described, *dependencies]):
        additions = [addition for _, _, addition in dependencies.get(name, ())]
        if field := _add(name, described.get(name, {}), additions, sections.get(name, ""), builder):
            fields[name] = field, _choices([described.get(name, {}), *additions])
    for name, (field, choices) in fields.items():
        for on, value, addition in dependencies.get(name, ()):
            if on not in fields:
                builder.note(f"{quoted(field['title'])} no longer depends on {quoted(on)}, which is not a field here.")
                break
            controller, named_values = fields[on]
            trigger = key_of(controller.get("options", ()), named_values.get(value, _VALUES.get(value, value)))
            if controller["type"] == "integer" and value.removeprefix("-").isdecimal() and len(value) < 19:
                trigger = int(value)
            if then := _effects(field, choices, addition, appears="type" not in described.get(name, {})):
                field.setdefault("when", []).append({"field": controller["key"], "is": [trigger], "then": then})


def _schemas(document: Any) -> list[Json]:
    embedded = object_at(document, "_embedded")
    candidates = (document, embedded.get("schema"), *list_at(embedded, "elements"))
    return [object_at(each) for each in candidates if text_at(each, "_type") == "Schema"]


def _name(schema: Json, document: Any) -> str:
    types = list(_choices([object_at(schema, "type")]).values())
    chosen = text_at(object_at(document, "_embedded", "payload", "_links", "type"), "title")
    return chosen or (types[0] if len(types) == 1 else "Work package")


def _dependencies(schema: Json) -> dict[str, list[tuple[str, str, Json]]]:
    """For each property, list the controlling property, its value, and what that value adds to the description."""
    found: dict[str, list[tuple[str, str, Json]]] = {}
    for dependency in list_at(schema, "_dependencies"):
        for value, additions in object_at(dependency, "dependencies").items():
            for name, addition in object_at(additions).items():
                found.setdefault(name, []).append((text_at(dependency, "on"), value, object_at(addition)))
    return found


def _choices(descriptions: list[Json]) -> dict[str, str]:
    """Return the title of each allowed value, by its href."""
    links = (link for each in descriptions for link in list_at(object_at(each, "_links"), "allowedValues"))
    return {text_at(link, "href"): text_at(link, "title") for link in links if text_at(link, "title")}


def _add(name: str, always: Json, additions: list[Json], section: str, builder: FormBuilder) -> Json | None:
    described = always if "type" in always else next((each for each in additions if "type" in each), always)
    title, kind = text_at(described, "name") or name, text_at(described, "type")
    options = options_from(list(_choices([always, *additions]).values()))
    type_name = _TYPES.get(kind) or (options and ("multienum" if kind.startswith("[]") else "enum"))
    if name in _BUILT_IN:
        builder.skip_built_in(title)
    elif always.get("writable") is False and not name.startswith("customField"):
        builder.skip_automatic(title)
    elif not type_name and "_links" in described:
        builder.note(f"{quoted(title)} is left out: the document does not list its options.")
    elif not type_name:
        builder.skip_type(title, kind)
    else:
        if described.get("hasDefault"):
            builder.note(f"{quoted(title)} comes without its default, which the document does not give.")
        # A property that says nothing is required, unless its dependencies decide that.
        required = always.get("required", not any("required" in each for each in additions))
        more = object_at(described, "options")
        return builder.add(
            name,
            title,
            type_name,
            section=section,
            help=text_at(object_at(described, "description"), "raw"),
            required=required is True,
            readonly=always.get("writable") is False,
            deprecated=described.get("deprecated") is True,
            multiple=kind in ("[]User", "[]WorkPackage"),
            options=options if type_name.endswith("enum") else None,
            min_length=described.get("minLength") or None,
            max_length=described.get("maxLength") or None,
            pattern=text_at(described, "regularExpression").replace(r"\Z", r"\z"),
            min=more.get("minimum"),
            max=more.get("maximum"),
            min_items=more.get("minItems"),
            max_items=more.get("maxItems"),
            unique=more.get("unique") is True,
        )
    return None


def _effects(field: Json, choices: dict[str, str], addition: Json, *, appears: bool) -> Json:
    effects: Json = {
        "visible": appears and "type" in addition,
        "required": addition.get("required") is True,
        "readonly": addition.get("writable") is False,
    }
    if "options" in field and (offered := _choices([addition])) and offered != choices:
        effects["options"] = [key_of(field["options"], title) for title in offered.values()]
    return {name: effect for name, effect in effects.items() if effect}
