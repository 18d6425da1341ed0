"""Flattens a JSON Schema's `$ref` and `allOf`, so that all keywords of a value are in one place."""

from typing import Any
from urllib.parse import unquote

from webapp.errors import TooLarge
from webapp.schema.foreign.members import Json, list_at, object_at

MAX_STEPS = 200_000
"""How many keywords and properties may be copied in all. References can multiply a small document many times over."""
MAX_DEPTH = 20

# A Genesys schema's `jsonSchema` refers to these definitions without holding them.
_GENESYS_TYPES: dict[str, Json] = {
    **{name: {"type": "string"} for name in ("text", "identifier", "enum")},
    **{name: {"type": name} for name in ("integer", "number")},
    "longtext": {"type": "string", "not": {"pattern": r"\u0000"}},
    "url": {"type": "string", "format": "uri"},
    "date": {"type": "string", "format": "date"},
    "datetime": {"type": "string", "format": "date-time"},
    "checkbox": {"type": "boolean"},
    "tag": {"type": "array"},
}


class Resolver:
    def __init__(self, root: Json) -> None:
        self.root = root
        self._steps = 0

    def flattened(self, schema: Any, depth: int = 0) -> Json:
        """What cannot be merged stays under `$ref` or `allOf`. Only references inside the document are followed."""
        merged = dict(object_at(schema))
        self.charge(1 + len(merged))
        if depth == MAX_DEPTH:
            return merged
        parts = list(list_at(merged, "allOf"))
        merged.pop("allOf", None)
        if (target := self._target(merged.get("$ref"))) is not None:
            del merged["$ref"]
            parts.insert(0, target)
        for keyword in ("anyOf", "oneOf"):
            # This is how many generators write an optional value.
            others = [each for each in list_at(merged, keyword) if each != {"type": "null"}]
            if len(others) == 1 and "const" not in object_at(others[0]):
                del merged[keyword]
                parts += others
        unmerged = [rest for part in parts for rest in self._merge(merged, self.flattened(part, depth + 1))]
        return merged | {"allOf": unmerged} if unmerged else merged

    def charge(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise TooLarge("The JSON Schema is too large once its references are followed.")

    def _merge(self, merged: Json, part: Json) -> list[Any]:
        """Add a part's keywords to `merged`, and return the schemas that hold those which do not fit in."""
        rest, unmerged = {}, list(list_at(part, "allOf"))
        for keyword, value in part.items():
            if keyword == "properties":
                held = object_at(merged, keyword)
                self.charge(len(held) + len(object_at(value)))
                both = {n: {"allOf": [held[n], each]} if n in held else each for n, each in object_at(value).items()}
                merged[keyword] = held | both
            elif keyword == "required":
                merged[keyword] = list_at(merged, keyword) + list_at(part, keyword)
                self.charge(len(merged[keyword]))
            elif keyword in ("title", "description", "default"):
                merged.setdefault(keyword, value)
            elif keyword in ("if", "then", "else") or (
                keyword != "allOf" and merged.setdefault(keyword, value) != value
            ):
                rest[keyword] = value
        return [*unmerged, rest] if rest else unmerged

    def _target(self, reference: Any) -> Json | None:
        if not isinstance(reference, str) or not (reference == "#" or reference.startswith("#/")):
            return None
        steps = (unquote(step).replace("~1", "/").replace("~0", "~") for step in reference.split("/")[1:])
        return object_at(self.root, *steps) or _GENESYS_TYPES.get(reference.removeprefix("#/definitions/"))
