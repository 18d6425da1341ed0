"""Maps Fieldkeep's types, fields and worktypes to their names in Octane."""

from webapp.fields import Field
from webapp.schema.paths import Path
from webapp.store.entities import Worktype

_TYPE_NAMES = {
    **dict.fromkeys(("text", "identifier", "url", "email", "time"), "string"),
    **dict.fromkeys(("longtext", "richtext"), "memo"),
    **dict.fromkeys(("enum", "multienum", "user", "reference"), "reference"),
    "integer": "integer",
    "number": "float",
    "checkbox": "boolean",
    "date": "date",
    "datetime": "date_time",
}

_BUILT_IN = {
    "number": "id",
    "name": "name",
    "description": "description",
    "status": "phase",
    "assignee": "owner",
    "priority": "priority",
    "due": "due",
    "workbin": "workbin",
    "version": "schema_version",
    "created_at": "creation_time",
    "created_by": "author",
    "updated_at": "last_modified",
    "revision": "version_stamp",
}
LOOKUPS = ("list_node", "phase", "workbin", "workspace_user")
"""The kinds of entity that are not items. The address of each is its plural."""


def type_name(field: Field) -> str:
    """Any other type is an object, whose value is the JSON of the native API."""
    return _TYPE_NAMES.get(field.type.name, "object")


def field_name(path: str) -> str:
    if not Path(path).is_custom:
        return _BUILT_IN.get(path, path)
    return _apart(Path(path).name, {"type", *_BUILT_IN.values()}, "_udf")


def entity_name(worktype: Worktype) -> str:
    return _apart(worktype.key, {"metadata", *LOOKUPS, *(f"{each}s" for each in LOOKUPS)}, "_ude")


def _apart(key: str, taken: set[str], suffix: str) -> str:
    """A key that looks like an escaped one is escaped too, so that no two ever share a name."""
    stem = key
    while stem.endswith(suffix):
        stem = stem.removesuffix(suffix)
    return key + suffix if stem in taken else key
