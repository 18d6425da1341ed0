"""Sets up what an import needs: a new worktype, or the options, statuses and fields that one lacks."""

from contextlib import suppress
from dataclasses import replace

from webapp.fields import TYPES, Field
from webapp.schema.definition import Definition
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.services.actor import Actor
from webapp.services.design import publishing
from webapp.services.imports.planning import ImportPlan
from webapp.services.imports.remembered import Remembered, remember
from webapp.services.lookup import named
from webapp.services.structure import statuses, worktypes
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Worktype
from webapp.tables.mapping import Mapped, numbered_titles


class _Rehearsed(Exception):
    """Rolls back a set-up that was only tried."""


def rehearse(actor: Actor, plan: ImportPlan) -> ImportPlan:
    """Return the plan as `set_up` would leave it, or raise what that would raise, and write nothing."""
    if plan.worktype and not (_changes_schema(plan) or _adds_statuses(plan)):
        return plan
    with suppress(_Rehearsed), changing_setup():
        plan = set_up(actor, plan)
        if plan.worktype and plan.worktype.schema:
            _ = plan.worktype.schema.latest.definition  # Read while its row still exists.
        raise _Rehearsed
    return plan


@changing_setup()
def set_up(actor: Actor, plan: ImportPlan) -> ImportPlan:
    """Make the worktype, or add to it what is missing, and remember where the columns go."""
    if plan.worktype is None:
        plan = with_worktype(plan, _create_worktype(actor, plan))
    else:
        for name, category in plan.new_statuses if _adds_statuses(plan) else ():
            statuses.create_status(actor, plan.worktype.number, name=name, category=category)
        if _changes_schema(plan):
            _extend_schema(actor, plan.worktype, plan)
        worktype = worktypes.get_worktype(actor, plan.worktype.number)
        plan = _with_overflows(replace(plan, worktype=worktype), worktype.definition(worktype.version))
    _remember(plan)
    return plan


def with_worktype(plan: ImportPlan, worktype: Worktype) -> ImportPlan:
    """Return the plan for a new worktype, with its columns going to the fields that were made for them."""
    definition = worktype.schema.revisions[1].definition if worktype.schema else Definition()
    made = definition.by_key

    def bound(mapped: Mapped) -> Mapped:
        if mapped.field is None or mapped.target not in TYPES:
            return mapped
        return replace(mapped, field=made[mapped.field.key], target=made[mapped.field.key].id)

    columns = list(map(bound, plan.mapping.columns))
    return _with_overflows(replace(plan, worktype=worktype, mapping=replace(plan.mapping, columns=columns)), definition)


def _with_overflows(plan: ImportPlan, definition: Definition) -> ImportPlan:
    made = definition.by_key
    kept = [each for each in plan.overflows if not each.is_new or each.field.key in made]
    bound = [replace(each, field=made[each.field.key], is_new=False) if each.is_new else each for each in kept]
    return replace(plan, overflows=bound)


def _changes_schema(plan: ImportPlan) -> bool:
    return bool(plan.options.add_options and plan.missing_options) or bool(plan.new_fields)


def _adds_statuses(plan: ImportPlan) -> bool:
    return plan.options.add_options and bool(plan.new_statuses)


def _create_worktype(actor: Actor, plan: ImportPlan) -> Worktype:
    name, space = plan.options.name.strip(), plan.options.space
    first_statuses = plan.new_statuses or worktypes.FIRST_STATUSES
    worktype = worktypes.create_worktype(actor, name=name, space=space, statuses=first_statuses)
    schemas, schema_name, number = catalog().schemas.values(), name[:255], 1
    while named(schemas, schema_name):
        schema_name = f"{name[:240]} {(number := number + 1)}"
    document = definition_document(Definition(schema_name, tuple(plan.new_fields)))
    schema = publishing.create_schema(actor, SchemaInput(document, spaces=[worktype.space.number]))
    return worktypes.update_worktype(actor, worktype.number, schema=schema.id)


def _extend_schema(actor: Actor, worktype: Worktype, plan: ImportPlan) -> None:
    if schema := worktype.schema:
        added = {mapped.target: options for mapped, options in plan.missing_options if plan.options.add_options}
        latest = schema.latest.definition

        def extended(field: Field) -> Field:
            if field.columns:
                return field.with_columns(map(extended, field.columns))
            return replace(field, options=field.options + added.get(field.id, ()))

        document = definition_document(replace(latest, fields=(*map(extended, latest.fields), *plan.new_fields)))
        note = "Fields added by an import" if plan.new_fields else "Options added by an import"
        publishing.publish(actor, schema.number, SchemaInput(document, revision=schema.latest.number, note=note))


def _remember(plan: ImportPlan) -> None:
    """Remember what somebody chose, and all of a new worktype's columns. The rest would be matched alike next time."""
    assert plan.worktype
    options, titles = plan.options, numbered_titles(plan.survey.columns)
    decided = [m for m in plan.mapping.columns if options.worktype is None or options.choices.of(m.column).target]
    targets = {titles[mapped.column.index]: mapped.target for mapped in decided}
    overflows = {each.mapped.target: each.field.id for each in plan.overflows}
    remember(plan.worktype, Remembered(targets, options.choices.people, overflows))
