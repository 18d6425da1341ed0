"""Changing a shared option list: one review of every schema that uses it, and one publish to all of them or none."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import TYPES, Field
from webapp.phrases import quoted
from webapp.schema.aliases import merged_into
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.diff import Change, diff
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.schema.mapping import Document
from webapp.schema.shared_list import SharedList
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.changes import one_step
from webapp.services.changes.one_step import Published
from webapp.services.design import dependent_effects, plans, publishing, shared_lists, working_copies
from webapp.services.design.option_merges import merges_in_place
from webapp.services.design.plans import Plan
from webapp.services.design.schema_files import Incoming
from webapp.services.structure.rule_following import with_rules_following
from webapp.services.structure.schemas import may
from webapp.store.catalog import changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Schema
from webapp.store.models.base import now
from webapp.store.models.option_lists import OptionListRow


@dataclass(frozen=True)
class ListInput:
    name: str
    options: Any
    """As in a field's document."""
    revision: int | None = None
    merges: Mapping[str, str] = attribute(default_factory=dict)
    """The option that takes the place of each removed one, by key."""
    upgrade: bool = False
    """Whether the items of each schema that gets a new version are upgraded to it."""
    drop_broken: bool = False
    note: str = ""


@dataclass(frozen=True)
class Reached:
    """One schema that uses the list."""

    schema: Schema | None
    """None for one that the actor may not look at."""
    sent: SchemaInput | None
    plan: Plan | None
    """None where the change cannot be planned."""
    refusals: list[Problem]


@dataclass(frozen=True)
class ListReview:
    old: SharedList
    new: SharedList
    changes: list[Change]
    reached: list[Reached]

    @property
    def digest(self) -> str:
        """It changes when a schema is published, or starts to use the list."""
        seen = [(each.schema.id, each.schema.latest.number) for each in self.reached if each.schema]
        return hashlib.sha256(ascii(seen).encode()).hexdigest()[:32]

    @property
    def refusals(self) -> list[Problem]:
        """Each names its schema."""
        return [
            replace(problem, message=f"{each.schema.name}: {problem.message}") if each.schema else problem
            for each in self.reached
            for problem in each.refusals
        ]


class ReviewAgain(Conflict):
    """The person has to look at this review before the list is published."""

    def __init__(self, message: str, review: ListReview) -> None:
        super().__init__(message)
        self.review = review


@dataclass(frozen=True)
class ListPublished:
    shared: SharedList
    schemas: list[Published]


def review(actor: Actor, reference: str | int, sent: ListInput, skipping: Sequence[Schema] = ()) -> ListReview:
    """Writes nothing. Raises `Invalid` for an unsound list, and `Conflict` for a stale one."""
    with reading():
        shared_lists.require(actor, Permission.SCHEMA_EDIT)
        old = shared_lists.get_list(actor, reference)
        if sent.revision not in (None, old.revision):
            message = "Someone has changed this list since you opened it. Look at it, then make your changes again."
            raise Conflict.about("revision", "stale", message)
        new = _merged(old, shared_lists.read_list(sent.name, sent.options, old), sent.merges)
        changes = diff(_as_definition(old, old.name), _as_definition(new, old.name))
        if new.name != old.name:
            renamed = diff(Definition(old.name), Definition(new.name))[0]
            changes.insert(0, replace(renamed, message=f"The list is renamed to {quoted(new.name)}."))
        users = shared_lists.users_of(old) if new.options != old.options else {}
        others = (each for each in users if all(each.number != own.number for own in skipping))
        return ListReview(old, new, changes, [_reach(actor, each, users[each], new, sent) for each in others])


@changing_setup()
def publish(actor: Actor, reference: str | int, sent: ListInput, skipping: Sequence[Schema] = ()) -> ListPublished:
    """The caller publishes the schemas in `skipping` itself, in the same transaction."""
    reviewed = review(actor, reference, sent, skipping)
    Conflict.raise_if(reviewed.refusals)
    if not reviewed.changes:
        return ListPublished(reviewed.old, [])
    new = replace(reviewed.new, revision=reviewed.old.revision + 1, updated_at=now())
    columns = {"name": new.name, "revision": new.revision, "updated_at": new.updated_at}
    OptionListRow.set_by_id(new.number, columns | {"options": shared_lists.options_document(new.options)})
    log.record(actor, "option_list.updated", new.id, f"Changed the option list {quoted(new.name)}")
    published = []
    for schema, own in ((each.schema, each.sent) for each in reviewed.reached if each.schema and each.sent):
        if sent.upgrade:
            published.append(one_step.publish(actor, schema.number, own))
        else:
            published.append(Published(publishing.publish(actor, schema.number, own), None))
    return ListPublished(new, published)


@changing_setup()
def publish_reviewed(actor: Actor, reference: str | int, sent: ListInput, digest: str) -> ListPublished:
    """Publishes only what the review with this digest showed, and leaves no dependent broken."""
    reviewed = review(actor, reference, sent)
    if digest != reviewed.digest or reviewed.refusals:
        raise ReviewAgain("Something has changed since you opened this page. Check it again.", reviewed)
    if not sent.drop_broken and breaks_dependents(actor, reviewed):
        raise ReviewAgain("Mend what this change breaks, or choose to drop what no longer works.", reviewed)
    return publish(actor, reference, sent)


def breaks_dependents(actor: Actor, reviewed: ListReview) -> bool:
    """Other people's private views do not count, since the actor can neither mend them nor drop from them."""
    touched = (each for one in reviewed.reached if one.plan for each in dependent_effects.touched_by(actor, one.plan))
    return any(each.breaks and not each.is_private for each in touched)


def review_file(actor: Actor, incoming: Incoming) -> list[ListReview]:
    """What a schema file's changes to lists do to the other schemas that use them."""
    return [review(actor, each.number, _from_file(each), _own(incoming)) for each in incoming.lists if each.number]


def apply_file(actor: Actor, incoming: Incoming, sent: SchemaInput) -> Published:
    """As `one_step.apply_file`, together with the lists that the file makes or changes."""
    if not incoming.lists:
        return one_step.apply_file(actor, incoming, sent)
    with writing():
        shared_lists.create_missing(actor, incoming.lists)
        for each in (each for each in incoming.lists if each.number):
            publish(actor, each.number, _from_file(each), _own(incoming))
        return one_step.apply_file(actor, incoming, sent)


@writing()
def share_options(actor: Actor, schema: int, field_id: str, name: str) -> SharedList:
    """Makes a list of a field's options. The field uses it once the actor's working copy is published."""
    field = options_source(actor, schema, field_id)
    shared = shared_lists.create_list(actor, name, shared_lists.options_document(field.options))

    def linked(each: Field) -> Field:
        if each.columns:
            return each.with_columns(map(linked, each.columns))
        return replace(each, option_list=shared.id) if each.id == field_id else each

    working_copies.edit(
        actor, schema, lambda copy: replace(copy.definition, fields=tuple(map(linked, copy.definition.fields)))
    )
    return shared


def options_source(actor: Actor, schema: int, field_id: str) -> Field:
    """A field or column of the actor's working copy that has options of its own."""
    field = working_copies.open_copy(actor, schema, Permission.SCHEMA_EDIT).definition.listed.get(field_id)
    if field is None or not field.options or field.option_list:
        raise Conflict.about("", "stale", "This field is gone, or has no options of its own to share.")
    return field


def _own(incoming: Incoming) -> list[Schema]:
    return [incoming.schema] if incoming.schema else []


def _from_file(changed: SharedList) -> ListInput:
    return ListInput(changed.name, shared_lists.spelled_out(changed.options), changed.revision)


def _merged(old: SharedList, new: SharedList, merges: Mapping[str, str]) -> SharedList:
    before, after = ({option.key for option in each.options} for each in (old, new))
    for gone, heir in merges.items():
        if gone not in before - after:
            raise Invalid.about("upgrade", "unknown", f"{quoted(gone)} is not an option that this change removes.")
        if heir not in after:
            raise Invalid.about("upgrade", "unknown", f"The list will have no option {quoted(heir)}.")
    return replace(new, options=merged_into(old.options, new.options, merges))


def _as_definition(shared: SharedList, title: str) -> Definition:
    return Definition(fields=(Field("list", "list", title, TYPES["enum"], options=shared.options),))


def _reach(actor: Actor, schema: Schema, fields: list[Field], new: SharedList, sent: ListInput) -> Reached:
    if not may(actor, Permission.SCHEMA_EDIT, schema):
        message = "The list is used by a schema that your role may not change. Ask an administrator."
        known = schema if may(actor, Permission.SCHEMA_VIEW, schema) else None
        return Reached(known, None, None, [Problem("", "forbidden", message)])
    heirs = {alias: option.key for option in new.options for alias in option.aliases}
    merges = {option.key: heirs[option.key] for option in fields[0].options if option.key in heirs}
    mapping = {field.key: {"options": merges} for field in fields} if merges else {}
    has_versions = schema.policy is Policy.VERSIONED and schema.state is not State.DRAFT
    is_mapped = bool(mapping or sent.upgrade) if has_versions else bool(mapping) and merges_in_place(schema)
    own = SchemaInput(
        definition_document(_following(schema.latest.definition, new, merges, mapping)),
        schema.latest.number,
        note=sent.note or f"Changed the shared list {quoted(new.name)}",
        mapping=mapping if is_mapped else None,
        dropped=sent.drop_broken,
        option_lists=(new,),
    )
    try:
        plan = plans.plan_change(actor, schema.number, own)
    except Invalid as error:
        titles = {field.key: field.title for field in schema.latest.definition.fields}
        named = [replace(p, message=f"{quoted(titles.get(p.field, p.field))}: {p.message}") for p in error.problems]
        return Reached(schema, own, None, named)
    return Reached(schema, own, plan, plan.refusals)


def _following(definition: Definition, new: SharedList, merges: Mapping[str, str], mapping: Document) -> Definition:
    """With the list's options, and with the rules that name a merged option naming its heir."""

    def listed(field: Field) -> Field:
        if field.columns:
            return field.with_columns(map(listed, field.columns))
        if field.option_list != new.id:
            return field
        when = tuple(replace(each, options=each.options and heirs(each.options)) for each in field.when)
        return replace(field, when=when, options=new.options)

    def heirs(keys: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(merges.get(key, key) for key in keys))

    changed = replace(definition, fields=tuple(map(listed, definition.fields)))
    return with_rules_following(definition, changed, mapping) if mapping else changed
