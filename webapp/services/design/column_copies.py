"""One table of a working copy, seen as a working copy of its own, so that the editor treats columns as fields."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field
from webapp.schema import editing
from webapp.schema.definition import Definition
from webapp.schema.diff import Change
from webapp.services.actor import Actor
from webapp.services.design import working_copies
from webapp.services.design.working_copies import WorkingCopy


@dataclass(frozen=True)
class ColumnsCopy(WorkingCopy):
    """Its definitions are the table's row: the columns, and after them the item's fields, which rules can name."""

    whole: WorkingCopy
    table: Field

    @property
    def changes(self) -> list[Change]:
        return self.whole.changes

    @property
    def problems(self) -> list[Problem]:
        return self.whole.problems

    @property
    def document(self) -> dict[str, Any]:
        return self.whole.document

    @cached_property
    def used_keys(self) -> frozenset[tuple[str, str]]:
        tables = (each.definition.by_id.get(self.table.id) for each in self.schema.revisions.values())
        return frozenset((column.id, column.key) for table in tables if table for column in table.columns)

    def past(self) -> Iterator[Definition]:
        return (_row(each, self.table.id) for each in self.whole.past())

    def with_row(self, row: Definition) -> Definition:
        """The whole definition, with the columns that an edit of this one has left."""
        outer = self.whole.definition
        columns = (replace(each, section="") for each in row.fields if each.id not in outer.by_id)
        return editing.with_field(outer, self.table.with_columns(columns))


def columns_of(whole: WorkingCopy, table_id: str) -> WorkingCopy:
    """The whole copy itself, if it has no such table."""
    if (table := whole.definition.by_id.get(table_id)) is None or not table.columns:
        return whole
    base, definition = _row(whole.base, table_id), _row(whole.definition, table_id)
    return ColumnsCopy(whole.schema, whole.revision, base, definition, whole.frozen, whole.history, whole, table)


def with_reverted(whole: WorkingCopy, field_id: str) -> Definition:
    """Returns the definition with one field or column put back as it is published."""
    table = whole.definition.table_of.get(field_id) or whole.base.table_of.get(field_id)
    copy = columns_of(whole, table.id) if table else whole
    reverted = copy.with_field_reverted(field_id)
    return copy.with_row(reverted) if isinstance(copy, ColumnsCopy) else reverted


def edit_columns(
    actor: Actor, copy: ColumnsCopy, change: Callable[[WorkingCopy], Definition], seen: int | None
) -> WorkingCopy:
    """As `working_copies.edit`, with each problem of a column placed as that of a field would be."""
    edited: list[Field] = []

    def of_whole(whole: WorkingCopy) -> Definition:
        if not isinstance(own := columns_of(whole, copy.table.id), ColumnsCopy):
            raise Conflict.about("", "stale", "This table has been removed in another tab.")
        definition = own.with_row(change(own))
        edited[:] = definition.by_id[copy.table.id].columns
        return definition

    def placed(problem: Problem) -> Problem:
        steps = problem.path.split(".")
        if problem.field.partition(".")[0] != copy.table.key or steps[2:3] != ["columns"] or len(steps) < 4:
            return problem
        return replace(problem, field=edited[int(steps[3])].key, path=".".join(["fields", *steps[3:]]))

    try:
        return columns_of(working_copies.edit(actor, copy.schema.number, of_whole, seen), copy.table.id)
    except Invalid as error:
        raise Invalid(error.message, map(placed, error.problems)) from None


def _row(definition: Definition, table_id: str) -> Definition:
    table = definition.by_id.get(table_id)
    return definition.row_of(table) if table else Definition()
