"""A person's unpublished edits to a schema."""

import hashlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property
from itertools import chain
from typing import Any

from webapp import exactjson
from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field
from webapp.phrases import plural
from webapp.schema import aliases
from webapp.schema.definition import Definition, State
from webapp.schema.dependencies import Use
from webapp.schema.diff import Change, Kind, diff
from webapp.schema.documents import definition_document, field_document, load_definition
from webapp.schema.editing import without_field
from webapp.schema.envelope import SchemaInput, read_envelope
from webapp.schema.merge import Merge, merge
from webapp.schema.policy import forbids
from webapp.schema.putting_back import put_back
from webapp.schema.soundness import settle
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing, shared_lists
from webapp.services.design.edit_history import Direction, EditHistory, Step
from webapp.services.design.plans import checked_definition
from webapp.services.design.relating import with_every_related
from webapp.services.structure.schemas import definition_for, get_schema, may, numbering
from webapp.store.catalog import changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Revision, Schema
from webapp.store.locks import Lock
from webapp.store.models.base import now
from webapp.store.models.working_copies import WorkingCopyRow


@dataclass(frozen=True)
class WorkingCopy:
    """With no edits, it is the latest revision as this person may see it."""

    schema: Schema
    revision: int
    base: Definition
    definition: Definition
    frozen: str
    """Why this person cannot edit it, or nothing."""
    history: EditHistory = attribute(compare=False)

    @cached_property
    def changes(self) -> list[Change]:
        return diff(self.base, self.definition)

    @cached_property
    def problems(self) -> list[Problem]:
        """An edit never leaves any; two people's edits taken together can."""
        return settle(self.definition)[1]

    @property
    def is_stale(self) -> bool:
        return self.revision != self.schema.latest.number

    @property
    def digest(self) -> str:
        """A form sends this hash back, to say which state of the copy it was drawn from."""
        return _digest(self.document)

    def digest_of(self, field_id: str) -> str:
        field = self.definition.by_id.get(field_id)
        return _digest(field_document(field)) if field else ""

    @property
    def document(self) -> dict[str, Any]:
        return _spelled_out(self.definition)

    def lock(self, kind: Kind, field_id: str) -> str:
        """Why the policy forbids this change to the field, or nothing. An unpublished field is free."""
        return forbids(self.schema.policy, self.schema.state, kind) if field_id in self.base.by_id else ""

    @cached_property
    def used_options(self) -> frozenset[Use]:
        """Every option that any revision has had, in a field or in a table's column."""
        tables = (table for each in self.schema.revisions.values() for table in each.definition.tables)
        of_columns = (
            Use(column.id, key) for table in tables for column in table.columns for key in column.options_by_key
        )
        return frozenset(Use(field_id, key) for field_id, key in numbering(self.schema).options).union(of_columns)

    @cached_property
    def used_keys(self) -> frozenset[tuple[str, str]]:
        """Each key that a field of any revision has had, after that field's id."""
        revisions = self.schema.revisions.values()
        return frozenset((field.id, field.key) for each in revisions for field in each.definition.fields)

    def past(self) -> Iterator[Definition]:
        """Its earlier states, newest first."""
        return self.history.past(self.revision)

    def earlier_forms(self, field_id: str) -> Iterator[Field]:
        """The field as it is and as it has been, newest first."""
        states = chain([self.definition], self.past(), [self.base])
        return (each.by_id[field_id] for each in states if field_id in each.by_id)

    def with_field_reverted(self, field_id: str) -> Definition:
        """Returns the definition with this field as it is published."""
        if field_id not in self.base.by_id:
            return without_field(self.definition, field_id)
        return put_back(self.definition, field_id, self.base, list(self.past()))

    def with_field_put_back(self, field_id: str) -> Definition:
        """Returns the definition with a removed field as it was just before its removal."""
        past = [*self.past(), self.base]
        source = next((each for each in past if field_id in each.by_id), None)
        if source is None or field_id in self.definition.by_id:
            return self.definition
        return put_back(self.definition, field_id, source, past)


def open_copy(actor: Actor, reference: str | int, permission: Permission = Permission.SCHEMA_VIEW) -> WorkingCopy:
    with reading():
        schema = get_schema(actor, reference, permission)
        frozen, history = _why_frozen(actor, schema), EditHistory(actor, schema)
        row = WorkingCopyRow.get_or_none(_own(actor, schema)) if may(actor, Permission.SCHEMA_EDIT, schema) else None
        if row is None:
            definition = definition_for(actor, schema)
            own = with_every_related(definition, schema, schema.spaces)
            return WorkingCopy(schema, schema.latest.number, definition, own, frozen, history)
        base = schema.revisions[row.revision].definition
        own = load_definition(row.document)
        own = shared_lists.refreshed(own) if row.revision == schema.latest.number else own
        own = with_every_related(own, schema, schema.spaces)
        return WorkingCopy(schema, row.revision, base, own, frozen, history)


def schemas_in_progress(actor: Actor) -> set[int]:
    """The numbers of the schemas to which the actor has unpublished edits."""
    return set(WorkingCopyRow.select(WorkingCopyRow.schema).where(WorkingCopyRow.user == actor.number).scalars())


@writing(Lock.WORKING_COPIES)
def edit(
    actor: Actor, reference: str | int, change: Callable[[WorkingCopy], Definition], seen: int | None = None
) -> WorkingCopy:
    """Refuses an edit that brings a contradiction, or something that the policy forbids, into the copy.

    A first edit starts from the revision `seen`, so that it cannot undo what has been published since.
    """
    copy = _editable(actor, reference, seen)
    proposed = _with_renamed_keys(copy.schema, copy.base, change(copy))
    if proposed == copy.definition:
        return copy
    definition, problems = _checked(copy.schema, proposed)
    if problems:
        known = {(each.field, each.message) for each in _checked(copy.schema, copy.definition)[1]}
        Invalid.raise_if(each for each in problems if (each.field, each.message) not in known)
    edited = replace(copy, definition=definition)
    forbidden_already = _forbidden(copy)
    Invalid.raise_if(problem for about, problem in _forbidden(edited).items() if about not in forbidden_already)
    return _edited(actor, copy, edited)


def put_document(
    actor: Actor, reference: str | int, body: Any, seen: int | None = None, digest: str | None = None
) -> WorkingCopy:
    """Replace the copy with one of our documents or a Genesys one. The review says what the policy makes of it.

    `digest` is that of the copy from which the document was made. If the copy has changed since, this is a `Conflict`.
    """
    with writing():
        copy = _editable(actor, reference, seen)
        sent = read_envelope(body, copy.definition)
        keeps_policy = sent.policy in (None, copy.schema.policy)
        definition = checked_definition(sent, copy.schema.policy, copy.schema) if keeps_policy else None
        if digest not in (None, copy.digest) and definition != copy.definition:
            message = (
                "Your working copy has changed since this page was opened, and this would replace that change. "
                "Apply it again to do so, or open the tab afresh to start from the change."
            )
            raise Conflict.about("", "stale", message)
        if definition is None:
            return _with_policy(actor, copy, sent)
        return _edited(actor, copy, replace(copy, definition=definition))


@writing(Lock.WORKING_COPIES)
def restore(actor: Actor, reference: str | int, revision: Revision) -> WorkingCopy:
    """Start again from the latest revision, with the fields of an earlier one."""
    copy = _editable(actor, reference)
    latest = copy.schema.latest
    restored = shared_lists.refreshed(replace(latest.definition, fields=revision.definition.fields))
    restored = _with_renamed_keys(copy.schema, latest.definition, restored)
    return _edited(actor, copy, replace(copy, revision=latest.number, base=latest.definition, definition=restored))


@writing(Lock.WORKING_COPIES)
def discard(actor: Actor, reference: str | int) -> None:
    """Give up every edit. This can be undone like any of them."""
    copy = open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if copy.changes:
        _edited(actor, copy, replace(copy, definition=copy.base), "All unpublished changes are discarded.")


@writing(Lock.WORKING_COPIES)
def forget(actor: Actor, reference: str | int) -> None:
    """Delete the copy and its history, once it has been published."""
    schema = get_schema(actor, reference, Permission.SCHEMA_EDIT)
    WorkingCopyRow.delete().where(_own(actor, schema)).execute()
    EditHistory(actor, schema).forget()


@writing(Lock.WORKING_COPIES)
def step(actor: Actor, reference: str | int, direction: Direction, digest: str) -> tuple[WorkingCopy, str]:
    """Undo or redo one edit of the copy that had this digest. Returns the copy, and the edit in words."""
    copy = _editable(actor, reference)
    if digest != copy.digest:
        raise Conflict.about(
            "", "stale", "The fields have changed since this page was drawn. Look at them, then try again."
        )
    if (target := copy.history.pop(direction)) is None:
        return copy, ""
    copy.history.push(direction.opposite, Step(copy.revision, copy.document, target.summary))
    base = copy.schema.revisions[target.revision].definition
    definition = with_every_related(load_definition(target.document), copy.schema, copy.schema.spaces)
    stepped = replace(
        copy,
        revision=target.revision,
        base=base,
        definition=definition,
    )
    return _keep(actor, stepped), target.summary


def merged(copy: WorkingCopy, yielded: Collection[str] = ()) -> Merge:
    theirs = copy.schema.latest.definition
    return merge(copy.base, copy.definition, theirs, copy.schema.policy, yielded, copy.used_options)


@writing(Lock.WORKING_COPIES)
def catch_up(
    actor: Actor, reference: str | int, onto: int, yielded: Collection[str] = (), kept: Collection[str] = ()
) -> WorkingCopy:
    """Carry the edits onto the revision `onto`, which must still be the latest.

    The subject of each clash must be among those `yielded` to the other person or those `kept`.
    """
    copy = _editable(actor, reference)
    latest = copy.schema.latest
    if onto != latest.number:
        raise Conflict.about("revision", "stale", "The schema has been published once more. Check these changes too.")
    result = merged(copy, yielded)
    if any(clash.subject not in (*yielded, *kept) for clash in result.clashes):
        raise Conflict.about("", "clash", "More of your changes clash with theirs. Choose which to keep.")
    carried = replace(copy, revision=latest.number, base=latest.definition, definition=result.definition)
    return _edited(actor, copy, carried, "Your changes are carried onto the latest schema.")


def _digest(document: dict[str, Any]) -> str:
    return hashlib.sha256(exactjson.dumps(document, sort_keys=True).encode()).hexdigest()[:32]


def _why_frozen(actor: Actor, schema: Schema) -> str:
    if schema.latest.definition.deleted:
        return "This schema is deleted and can no longer be changed."
    if not may(actor, Permission.SCHEMA_EDIT, schema):
        return "Your role may look at this schema, but not change it."
    return forbids(schema.policy, schema.state, Kind.CHANGED)


def _editable(actor: Actor, reference: str | int, seen: int | None = None) -> WorkingCopy:
    copy = open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if copy.frozen:
        raise Conflict.about("", "frozen", copy.frozen)
    if seen is None or copy.changes or seen not in copy.schema.revisions:
        return copy
    base = copy.schema.revisions[seen].definition
    return replace(copy, revision=seen, base=base, definition=base)


@changing_setup()
def _with_policy(actor: Actor, copy: WorkingCopy, sent: SchemaInput) -> WorkingCopy:
    """A working copy has no policy of its own, so the draft itself takes the document."""
    schema = copy.schema
    if schema.state is not State.DRAFT:
        message = f"This document is for a {sent.policy} schema, and this one is {schema.policy} for good."
        raise Conflict.about("policy", "policy_fixed", f"{message} Start a new schema from it instead.")
    note = f"Changed the policy to {sent.policy}"
    publishing.publish(actor, schema.number, SchemaInput(sent.document, copy.revision, sent.policy, note=note))
    forget(actor, schema.number)
    return open_copy(actor, schema.number)


def _spelled_out(definition: Definition) -> dict[str, Any]:
    """Where a document is silent on these, publishing keeps what the latest revision says."""
    document = definition_document(definition)
    fields = [aliases.spelled_out(field) | {"extras": field.get("extras", {})} for field in document["fields"]]
    return document | {"fields": fields, "enabled": definition.enabled, "extras": definition.extras}


def _with_renamed_keys(schema: Schema, published: Definition, edited: Definition) -> Definition:
    return edited if schema.state is State.DRAFT else aliases.with_renamed_keys(published, edited)


def _checked(schema: Schema, proposed: Definition) -> tuple[Definition, tuple[Problem, ...]]:
    try:
        return checked_definition(SchemaInput(_spelled_out(proposed)), schema.policy, schema), ()
    except Invalid as error:
        return proposed, error.problems


def _forbidden(copy: WorkingCopy) -> dict[tuple[str, ...], Problem]:
    """By what each is about, which outlasts a change of title or place."""
    places = {field.id: at for at, field in copy.definition.places}
    found: dict[tuple[str, ...], Problem] = {}
    for change in copy.changes:
        if change.field and (reason := forbids(copy.schema.policy, copy.schema.state, change.kind)):
            path = f"fields.{places[change.new.id]}.{change.rule}" if change.new else "fields"
            problem = Problem(change.key, change.kind.value, f"{change.message} {reason}", path)
            found[change.field.id, change.rule, change.option] = problem
    return found


def _own(actor: Actor, schema: Schema) -> Any:
    return (WorkingCopyRow.schema == schema.number) & (WorkingCopyRow.user == actor.number)


def _edited(actor: Actor, before: WorkingCopy, after: WorkingCopy, summary: str = "") -> WorkingCopy:
    """Keep an edit, and the way back from it."""
    changes = diff(before.definition, after.definition)
    if changes or before.revision != after.revision:
        before.history.record(Step(before.revision, before.document, summary or _summary(changes)))
    return _keep(actor, after)


def _summary(changes: list[Change]) -> str:
    if not changes:
        return "Your changes start from the latest schema."
    first = next((each for each in changes if each.kind is Kind.FIELD_REMOVED), changes[0]).message
    if len(changes) == 1:
        return first
    one, other = "{first} There is {n} more change.", "{first} There are {n} more changes."
    return plural(len(changes) - 1, one, other, first=first)


def _keep(actor: Actor, copy: WorkingCopy) -> WorkingCopy:
    WorkingCopyRow.delete().where(_own(actor, copy.schema)).execute()
    if not copy.changes:
        return open_copy(actor, copy.schema.number)
    WorkingCopyRow.insert(
        schema=copy.schema.number, user=actor.number, revision=copy.revision, document=copy.document, updated_at=now()
    ).execute()
    return copy
