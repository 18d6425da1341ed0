"""Plans what an import will do with each column, and what it must set up first."""

from dataclasses import dataclass, replace
from dataclasses import field as attribute
from zoneinfo import ZoneInfo

from webapp import settings
from webapp.errors import Conflict
from webapp.fields import TYPES, Field, Option
from webapp.phrases import listing, plural
from webapp.schema.related import is_reference
from webapp.services.actor import Actor, Permission
from webapp.services.imports.drafts import NOTHING, Draft, Options
from webapp.services.imports.overflow import Overflow, may_overflow, new_overflow
from webapp.services.imports.people import People, people_of
from webapp.services.imports.remembered import Remembered, recall
from webapp.services.lists.exports import layout_of
from webapp.services.lookup import space_or_first
from webapp.services.structure import worktypes
from webapp.services.structure.schemas import may
from webapp.store.entities import Worktype
from webapp.tables.cells import Convention
from webapp.tables.guess import guess, guess_statuses
from webapp.tables.mapping import ID, Mapped, Mapping, convention_of, doubt, has_item_ids
from webapp.tables.match import Layout, inner_columns, match, missing_options
from webapp.tables.notes import Note, quoted
from webapp.tables.recognition import MOST_STATUSES
from webapp.tables.survey import SourceColumn, Survey
from webapp.tables.vocabulary import ASSIGNEE, NAME, STATUS


@dataclass(frozen=True)
class ImportPlan:
    options: Options
    survey: Survey
    mapping: Mapping
    worktype: Worktype | None = None
    """None until there is one."""
    layout: Layout | None = None
    may_add_options: bool = False
    may_add_statuses: bool = False
    people: People | None = None
    """None unless a column goes to the assignee."""
    overflows: list[Overflow] = attribute(default_factory=list)

    def mapped_to(self, target: str) -> Mapped | None:
        return next((mapped for mapped in self.mapping.columns if mapped.target == target), None)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.survey.zone)

    @property
    def new_fields(self) -> list[Field]:
        guessed = [mapped.field for mapped in self.mapping.columns if mapped.field and mapped.target in TYPES]
        return guessed + [each.field for each in self.overflows if each.is_new]

    @property
    def new_statuses(self) -> list[tuple[str, str]]:
        """The file's statuses that the worktype lacks, each with its category."""
        mapped, choices = self.mapped_to(STATUS), self.options.choices
        if mapped is None or mapped.errors or len(mapped.column.values) > MOST_STATUSES:
            return []
        found = guess_statuses(mapped.column, choices)
        if self.worktype:
            known = {name.casefold() for each in self.worktype.statuses.values() for name in (each.name, each.id)}
            return [each for each in found if each[0].casefold() not in known] if choices.builtins else []
        # New items start in the first status, so a file of finished work needs one more.
        if (
            choices.builtins
            and found
            and found[0][1] == "closed"
            and all(name.casefold() != "open" for name, _ in found)
        ):
            return [("Open", "open"), *found]
        return found

    @property
    def strangers(self) -> list[str]:
        """The assignees who have no account."""
        mapped = self.mapped_to(ASSIGNEE)
        return self.people.strangers_in(mapped.column) if self.people and mapped else []

    @property
    def keeps_strangers(self) -> bool:
        return any(each.mapped.target == ASSIGNEE for each in self.overflows)

    @property
    def exported_at(self) -> tuple[SourceColumn, Convention] | None:
        """An export's Updated column, which tells how old each row is, if it can be read."""
        for column in self.survey.columns if self.mapped_to(ID) else ():
            if self.layout and (field := self.layout.find(column.header)) and field.id == "updated_at":
                convention = convention_of(column, self.survey, self.options.choices)
                is_readable = column.is_all("date") and not doubt(column, "", "date", convention)
                return (column, convention) if is_readable else None
        return None

    @property
    def keys(self) -> list[Mapped]:
        """The columns by which rows could find their items, the surest first."""
        if self.options.worktype is None:
            return []
        found = [m for m in self.mapping.columns if m.field and m.column.filled and (m.target == ID or m.field.unique)]
        return sorted(found, key=lambda mapped: mapped.target != ID)

    @property
    def key(self) -> Mapped | None:
        return next((mapped for mapped in self.keys if self.options.match_on in ("", mapped.target)), None)

    @property
    def related_columns(self) -> list[Mapped]:
        """The columns whose cells name related items."""
        return [m for m in self.mapping.columns if m.field and is_reference(m.field) and m.column.filled]

    @property
    def missing_options(self) -> list[tuple[Mapped, tuple[Option, ...]]]:
        schema = self.worktype and self.worktype.schema
        current = schema.latest.definition.listed if schema else {}
        columns = (each for mapped in self.mapping.columns for each in (mapped, *inner_columns(mapped)))
        return [(m, found) for m in columns if m.target in current and (found := missing_options(m))]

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
                one, other = (
                    "{title} has {n} value with no option: {names}.",
                    "{title} has {n} values with no option: {names}.",
                )
                message = plural(len(options), one, other, title=quoted(mapped.title), names=names)
                notes.append(Note("missing_options", message, column=mapped.title, option="add-options"))
        return notes + self._status_notes() + self._overflow_notes() + self._age_notes()

    def _status_notes(self) -> list[Note]:
        names = listing(quoted(name) for name, _ in self.new_statuses)
        if self.worktype and names and not self.options.add_options:
            return [Note("missing_statuses", f"The worktype lacks these statuses: {names}.", option="add-options")]
        notes = [Note("new_statuses", f"The worktype gets these statuses: {names}.")] if self.worktype and names else []
        if unknown := listing(quoted(name) for name, category in self.new_statuses if category == "unknown"):
            message = f"It is not known whether these statuses mean open or finished work: {unknown}."
            notes.append(Note("unknown_category", message, option="status"))
        return notes

    def _overflow_notes(self) -> list[Note]:
        notes = []
        for each in self.overflows:
            title, source = quoted(each.field.title), each.mapped
            if each.is_new and self.worktype:
                notes.append(Note("new_field", f"The field {title} is added to the worktype’s schema."))
            if source.target == ASSIGNEE and (names := self.strangers):
                message = plural(
                    len(names),
                    "{n} person has no account, and is kept by name in {title}: {names}.",
                    "{n} people have no account, and are kept by name in {title}: {names}.",
                    title=title,
                    names=listing(map(quoted, names)),
                )
                notes.append(Note("no_account", message, column=source.title, option="person"))
            elif source.target == NAME and (long := source.column["too long a name"]):
                message = f"A name that is too long, as in row {long.row:,}, is shortened, and kept whole in {title}."
                notes.append(Note("long_name", message, long.row, source.title))
        return notes

    def _age_notes(self) -> list[Note]:
        if not (self.key and self.key.target == ID) or self.exported_at:
            return []
        message = (
            "The file has no readable “Updated” column, so items that have been changed since it was exported "
            "cannot be told from the others. A dry run lists the values that will change."
        )
        return [Note("no_export_time", message)]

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


def plan(actor: Actor, draft: Draft) -> ImportPlan:
    options, survey = draft.options, draft.survey
    if survey is None:
        raise Conflict.about("", "busy", "This file has not been read yet.")
    if options.worktype is None:
        found = ImportPlan(options, survey, guess(survey, options.choices))
        return _with_people(actor, found, Remembered({}, {}, {}))
    worktype = worktypes.get_worktype(actor, options.worktype)
    layout, remembered = layout_of(actor, worktype), recall(worktype)
    if survey.is_json and {"id", "worktype", "revision"} <= {column.header for column in survey.columns}:
        layout.prefer_keys()
    found = ImportPlan(
        options,
        survey,
        match(survey, layout, options.choices, remembered.targets),
        worktype,
        layout,
        may_add_options=worktype.schema is not None and may(actor, Permission.SCHEMA_EDIT, worktype.schema),
        may_add_statuses=actor.can(Permission.WORKTYPE_MANAGE, worktype.space),
    )
    return _with_people(actor, found, remembered)


def _with_people(actor: Actor, plan: ImportPlan, remembered: Remembered) -> ImportPlan:
    """Add the accounts that the file's people match, and the fields for what the built-ins cannot hold."""
    if plan.mapped_to(ID):
        return plan
    people = None
    if plan.mapped_to(ASSIGNEE):
        space = plan.worktype.space if plan.worktype else space_or_first(actor, plan.options.space)
        people = people_of(actor, space, remembered.people | plan.options.choices.people)
    worktype = plan.worktype
    current = worktype.definition(worktype.version, actor.role_in(worktype.space)).by_id if worktype else {}
    known = plan.worktype.schema.known_fields.values() if plan.worktype and plan.worktype.schema else plan.new_fields
    overflows = []
    for mapped in filter(None, map(plan.mapped_to, (NAME, ASSIGNEE))):
        if field := current.get(remembered.overflows.get(mapped.target, "")):
            overflows += [] if plan.mapped_to(field.id) else [Overflow(mapped, field, is_new=False)]
        elif may_overflow(mapped, people) and _may_add_fields(plan):
            overflows.append(new_overflow(mapped, {field.key for field in known}))
    return replace(plan, people=people, overflows=overflows)


def _may_add_fields(plan: ImportPlan) -> bool:
    if plan.worktype is None:
        return True
    schema = plan.worktype.schema
    follows_latest = schema is not None and plan.worktype.version == schema.latest.version
    return plan.options.choices.builtins and plan.may_add_options and follows_latest and not _is_strict(plan.worktype)


def _is_strict(worktype: Worktype) -> bool:
    return worktype.schema is not None and worktype.schema.policy == "strict"
