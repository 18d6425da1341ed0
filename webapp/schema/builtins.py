"""What every item has, described as fields, so that it is checked, indexed and filtered as custom fields are.

A built-in's id is its key, which no custom field's UUID can equal.
"""

from typing import Any

from webapp.fields import TYPES, Field, Option
from webapp.fields.patterns import NOT_BLANK
from webapp.schema.definition import Definition

MAX_NAME_LENGTH = 1000
HIDEABLE = ("description", "status", "assignee", "due", "priority", "workbin")
OF_THE_STATUS = ("category", "status_since", "closed_at")
"""These are hidden along with the status."""
CATEGORY_COLOURS = {"open": "blue", "in_progress": "yellow", "waiting": "purple", "closed": "green", "unknown": "gray"}
"""The categories of status, and the colour that a status of each starts with."""
CATEGORY_TITLES = {key: key.replace("_", " ").capitalize() for key in CATEGORY_COLOURS}
CATEGORY = Field(
    "category",
    "category",
    "Stage",
    TYPES["enum"],
    options=tuple(Option(key, CATEGORY_TITLES[key], colour) for key, colour in CATEGORY_COLOURS.items()),
)
"""The category of an item's status, which means the same in every worktype. Filters can name it."""


def _builtin(key: str, title: str, type_name: str, **rules: Any) -> Field:
    return Field(key, key, title, TYPES[type_name], **rules)


def writable(
    statuses: tuple[Option, ...] = (),
    default_status: str | None = None,
    workbins: tuple[Option, ...] = (),
    default_workbin: str | None = None,
) -> Definition:
    name_rules = {"max_length": MAX_NAME_LENGTH, "pattern": NOT_BLANK, "pattern_message": "Give the item a name."}
    return Definition(
        fields=(
            _builtin("name", "Name", "text", required=True, **name_rules),
            _builtin("description", "Description", "longtext"),
            _builtin("status", "Status", "enum", required=True, options=statuses, default=default_status),
            _builtin("assignee", "Assignee", "user"),
            _builtin("priority", "Priority", "integer"),
            _builtin("due", "Due", "datetime"),
            _builtin("workbin", "Workbin", "enum", required=True, options=workbins, default=default_workbin),
        )
    )


WRITABLE = writable()

PROVENANCE = (
    _builtin("version", "Version", "integer", readonly=True),
    _builtin("created_at", "Created", "datetime", readonly=True),
    _builtin("created_by", "Created by", "user", readonly=True),
    _builtin("updated_at", "Updated", "datetime", readonly=True),
)
"""Where an item came from and when. These are the recorded built-ins that the vendors' APIs show as attributes."""

RECORDED = (
    *PROVENANCE,
    _builtin("status_since", "Status since", "datetime", readonly=True),
    _builtin("closed_at", "Closed", "datetime", readonly=True),
)
"""Set by Fieldkeep. Each is an attribute of the stored item, by the same name."""
RECORDED_IDS = tuple(field.id for field in RECORDED)

BY_ID = {field.id: field for field in (*WRITABLE.fields, *RECORDED)}


ITEM_ID = "id"
"""Where the item's own id stands among the values that rules read. A roll-up needs it."""


def field_named(definition: Definition, name: str) -> Field | None:
    """The field that a rule names: a custom field by its key, or a built-in by `@` and its key."""
    return BY_ID.get(name[1:]) if name.startswith("@") else definition.by_key.get(name)
