"""Which worktypes read which, and what that does to who may see the results."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from webapp.fields import ADMIN
from webapp.schema.builtins import BY_ID
from webapp.schema.registry import rules_of
from webapp.schema.related_reads import RelatedRead, scoped_fields
from webapp.store.entities import Schema, Worktype

Audiences = dict[str, tuple[str, ...]]
"""The roles that may see each of some fields, by the field's id."""


@dataclass(frozen=True)
class Relation:
    """The items of `reader` read a field of the items of `source`, which is in the same space."""

    reader: Worktype
    source: Worktype
    read: RelatedRead


class Relations:
    def __init__(self, worktypes: Collection[Worktype]) -> None:
        self._worktypes = worktypes

    @cached_property
    def all(self) -> list[Relation]:
        return [
            Relation(reader, source, read)
            for reader in self._worktypes
            for read in (reader.schema.related_reads if reader.schema else ())
            for source in self._worktypes
            if source.space == reader.space and read.worktype in ("", source.id)
        ]

    def stored_from(self, source: Worktype) -> list[Relation]:
        """Returns the relations through which stored values follow this worktype's items."""
        return self._by_source.get(source.number, [])

    def stored_in(self, reader: Worktype) -> list[Relation]:
        return [each for each in self.all if each.reader.number == reader.number and each.read.is_stored]

    @cached_property
    def _by_source(self) -> dict[int, list[Relation]]:
        by_source = defaultdict(list)
        for each in self.all:
            if each.read.is_stored:
                by_source[each.source.number].append(each)
        return by_source


def audiences(schemas: Iterable[Schema], worktypes: Collection[Worktype], roles: Iterable[str]) -> dict[int, Audiences]:
    """By the schema's number: the fields that fewer roles may see than it says, because of what they read elsewhere.

    The other schema can restrict a field at any time, and its worktype can keep a role to its own items.
    """
    if not (readers := [each for each in schemas if each.related_reads]):
        return {}
    everyone = frozenset({ADMIN, *roles})
    narrowed: dict[int, dict[str, frozenset[str]]] = defaultdict(dict)

    def audience(schema: Schema | None, field_id: str, *, builtin: bool = False) -> frozenset[str]:
        if builtin:
            return everyone
        # The values of a purged field take a while to leave the items that looked them up.
        if schema is None or (field := schema.declared_fields.get(field_id)) is None:
            return frozenset({ADMIN})
        declared = frozenset({ADMIN, *field.visible_to}) if field.visible_to else everyone
        return narrowed[schema.number].get(field_id, declared)

    def limits(schema: Schema) -> Iterator[tuple[str, frozenset[str]]]:
        for read in schema.related_reads:
            for source in (w for w in worktypes if w.space in schema.spaces and read.worktype in ("", w.id)):
                seen = audience(source.schema, read.read.id, builtin=read.read.id in BY_ID)
                # A default is copied from, and a narrowed item is picked by, somebody who sees that item.
                yield read.field.id, seen if read.rule in ("default_formula", "narrow") else seen - _kept_to_own(source)
        yield from _passed_on(schema, narrowed[schema.number])

    is_settled = False
    while not is_settled:
        is_settled = True
        for schema in readers:
            for field_id, allowed in list(limits(schema)):
                if not (present := audience(schema, field_id)) <= allowed:
                    narrowed[schema.number][field_id], is_settled = present & allowed, False
    return {number: {each: tuple(sorted(seen)) for each, seen in own.items()} for number, own in narrowed.items()}


def _kept_to_own(worktype: Worktype) -> frozenset[str]:
    """The roles that see only some of the worktype's items."""
    return frozenset(worktype.own_items.roles) - {ADMIN}


def _passed_on(schema: Schema, narrowed: Mapping[str, frozenset[str]]) -> Iterator[tuple[str, frozenset[str]]]:
    """A field whose rule reads a narrowed field of its own schema would give that one away."""
    for revision in schema.versions.values() if narrowed else ():
        for definition, field in scoped_fields(revision.definition):
            for rule in () if field.columns else rules_of(field):
                yield from ((field.id, narrowed[u.field]) for u in rule.uses(field, definition) if u.field in narrowed)
