"""A person's unpublished edits to a schema."""

import hashlib
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from webapp import exactjson
from webapp.errors import Conflict, Invalid, Problem
from webapp.schema.definition import Definition, State
from webapp.schema.diff import Change, Kind, diff
from webapp.schema.documents import definition_document, field_document, load_definition
from webapp.schema.editing import with_field_as_in, without_field
from webapp.schema.envelope import SchemaInput, read_envelope
from webapp.schema.merge import Merge, merge
from webapp.schema.policy import forbids
from webapp.schema.soundness import settle
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing
from webapp.services.design.plans import checked_definition
from webapp.services.structure.schemas import definition_for, get_schema, may
from webapp.store.catalog import changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Revision, Schema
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
        """By which a form says what its reader was looking at."""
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

    def with_field_reverted(self, field_id: str) -> Definition:
        if field_id in self.base.by_id:
            return with_field_as_in(self.definition, self.base, field_id)
        return without_field(self.definition, field_id)


def open_copy(actor: Actor, reference: str | int, permission: Permission = Permission.SCHEMA_VIEW) -> WorkingCopy:
    with reading():
        schema = get_schema(actor, reference, permission)
        frozen = _why_frozen(actor, schema)
        row = WorkingCopyRow.get_or_none(_own(actor, schema)) if may(actor, Permission.SCHEMA_EDIT, schema) else None
        if row is None:
            definition = definition_for(actor, schema)
            return WorkingCopy(schema, schema.latest.number, definition, definition, frozen)
        base = schema.revisions[row.revision].definition
        return WorkingCopy(schema, row.revision, base, load_definition(row.document), frozen)


def schemas_in_progress(actor: Actor) -> set[int]:
    """The numbers of the schemas to which the actor has unpublished edits."""
    return set(WorkingCopyRow.select(WorkingCopyRow.schema).where(WorkingCopyRow.user == actor.number).scalars())


@writing()
def edit(
    actor: Actor, reference: str | int, change: Callable[[WorkingCopy], Definition], seen: int | None = None
) -> WorkingCopy:
    """Refuses an edit that brings a contradiction, or something that the policy forbids, into the copy.

    A first edit starts from the revision `seen`, so that it cannot undo what has been published since.
    """
    copy = _editable(actor, reference, seen)
    proposed = change(copy)
    if proposed == copy.definition:
        return copy
    definition, problems = _checked(copy.schema, proposed)
    if problems:
        known = {(each.field, each.message) for each in _checked(copy.schema, copy.definition)[1]}
        Invalid.raise_if(each for each in problems if (each.field, each.message) not in known)
    edited = replace(copy, definition=definition)
    forbidden_already = _forbidden(copy)
    Invalid.raise_if(problem for about, problem in _forbidden(edited).items() if about not in forbidden_already)
    return _keep(actor, edited)


def put_document(actor: Actor, reference: str | int, body: Any, seen: int | None = None) -> WorkingCopy:
    """Replace the copy with one of our documents or a Genesys one. The review says what the policy makes of it."""
    with writing():
        copy = _editable(actor, reference, seen)
        sent = read_envelope(body, copy.definition)
        if sent.policy not in (None, copy.schema.policy):
            return _with_policy(actor, copy, sent)
        return _keep(actor, replace(copy, definition=checked_definition(sent, copy.schema.policy, copy.schema)))


@writing()
def restore(actor: Actor, reference: str | int, revision: Revision) -> WorkingCopy:
    """Start again from the latest revision, with the fields of an earlier one."""
    schema = _editable(actor, reference).schema
    latest = schema.latest.definition
    restored = replace(latest, fields=revision.definition.fields)
    return _keep(actor, WorkingCopy(schema, schema.latest.number, latest, restored, ""))


@writing()
def discard(actor: Actor, reference: str | int) -> None:
    WorkingCopyRow.delete().where(_own(actor, get_schema(actor, reference, Permission.SCHEMA_EDIT))).execute()


def merged(copy: WorkingCopy, yielded: Collection[str] = ()) -> Merge:
    return merge(copy.base, copy.definition, copy.schema.latest.definition, copy.schema.policy, yielded)


@writing()
def catch_up(actor: Actor, reference: str | int, onto: int, yielded: Collection[str]) -> WorkingCopy:
    """Carry the edits onto the revision `onto`, which must still be the latest."""
    copy = _editable(actor, reference)
    latest = copy.schema.latest
    if onto != latest.number:
        raise Conflict.about("revision", "stale", "The schema has been published once more. Check these changes too.")
    carried = merged(copy, yielded).definition
    return _keep(actor, replace(copy, revision=latest.number, base=latest.definition, definition=carried))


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
    publishing.publish(actor, schema.number, SchemaInput(sent.document, copy.revision, sent.policy))
    discard(actor, schema.number)
    return open_copy(actor, schema.number)


def _spelled_out(definition: Definition) -> dict[str, Any]:
    """Where a document is silent on these, publishing keeps what the latest revision says."""
    document = definition_document(definition)
    fields = [field | {"extras": field.get("extras", {})} for field in document["fields"]]
    return document | {"fields": fields, "enabled": definition.enabled, "extras": definition.extras}


def _checked(schema: Schema, proposed: Definition) -> tuple[Definition, tuple[Problem, ...]]:
    try:
        return checked_definition(SchemaInput(_spelled_out(proposed)), schema.policy, schema), ()
    except Invalid as error:
        return proposed, error.problems


def _forbidden(copy: WorkingCopy) -> dict[tuple[str, ...], Problem]:
    """By what each is about, which outlasts a change of title or place."""
    places = {field.id: at for at, field in enumerate(copy.definition.fields)}
    found: dict[tuple[str, ...], Problem] = {}
    for change in copy.changes:
        if change.field and (reason := forbids(copy.schema.policy, copy.schema.state, change.kind)):
            path = f"fields.{places[change.new.id]}.{change.rule}" if change.new else "fields"
            problem = Problem(change.key, change.kind.value, f"{change.message} {reason}", path)
            found[change.field.id, change.rule, change.option] = problem
    return found


def _own(actor: Actor, schema: Schema) -> Any:
    return (WorkingCopyRow.schema == schema.number) & (WorkingCopyRow.user == actor.number)


def _keep(actor: Actor, copy: WorkingCopy) -> WorkingCopy:
    WorkingCopyRow.delete().where(_own(actor, copy.schema)).execute()
    if not copy.changes:
        return open_copy(actor, copy.schema.number)
    WorkingCopyRow.insert(
        schema=copy.schema.number, user=actor.number, revision=copy.revision, document=copy.document, updated_at=now()
    ).execute()
    return copy
