"""Which fields of other worktypes a definition reads, and how it keeps hold of them from one publish to the next."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import Field
from webapp.formulas import Formula, FormulaError
from webapp.schema import rollup_filters
from webapp.schema.builtins import BY_ID, WRITABLE
from webapp.schema.calculation import compiled, formulas_of
from webapp.schema.definition import Definition
from webapp.schema.documents import field_document, load_field
from webapp.schema.formula_scope import type_of
from webapp.schema.narrowing import narrowings_of
from webapp.schema.registry import calculation_of, renamed, rules
from webapp.schema.related import RelatedWorktype, fields_behind, is_reference, targets_of, worktype_named
from webapp.schema.rollups import Aggregation, aggregation_of

_KEPT = ("id", "key", "title", "type", "multiple", "options", "unit", "places", "worktypes")
"""What a published definition remembers of another worktype's field."""


@dataclass(frozen=True)
class RelatedRead:
    """One rule's use of one field of another worktype's items."""

    field: Field
    """The field or column that has the rule."""
    rule: str
    worktype: str
    """The other worktype's id. It is empty for a reference that can point anywhere."""
    read: Field
    via: Field | None = None
    """The reference that leads there. A roll-up has none: the other items point here."""
    aggregation: Aggregation | None = None
    formula: Callable[[], Formula] | None = None
    """Compiles the formula that reads it."""

    @property
    def options(self) -> list[str]:
        """The keys of those of the field's options that the rule names."""
        if not self.read.options:
            return []
        if self.aggregation:
            return [key for test in self.aggregation.tests if test.field.id == self.read.id for key in test.texts]
        try:
            named = self.formula().options if self.formula else ()
        except FormulaError:
            return []
        return [each.key for each in named if each.choice.merged and each.choice.options == type_of(self.read).options]

    @property
    def is_stored(self) -> bool:
        """Whether a stored value has to follow what is read."""
        return self.rule in ("formula", "rollup", "when") and calculation_of(self.field) is not None


def scoped_fields(definition: Definition) -> Iterator[tuple[Definition, Field]]:
    """Each field and column, with the definition in which its rules look up names."""
    for field in definition.fields:
        yield definition, field
        yield from ((definition.row_of(field), column) for column in field.columns)


def calculation_inputs(definition: Definition) -> Iterator[tuple[str, set[str]]]:
    """The id of each calculated field and column, with the ids of the fields that it reads itself."""
    for scope, field in scoped_fields(definition):
        if not field.columns and (rule := calculation_of(field)):
            yield field.id, {use.field for use in rule.uses(field, scope)}


def related_reads(definition: Definition) -> list[RelatedRead]:
    """What cannot be found is left out: soundness reports it."""
    return [
        read
        for own, field in scoped_fields(definition)
        if field.settings or field.when
        for read in reads_of(own, field)
    ]


def reads_of(definition: Definition, field: Field) -> Iterator[RelatedRead]:
    for place, text, target in formulas_of(field):
        formula = partial(compiled, definition, text, target)
        for name in formulas.names_in(text):
            key, _, part = name.partition(".")
            if part and (via := definition.by_key.get(key.strip())) and is_reference(via):
                for worktype, read in fields_behind(definition, via, part.strip()).items():
                    yield RelatedRead(field, place.partition(".")[0], worktype, read, via, formula=formula)
    for narrowing in narrowings_of(field):
        for worktype, read in narrowing.their_fields(definition, field).items():
            yield RelatedRead(field, "narrow", worktype, read, field)
    if "rollup" in field.settings:
        with suppress(Unfit):
            found = aggregation_of(field, definition)
            yield from (RelatedRead(field, "rollup", found.worktype.id, read, None, found) for read in found.reads)


def related_document(definition: Definition) -> list[dict[str, Any]]:
    """For the stored revision: the fields that the definition reads, as they now stand."""
    used: dict[str, dict[str, Field]] = {}
    for each in related_reads(definition):
        used.setdefault(each.worktype, {})[each.read.id] = each.read
    return [
        {
            "id": worktype.id,
            "name": worktype.name,
            "fields": [_kept(field) for field in used[worktype.id].values() if field.id not in BY_ID],
            "builtins": [_kept(field) for field in used[worktype.id].values() if field.id in BY_ID and field.options],
        }
        for worktype in definition.related
        if worktype.id in used
    ]


def _kept(field: Field) -> dict[str, Any]:
    return {name: member for name, member in field_document(field).items() if name in _KEPT}


def load_related(document: list[dict[str, Any]]) -> tuple[RelatedWorktype, ...]:
    def load(each: dict[str, Any]) -> RelatedWorktype:
        builtins = Definition(fields=tuple(map(load_field, each["builtins"]))) if each["builtins"] else WRITABLE
        return RelatedWorktype(each["id"], each["name"], tuple(map(load_field, each["fields"])), builtins=builtins)

    return tuple(map(load, document))


def following_keys(definition: Definition, published: Definition) -> Definition:
    """With the rules following the other worktypes' fields to the keys that they have been given since the publish."""
    if not published.related:
        return definition
    earlier = {field.id: field for _, field in published.places}

    def follow(own: Definition, field: Field) -> Field:
        if field.columns:
            return field.with_columns(follow(own.row_of(field), column) for column in field.columns)
        was = earlier.get(field.id)
        is_unedited = was is not None and (was.settings, was.when) == (field.settings, field.when)

        def moved(now: RelatedWorktype | None) -> dict[str, str]:
            """A key that another field has taken over means that one, in a rule that has been edited."""
            if now is None or (then := worktype_named(published, now.id)) is None:
                return {}
            keys = {each.id: each.key for each in now.fields}
            gone = (each for each in then.fields if keys.get(each.id, each.key) != each.key)
            return {each.key: keys[each.id] for each in gone if is_unedited or each.key not in now.by_key}

        names: dict[str, str] = {}
        for via in filter(is_reference, own.fields):
            for target in targets_of(own, via):
                names |= {f"{via.key}.{old}": new for old, new in moved(target).items()}
        if names:
            field = renamed(field, {key: key for key in own.by_key} | names)
        if (rollup := field.settings.get("rollup")) and (keys := moved(worktype_named(own, rollup.worktype))):
            filters = tuple(rollup_filters.with_key(each, lambda key: keys.get(key, key)) for each in rollup.filter)
            via_key, of = keys.get(rollup.via, rollup.via), keys.get(rollup.of, rollup.of)
            field = rules()["rollup"].put(field, replace(rollup, via=via_key, of=of, filter=filters))
        return field

    followed = (follow(definition, f) if f.settings or f.when or f.columns else f for f in definition.fields)
    return replace(definition, fields=tuple(followed))


def keeping_forms(definition: Definition, followed: Definition, published: Definition) -> Definition:
    """`followed`, but reading each field in the type and unit that it was published with, until a reader is edited.

    So a publish about something else changes no value. `definition` is `followed` before it followed any keys.
    """
    then = {(worktype.id, field.id): field for worktype in published.related for field in worktype.fields}
    now = {(worktype.id, field.id): field for worktype in followed.related for field in worktype.fields}
    if not (kept := {at: old for at, old in then.items() if at in now and _form(old) != _form(now[at])}):
        return followed

    def with_kept() -> Definition:
        def as_read(worktype: RelatedWorktype, field: Field) -> Field:
            old = kept.get((worktype.id, field.id))
            return replace(old, key=field.key, title=field.title, visible_to=field.visible_to) if old else field

        related = (
            replace(each, fields=tuple(as_read(each, field) for field in each.fields)) for each in followed.related
        )
        return replace(followed, related=tuple(related))

    before, after = ({field.id: _rules(field) for _, field in each.places} for each in (published, definition))
    for each in related_reads(with_kept()):
        if before.get(each.field.id) != after[each.field.id]:
            kept.pop((each.worktype, each.read.id), None)
    return with_kept()


def _form(field: Field) -> tuple[object, ...]:
    return field.type.shape, field.is_list, field.unit


def _rules(field: Field) -> tuple[object, ...]:
    return field.settings, field.when, field.type, field.unit
