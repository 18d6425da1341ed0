"""Designing a schema that reads other worktypes: what it can name, and what a publish refuses."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from webapp.errors import Problem
from webapp.fields import ADMIN, Field
from webapp.phrases import quoted
from webapp.schema.builtins import BY_ID
from webapp.schema.definition import Definition, Policy
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.misfit import Judge
from webapp.schema.registry import calculation_of
from webapp.schema.related import RelatedWorktype, worktype_named
from webapp.schema.related_reads import RelatedRead, following_keys, keeping_forms, related_reads
from webapp.schema.soundness import gives_away
from webapp.services.actor import Actor
from webapp.services.design.earlier_formulas import uncovered_in_earlier_versions
from webapp.services.lists.filters import Filter
from webapp.services.structure.neighbours import as_seen_by
from webapp.services.work.visible_related import sees_everywhere
from webapp.store.catalog import Catalog, catalog
from webapp.store.entities import Schema, Space, Worktype
from webapp.store.index import value_queries

_Node = tuple[int, int, str]
"""A schema's number, one of its versions, and a field's id."""
_PROPOSED = 0
"""The version of the definition that is being judged, and the number of a schema that does not exist yet."""


def with_related(definition: Definition, schema: Schema | None, spaces: Collection[Space]) -> Definition:
    """The definition, able to name the present fields of every worktype in these spaces."""
    if not any(field.type.links_to == "item" or "rollup" in field.settings for _, field in definition.places):
        return definition
    return with_every_related(definition, schema, spaces)


def with_every_related(definition: Definition, schema: Schema | None, spaces: Collection[Space]) -> Definition:
    published = schema.latest.definition if schema else Definition()
    numbers = {space.number for space in spaces}
    worktypes = [each for each in catalog().worktypes.values() if each.space.number in numbers]
    related = tuple(_as_related(each, definition if _uses(each, schema) else None) for each in worktypes)
    followed = following_keys(replace(definition, related=related), published)
    return keeping_forms(definition, followed, published)


def _uses(worktype: Worktype, schema: Schema | None) -> bool:
    return bool(schema and worktype.schema and worktype.schema.number == schema.number)


def _as_related(worktype: Worktype, proposed: Definition | None) -> RelatedWorktype:
    """A worktype of the schema that is being designed has the `proposed` fields."""
    if not proposed:
        return as_seen_by(ADMIN, [worktype])[0]
    readable = {field.key: field for field in reversed(proposed.fields) if not field.columns}
    return RelatedWorktype(worktype.id, worktype.name, tuple(readable.values())[::-1], worktype.key, worktype.builtins)


def portable_rollup(field: Field) -> Field:
    """For a schema file: with the worktype by key and its statuses and workbins by name, since their ids differ."""
    rollup = field.settings.get("rollup")
    source = next((each for each in catalog().worktypes.values() if rollup and each.id == rollup.worktype), None)
    if rollup is None or source is None:
        return field
    names = {option.key: option.title for each in source.builtins.fields for option in each.options}

    def by_name(text: str) -> str:
        sent = Filter.parse(text)
        return Filter.written(sent.path, sent.operator, *(names.get(each, each) for each in sent.texts))

    portable = replace(rollup, worktype=source.key, filter=tuple(map(by_name, rollup.filter)))
    return replace(field, settings={**field.settings, "rollup": portable})


def may_read_related(actor: Actor, worktype: Worktype, judge: Judge) -> bool:
    """Whether the actor may see all that the verdict on a change would read of other items."""
    reads = [each for each in related_reads(judge.proposed) if each.field.id in judge.reads]
    sources = (each for each in (catalog().worktypes.values() if reads else ()) if each.space == worktype.space)
    wanted = ((source, [each.read for each in reads if each.worktype in ("", source.id)]) for source in sources)
    return all(sees_everywhere(actor, source, fields) for source, fields in wanted if fields)


def related_problems(definition: Definition, schema: Schema | None) -> Iterator[Problem]:
    """Of a definition that is sound in itself."""
    reads = related_reads(definition)
    places = {field.id: f"fields.{at}" for at, field in definition.places}
    known = {(each.field.id, each.read.id) for each in (schema.related_reads if schema else ())}
    for each in {(each.field.id, each.rule, each.read.id): each for each in reads}.values():
        field, place = each.field, f"{places[each.field.id]}.{each.rule}"
        # What was published before is restricted along with what it reads, and need not be edited for that.
        if (field.id, each.read.id) not in known and (message := gives_away(_as_seen(definition, field), each.read)):
            yield Problem(field.key, "forbidden", message, place)
        elif each.aggregation and each.read is each.aggregation.via:
            yield from (Problem(field.key, "invalid", text, place) for text in _misplaced(definition, schema, each))
    yield from _uncovered(definition, schema, places)
    yield from uncovered_in_earlier_versions(definition, schema, places)
    if any(each.is_stored for each in reads) or (schema and _is_read(schema)):
        yield from _circles(definition, schema, places)


def _as_seen(definition: Definition, field: Field) -> Field:
    return definition.flat_columns.get(field.id, field)


def _misplaced(definition: Definition, schema: Schema | None, read: RelatedRead) -> Iterator[str]:
    own = {each.id for each in catalog().worktypes_of(schema)} if schema else set()
    if read.field.id in definition.table_of:
        yield "A table's column cannot be a roll-up. Make it a field of the item."
    elif own and read.read.worktypes and own.isdisjoint(read.read.worktypes):
        other = worktype_named(definition, read.worktype)
        assert other is not None
        if not any(each.id in own and each.key in read.read.worktypes for each in definition.related):
            yield f"{quoted(read.read.title)} of {quoted(other.name)} cannot point to this schema's items."


def _uncovered(definition: Definition, schema: Schema | None, places: dict[str, str]) -> Iterator[Problem]:
    """A field that stops being calculated keeps its values, but would lose the restriction that came with them."""
    if schema is None:
        return
    before = {field.id: field for _, field in schema.latest.definition.places}
    for _, field in definition.places:
        roles, was = schema.audiences.get(field.id), before.get(field.id)
        seen_by = _as_seen(definition, field).visible_to
        is_freed = was and calculation_of(was) and not calculation_of(field)
        if roles and is_freed and not (seen_by and set(seen_by) <= {ADMIN, *roles}):
            message = (
                f"{quoted(field.title)} holds values from related items that some roles may not see. "
                "Restrict it alike, or remove it."
            )
            yield Problem(field.key, "forbidden", message, f"{places[field.id]}.visible_to")


def _is_read(schema: Schema) -> bool:
    known = catalog()
    return any(known.relations.stored_from(each) for each in known.worktypes_of(schema))


def _circles(proposed: Definition, schema: Schema | None, places: dict[str, str]) -> Iterator[Problem]:
    known, number = catalog(), schema.number if schema else _PROPOSED
    involved = [each for each in known.schemas.values() if each.related_reads or each.number == number]
    versions = {each.number: _versions_in_use(known, each, is_proposed=each.number == number) for each in involved}
    versions.setdefault(number, {})[_PROPOSED] = proposed
    needs = _needs(known, versions)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        ring: list[_Node] = error.args[1][:0:-1]
    else:
        return
    if (start := next((at for at, node in enumerate(ring) if node[0] == number), None)) is None:
        return
    ring = [*ring[start:], *ring[: start + 1]]
    fields = [versions[own][version].by_id[field_id] for own, version, field_id in ring]
    steps = " → ".join(f"{f.title} ({versions[n[0]][n[1]].name})" for n, f in zip(ring, fields, strict=True))
    message = f"These fields depend on each other in a circle: {steps}. Change one of them."
    rule = calculation_of(fields[0])
    place = f"{places[fields[0].id]}.{rule.name if rule else 'columns'}" if fields[0].id in places else "fields"
    yield Problem(fields[0].key, "cycle", message, place)


def _versions_in_use(known: Catalog, schema: Schema, *, is_proposed: bool) -> dict[int, Definition]:
    """Those that items have or will get. A live schema's one version gives way to the proposal."""
    if is_proposed and schema.policy is Policy.LIVE:
        return {}
    worktypes = known.worktypes_of(schema)
    offered = {None if is_proposed else schema.latest.version, *(each.pinned_version for each in worktypes)}

    def is_held(version: int) -> bool:
        columns = (each.columns["version"] for each in worktypes)
        return any(value_queries.is_held([each.slot], each.field.type.key(version)) for each in columns)

    return {n: revision.definition for n, revision in schema.versions.items() if n in offered or is_held(n)}


def _needs(known: Catalog, versions: dict[int, dict[int, Definition]]) -> dict[_Node, set[_Node]]:
    """For each calculated field, the fields that it is worked out from. A table stands for its columns."""
    schema_of = {each.id: each.schema.number for each in known.worktypes.values() if each.schema}
    needs: dict[_Node, set[_Node]] = defaultdict(set)
    for number, own in versions.items():
        for version, definition in own.items():
            calculated = {field.id for field in definition.recalculated_fields}
            for each in definition.graph.dependents:
                if each.waits and each.id in calculated:
                    needs[number, version, each.id] |= {(number, version, read) for read in each.fields & calculated}
            for read in (each for each in related_reads(definition) if each.is_stored and each.read.id not in BY_ID):
                source, field = schema_of.get(read.worktype, -1), definition.table_of.get(read.field.id, read.field)
                needs[number, version, field.id] |= {(source, v, read.read.id) for v in versions.get(source, ())}
    return needs


def dependents_elsewhere(actor: Actor, worktype: Worktype) -> Iterator[Dependent]:
    """The lookups, roll-ups and narrowed references that read this worktype's items."""
    uses: dict[tuple[str, str, str], set[Use]] = defaultdict(set)
    for relation in catalog().relations.all:
        read, reader = relation.read, relation.reader
        field = reader.schema.known_with_columns.get(read.field.id) if reader.schema else None
        if relation.source.number == worktype.number and field and field.is_visible_to(actor.role_in(reader.space)):
            kind = read.rule if read.rule in ("rollup", "narrow") else "lookup"
            options = (Use(read.read.id, key) for key in read.options)
            uses[kind, field.id, f"{field.title} ({reader.name})"] |= {Use(read.read.id), *options}
    for (kind, field_id, name), used in uses.items():
        yield Dependent(kind=kind, id=field_id, name=name, uses=frozenset(used))
