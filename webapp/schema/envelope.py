"""A whole schema as it is posted or kept in a file: a definition, and the settings around it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Invalid
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.genesys_documents import from_genesys, is_genesys
from webapp.schema.mapping import MAPPING_SHAPE, Document
from webapp.schema.shapes import closed, shape_problems
from webapp.schema.shared_list import SharedList
from webapp.schema.units import CHOICE_SHAPE

SETTINGS_SHAPE: dict[str, Any] = {
    "revision": {"type": ["integer", "null"]},
    "policy": {"enum": [*(each.value for each in Policy), None]},
    "state": {"enum": [*(each.value for each in State), None]},
    "spaces": {"type": ["array", "null"], "items": {"type": "string"}, "maxItems": 1000},
    "note": {"type": ["string", "null"]},
    "upgrade": closed({"mapping": MAPPING_SHAPE, "automate": {"type": "boolean"}})
    | {"type": ["object", "null"], "description": "Under `versioned`, also upgrades the items of the latest version."},
    "drop_broken": {
        "type": ["boolean", "null"],
        "description": "Takes what the change breaks out of the saved views and other dependents that you can see.",
    },
    "units": {
        "type": ["object", "null"],
        "additionalProperties": CHOICE_SHAPE,
        "maxProperties": 2000,
        "description": "Under `live`, what becomes of the values of each field whose unit changes, by its key.",
    },
}
_REPORTED = ("id", "version", "deleted", "created_at", "published_at")
"""What a schema is read with, and so comes back with; it is ignored."""


@dataclass(frozen=True)
class SchemaInput:
    """What is None stays as it is, or takes its default in a new schema."""

    document: Any
    """`{name, fields, description?, enabled?, extras?}`"""
    revision: int | None = None
    policy: Policy | None = None
    state: State | None = None
    spaces: Sequence[str | int] | None = None
    note: str = ""
    purge: bool = False
    units: Mapping[str, Any] = attribute(default_factory=dict)
    """By field key, whether to convert or relabel the values of a live schema whose unit changes."""
    mapping: Document | None = None
    """How values get into the new version. None means that no upgrade was asked for."""
    automate: bool = False
    """Whether that upgrade sets off automations and notifications."""
    dropped: frozenset[str] | bool = False
    """The handles of the dependents from which what breaks is taken out, or True for all that the actor can see."""
    option_lists: Sequence[SharedList] = ()
    """Shared lists as they are about to be stored, for a plan that is made before they are."""


def read_envelope(body: Any, previous: Definition | None = None) -> SchemaInput:
    """Our own document, or a Genesys one, which selects the strict policy."""
    if is_genesys(body):
        return SchemaInput(from_genesys(body, previous), policy=Policy.STRICT)
    Invalid.raise_if(shape_problems({"type": "object", "properties": SETTINGS_SHAPE}, body))
    return SchemaInput(
        document={name: value for name, value in body.items() if name not in SETTINGS_SHAPE and name not in _REPORTED},
        revision=body.get("revision"),
        policy=Policy(body["policy"]) if body.get("policy") else None,
        state=State(body["state"]) if body.get("state") else None,
        spaces=body.get("spaces"),
        note=body.get("note") or "",
        units=body.get("units") or {},
        mapping=None if body.get("upgrade") is None else body["upgrade"].get("mapping") or {},
        automate=(body.get("upgrade") or {}).get("automate", False),
        dropped=bool(body.get("drop_broken")),
    )
