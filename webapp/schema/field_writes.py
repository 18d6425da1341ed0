"""One write, taken field by field: what each ends up holding, and what is wrong with it."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import Field, Reader
from webapp.fields.table import ROW_ID
from webapp.phrases import quoted, suggestion
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.definition import Definition
from webapp.schema.refusals import HIDDEN_MISFIT, check_offered, hidden_refusal, required_refusal, why_locked
from webapp.schema.registry import calculation_of, rules
from webapp.schema.rows import SentRow, rows_sent
from webapp.schema.rule import ItemValues, Rule
from webapp.schema.table_writes import TableWrite, entered
from webapp.schema.typed import read_sent

MAX_UNKNOWN_KEYS = 20


def check_new_value(field: Field, value: Any, reader: Reader) -> None:
    """All that is asked of a new item's value, or None, in a field that its writer may set.

    It is the whole check only for a definition that `has_local_rules_only`.
    """
    if value is not None:
        field.check(value, reader)
    elif field.required:
        raise required_refusal()


class FieldWrites:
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
                    rule.check(self._as_checked(field, rule, reads), self.item)
                except Unfit as unfit:
                    self.faults[field.id] = unfit

    def finish(self, faulty: Set[str]) -> list[Problem]:
        self.run_checks(faulty)
        faults = [field for field in self.definition.fields if field.id in self.faults] if self.faults else []
        problems = (problem for field in faults for problem in self._problems(field))
        return [*problems, *_unknown_keys(self.definition, self.sent, self.role, self.prefix)]

    def _as_checked(self, field: Field, rule: Rule, reads: Set[str]) -> Field:
        """An earlier version's check can read a field that is now restricted, which its verdict would give away."""
        read = filter(None, map(self.definition.listed.get, reads))
        hidden = {each.key.partition(".")[0] for each in read if not each.is_visible_to(self.role)}
        return rule.put(field, rule.without(field, hidden)) if hidden and field.is_visible_to(self.role) else field

    def _has_appeared(self, field: Field) -> bool:
        return self.held is not None and not state_of(field, self.definition, self.held, self.reader).visible

    def _problems(self, field: Field) -> list[Problem]:
        if field.is_visible_to(self.role):
            return self.faults[field.id].each_at(field.key, self.prefix + field.key)
        return [Problem("", "forbidden", HIDDEN_MISFIT)]

    def calculate(self, field: Field, state: FieldState, rule: Rule) -> None:
        """A write may send back the value that it read, or the one that results."""
        old, new = self.held.get(field.id) if self.held else None, None
        try:
            new = calculated_value(field, rule, self.item) if state.visible else None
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
                raise hidden_refusal(field, self.definition)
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
                raise required_refusal()
            return
        if changed:
            field.check(new, self.reader, held=old)
        if state.options is None:
            return
        kept = field.entries(old) if was and was.options == state.options else []
        if field.is_visible_to(self.role):
            check_offered(field, state, [entry for entry in field.entries(new) if entry not in kept])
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
            sent = [SentRow(row[ROW_ID], {}, at) for at, row in enumerate(old or ())]
        rows = TableWrite(table, self.item, self.role, sent, self._row_write)
        new = rows.rows or None
        edited = is_sent and new != old and entered(table, new) != entered(table, old)
        if not state.visible:
            if edited and new:
                raise hidden_refusal(table, self.definition)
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
            raise required_refusal()

    def _was_required(self, field: Field) -> bool:
        return self.held is not None and state_of(field, self.definition, self.held, self.reader).required

    def _row_write(self, row: ItemValues, values: dict[str, Any], cells: Mapping[str, Any]) -> "FieldWrites":
        return FieldWrites(row.definition, row, values, cells, self.role, self.drop_hidden, "")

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


def calculated_value(field: Field, rule: Rule, item: ItemValues) -> Any:
    return field.read(rule.calculate(field, item), item.reader)


def _unknown_keys(definition: Definition, sent: Mapping[str, Any], role: str, prefix: str) -> Iterator[Problem]:
    # A field that the role may not see gets the very answer of one that does not exist.
    if definition.open_keys.issuperset(sent):
        return
    known = {field.key for field in definition.fields if field.is_visible_to(role)}
    for key in islice((key for key in sent if key not in known), MAX_UNKNOWN_KEYS):
        yield Problem(key, "unknown", f"There is no field {quoted(key)}.{suggestion(key, sorted(known))}", prefix + key)
