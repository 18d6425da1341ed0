"""Fields and options that were removed with no mapping, and that a later upgrade of all the items sends elsewhere.

What still names them then follows, and the version keeps these routes as if it had been published with them. A late
choice of unit is not among them: nothing tells a number in the old unit from one that somebody has since corrected.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from webapp.fields import Field
from webapp.schema import calculation
from webapp.schema.definition import Definition
from webapp.schema.mapping import Document
from webapp.services.actor import Actor
from webapp.services.design import dependent_effects
from webapp.services.design.dependent_effects import Touched
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.services.structure.following import Follower
from webapp.services.work import recalculation
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Schema
from webapp.store.models.mappings import VersionMappingRow

Swaps = dict[str, dict[str, str]]
"""By the field's key, the option that takes the place of each removed one."""


@dataclass(frozen=True)
class LateMapping:
    schema: Schema
    swaps: Swaps
    routes: Document
    """Those of the new fields that take their values from removed ones."""
    following: list[Touched]

    @property
    def document(self) -> dict[str, Any]:
        """What the upgrade's job keeps, for its page and for an undo."""
        names = [each.name for each in self.following if not each.is_private]
        rewrites = dependent_effects.rewrites_of(self.following)
        return {"swaps": self.swaps, "routes": list(self.routes), "names": names, "rewrites": rewrites}


def find(actor: Actor, schema: Schema, mapping: Document) -> LateMapping | None:
    """`mapping` leads to the latest version from the one before it. This writes nothing."""
    version, new = schema.latest.version, schema.latest.definition
    earlier, published = schema.versions[version - 1].definition, schema.mappings.get(version, {})
    swaps, routes = _first_swaps(earlier, new, published, mapping), _first_routes(earlier, new, published, mapping)
    # After the undo of a publish, the dependents are in the earlier version's terms on purpose.
    if not (swaps or routes) or VersionMappingRow.get_or_none(schema=schema.number, version=version, undone=True):
        return None
    old, following = _as_dependents_know_it(earlier, new, swaps, routes), []
    keys = {field.key: old.by_id[field.id].key for field in earlier.fields if field.id in old.by_id}
    late = {key: {"options": each} for key, each in swaps.items()}
    late |= {key: _with_keys(route, keys) for key, route in routes.items()}
    for worktype in catalog().worktypes_of(schema):
        follower = Follower.of(old, new, late, Links(actor, worktype.space).reader)
        for kind in dependent_kinds().values():
            keeps_its_form = kind.makes_items and worktype.version != version
            for stored in () if keeps_its_form else kind.find(actor, worktype):
                follower.effects.clear()
                if (setting := kind.follow(stored.setting, follower)) != stored.setting:
                    following.append(
                        Touched(kind, worktype, stored, tuple(follower.effects), setting, stored.is_private)
                    )
    return LateMapping(schema, swaps, routes, following)


@changing_setup()
def carry_out(actor: Actor, late: LateMapping) -> None:
    for each in late.following:
        each.kind.save(actor, catalog().worktypes[each.worktype.number], each.stored.dependent.id, each.setting)
    place = {"schema": late.schema.number, "version": late.schema.latest.version}
    row, _ = VersionMappingRow.get_or_create(**place, defaults={"mapping": {}, "rewrites": []})
    for key, swaps in late.swaps.items():
        route = row.mapping.get(key, {})
        row.mapping = row.mapping | {key: route | {"options": route.get("options", {}) | swaps}}
    row.mapping = row.mapping | late.routes
    row.save()
    recalculation.catch_up_after_publishing(actor, late.schema)


@changing_setup()
def take_back(actor: Actor, schema: Schema, version: int, document: dict[str, Any]) -> tuple[int, int]:
    """Returns how many dependents were put back, and how many have changed since."""
    if schema.latest.version != version:
        return 0, len(document["rewrites"])
    row = VersionMappingRow.get(schema=schema.number, version=version)
    row.mapping = {key: route for key, route in row.mapping.items() if key not in document["routes"]}
    for key, swaps in document["swaps"].items():
        route = row.mapping[key]
        kept = {before: after for before, after in route["options"].items() if before not in swaps}
        row.mapping = row.mapping | {key: route | {"options": kept}}
    row.save()
    counts = dependent_effects.put_back(actor, schema, document["rewrites"])
    recalculation.catch_up_after_publishing(actor, schema)
    return counts


def _first_swaps(earlier: Definition, new: Definition, published: Document, mapping: Document) -> Swaps:
    found = {}
    for field in (each for each in new.fields if each.id in earlier.by_id):
        given, known = mapping.get(field.key, {}), published.get(field.key, {})
        if {"from", "formula"} & {*given, *known}:
            continue
        removed = earlier.by_id[field.id].options_by_key.keys() - {*field.options_by_key, *known.get("options", ())}
        if swaps := {old: heir for old, heir in given.get("options", {}).items() if heir and old in removed}:
            found[field.key] = swaps
    return found


def _first_routes(earlier: Definition, new: Definition, published: Document, mapping: Document) -> Document:
    added = (each for each in new.fields if each.id not in earlier.by_id and each.key not in published)
    return {
        field.key: mapping[field.key]
        for field in added
        if any(source.id not in new.by_id for source in _sources(earlier, field, mapping.get(field.key, {})))
    }


def _sources(earlier: Definition, target: Field, route: dict[str, Any]) -> Iterator[Field]:
    if "formula" in route:
        read = (use.field for use in calculation.uses(earlier, route["formula"], target))
        yield from (earlier.by_id[each] for each in read if each in earlier.by_id)
    elif route.get("from"):
        yield earlier.by_key[route["from"]]


def _as_dependents_know_it(earlier: Definition, new: Definition, swaps: Swaps, routes: Document) -> Definition:
    """They have followed all else that the version changed, so this is `new` but for the swaps and the routes."""

    def with_removed(field: Field) -> Field:
        removed = (earlier.by_id[field.id].options_by_key[key] for key in swaps.get(field.key, ()))
        return replace(field, options=(*field.options, *removed))

    kept = {field.id: with_removed(field) for field in new.fields if field.key not in routes}
    sources = (each for key, route in routes.items() for each in _sources(earlier, new.by_key[key], route))
    taken = {field.key for field in kept.values()}
    gone = {
        each.id: replace(each, key=each.id if each.key in taken else each.key)
        for each in sources
        if each.id not in kept
    }
    return replace(new, fields=(*kept.values(), *gone.values()))


def _with_keys(route: dict[str, Any], keys: dict[str, str]) -> dict[str, Any]:
    if "formula" in route:
        return route | {"formula": calculation.with_keys(route["formula"], keys)}
    return route | {"from": keys[route["from"]]}
