"""Creating, changing and deleting schemas."""

from collections.abc import Iterator
from dataclasses import replace

from webapp.errors import Conflict, Problem
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.schema.policy import Outcome
from webapp.schema.related_reads import related_document
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.design import dependent_effects, impact, option_merges, purging, purging_copies, schema_events
from webapp.services.design.plans import Plan, Prepared, confirm, plan_new, prepare
from webapp.services.design.unit_changes import apply_choices
from webapp.services.events import Kind
from webapp.services.outgoing import purging as delivery_purging
from webapp.services.slow_checks import checked_write, slow_checks_first
from webapp.services.structure.schemas import get_schema
from webapp.services.work import recalculation
from webapp.store.catalog import catalog, changing_setup, open_slots
from webapp.store.database import writing
from webapp.store.entities import Schema
from webapp.store.models.base import new_id
from webapp.store.models.schemas import IdentityRow, RevisionRow, SchemaRow
from webapp.store.models.work import WorktypeRow


@slow_checks_first
@changing_setup()
def create_schema(actor: Actor, sent: SchemaInput) -> Schema:
    plan = plan_new(actor, sent)
    row = SchemaRow.create(policy=plan.policy, state=plan.state, spaces=[space.number for space in plan.spaces])
    schema = _add_revision(actor, row.number, 1, 1, plan.definition, sent.note)
    log.record(actor, "schema.created", schema.id, f"Created the schema {quoted(schema.name)}")
    schema_events.record(actor, Kind.SCHEMA_CREATED, schema)
    return schema


def publish(actor: Actor, reference: str | int, sent: SchemaInput) -> Schema:
    """Carry out the plan for this input. No item can be saved between its last checks and its writes."""
    prepared = prepare(actor, reference, sent)
    return checked_write(lambda: carry_out(actor, confirm(actor, prepared)))


def carry_out(actor: Actor, confirmed: Prepared, *, activate: bool = False) -> Schema:
    """In the transaction in which the plan was confirmed. A draft can be made active in the same step."""
    schema, plan, sent = confirmed.schema, confirmed.plan, confirmed.sent
    if not sent.purge:
        Conflict.raise_if(_unconfirmed_purges(actor, schema, plan))
    if plan.outcome is not Outcome.UNCHANGED:
        purging.on_publish(actor, schema, plan.definition, plan.purges)
    if purged := {field.id for field in plan.purges}:
        delivery_purging.fields_purged(actor, schema, purged)
    touched = dependent_effects.touched_by(actor, plan, sent.dropped)
    copies = purging_copies.find(schema, plan.purges)
    to_merge = option_merges.items_concerned(schema, plan.definition, plan.merges)
    with changing_setup():
        schema = _apply_settings(actor, schema, plan)
        if plan.outcome is not Outcome.UNCHANGED:
            revision = schema.latest.number + 1
            schema = _add_revision(actor, schema.number, revision, plan.version, plan.definition, sent.note)
            dependent_effects.carry_along(actor, plan, touched)
            summary = plural(
                len(plan.changes),
                "Published {n} change to {name}, version {version}",
                "Published {n} changes to {name}, version {version}",
                name=quoted(schema.name),
                version=plan.version,
            )
            log.record(actor, "schema.published", schema.id, summary)
            schema_events.record(actor, Kind.SCHEMA_PUBLISHED, schema)
        schema = _apply_settings(actor, schema, replace(plan, state=State.ACTIVE)) if activate else schema
        option_merges.apply_merges(actor, plan.merges, to_merge)
        apply_choices(actor, schema, plan.unit_changes, sent.units)
        if plan.outcome is not Outcome.UNCHANGED:
            recalculation.catch_up_after_publishing(actor, schema)
            purging_copies.delete(actor, copies)
        return schema


def set_state(actor: Actor, reference: str | int, state: State) -> Schema:
    with writing():
        schema = get_schema(actor, reference, Permission.SCHEMA_EDIT)
        return publish(actor, reference, replace(as_it_stands(schema), state=state))


def as_it_stands(schema: Schema) -> SchemaInput:
    """The input that changes nothing, for callers that change one part of it."""
    return SchemaInput(definition_document(schema.latest.definition), revision=schema.latest.number)


@changing_setup()
def delete_schema(actor: Actor, reference: str | int, *, hard: bool = False) -> Schema | None:
    """Remove a draft, or mark a strict schema as deleted and return it. `hard` removes a strict one that is unused."""
    schema = get_schema(actor, reference, Permission.SCHEMA_DELETE)
    users = catalog().worktypes_of(schema)
    if schema.state is not State.DRAFT:
        if schema.policy is not Policy.STRICT:
            message = f"A {schema.policy} schema that has left draft cannot be deleted. Make it inactive instead."
            raise Conflict.about("", "not_deletable", message)
        if not hard:
            return _mark_deleted(actor, schema)
        if users:
            raise Conflict.about("", "in_use", f"The schema is used by {listing(quoted(each.name) for each in users)}.")
    log.record(actor, "schema.deleted", schema.id, f"Deleted the schema {quoted(schema.name)}")
    schema_events.record(actor, Kind.SCHEMA_DELETED, schema)
    WorktypeRow.update(schema=None, version=None).where(WorktypeRow.schema == schema.number).execute()
    SchemaRow.delete_by_id(schema.number)
    return None


def _mark_deleted(actor: Actor, schema: Schema) -> Schema:
    latest = schema.latest
    if latest.definition.deleted:
        return schema
    if schema.state is State.INACTIVE:
        raise Conflict.about("", "frozen", "An inactive schema is frozen. Make it active to delete it.")
    log.record(actor, "schema.deleted", schema.id, f"Marked the schema {quoted(schema.name)} as deleted")
    deleted = replace(latest.definition, deleted=True)
    schema = _add_revision(actor, schema.number, latest.number + 1, latest.version + 1, deleted, "")
    schema_events.record(actor, Kind.SCHEMA_DELETED, schema)
    return schema


def _unconfirmed_purges(actor: Actor, schema: Schema, plan: Plan) -> Iterator[Problem]:
    for change in plan.changes:
        if change.old and not change.new and plan.purges:
            held = impact.misfits(actor, schema, plan.definition, change).purged
            one = "Removing {title} deletes {n} value for good, from history and the trash too."
            other = "Removing {title} deletes {n} values for good, from history and the trash too."
            unknown = "Removing {title} deletes its values for good, from history and the trash too."
            title = quoted((change.listed or change.old).title)
            # With no value on any item, history can still hold earlier ones.
            message = plural(held, one, other, title=title) if held else unknown.format(title=title)
            yield Problem(change.key, "purge_unconfirmed", f"{message} Confirm the purge to go on.")


def _apply_settings(actor: Actor, schema: Schema, plan: Plan) -> Schema:
    name = quoted(schema.name)
    changes = {
        f"Made the schema {name} {plan.state}": plan.state is not schema.state,
        f"Gave the schema {name} the {plan.policy} policy": plan.policy is not schema.policy,
        f"Changed the spaces of the schema {name}": set(plan.spaces) != set(schema.spaces),
    }
    if not (made := [change for change, happens in changes.items() if happens]):
        return schema
    spaces = [space.number for space in plan.spaces]
    SchemaRow.set_by_id(schema.number, {"policy": plan.policy, "state": plan.state, "spaces": spaces})
    log.record(actor, "schema.updated", schema.id, ". ".join(made))
    schema = catalog().schemas[schema.number]
    schema_events.record(actor, Kind.SCHEMA_UPDATED, schema)
    return schema


def _add_revision(actor: Actor, schema: int, revision: int, version: int, definition: Definition, note: str) -> Schema:
    related = related_document(definition)
    RevisionRow.create(
        schema=schema,
        revision=revision,
        version=version,
        document=definition_document(definition) | ({"related": related} if related else {}),
        deleted=definition.deleted,
        note=note.strip(),
        author=actor.number,
    )
    _number_fields(schema, definition)
    known = catalog()
    for worktype in known.worktypes_of(known.schemas[schema]):
        open_slots(worktype)
    return known.schemas[schema]


def _number_fields(schema: int, definition: Definition) -> None:
    numbered = set(
        IdentityRow.select(IdentityRow.field, IdentityRow.option).where(IdentityRow.schema == schema).tuples()
    )
    for field in definition.fields:
        if fresh := [option for option in ("", *field.options_by_key) if (field.id, option) not in numbered]:
            IdentityRow.insert_many(
                {"number": number, "id": new_id(), "schema": schema, "field": field.id, "option": option}
                for number, option in zip(IdentityRow.take_numbers(len(fresh)), fresh, strict=True)
            ).execute()
