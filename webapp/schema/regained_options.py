"""An option that a version was published without, and that it has since regained, is no longer merged into another."""

from collections.abc import Mapping
from typing import Any

from webapp.schema.definition import Definition


def without_regained(
    mapping: Mapping[str, Any], earlier: Definition, published: Definition, present: Definition
) -> dict[str, Any]:
    """Returns the mapping that leads from `earlier` to a version which was `published`, and is now `present`."""
    kept = dict(mapping)
    for field in published.listed.values():
        route, old, new = mapping.get(field.key, {}), earlier.listed.get(field.id), present.listed.get(field.id)
        if old and new and route.get("options") and not route.keys() & {"from", "formula"}:
            regained = (old.options_by_key.keys() & new.options_by_key.keys()) - field.options_by_key.keys()
            kept[field.key] = route | {
                "options": {k: heir for k, heir in route["options"].items() if k not in regained}
            }
    return kept
