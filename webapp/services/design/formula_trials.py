"""Trying a formula while it is being written: what it can name in its place, and what it gives for real items."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Malformed, NotFound, Unfit
from webapp.fields import TYPES, Field, Reader
from webapp.formulas import Formula
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID
from webapp.schema.definition import Definition
from webapp.schema.values import recalculated
from webapp.schema.vocabulary import Vocabulary
from webapp.services.actor import Actor
from webapp.services.design import working_copies
from webapp.services.lists.filter_tree import parse_filters
from webapp.services.lists.search import Search, find_items
from webapp.services.structure.neighbours import as_seen_by, neighbours_of
from webapp.services.structure.schemas import governing_spaces
from webapp.services.structure.worktypes import FIRST_STATUSES, get_worktype, list_worktypes, readable_worktypes
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item
from webapp.store.entities import Schema, Space

EXAMPLES = 3
_YES_OR_NO = Field("result", "result", "Result", TYPES["checkbox"])


@dataclass(frozen=True)
class Place:
    """Where a formula stands. Give a `schema`, for the actor's working copy of it, or a `worktype`."""

    schema: int | None = None
    worktype: int | None = None
    version: int | None = None
    """The worktype's version whose fields it reads, and whose items are the examples. None means that of new items."""
    table: str = ""
    """The id of the table, where the formula is one of a column's."""
    field: str = ""
    """The id of the field or built-in that takes the result. With none, the result is yes or no."""
    type: str = ""
    """The type of that field, where it is not saved with that type."""
    at_save: bool = False
    related: bool = False
    """Whether a worktype's formula can read related items."""


@dataclass(frozen=True)
class Bench:
    """All that is needed to read and try the formulas of one place."""

    place: Place
    vocabulary: Vocabulary
    whole: Definition
    """The item's fields. For a column, the vocabulary has the row's."""
    space: Space
    reader: Reader


@dataclass(frozen=True)
class Outcome:
    item: Item | None
    shown: str = ""
    failure: str = ""


def bench_at(actor: Actor, place: Place) -> Bench:
    if place.schema is not None:
        copy = working_copies.open_copy(actor, place.schema)
        return schema_bench(actor, place, copy.schema, copy.definition)
    if place.worktype is None:
        raise Malformed("Say which schema or worktype the formula is for.")
    worktype = get_worktype(actor, place.worktype)
    if place.version and not (worktype.schema and place.version in worktype.schema.versions):
        raise NotFound("The worktype has no such version.")
    role = actor.role_in(worktype.space)
    definition = worktype.definition(place.version or worktype.version, role)
    if place.related:
        definition = replace(definition, related=as_seen_by(role, neighbours_of(worktype)))
    known = worktype.known_fields
    fields = {each.id: each for each in known.values() if each.is_visible_to(role)} | worktype.builtins.by_id
    vocabulary = Vocabulary(definition, _target(place, fields), place.at_save, worktype.builtins)
    return Bench(place, vocabulary, definition, worktype.space, Links(actor, worktype.space).reader)


def schema_bench(actor: Actor, place: Place, schema: Schema, whole: Definition) -> Bench:
    """For a caller that has the working copy's definition at hand."""
    table = whole.by_id.get(place.table)
    definition = whole.row_of(table) if table else whole
    names = known_names(actor, schema)
    vocabulary = Vocabulary(definition, _target(place, definition.by_id), place.at_save, known_names=names)
    space = governing_spaces(schema.spaces)[0]
    return Bench(place, vocabulary, whole, space, Links(actor, space).reader)


def known_names(actor: Actor, schema: Schema) -> dict[str, list[str]]:
    """Of the statuses and workbins that its items can have. With no worktype yet, those that the first will have."""
    users = [each for each in list_worktypes(actor) if each.schema and each.schema.id == schema.id]
    statuses = [status.name for each in users for status in each.statuses.values()]
    return {
        "status": statuses or [name for name, _ in FIRST_STATUSES],
        "workbin": [workbin.name for each in users for workbin in each.workbins.values()],
    }


def for_answers(bench: Bench, kept: str, values: Mapping[str, Any]) -> Outcome:
    """`values` are in stored form, by field id."""
    return _outcome(bench, bench.vocabulary.compiled(kept), values, None)


def for_items(actor: Actor, bench: Bench, kept: str) -> list[Outcome]:
    """For the newest few items that the actor may see."""
    place, formula = bench.place, bench.vocabulary.compiled(kept)
    worktypes = [
        each.number
        for each in readable_worktypes(actor)
        if each.number == place.worktype or (each.schema and each.schema.number == place.schema)
    ]
    filters = parse_filters([f"version:eq:{place.version}"] if place.version else [], [])
    items = find_items(actor, Search(worktypes, filters), limit=EXAMPLES).items if worktypes else []
    return [_outcome(bench, formula, _as_read_now(bench, item), item) for item in items]


def _target(place: Place, fields: Mapping[str, Field]) -> Field | None:
    if not place.field:
        return None
    field = fields.get(place.field)
    if place.type in TYPES and not (field and field.type is TYPES[place.type]):
        return Field(place.field, "", "", TYPES[place.type])
    if field is None:
        raise NotFound("The field that this formula is for is gone.")
    return field


def _as_read_now(bench: Bench, item: Item) -> dict[str, Any]:
    """Without the values whose field has since changed its type, and with the calculated ones up to date."""
    held = item.definition.by_id
    alike = {each.id for each in bench.whole.fields if each.id in held and _is_alike(each, held[each.id])}
    values = {field_id: value for field_id, value in item.by_id.items() if field_id in alike or field_id in BY_ID}
    try:
        return recalculated(bench.whole, values, bench.reader)
    except ValueError:  # A working copy can hold fields that depend on each other in a circle.
        return values


def _is_alike(one: Field, other: Field) -> bool:
    columns = {column.id: column for column in other.columns}
    shared = ((column, columns[column.id]) for column in one.columns if column.id in columns)
    return (one.type, one.is_list) == (other.type, other.is_list) and all(_is_alike(*pair) for pair in shared)


def _outcome(bench: Bench, formula: Formula, values: Mapping[str, Any], item: Item | None) -> Outcome:
    """A column's formula is tried on the first row."""
    target = bench.vocabulary.target or _YES_OR_NO
    first_row = (values.get(bench.place.table) or [{}])[0]
    try:
        result = calculation.value_for(target, formula, {**values, **first_row}, bench.reader)
        return Outcome(item, replace(target, settings={}).show(target.read(result, bench.reader), bench.reader))
    except Unfit as unfit:
        return Outcome(item, failure=unfit.message)
