"""Turning rows into edits. A dry run and the real one share this, and differ only in whether the edits are saved."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import Field, Reader
from webapp.fields.links import is_uuid
from webapp.phrases import shortened
from webapp.schema.builtins import MAX_NAME_LENGTH
from webapp.schema.narrowing import narrowings_of
from webapp.schema.paths import Path
from webapp.schema.related import is_reference
from webapp.schema.typed import Typed
from webapp.services.actor import Actor, Permission
from webapp.services.imports.drafts import Counts, Reject
from webapp.services.imports.exported import staleness_test
from webapp.services.imports.findings import Findings
from webapp.services.imports.overflow import Overflow, overflow_test
from webapp.services.imports.people import People, is_nobody
from webapp.services.imports.planning import ImportPlan
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.name_matching import MISSING, NameMatcher
from webapp.services.work.uniqueness import TWICE_IN_A_BATCH
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import index, records
from webapp.store.entities import Worktype
from webapp.store.records import Edit, Record
from webapp.tables.batches import Row
from webapp.tables.cells import cell_reader, export_cell
from webapp.tables.json_cells import Structured, json_cell
from webapp.tables.mapping import ID, ORIGINAL_DATES, Mapped, kind_of
from webapp.tables.notes import Note, quoted
from webapp.tables.text import tidy
from webapp.tables.units import NO_MIXED_UNITS
from webapp.tables.vocabulary import ASSIGNEE, CLOSED, NAME, STATUS
from webapp.tables.writers import cell_text

_NUMBERED = "Item {}"


@dataclass(frozen=True)
class Source:
    """A column as the items of one version take it. `field` is None where that version does not have it."""

    mapped: Mapped
    place: int
    field: Field | None
    read: Callable[[Any], Any]
    is_builtin: bool
    # The actor may not set the field, so a blank cell leaves its default alone.
    is_locked: bool
    overflows_to: str = ""
    """The id of the field that keeps the cells that this built-in cannot hold."""
    is_overflow: bool = False

    @property
    def path(self) -> str:
        return "" if self.field is None else Path.of(self.field.key, custom=not self.is_builtin)


class RowImporter:
    def __init__(
        self,
        actor: Actor,
        plan: ImportPlan,
        worktype: Worktype,
        first_number: int,
        findings: Findings | None = None,
        job: int | None = None,
    ) -> None:
        """Items with no name are numbered from `first_number`.

        A dry run passes `findings` to be filled in. A real one passes its `job`, in which related items are created.
        """
        self.actor, self.plan, self.worktype = actor, plan, worktype
        self._access = ItemAccess(actor, worktype)
        self._next_number = first_number
        self._reader = replace(Links(actor, worktype.space).reader, zone=plan.zone, states_zone=True)
        self._sources: dict[int | None, list[Source]] = {}
        self._key = plan.key
        self._width = len(plan.survey.columns)
        named = [column.index for column in plan.survey.columns if column.header]
        self.strays = [m for m in plan.mapping.columns if not m.target and m.column.index > max(named)]
        self._met: dict[int, int] = {}
        self._findings = findings
        self._job, self._matcher = job, NameMatcher()
        self.related_created = 0
        self.left_rows = 0
        """How many stale rows of an export have been left."""
        exported_at = plan.exported_at
        self._age = (exported_at[0].index, staleness_test(exported_at[1], self._reader)) if exported_at else None
        self._is_json = plan.survey.is_json
        # JSON holds each value as the API does, in the unit of its item's version.
        self._units = plan.layout.units if plan.layout and not self._is_json else NO_MIXED_UNITS
        self._closed_statuses = [each.id for each in worktype.statuses.values() if each.category == "closed"]
        # In a file with no status, such as Asana's, a closing date is what says that the work is finished.
        self._closes_by_date = bool(self._closed_statuses) and not plan.mapped_to(STATUS)

    def prepare(self, writer: Writer, rows: list[Row], counts: Counts) -> tuple[list[Edit], list[Reject]]:
        edits, rejects = [], []
        for number, cells in rows:
            outcome = self._prepare(writer, number, cells + [""] * (self._width - len(cells)))
            if isinstance(outcome, list):
                rejects.append(Reject(number, list(map(str, cells)), outcome))
                counts.rejected += 1
            elif outcome is None:
                counts.unchanged += 1
            else:
                edits.append(outcome)
                counts.created += outcome.before is None
                counts.updated += outcome.before is not None
        return edits, rejects

    def take_names(self, how_many: int) -> list[str]:
        """Return names for the next new items, in case the file gives them none."""
        first, self._next_number = self._next_number, self._next_number + how_many
        return [_NUMBERED.format(number) for number in range(first, self._next_number)]

    def _prepare(self, writer: Writer, number: int, cells: list[str]) -> Edit | list[Note] | None:
        try:
            record = self._find(number, cells)
        except Unfit as unfit:
            return [Note(unfit.code, unfit.message, number, self._key.title if self._key else None)]
        sources = self.sources_for(record.version if record else self.worktype.version)
        sent, faults = self._read(writer, sources, record, cells)
        if stray := next((cells[m.column.index] for m in self.strays if cells[m.column.index]), None):
            message = f"This row has {quoted(stray)} beyond the last header. Look for a separator in a cell before it."
            return [Note("extra_cells", message, number)]
        if record and self._is_stale(record, cells) and (faults or _differs(writer, record, sent)):
            if self._findings:
                self._findings.add_stale(number, record)
            if not self.plan.options.overwrite:
                self.left_rows += 1
                return None
        if self._job and self._matcher.wants_items and not faults and not writer.trial(record, sent).problems:
            with self._matcher.creating(self._job):
                sent, faults = self._read(writer, sources, record, cells)
            self.related_created += len(self._matcher.accept())
        try:
            if faults:
                # An unreadable cell was not sent, so what the check says about that field would only mislead.
                known = {fault.path for fault in faults}
                Invalid.raise_if([*faults, *(p for p in writer.trial(record, sent).problems if p.path not in known)])
            edit = writer.update(record, sent) if record else writer.create(sent)
        except Invalid as invalid:
            return [self._note(problem, number, sources) for problem in invalid.problems]
        if edit:
            self.actor.require(Permission.ITEM_EDIT if record else Permission.ITEM_ADD, self.worktype.space)
        if edit and self._findings:
            self._findings.add_related(self._matcher.accept().values())
            self._findings.reopened_rows += bool(sent.dates.get(CLOSED)) and not self._is_closed(edit.after)
            if record:
                self._findings.add_update(number, writer, sent, edit)
        self._next_number += record is None
        return edit

    def _is_stale(self, record: Record, cells: list[str]) -> bool:
        return self._age is not None and self._age[1](record, cells[self._age[0]])

    def _is_closed(self, record: Record) -> bool:
        return record.values.get(STATUS) in self._closed_statuses

    def _read(
        self, writer: Writer, sources: list[Source], record: Record | None, cells: list[str]
    ) -> tuple[ItemInput, list[Problem]]:
        builtins: dict[str, Any] = {}
        values: dict[str, Any] = {}
        faults = []

        def answer(own: Field) -> Any:
            sent = builtins if own.id in self.worktype.builtins.by_id else values
            if own.key in sent:
                return sent[own.key]
            return writer.trial(record, ItemInput(builtins, values)).values.get(own.id)

        self._matcher.begin(writer, answer)
        for source in sources:
            field, columns = source.field, source.mapped.columns
            cell: Any = (
                cells[source.place] if len(columns) == 1 else [cells[c.index] for c in columns if cells[c.index]]
            )
            if field is None:
                if source.read(cell):
                    faults.append(self._not_in_version(source, record))
            elif not (self._is_unedited(source, field, record, cell) if record else source.is_locked and not cell):
                try:
                    (builtins if source.is_builtin else values)[field.key] = source.read(cell)
                except Unfit as unfit:
                    faults.append(unfit.at(field.key, source.path))
        if not record and not builtins.get(NAME) and (NAME not in builtins or self.plan.options.worktype is None):
            builtins[NAME] = _NUMBERED.format(self._next_number)
        dates = {name: date for name in ORIGINAL_DATES if (date := builtins.pop(name, None))}
        if CLOSED in dates and self._closes_by_date and not (record and self._is_closed(record)):
            builtins[STATUS] = self._closed_statuses[0]
        return ItemInput(builtins, values, dates=dates, override=self.plan.options.override_rules), faults

    def _is_unedited(self, source: Source, field: Field, record: Record, cell: str | list[str]) -> bool:
        """Whether the cell says what the item holds. The value then stays exactly, even with stray spaces."""
        if source.is_overflow or not isinstance(cell, str):
            return False
        if source.overflows_to and cell and record.values.get(source.overflows_to) == str(cell):
            # The same person is still without an account, so whoever has been given the item meanwhile keeps it.
            return field.id == ASSIGNEE and source.read(cell) is None
        held, text = record.values.get(field.id), tidy(str(cell))
        if self._is_json and text == str(json_cell(held)):
            return True
        # An export from before a change of unit has the bare figure.
        writers = (export_cell, self._units.cell) if self._units.every else (export_cell,)
        return any(text == tidy(cell_text(write(field, held, self._reader), self.plan.zone)) for write in writers)

    def _find(self, number: int, cells: list[str]) -> Record | None:
        if self._key is None or self._key.field is None or not (cell := cells[self._key.column.index]):
            return None
        record = self._by_id(str(cell)) if self._key.target == ID else self._by_value(self._key, self._key.field, cell)
        if record and (first := self._met.setdefault(record.number, number)) != number:
            if self._key.target == ID:
                message = (
                    f"Row {first:,} has the same ID, that of #{record.number}. "
                    "If this row is a copy, empty its ID to add it."
                )
            else:
                message = f"Row {first:,} is for the same item, #{record.number}. Keep one of the two rows."
            raise Unfit("twice", message)
        return record

    def _by_id(self, cell: str) -> Record:
        found = records.select("id = ?", [cell.lower()]) if is_uuid(cell) else []
        if not found or found[0].worktype != self.worktype.number or not self._access.sees(found[0]):
            message = f"No item of {quoted(self.worktype.name)} has this id. Empty the cell to make a new item."
            raise Unfit("unknown_item", message)
        if found[0].trashed_at:
            raise Unfit("trashed", f"Item #{found[0].number} is in the trash. Restore it, or take out this row.")
        return found[0]

    def _by_value(self, mapped: Mapped, field: Field, cell: str) -> Record | None:
        slot = self.worktype.slots[field.id, field.type.name]
        keys = field.keys(cell_reader(field, mapped.convention, self._reader)(cell))
        holders = sorted({holder for key in keys for holder in index.items_with_key(slot, key, 2)})
        holders = list(filter(self._access.sees_number, holders))
        if len(holders) > 1:
            raise Unfit("several", f"Items #{holders[0]} and #{holders[1]} both have this value. Change one of them.")
        return records.by_numbers(holders)[0] if holders else None

    def sources_for(self, version: int | None) -> list[Source]:
        if version not in self._sources:
            columns = (mapped for mapped in self.plan.mapping.columns if mapped.field and mapped.target != ID)
            # A narrowed reference is read after the answers that narrow it.
            in_order = self.worktype.definition(version).in_dependency_order
            turns = {field.id: turn for turn, field in enumerate(in_order, 1) if narrowings_of(field)}
            sources = (self._source(mapped, version) for mapped in columns)
            self._sources[version] = sorted(sources, key=lambda source: turns.get(source.mapped.target, 0))
            self._sources[version] += [self._overflow_source(each, version) for each in self.plan.overflows]
        return self._sources[version]

    def _source(self, mapped: Mapped, version: int | None) -> Source:
        role, reader = self.actor.role_in(self.worktype.space), self._reader
        builtin = self.worktype.builtins.by_id.get(mapped.target) or ORIGINAL_DATES.get(mapped.target)
        field = builtin or self.worktype.definition(version, role).by_id.get(mapped.target)
        if field is None:
            return Source(mapped, mapped.column.index, None, bool, False, False)
        if is_reference(field):
            creates = self.plan.options.create_related
            reader = self._matcher.reader_for(field, self.worktype.definition(version), reader, creates=creates)
        plain = _rows_as_given if field.columns else cell_reader(field, mapped.convention, reader)
        read: Callable[[Any], Any] = self._units.reading(field, plain, reader)
        if len(mapped.columns) > 1:
            read = _entries_reader(field, read, reader)
        overflow = next((each.field.id for each in self.plan.overflows if each.mapped.target == mapped.target), "")
        if mapped.target == ASSIGNEE and self.plan.people:
            read = _assignee_reader(self.plan.people, read, keeps_strangers=bool(overflow))
        elif mapped.target == NAME and overflow:
            read = _shortening(read)
        is_locked = bool(self._access.why_locked(field, creating=True))
        return Source(mapped, mapped.column.index, field, read, builtin is not None, is_locked, overflow)

    def _overflow_source(self, overflow: Overflow, version: int | None) -> Source:
        overflows = overflow_test(overflow.mapped, self.plan.people)
        field = self.worktype.definition(version).by_id.get(overflow.field.id)
        mapped = replace(overflow.mapped, target=overflow.field.id)

        def read(cell: str) -> str | None:
            return str(cell) if overflows and overflows(cell) else None

        return Source(mapped, mapped.column.index, field, read, False, False, is_overflow=True)

    def _not_in_version(self, source: Source, record: Record | None) -> Problem:
        message = "New items do not have this field. Empty the cell."
        if record:
            message = (
                f"Item #{record.number} is on a version that does not have this field. "
                "Empty the cell, or upgrade the item."
            )
        return Problem("", "not_in_version", message, source.mapped.target)

    def _note(self, problem: Problem, number: int, sources: list[Source]) -> Note:
        source = next((each for each in sources if Path(problem.path).field in (each.path, each.mapped.target)), None)
        column = self.worktype.columns.get(Path(problem.path).field)
        title = source.mapped.title if source else column.field.title if column else None
        code, message, option = problem.code, problem.message, None
        if message == TWICE_IN_A_BATCH:
            message = "An earlier row of this file has the same value, and no two items may. Change one."
        elif problem.code == "ambiguous" and source:
            option = "decimal" if kind_of(source.field) == "number" else "date-order"
        elif problem.code == "option" and source and not source.is_builtin and not Path(problem.path).column:
            option = "add-options"
        elif problem.code == "link" and source and source.mapped.target == ASSIGNEE:
            option = "person"
        elif problem.code == MISSING:
            code, option = "link", "create-related"
        elif problem.code == "required" and not source:
            message = "This is required, and no column of the file goes to it."
        return Note(code, message, number, title, option, problem.field or None)


def _differs(writer: Writer, record: Record, sent: ItemInput) -> bool:
    if not sent.builtins and not sent.values:
        return False
    trial = writer.trial(record, sent)
    return bool(trial.problems) or trial.values != record.values


def _assignee_reader(people: People, read: Callable[[str], Any], *, keeps_strangers: bool) -> Callable[[str], Any]:
    def read_assignee(cell: str) -> Any:
        account = people.account_of(cell)
        return account if account or keeps_strangers or is_nobody(cell) else read(cell)

    return read_assignee


def _shortening(read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda cell: read(shortened(cell, MAX_NAME_LENGTH))


def _rows_as_given(cell: str) -> Any:
    """The write reads a table's cells itself, because only it can tell one that is empty from one that is left out."""
    return cell.value if isinstance(cell, Structured) else Typed(str(cell))


def _entries_reader(field: Field, read: Callable[[str], Any], reader: Reader) -> Callable[[list[str]], Any]:
    """For repeated columns, each of whose cells is one entry. An older version's field may not be a list."""
    if field.is_list:
        return lambda cells: field.parse_entries(list(map(str, cells)), reader)
    return lambda cells: read(", ".join(cells))
