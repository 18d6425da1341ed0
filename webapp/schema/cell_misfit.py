"""Whether an item would fit a change to a column: it does if each of its rows would."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from webapp.fields import Field, Reader
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.misfit import Judge, demands_value, with_inputs
from webapp.schema.rule import Shortlist, ValueIndex


def judge_of(change: Change, current: Definition, proposed: Definition, reader: Reader) -> Judge:
    return (CellJudge if change.table else Judge)(change, current, proposed, reader)


@dataclass(frozen=True)
class CellJudge(Judge):
    @cached_property
    def table(self) -> Field:
        assert self.change.table is not None
        return self.change.table

    @cached_property
    def _of_row(self) -> Judge:
        current, proposed = (each.row_of(each.by_id[self.table.id]) for each in (self.current, self.proposed))
        return Judge(replace(self.change, table=None), current, proposed, self.reader)

    @cached_property
    def reads(self) -> tuple[str, ...]:
        return with_inputs(self.proposed, [self.table.id, *self._of_row.reads])

    def shortlist(self, index: ValueIndex) -> Shortlist:
        """The index knows which items have a value in some row, but not which have an empty cell."""
        if self.change.kind is Kind.FIELD_REMOVED:
            return Shortlist(index.holders(), exact=True)
        if self.rule and not demands_value(self.change) and (self.rule.limits_values or self.change.option):
            return Shortlist(index.holders())
        return Shortlist(index.everyone())

    def refuses(self, held: Definition, values: Mapping[str, Any]) -> bool:
        if (table := held.by_id.get(self.table.id)) is None or not table.columns:
            return False
        row_definition = held.row_of(table)
        return any(self._of_row.refuses(row_definition, {**values, **row}) for row in values.get(table.id, ()))
