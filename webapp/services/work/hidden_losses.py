"""Whether an edit clears a value that the writer's role may not see.

The writer is told so, but the answer must not rest on hidden values: by trying edits, anyone could otherwise learn
whether such a field is filled in, or find the number that a condition compares with. So it is yes wherever a value
would be cleared if there were one, as far as the values that the writer can see decide.
"""

from collections.abc import Mapping
from typing import Any

from webapp.fields import Field, Reader
from webapp.fields.table import ROW_ID
from webapp.schema.conditions import state_of
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import each_row

Values = Mapping[str, Any]


def may_clear_hidden(definition: Definition, role: str, before: Values, after: Values, reader: Reader) -> bool:
    """The values are an item's, by field id, with its recorded built-ins."""
    if all(field.is_visible_to(role) for field in definition.listed.values()):
        return False
    edit = _Edit(reader, {each.id for each in definition.listed.values() if not each.is_visible_to(role)})
    if edit.may_clear(definition, definition.in_dependency_order, before, after):
        return True
    for table in definition.tables:
        row, held = definition.row_of(table), {each[ROW_ID]: each for each in each_row(table, before)}
        columns = tuple(each for each in row.in_dependency_order if each.id in row.column_ids)
        if not table.is_visible_to(role):
            # Even the number of its rows is hidden, so any condition that reads the item counts.
            if any(map(_can_clear, columns)) and edit.inputs_may_change(definition, table, before, after):
                return True
        elif any(each.id in edit.hidden for each in columns):
            rows = ((held[each[ROW_ID]], each) for each in each_row(table, after) if each[ROW_ID] in held)
            if any(edit.may_clear(row, columns, old, new) for old, new in rows):
                return True
    return False


def _can_clear(field: Field) -> bool:
    return not calculation_of(field) and any(each.visible or each.options is not None for each in field.when)


class _Edit:
    def __init__(self, reader: Reader, hidden: set[str]) -> None:
        self.reader, self.hidden = reader, hidden
        self._unsettled: set[str] = set()
        """The hidden calculated fields that the edit may change."""

    def may_clear(self, definition: Definition, fields: tuple[Field, ...], before: Values, after: Values) -> bool:
        """Each field comes after those that it reads."""
        for field in (each for each in fields if each.id in self.hidden):
            if calculation_of(field):
                if self.inputs_may_change(definition, field, before, after):
                    self._unsettled.add(field.id)
            elif _can_clear(field) and self._may_lose(definition, field, before, after):
                return True
        return False

    def inputs_may_change(self, definition: Definition, field: Field, before: Values, after: Values) -> bool:
        return any(
            each in self._unsettled if each in self.hidden else before.get(each) != after.get(each)
            for each in _inputs(definition, field)
        )

    def _may_lose(self, definition: Definition, field: Field, before: Values, after: Values) -> bool:
        # A condition can also turn with the date or a related item, and any edit then clears the field.
        if field.id in before and (
            field.id not in after or (not field.columns and before[field.id] != after[field.id])
        ):
            return True
        if not self.hidden.isdisjoint(_inputs(definition, field)):
            return self.inputs_may_change(definition, field, before, after)
        was, now = (state_of(field, definition, each, self.reader) for each in (before, after))
        offered = frozenset(field.options_by_key) if was.options is None else was.options
        is_narrowed = now.options is not None and not offered <= now.options
        return was.visible and (is_narrowed or not now.visible)


def _inputs(definition: Definition, field: Field) -> set[str]:
    """The ids of the fields that decide this one's state or calculated value."""
    return {read for each in definition.graph.dependents if each.id == field.id and each.waits for read in each.fields}
