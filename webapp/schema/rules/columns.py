"""A table's columns. Each is a field, so every other rule is asked about it in turn, with the row as its schema."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.fields.table import MAX_COLUMNS
from webapp.phrases import listing, quoted
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.diff import Change, Comparison, column_changes
from webapp.schema.documents import field_document, field_shape, load_field
from webapp.schema.registry import renamed, rules_of
from webapp.schema.rule import Fault, Rule, Topic
from webapp.schema.rules.details import Detail
from webapp.schema.soundness import cycles, settle_field

NOT_FOR_COLUMNS = {
    "unique": "A column cannot be unique. Only a whole field can.",
    "section": "A column is in the section of its table.",
    "half_width": "A column takes the width that its table gives it.",
}


class Columns(Rule):
    name = "columns"
    unset = ()
    topic = Topic.OPTIONS
    by_type = True
    judges_reads = True

    @cached_property
    def shape(self) -> dict[str, Any]:  # type: ignore[override]
        return shapes.list_of(field_shape(without=self.name), MAX_COLUMNS)

    def load(self, member: list[dict[str, Any]]) -> tuple[Field, ...]:
        return tuple(map(load_field, member))

    def dump(self, setting: tuple[Field, ...]) -> list[dict[str, Any]]:
        return list(map(field_document, setting))

    def settle(self, field: Field, definition: Definition) -> tuple[Field, ...]:
        """An unsound column stays as it is, and `faults` says why."""
        return tuple(settle_field(column, definition.row_of(field))[0] for column in field.columns)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        row = definition.row_of(field)
        ids = [each.id for whole in definition.fields for each in (whole, *whole.columns)]
        for at, column in enumerate(field.columns):
            faults = list(_misplaced(column)) or settle_field(column, row)[1]
            if any(each.key == column.key for each in field.columns[:at]):
                faults.append(
                    ("key", Unfit("duplicate", f"Two columns have the key {quoted(column.key)}. Change one."))
                )
            elif ids.count(column.id) > 1:
                faults.append(("id", Unfit("duplicate", "Two fields have this id. Leave it out for a new column.")))
            yield from ((f"columns.{at}.{place}", unfit) for place, unfit in faults)
        for problem in cycles(row):
            yield problem.path.replace("fields", "columns", 1), Unfit(problem.code, problem.message)

    def reads(self, field: Field) -> list[str]:
        """The item's fields that the columns name."""
        own = {column.key for column in field.columns}
        named = (name for column in field.columns for rule in rules_of(column) for name in rule.reads(column))
        return [name for name in named if name not in own]

    def uses(self, field: Field, definition: Definition) -> list[Use]:
        return [use for dependent in self.dependents(field, definition) for use in dependent.uses]

    def dependents(self, field: Field, definition: Definition) -> Iterator[Dependent]:
        """The table waits for what its columns' formulas and conditions read, but not for what their checks do."""
        own = {column.id for column in field.columns}
        for each in definition.row_of(field).graph.dependents if self.reads(field) else ():
            if uses := frozenset(use for use in each.uses if use.field not in own):
                yield replace(each, id=field.id, name=f"{field.title} › {each.name}", uses=uses)

    def renamed(self, field: Field, keys: Mapping[str, str]) -> tuple[Field, ...]:
        own = {column.key for column in field.columns}
        outer = {old: new for old, new in keys.items() if old not in own}
        return tuple(renamed(column, outer) for column in field.columns)

    def without(self, field: Field, keys: Collection[str]) -> tuple[Field, ...]:
        """`Definition.seen_by` sees to the columns."""
        return field.columns

    def differs(self, pair: Comparison) -> bool:
        return not pair.is_retyped and any(column_changes(pair))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        return column_changes(pair)

    def shown(self, field: Field, definition: Definition) -> str:
        return ", ".join(column.title for column in field.columns)

    def summary(self, field: Field) -> str:
        return listing((column.title for column in field.columns), most=4)


def _misplaced(column: Field) -> Iterator[Fault]:
    if "columns" in column.type.rules:
        yield "type", Unfit("not_applicable", "A column cannot be a table itself.")
    if column.key.isdecimal():
        yield "key", Unfit("format", "A column's key needs a letter, since a number in a path means a row.")
    for rule in rules_of(column):
        if rule.name in NOT_FOR_COLUMNS:
            yield rule.name, Unfit("not_applicable", NOT_FOR_COLUMNS[rule.name])


class Totalled(Detail):
    name = "totalled"
    shape = shapes.FLAG
    unset = True
    changed = "For {title}, whether it is in the line of totals changes."

    def applies_to(self, field: Field) -> bool:
        return field.type.shape is Shape.NUMBER


COLUMNS, TOTALLED = Columns(), Totalled()
RULES = [COLUMNS, TOTALLED]
