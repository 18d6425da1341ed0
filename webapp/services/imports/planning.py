"""What an import will do with each column, and the worktype or options that it must set up first."""

from contextlib import suppress
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from webapp import settings
from webapp.errors import Conflict
from webapp.fields import TYPES, Field, Option
from webapp.phrases import count, listing
from webapp.schema.definition import Definition
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput
from webapp.services.actor import Actor, Permission
from webapp.services.design import publishing
from webapp.services.imports.drafts import NOTHING, Draft, Options
from webapp.services.lists.exports import layout_of
from webapp.services.lookup import named
from webapp.services.structure import worktypes
from webapp.services.structure.schemas import may
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Worktype
from webapp.store.models.imports import ImportMappingRow
from webapp.tables.guess import guess, guess_statuses
from webapp.tables.mapping import ID, STATUS, Mapped, Mapping, has_item_ids, numbered_titles
from webapp.tables.match import Layout, match, missing_options
from webapp.tables.notes import Note, quoted
from webapp.tables.survey import Survey
from webapp.tables.text import folded

_LONGEST_REMEMBERED = 300


@dataclass(frozen=True)
class Plan:
    options: Options
    survey: Survey
    mapping: Mapping
    worktype: Worktype | None = None
    """None until there is one."""
    layout: Layout | None = None
    may_add_options: bool = False

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.survey.zone)

    @property
    def new_fields(self) -> list[Field]:
        return [mapped.field for mapped in self.mapping.columns if mapped.field and mapped.target in TYPES]

    @property
    def keys(self) -> list[Mapped]:
        """The columns by which rows could find their items, the surest first."""
        found = [m for m in self.mapping.columns if m.field and m.column.filled and (m.target == ID or m.field.unique)]
        return sorted(found, key=lambda mapped: mapped.target != ID)

    @property
    def key(self) -> Mapped | None:
        return next((mapped for mapped in self.keys if self.options.match_on in ("", mapped.target)), None)

    @property
    def missing_options(self) -> list[tuple[Mapped, tuple[Option, ...]]]:
        schema = self.worktype and self.worktype.schema
        current = schema.latest.definition.by_id if schema else {}
        return [(m, found) for m in self.mapping.columns if m.target in current and (found := missing_options(m))]

    @property
    def warnings(self) -> list[Note]:
        notes = self.mapping.warnings
        if self.key and self.key.target != ID and not self.options.match_on:
            message = f"A row updates the item that has the same {quoted(self.key.title)}, if there is one."
            notes.append(Note("match_on", message, column=self.key.title, option="match-on"))
        for mapped, options in self.missing_options:
            names = listing(quoted(option.title) for option in options)
            if self.options.add_options:
                notes.append(Note("new_options", f"{quoted(mapped.title)} gets {names} as new.", column=mapped.title))
            elif not has_item_ids(self.survey):  # An export has the options that older versions had, too.
                message = f"{quoted(mapped.title)} has {count(len(options), 'value')} with no option: {names}."
                notes.append(Note("missing_options", message, column=mapped.title, option="add-options"))
        return notes

    @property
    def errors(self) -> list[Note]:
        notes = self.mapping.errors
        if len(self.new_fields) > (most := settings.current().max_fields):
            message = f"A worktype holds {most} fields, and this file has {len(self.new_fields)}. Leave some out."
            notes.append(Note("too_many_fields", message, option="map"))
        if self.options.match_on not in ("", NOTHING) and self.key is None:
            message = "To find its item, a row needs a column that goes to the item's id or to a unique field."
            notes.append(Note("match_on", message, option="match-on"))
        if self.worktype and self.survey.rows and not any(mapped.field for mapped in self.mapping.columns):
            notes.append(
                Note("no_columns", f"No column matches a field of {quoted(self.worktype.name)}.", option="map")
            )
        return notes


def plan(actor: Actor, draft: Draft) -> Plan:
    options, survey = draft.options, draft.survey
    if survey is None:
        raise Conflict.about("", "busy", "This file has not been read yet.")
    if options.worktype is None:
        return Plan(options, survey, guess(survey, options.choices))
    worktype = worktypes.get_worktype(actor, options.worktype)
    layout = layout_of(actor, worktype)
    remembered = {row.header: row.target for row in ImportMappingRow.filter(worktype=worktype.number)}
    may_add = worktype.schema is not None and may(actor, Permission.SCHEMA_EDIT, worktype.schema)
    return Plan(options, survey, match(survey, layout, options.choices, remembered), worktype, layout, may_add)


class _Rehearsed(Exception):
    """Rolls back a set-up that was only tried."""


def rehearse(actor: Actor, plan: Plan) -> Plan:
    """The plan as `set_up` would leave it, with every refusal that `set_up` would meet, and nothing written."""
    if plan.worktype and not (plan.options.add_options and plan.missing_options):
        return plan
    with suppress(_Rehearsed), changing_setup():
        plan = set_up(actor, plan)
        if plan.worktype and plan.worktype.schema:
            _ = plan.worktype.schema.latest.definition  # Read while its row still exists.
        raise _Rehearsed
    return plan


@changing_setup()
def set_up(actor: Actor, plan: Plan) -> Plan:
    """Make the worktype, or add the missing options to it, and remember where the columns go."""
    if plan.worktype is None:
        plan = with_worktype(plan, _create_worktype(actor, plan))
    elif plan.options.add_options and plan.missing_options:
        plan = replace(plan, worktype=_add_options(actor, plan.worktype, plan))
    _remember(plan)
    return plan


def with_worktype(plan: Plan, worktype: Worktype) -> Plan:
    """The plan for a new worktype, with its columns going to the fields that were made for them."""
    made = worktype.schema.revisions[1].definition.by_key if worktype.schema else {}

    def bound(mapped: Mapped) -> Mapped:
        if mapped.field is None or mapped.target not in TYPES:
            return mapped
        return replace(mapped, field=made[mapped.field.key], target=made[mapped.field.key].id)

    columns = list(map(bound, plan.mapping.columns))
    return replace(plan, worktype=worktype, mapping=replace(plan.mapping, columns=columns))


def _create_worktype(actor: Actor, plan: Plan) -> Worktype:
    name, space = plan.options.name.strip(), plan.options.space
    status = next((mapped for mapped in plan.mapping.columns if mapped.target == STATUS), None)
    statuses = guess_statuses(status.column) if status else worktypes.FIRST_STATUSES
    worktype = worktypes.create_worktype(actor, name=name, space=space, statuses=statuses)
    schemas, schema_name, number = catalog().schemas.values(), name[:255], 1
    while named(schemas, schema_name):
        schema_name = f"{name[:240]} {(number := number + 1)}"
    document = definition_document(Definition(schema_name, tuple(plan.new_fields)))
    schema = publishing.create_schema(actor, SchemaInput(document, spaces=[worktype.space.number]))
    return worktypes.update_worktype(actor, worktype.number, schema=schema.id)


def _add_options(actor: Actor, worktype: Worktype, plan: Plan) -> Worktype:
    if schema := worktype.schema:
        added = {mapped.target: options for mapped, options in plan.missing_options}
        latest = schema.latest.definition
        fields = tuple(replace(field, options=field.options + added.get(field.id, ())) for field in latest.fields)
        document = definition_document(replace(latest, fields=fields))
        sent = SchemaInput(document, revision=schema.latest.number, note="Options added by an import")
        publishing.publish(actor, schema.number, sent)
    return worktypes.get_worktype(actor, worktype.number)


def _remember(plan: Plan) -> None:
    """What somebody chose, and all of a new worktype's columns. The rest would be matched the same way again."""
    titles = numbered_titles(plan.survey.columns)
    for mapped in plan.mapping.columns:
        header = folded(titles[mapped.column.index]).replace("\0", "")[:_LONGEST_REMEMBERED]
        if plan.worktype and (plan.options.worktype is None or plan.options.choices.of(mapped.column).target):
            ImportMappingRow.insert(worktype=plan.worktype.number, header=header, target=mapped.target).on_conflict(
                conflict_target=[ImportMappingRow.worktype, ImportMappingRow.header], preserve=[ImportMappingRow.target]
            ).execute()
