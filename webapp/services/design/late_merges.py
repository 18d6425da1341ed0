"""Options that were removed with no mapping, and that a later upgrade of all the items sends to other options.

What still names them then follows, and the version keeps these swaps as if it had been published with them.
"""

from dataclasses import dataclass, replace
from typing import Any

from webapp.fields import Field
from webapp.schema.definition import Definition
from webapp.schema.mapping import Document
from webapp.services.actor import Actor
from webapp.services.design import dependent_effects
from webapp.services.design.dependent_effects import Touched
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.services.structure.following import Follower
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Schema
from webapp.store.models.mappings import VersionMappingRow

Swaps = dict[str, dict[str, str]]
"""By the field's key, the option that takes the place of each removed one."""


@dataclass(frozen=True)
class LateMerges:
    schema: Schema
    swaps: Swaps
    following: list[Touched]

    @property
    def document(self) -> dict[str, Any]:
        """What the upgrade's job keeps, for its page and for an undo."""
        names = [each.name for each in self.following if not each.is_private]
        return {"swaps": self.swaps, "names": names, "rewrites": dependent_effects.rewrites_of(self.following)}


def find(actor: Actor, schema: Schema, mapping: Document) -> LateMerges | None:
    """`mapping` leads to the latest version from the one before it. This writes nothing."""
    version, new = schema.latest.version, schema.latest.definition
    earlier = schema.versions[version - 1].definition
    swaps = _first_given(earlier, new, schema.mappings.get(version, {}), mapping)
    # After the undo of a publish, the dependents are in the earlier version's terms on purpose.
    if not swaps or VersionMappingRow.get_or_none(schema=schema.number, version=version, undone=True):
        return None

    def with_removed(field: Field) -> Field:
        removed = (earlier.by_id[field.id].options_by_key[key] for key in swaps.get(field.key, ()))
        return replace(field, options=(*field.options, *removed))

    # The dependents have followed all else that the version changed, so these options are the only difference.
    old, following = replace(new, fields=tuple(map(with_removed, new.fields))), []
    for worktype in catalog().worktypes_of(schema):
        follower = Follower.of(
            old, new, {key: {"options": each} for key, each in swaps.items()}, Links(actor, worktype.space).reader
        )
        for kind in dependent_kinds().values():
            keeps_its_form = kind.makes_items and worktype.version != version
            for stored in () if keeps_its_form else kind.find(actor, worktype):
                follower.effects.clear()
                if (setting := kind.follow(stored.setting, follower)) != stored.setting:
                    following.append(
                        Touched(kind, worktype, stored, tuple(follower.effects), setting, stored.is_private)
                    )
    return LateMerges(schema, swaps, following)


@changing_setup()
def carry_out(actor: Actor, merges: LateMerges) -> None:
    for each in merges.following:
        each.kind.save(actor, catalog().worktypes[each.worktype.number], each.stored.dependent.id, each.setting)
    place = {"schema": merges.schema.number, "version": merges.schema.latest.version}
    row, _ = VersionMappingRow.get_or_create(**place, defaults={"mapping": {}, "rewrites": []})
    for key, swaps in merges.swaps.items():
        route = row.mapping.get(key, {})
        row.mapping = row.mapping | {key: route | {"options": route.get("options", {}) | swaps}}
    row.save()


@changing_setup()
def take_back(actor: Actor, schema: Schema, version: int, document: dict[str, Any]) -> tuple[int, int]:
    """Returns how many dependents were put back, and how many have changed since."""
    if schema.latest.version != version:
        return 0, len(document["rewrites"])
    row = VersionMappingRow.get(schema=schema.number, version=version)
    for key, swaps in document["swaps"].items():
        route = row.mapping[key]
        kept = {before: after for before, after in route["options"].items() if before not in swaps}
        row.mapping = row.mapping | {key: route | {"options": kept}}
    row.save()
    return dependent_effects.put_back(actor, schema, document["rewrites"])


def _first_given(earlier: Definition, new: Definition, published: Document, mapping: Document) -> Swaps:
    found = {}
    for field in (each for each in new.fields if each.id in earlier.by_id):
        given, known = mapping.get(field.key, {}), published.get(field.key, {})
        if {"from", "formula"} & {*given, *known}:
            continue
        removed = earlier.by_id[field.id].options_by_key.keys() - {*field.options_by_key, *known.get("options", ())}
        if swaps := {old: heir for old, heir in given.get("options", {}).items() if heir and old in removed}:
            found[field.key] = swaps
    return found
