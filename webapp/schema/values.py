"""The pure half of the write pipeline: read, defaults, calculate, conditions, rules and checks."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import field as attribute
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar

from webapp.errors import Problem, Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader
from webapp.fields.table import ROW_ID, CellFault, UnfitCells
from webapp.immutable import immutable
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Graph
from webapp.schema.field_writes import FieldWrites, calculated_value
from webapp.schema.paths import Path
from webapp.schema.refusals import check_offered, hidden_refusal, required_refusal, why_locked
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import each_row
from webapp.schema.rule import ItemValues
from webapp.schema.table_writes import MAX_FAULTS, first_failure
from webapp.schema.typed import Typed as Typed
from webapp.schema.typed import read_sent as read_sent

_CUSTOM = Path.custom("")
_NOTHING: Mapping[str, Any] = {}
_Values = TypeVar("_Values", bound=dict[str, Any])


@immutable
class Checked:
    values: dict[str, Any]
    """By field id, with the empty left out. Where a value has a problem but could be read, it is here too."""
    states: dict[str, FieldState]
    problems: list[Problem]
    failures: dict[str, str] = attribute(default_factory=dict)
    """Why a calculation left its field empty, by field id. It does not stop the write."""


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
    own = FieldWrites(builtins, item, values, sent_builtins, ADMIN, drop_hidden, "")
    custom = FieldWrites(definition, item, values, sent_values, role, drop_hidden, _CUSTOM)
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
    write = FieldWrites(
        definition, ItemValues(definition, values, reader, held), values, sent, role, drop_hidden, prefix
    )
    write.take(definition.in_dependency_order)
    return Checked(values, write.states, write.finish(write.faults.keys()), write.failures)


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
                    and (value := calculated_value(field, rule, item)) is not None
                ):
                    fresh[field.id] = value
    return fresh


def failed_calculations(
    definition: Definition, values: Mapping[str, Any], reader: Reader = PLAIN, also: Collection[str] = ()
) -> dict[str, str]:
    """Why each calculated field that failed is empty, by field id. The reasons are not stored, but found again.

    The fields in `also` are calculated even if they have a value.
    """
    item, failures = ItemValues(definition, values, reader), {}
    for field in definition.calculated_fields:
        try:
            if (
                (field.id not in values or field.id in also)
                and (rule := calculation_of(field))
                and state_of(field, definition, values, reader).visible
            ):
                calculated_value(field, rule, item)
        except Unfit as failure:
            if field.id not in values:
                failures[field.id] = failure.message
    for table in (each for each in definition.recalculated_fields if each.columns):
        # A column's rows share a limit of steps, so its filled cells can be why a later one is empty.
        gaps = {each.id for each in table.columns if any(each.id not in row for row in values.get(table.id) or ())}
        scope = definition.row_of(table)
        rows = enumerate(failed_calculations(scope, row, reader, gaps) for row in each_row(table, values))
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
        return required_refusal() if state.required and not why_locked(field, state, ADMIN, creating=True) else None
    if not state.visible:
        return hidden_refusal(field, definition)
    try:
        check_offered(field, state, field.entries(value))
        # What is stored may keep an option that has been disabled.
        if any(option.disabled for option in field.options):
            field = replace(field, options=tuple(replace(option, disabled=False) for option in field.options))
        field.check(value)
    except Unfit as unfit:
        return unfit
    return None
