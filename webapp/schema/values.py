"""The pure half of the write pipeline: read, defaults, calculate, conditions, rules and checks."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from itertools import islice
from typing import Any, TypeVar

from webapp.errors import Problem, Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader
from webapp.fields.table import ROW_ID, CellFault, UnfitCells
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.conditions import FieldState, premise, state_of
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Graph
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of, rules
from webapp.schema.row_values import each_row
from webapp.schema.rows import SentRow, rows_sent
from webapp.schema.rule import ItemValues, Rule
from webapp.schema.table_writes import MAX_FAULTS, TableWrite, entered, first_failure
from webapp.schema.typed import Typed as Typed
from webapp.schema.typed import read_sent as read_sent

MAX_UNKNOWN_KEYS = 20

_CUSTOM = Path.custom("")
_NOTHING: Mapping[str, Any] = {}
_Values = TypeVar("_Values", bound=dict[str, Any])


@dataclass(frozen=True)
class Checked:
    values: dict[str, Any]
    """By field id, with the empty left out. Where a value has a problem but could be read, it is here too."""
    states: dict[str, FieldState]
    problems: list[Problem]
    failures: dict[str, str] = attribute(default_factory=dict)
    """Why a calculation left its field empty, by field id. It does not stop the write."""


def why_locked(field: Field, state: FieldState, role: str, *, creating: bool) -> Unfit | None:
    """Why this writer cannot give the field a value, if they cannot."""
    if field.disabled:
        return Unfit("disabled", "This field is disabled and takes no new value.")
    if field.settings and calculation_of(field):
        return Unfit("readonly", "This field is calculated, and cannot be set.")
    if field.readonly or state.readonly:
        return Unfit("readonly", "This field is read-only." if field.readonly else "Other answers make this read-only.")
    if field.final and not creating:
        return Unfit("final", "This is set when an item is created, and cannot be changed.")
    if not field.is_editable_by(role):
        return Unfit("forbidden", "Your role may not change this field.")
    return None


def check_item(
    builtins: Definition,
    definition: Definition,
    held: Mapping[str, Any] | None,
    sent_builtins: Mapping[str, Any],
    sent_values: Mapping[str, Any],
    *,
    role: str = ADMIN,
    reader: Reader = PLAIN,
    drop_hidden: bool = False,
    recorded: Mapping[str, Any] = _NOTHING,
) -> Checked:
    """Merge what was sent, by key, into what an item `held`, by field id; `held` is None for a new item.

    A form posts every control that it showed, so it asks to `drop_hidden` values that conditions have since hidden.
    Rules can read the `recorded` built-ins, such as `created_at`, which are not among the values that come out.
    """
    values = dict(recorded)
    item = ItemValues(definition, values, reader, None if held is None else {**recorded, **held} if recorded else held)
    own = _Write(builtins, item, values, sent_builtins, ADMIN, drop_hidden, "")
    custom = _Write(definition, item, values, sent_values, role, drop_hidden, _CUSTOM)
    if builtins.has_local_rules_only:
        own.take(builtins.in_dependency_order)
        custom.take(definition.in_dependency_order)
    else:
        graph = Graph(definition.graph.dependents + definition.dependents_among(builtins.rules))
        for field_id in graph.order([*builtins.by_id, *definition.by_id]):
            write = own if field_id in builtins.by_id else custom
            write.take([write.definition.by_id[field_id]])
    faulty = own.faults.keys() | custom.faults.keys()
    problems = [*own.finish(faulty), *custom.finish(faulty)]
    for field_id in recorded.keys() - builtins.by_id.keys():
        del values[field_id]
    return Checked(values, own.states | custom.states, problems, own.failures | custom.failures)


def check_write(
    definition: Definition,
    held: Mapping[str, Any] | None,
    sent: Mapping[str, Any],
    *,
    role: str = ADMIN,
    reader: Reader = PLAIN,
    drop_hidden: bool = False,
    prefix: str = _CUSTOM,
) -> Checked:
    """`check_item` for fields that stand alone, as in the editor's preview."""
    values: dict[str, Any] = {}
    write = _Write(definition, ItemValues(definition, values, reader, held), values, sent, role, drop_hidden, prefix)
    write.take(definition.in_dependency_order)
    return Checked(values, write.states, write.finish(write.faults.keys()), write.failures)


def check_new_value(field: Field, value: Any, reader: Reader) -> None:
    """All that is asked of a new item's value, or None, in a field that its writer may set.

    It is the whole check only for a definition that `has_local_rules_only`.
    """
    if value is not None:
        field.check(value, reader)
    elif field.required:
        raise _required()


def recalculated(
    definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN, only: Collection[str] | None = None
) -> dict[str, Any]:
    """An item's values, built-ins included, with the calculated ones worked out afresh: all, or `only` these ids."""
    return _recalculate(definition, dict(values), reader, only)


def _recalculate(definition: Definition, fresh: _Values, reader: Reader, only: Collection[str] | None) -> _Values:
    item = ItemValues(definition, fresh, reader)
    for field in definition.recalculated_fields:
        if only is not None and field.id not in only:
            continue
        if field.columns and field.id in fresh:
            row = definition.row_of(field)
            fresh[field.id] = [_recalculate(row, each, reader, None).row(field) for each in each_row(field, fresh)]
        elif rule := calculation_of(field):
            fresh.pop(field.id, None)
            with suppress(Unfit):
                if (
                    state_of(field, definition, fresh, reader).visible
                    and (value := _calculated(field, rule, item)) is not None
                ):
                    fresh[field.id] = value
    return fresh


def failed_calculations(definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN) -> dict[str, str]:
    """Why each calculated field that failed is empty, by field id. The reasons are not stored, but found again."""
    item, failures = ItemValues(definition, values, reader), {}
    for field in definition.calculated_fields:
        try:
            if (
                field.id not in values
                and (rule := calculation_of(field))
                and state_of(field, definition, values, reader).visible
            ):
                _calculated(field, rule, item)
        except Unfit as failure:
            failures[field.id] = failure.message
    for table in (each for each in definition.recalculated_fields if each.columns):
        rows = enumerate(failed_calculations(definition.row_of(table), row, reader) for row in each_row(table, values))
        failures |= islice(((table.id, first_failure(table, at, failed)) for at, failed in rows if failed), 1)
    return failures


def check_stored(definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN) -> list[Problem]:
    """How an item's values, built-ins included, fall short of every rule: for items that move, not for edits."""
    faults = ((field, stored_fault(field, definition, values, reader)) for field in definition.fields)
    return [each for field, unfit in faults if unfit for each in unfit.each_at(field.key, Path.custom(field.key))]


def stored_fault(
    field: Field, definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN
) -> Unfit | None:
    if (unfit := _own_fault(field, definition, values, reader)) or not field.settings:
        return unfit
    if field.columns and (cells := list(islice(_cell_faults(field, definition, values, reader), MAX_FAULTS))):
        return UnfitCells(cells)
    try:
        for checked, rule, _ in definition.checks:
            if checked.id == field.id and state_of(field, definition, values, reader).visible:
                rule.check(field, ItemValues(definition, values, reader, at_rest=True))
    except Unfit as refusal:
        return refusal
    return None


def _cell_faults(
    table: Field, definition: Definition, values: Mapping[str, Any], reader: Reader
) -> Iterator[CellFault]:
    for at, row in enumerate(each_row(table, values)):
        for column in table.columns:
            if unfit := stored_fault(column, definition.row_of(table), row, reader):
                yield CellFault(at, row[ROW_ID], column.key, column.title, unfit)


def _own_fault(field: Field, definition: Definition, values: Mapping[str, Any], reader: Reader) -> Unfit | None:
    state, value = state_of(field, definition, values, reader), values.get(field.id)
    if value is None:
        return _required() if state.required and not why_locked(field, state, ADMIN, creating=True) else None
    if not state.visible:
        return _hidden(field, definition)
    try:
        _check_offered(field, state, field.entries(value))
        # What is stored may keep an option that has been disabled.
        if any(option.disabled for option in field.options):
            field = replace(field, options=tuple(replace(option, disabled=False) for option in field.options))
        field.check(value)
    except Unfit as unfit:
        return unfit
    return None


class _Write:
    """The built-ins, the custom fields, or one row of a table, in one write."""

    def __init__(
        self,
        definition: Definition,
        item: ItemValues,
        values: dict[str, Any],
        sent: Mapping[str, Any],
        role: str,
        drop_hidden: bool,
        prefix: str,
    ) -> None:
        self.definition, self.item, self.values, self.sent = definition, item, values, sent
        self.role, self.drop_hidden, self.prefix = role, drop_hidden, prefix
        self.held, self.reader = item.held, item.reader
        self.states: dict[str, FieldState] = {}
        self.faults: dict[str, Unfit] = {}
        self.failures: dict[str, str] = {}
        self.tables: list[TableWrite] = []

    def take(self, fields: Iterable[Field]) -> None:
        held = self.held
        for field in fields:
            state = self.states[field.id] = state_of(field, self.definition, self.values, self.reader)
            try:
                # Most fields of most writes are one of two simple cases, which need little of what `merge` does.
                if held is None and field.is_unguarded:
                    self.fill(field)
                elif held is not None and not field.when and not field.settings and field.key not in self.sent:
                    self.put(field, held.get(field.id))
                elif field.columns:
                    self.merge_rows(field, state)
                elif rule := calculation_of(field):
                    self.calculate(field, state, rule)
                else:
                    self.merge(field, state)
            except Unfit as unfit:
                self.faults[field.id] = unfit

    def run_checks(self, faulty: Set[str]) -> None:
        """Once every value is settled. A check that reads a `faulty` value would only add noise."""
        for rows in self.tables:
            rows.run_checks(faulty)
            if fault := rows.fault():
                self.faults[rows.table.id] = fault
        for field, rule, reads in self.definition.checks:
            due = self.states[field.id].visible and (self.item.has_changed(reads) or self._has_appeared(field))
            if due and field.id not in self.faults and reads.isdisjoint(faulty):
                try:
                    rule.check(field, self.item)
                except Unfit as unfit:
                    self.faults[field.id] = unfit

    def finish(self, faulty: Set[str]) -> list[Problem]:
        self.run_checks(faulty)
        faults = [field for field in self.definition.fields if field.id in self.faults] if self.faults else []
        problems = (problem for field in faults for problem in self._problems(field))
        return [*problems, *_unknown_keys(self.definition, self.sent, self.role, self.prefix)]

    def _has_appeared(self, field: Field) -> bool:
        return self.held is not None and not state_of(field, self.definition, self.held, self.reader).visible

    def _problems(self, field: Field) -> list[Problem]:
        if field.is_visible_to(self.role):
            return self.faults[field.id].each_at(field.key, self.prefix + field.key)
        return [Problem("", "forbidden", "Something that your role may not see does not fit. Ask an administrator.")]

    def calculate(self, field: Field, state: FieldState, rule: Rule) -> None:
        """A write may send back the value that it read, or the one that results."""
        old, new = self.held.get(field.id) if self.held else None, None
        try:
            new = _calculated(field, rule, self.item) if state.visible else None
        except Unfit as failure:
            self.failures[field.id] = failure.message
        self.put(field, new)
        if field.key in self.sent and field.is_visible_to(self.role):
            sent = self._read(field)
            if not (field.same(sent, old) or field.same(sent, new)):
                raise Unfit("readonly", "This field is calculated, and cannot be set.")
        if new is not None and not field.same(new, old):
            field.check(new, self.reader, held=old)

    def fill(self, field: Field) -> None:
        """For a new item, a field that no condition, lock or role guards."""
        value = field.default
        if field.key in self.sent:
            if value is not None:
                self.values[field.id] = value
            value = read_sent(field, self.sent[field.key], self.reader)
        self.put(field, value)
        check_new_value(field, value, self.reader)

    def merge(self, field: Field, state: FieldState) -> None:
        creating = self.held is None
        old = None if self.held is None else self.held.get(field.id)
        was = None if self.held is None else state_of(field, self.definition, self.held, self.reader)
        start = self._default(field, state) if creating else old
        is_sent = field.key in self.sent and field.is_visible_to(self.role)
        if not state.visible:
            if is_sent and not self.drop_hidden and (new := self._read(field)) is not None and not field.same(new, old):
                raise _hidden(field, self.definition)
            return

        self.put(field, start)
        new = self._read(field) if is_sent else start
        locked = why_locked(field, state, self.role, creating=creating)
        if not field.same(new, start):
            if locked and not (new is None and locked.code == "disabled" and self._may_clear(field, state)):
                raise locked
            self.put(field, new)

        changed = not field.same(new, old)
        if new is None:
            if state.required and not locked and (changed or was is None or not was.required):
                raise _required()
            return
        if changed:
            field.check(new, self.reader, held=old)
        if state.options is None:
            return
        kept = field.entries(old) if was and was.options == state.options else []
        if field.is_visible_to(self.role):
            _check_offered(field, state, [entry for entry in field.entries(new) if entry not in kept])
        else:
            # This writer can neither be told of the value nor correct it, so it goes as a hidden field's does.
            left = [entry for entry in field.entries(new) if entry in kept or entry in state.options]
            self.put(field, (left if field.is_list else new) if left else None)

    def merge_rows(self, table: Field, state: FieldState) -> None:
        """`merge` for a table. Rows that were not sent are taken too, since they can read the item's other fields."""
        old = None if self.held is None else self.held.get(table.id)
        is_sent = table.key in self.sent and table.is_visible_to(self.role)
        if not state.visible and (self.drop_hidden or not is_sent):
            return
        self.put(table, old if state.visible else None)
        if is_sent:
            sent = rows_sent(table, self.sent[table.key], old, self.role, self.reader).rows
        else:
            sent = [SentRow(row[ROW_ID], _NOTHING, at) for at, row in enumerate(old or ())]
        rows = TableWrite(table, self.item, self.role, sent, self._row_write)
        new = rows.rows or None
        edited = is_sent and new != old and entered(table, new) != entered(table, old)
        if not state.visible:
            if edited and new:
                raise _hidden(table, self.definition)
            return
        locked = why_locked(table, state, self.role, creating=self.held is None)
        if edited and locked and not (new is None and locked.code == "disabled" and self._may_clear(table, state)):
            raise locked
        self.put(table, new)
        self.tables.append(rows)
        if failure := rows.failure:
            self.failures[table.id] = failure
        if fault := rows.fault():
            raise fault
        if new and len(new) != len(old or ()):
            table.check(new)
        elif not new and state.required and not locked and (old or not self._was_required(table)):
            raise _required()

    def _was_required(self, field: Field) -> bool:
        return self.held is not None and state_of(field, self.definition, self.held, self.reader).required

    def _row_write(self, row: ItemValues, values: dict[str, Any], cells: Mapping[str, Any]) -> "_Write":
        return _Write(row.definition, row, values, cells, self.role, self.drop_hidden, "")

    def _default(self, field: Field, state: FieldState) -> Any:
        if field.disabled:
            return None
        default = field.default
        for name in field.settings:
            try:
                if (given := rules()[name].default(field, self.item)) is not None:
                    default = field.read(given, self.reader)
            except Unfit as failure:
                self.failures[field.id] = failure.message
        return default if state.options is None or state.options.issuperset(field.entries(default)) else None

    def _read(self, field: Field) -> Any:
        return read_sent(field, self.sent[field.key], self.reader)

    def _may_clear(self, field: Field, state: FieldState) -> bool:
        return why_locked(replace(field, disabled=False), state, self.role, creating=False) is None

    def put(self, field: Field, value: Any) -> None:
        if value is None:
            self.values.pop(field.id, None)
        else:
            self.values[field.id] = value


def _calculated(field: Field, rule: Rule, item: ItemValues) -> Any:
    return field.read(rule.calculate(field, item), item.reader)


def _check_offered(field: Field, state: FieldState, entries: list[Any]) -> None:
    if state.options is None:
        return
    for entry in entries:
        if entry not in state.options:
            titles = listing((quoted(each.title) for each in field.options if each.key in state.options), "or")
            advice = f"Choose {titles}." if titles else "Leave this empty."
            shown = quoted(field.type.show(field, entry, PLAIN))
            raise Unfit("option_not_offered", f"{shown} does not go with the other answers. {advice}")


def _required() -> Unfit:
    return Unfit("required", "This is required. Fill it in.")


def _hidden(field: Field, definition: Definition) -> Unfit:
    premises = listing((premise(each, definition) for each in field.when if each.visible), "or")
    return Unfit("hidden", f"This field applies only when {premises}. Leave it empty.")


def _unknown_keys(definition: Definition, sent: Mapping[str, Any], role: str, prefix: str) -> Iterator[Problem]:
    # A field that the role may not see gets the very answer of one that does not exist.
    if definition.open_keys.issuperset(sent):
        return
    known = {field.key for field in definition.fields if field.is_visible_to(role)}
    for key in islice((key for key in sent if key not in known), MAX_UNKNOWN_KEYS):
        yield Problem(key, "unknown", f"There is no field {quoted(key)}.{suggestion(key, sorted(known))}", prefix + key)
