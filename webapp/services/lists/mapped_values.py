"""Reads items of earlier versions through the mappings that the later ones were published with.

So a filter on a merged option, a converted unit or a field that was split off finds items before they are upgraded.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from webapp import exactjson
from webapp.fields import Field, Reader
from webapp.schema import calculation
from webapp.schema.mapping import Crossing, Route
from webapp.schema.registry import calculation_of
from webapp.schema.soundness import gives_away
from webapp.schema.units import changes_unit
from webapp.services.structure.crossings import crossing_of
from webapp.store import records
from webapp.store.entities import Schema

LOST = object()
"""Stands for a value that the mapping cannot carry."""


@dataclass(frozen=True)
class Lineage:
    """The way from the values of one earlier version to one field."""

    target: Field
    steps: tuple[Crossing, ...]
    """One for each version on the way, with only the routes that lead to the field."""
    sources: tuple[str, ...]
    """The ids of the fields, and of the built-ins, that the first step reads."""

    @cached_property
    def swapped(self) -> frozenset[str] | None:
        """The options that become others, where that is all that happens. Items that hold none need not be read."""
        routes = [route for step in self.steps for route in step.routes.values()]
        own = (route.source and route.source.id == route.target.id and not route.formula for route in routes)
        if all(own) and all(
            each.source and each.source.options and each.source.type is self.target.type for each in routes
        ):
            return frozenset(key for route in routes for key in route.options)
        return None

    def values(self, numbers: Iterable[int], reader: Reader) -> Iterator[tuple[int, Any]]:
        """Yields each item's number, and the value that upgrading would give it, or `LOST`."""

        @lru_cache(maxsize=4096)
        def carried(texts: tuple[bytes, ...]) -> Any:
            read = zip(self.sources, map(exactjson.loads, texts), strict=True)
            values = {field_id: value for field_id, value in read if value is not None}
            for step in self.steps:
                arrived = step.carry(values, reader)
                if arrived.problems:
                    return LOST
                values = arrived.values
            return values.get(self.target.id)

        return ((number, carried(texts)) for number, _, texts in records.held_values(sorted(numbers), self.sources))


def lineages(schema: Schema | None, field_id: str) -> Mapping[int, Lineage]:
    """Returns, by version, the lineages on which a mapping has a say."""
    return _lineages(schema, field_id) if schema and schema.mappings else {}


@lru_cache(maxsize=256)
def _lineages(schema: Schema, field_id: str) -> dict[int, Lineage]:
    last = max((each for each in schema.versions if field_id in schema.in_force(each).by_id), default=0)
    found: dict[int, Lineage] = {}
    steps: tuple[Crossing, ...] = ()
    needed, is_mapped = {field_id}, False
    for version in range(last - 1, 0, -1):
        target, crossing = schema.in_force(last).by_id[field_id], _crossing(schema, version + 1)
        # What is filled in or cleared is a change that only the upgrade makes.
        routes = {
            key: replace(route, fill=None, clear_hidden=False)
            for key, route in crossing.routes.items()
            if route.target.id in needed
        }
        if not all(map(_can_be_followed, routes.values())):
            break
        needed -= crossing.new.by_id.keys()
        needed |= {each for route in routes.values() for each in _reads(route, crossing)}
        if not needed or any(
            gives_away(target, crossing.old.by_id[each]) for each in needed & crossing.old.by_id.keys()
        ):
            break
        steps = (replace(crossing, routes=routes), *steps)
        is_mapped = is_mapped or any(map(_has_a_say, routes.values()))
        if is_mapped:
            found[version] = Lineage(target, steps, tuple(sorted(needed)))
    return found


@lru_cache(maxsize=64)
def _crossing(schema: Schema, version: int) -> Crossing:
    return crossing_of(schema.in_force(version - 1), schema.in_force(version), schema.mappings.get(version, {}))


def _reads(route: Route, crossing: Crossing) -> list[str]:
    if route.formula:
        return [use.field for use in calculation.uses(crossing.old, route.formula, route.target)]
    return [route.source.id] if route.source else []


def _can_be_followed(route: Route) -> bool:
    """Past a change of unit for which no choice was published, values are judged by their own unit."""
    lacks_unit = route.unit is None and not route.formula and route.source and changes_unit(route.source, route.target)
    return not (route.rows or calculation_of(route.target) or lacks_unit)


def _has_a_say(route: Route) -> bool:
    is_copied = route.source is not None and route.source.id != route.target.id
    return bool(is_copied or route.formula or route.options or route.written) or route.unit is not None
