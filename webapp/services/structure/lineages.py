"""Reads items of earlier versions through the mappings that the later ones were published with.

So a filter or a rule that names a merged option, a converted unit or a field that was split off holds for items before
they are upgraded.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from webapp import exactjson
from webapp.fields import Field, Reader
from webapp.schema.mapping import Crossing, Route
from webapp.schema.registry import calculation_of
from webapp.schema.soundness import gives_away
from webapp.schema.units import changes_unit
from webapp.services.structure.crossings import crossing_of
from webapp.store import records
from webapp.store.entities import Schema, Worktype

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

    @property
    def is_copy(self) -> bool:
        """Whether the value is taken over whole, where a formula might take only a part of it."""
        return not any(route.formula for step in self.steps for route in step.routes.values())

    def value(self, held: Mapping[str, Any], reader: Reader) -> Any:
        """Returns the value that upgrading would give an item that holds these, or `LOST`."""
        values = {each: held[each] for each in self.sources if held.get(each) is not None}
        for step in self.steps:
            arrived = step.carry(values, reader)
            if arrived.problems:
                return LOST
            values = arrived.values
        return values.get(self.target.id)

    def values(self, numbers: Iterable[int], reader: Reader) -> Iterator[tuple[int, Any]]:
        """Yields each item's number, and the value that upgrading would give it, or `LOST`."""

        @lru_cache(maxsize=4096)
        def carried(texts: tuple[bytes, ...]) -> Any:
            read = zip(self.sources, map(exactjson.loads, texts), strict=True)
            return self.value(dict(read), reader)

        return ((number, carried(texts)) for number, _, texts in records.held_values(sorted(numbers), self.sources))


def lineages(schema: Schema | None, field_id: str) -> Mapping[int, Lineage]:
    """Returns, by version, the lineages on which a mapping has a say."""
    return _lineages(schema, field_id) if schema and schema.mappings else {}


def replaced_by(schema: Schema | None, field_id: str) -> set[str]:
    """Returns the ids of the fields that are gone, and whose values this one takes."""
    sources = {each for lineage in lineages(schema, field_id).values() for each in lineage.sources}
    return (
        (sources & schema.known_fields.keys()) - schema.latest.definition.by_id.keys() if schema and sources else set()
    )


def has_earlier_unit(worktype: Worktype, version: int | None, field_id: str) -> bool:
    """Whether a version holds the field in another unit than new items do, which is the unit that rules mean."""
    own, meant = (worktype.definition(each).by_id.get(field_id) for each in (version, worktype.version))
    return bool(own and meant and changes_unit(own, meant))


def in_present_unit(
    worktype: Worktype, version: int | None, field_id: str, held: Mapping[str, Any], reader: Reader
) -> Any:
    """Returns a number of which `has_earlier_unit` is true in the unit of new items, or `LOST`."""
    lineage = lineages(worktype.schema, field_id).get(version or 0)
    if lineage and lineage.target.unit == worktype.definition(worktype.version).by_id[field_id].unit:
        return lineage.value(held, reader)
    return None if held.get(field_id) is None else LOST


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
        needed |= {each for route in routes.values() for each in crossing.sources(route)}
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


def _can_be_followed(route: Route) -> bool:
    """Past a change of unit for which no choice was published, values are judged by their own unit."""
    lacks_unit = route.unit is None and not route.formula and route.source and changes_unit(route.source, route.target)
    return not (route.rows or calculation_of(route.target) or lacks_unit)


def _has_a_say(route: Route) -> bool:
    is_copied = route.source is not None and route.source.id != route.target.id
    return bool(is_copied or route.formula or route.options or route.written) or route.unit is not None
