"""What a revision of a schema says."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from webapp.fields import ADMIN, Field
from webapp.schema.dependencies import Dependent, Graph
from webapp.schema.registry import calculation_of, rules_of

if TYPE_CHECKING:
    from webapp.formulas import Formula
    from webapp.schema.related import RelatedWorktype
    from webapp.schema.rollups import Aggregation
    from webapp.schema.rule import Rule


class Policy(StrEnum):
    VERSIONED = "versioned"
    STRICT = "strict"
    LIVE = "live"


class State(StrEnum):
    DRAFT = "draft"
    ACTIVE = "active"
    INACTIVE = "inactive"


@dataclass(frozen=True)
class Definition:
    name: str = ""
    fields: tuple[Field, ...] = ()
    description: str = ""
    enabled: bool = True
    deleted: bool = False
    extras: dict[str, Any] = attribute(default_factory=dict)
    in_steps: bool = False
    """Whether a new item's form asks a section at a time."""
    related: tuple[RelatedWorktype, ...] = attribute(default=(), compare=False, repr=False)
    """The other worktypes whose fields its rules can name. They are no part of its document."""
    later_keys: Mapping[str, str] = attribute(default_factory=dict, compare=False, repr=False)
    """The id of the field that each key or alias of a later version stands for. See `aliases.with_later_names`."""
    column_ids: frozenset[str] = attribute(default=frozenset(), compare=False, repr=False)
    """In the definition of a table's row, the ids of the fields that are its columns."""
    whole: Definition | None = attribute(default=None, compare=False, repr=False)
    """In the definition of a table's row, that of the item."""

    @cached_property
    def by_id(self) -> dict[str, Field]:
        return {field.id: field for field in self.fields}

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}

    @cached_property
    def by_alias(self) -> dict[str, Field]:
        """The fields by the other keys that they answer to."""
        own = {alias: field for field in self.fields for alias in field.aliases}
        return own | {key: self.by_id[each] for key, each in self.later_keys.items() if each in self.by_id}

    def answering_to(self, key: str) -> Field | None:
        return self.by_key.get(key) or self.by_alias.get(key)

    @cached_property
    def titled(self) -> dict[str, list[Field]]:
        """The fields by their titles, with case folded."""
        titled: dict[str, list[Field]] = {}
        for field in self.fields:
            titled.setdefault(field.title.casefold(), []).append(field)
        return titled

    @cached_property
    def compiled(self) -> dict[tuple[object, ...], Formula]:
        """The cache that `calculation.compiled` fills."""
        return {}

    @cached_property
    def aggregations(self) -> dict[tuple[object, ...], Aggregation]:
        """The cache that `rollups.aggregation_of` fills."""
        return {}

    @cached_property
    def worded(self) -> dict[str, str | None]:
        """The cache that `formula_menus.in_words` fills."""
        return {}

    @cached_property
    def calculated_fields(self) -> tuple[Field, ...]:
        """Each after those that it reads."""
        if not (calculated := {field.id for field in self.fields if field.settings and calculation_of(field)}):
            return ()
        return tuple(field for field in self.in_dependency_order if field.id in calculated)

    @cached_property
    def recalculated_fields(self) -> tuple[Field, ...]:
        """The calculated fields and the tables that have a calculated column, each after those that it reads."""
        tables = {table.id for table in self.tables if any(map(calculation_of, table.columns))}
        if not tables:
            return self.calculated_fields
        return tuple(field for field in self.in_dependency_order if field.id in tables or calculation_of(field))

    @cached_property
    def tables(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.columns)

    @cached_property
    def table_of(self) -> dict[str, Field]:
        """Maps the id of each column to its table."""
        return {column.id: table for table in self.tables for column in table.columns}

    @cached_property
    def flat_columns(self) -> dict[str, Field]:
        """The columns of every table by id, each as `Field.flat` has it."""
        return {column.id: table.flat(column) for table in self.tables for column in table.columns}

    @cached_property
    def listed(self) -> dict[str, Field]:
        """All that lists and the index know, by id: the fields, each table followed by its `flat_columns`."""
        flat = self.flat_columns
        return {f.id: f for field in self.fields for f in (field, *(flat[column.id] for column in field.columns))}

    def with_flat_values(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return {**values, **self.flat_values(values)} if self.tables else values

    def flat_values(self, values: Mapping[str, Any]) -> dict[str, list[Any]]:
        """The values of the `flat_columns`, given an item's by id. The empty are left out."""
        cells = ((column.id, column.cells(values.get(table.id))) for table in self.tables for column in table.columns)
        return {column_id: entries for column_id, entries in cells if entries}

    @property
    def places(self) -> Iterator[tuple[str, Field]]:
        """Each field and column, with its place among the document's `fields`: `2`, `2.columns.0`."""
        for at, field in enumerate(self.fields):
            yield str(at), field
            yield from ((f"{at}.columns.{number}", column) for number, column in enumerate(field.columns))

    def row_of(self, table: Field) -> Definition:
        """What the rules of a table's columns can name: the columns, and then the item's fields without their rules."""
        columns, row = self._rows.get(table.id, (None, self))
        if columns is not table.columns:
            own = {column.key for column in table.columns}
            others = (_as_read_by(table, field) for field in self.fields if field.key not in own)
            ids = frozenset(column.id for column in table.columns)
            row = Definition(self.name, (*table.columns, *others), related=self.related, column_ids=ids, whole=self)
            self._rows[table.id] = table.columns, row
        return row

    @cached_property
    def _rows(self) -> dict[str, tuple[tuple[Field, ...], Definition]]:
        return {}

    @cached_property
    def read_by_calculations(self) -> frozenset[str]:
        """The ids of the fields, built-ins included, on which the calculated fields depend directly."""
        calculated = {field.id for field in self.recalculated_fields}
        return frozenset().union(
            *(each.fields for each in self.graph.dependents if each.waits and each.id in calculated)
        )

    def read_through(self, field_ids: Iterable[str]) -> set[str]:
        """These fields, and all from which the calculated ones among them are worked out."""
        calculated = {field.id for field in self.recalculated_fields}
        return self.graph.inputs_of(field_ids, lambda rule: rule.waits and rule.id in calculated)

    @cached_property
    def open_keys(self) -> frozenset[str]:
        """Returns the keys of the fields that every role sees."""
        return frozenset(field.key for field in self.fields if not field.visible_to)

    @cached_property
    def unique_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.unique)

    @cached_property
    def linking_fields(self) -> tuple[Field, ...]:
        """Flat columns included."""
        return tuple(field for field in self.listed.values() if field.type.links_to)

    @cached_property
    def unaudited(self) -> frozenset[str]:
        """The ids of the fields that the history leaves out."""
        return frozenset(field.id for field in self.fields if not field.audited)

    @cached_property
    def rules(self) -> tuple[tuple[Field, Rule], ...]:
        """Each rule that is set and reads more than its own field's value, with that field."""
        return tuple((field, rule) for field in self.fields for rule in rules_of(field) if not rule.is_local)

    @cached_property
    def checks(self) -> tuple[tuple[Field, Rule, frozenset[str]], ...]:
        """Each rule that has a check, with its field and the ids of the fields whose change calls for it."""
        return tuple(
            (field, rule, frozenset({field.id, *(use.field for use in rule.uses(field, self))}))
            for field in self.fields
            for rule in rules_of(field)
            if rule.checks
        )

    @property
    def has_local_rules_only(self) -> bool:
        """Whether each value of a new item can be checked by itself, with `values.check_new_value`."""
        return not self.rules

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.dependents_among(self.rules))

    def dependents_among(self, rules: Iterable[tuple[Field, Rule]]) -> tuple[Dependent, ...]:
        """What these rules use, where the keys that they name are this definition's."""
        return tuple(dependent for field, rule in rules for dependent in rule.dependents(field, self))

    @cached_property
    def in_dependency_order(self) -> tuple[Field, ...]:
        """Each field after those that decide its value or state. Raises `graphlib.CycleError`."""
        return tuple(self.by_id[field_id] for field_id in self.graph.order(self.by_id))

    @cached_property
    def sections(self) -> dict[str, list[Field]]:
        """The fields by section title, in order of first appearance. The title may be empty."""
        sections: dict[str, list[Field]] = {}
        for field in self.fields:
            sections.setdefault(field.section, []).append(field)
        return sections

    def seen_by(self, role: str) -> Definition:
        """Without the fields that the role may not see, or what any rule says of them. The same goes for columns."""
        tables = {table.id: table.with_columns(self._columns_seen_by(table, role)) for table in self.tables}
        if all(table.columns == self.by_id[table.id].columns for table in tables.values()):
            return self._fields_seen_by(role)
        shown = (table if table.columns else replace(table, visible_to=(ADMIN,)) for table in tables.values())
        fields = self.by_id | {table.id: table for table in shown}
        return replace(self, fields=tuple(fields.values()), extras={})._fields_seen_by(role)

    def _columns_seen_by(self, table: Field, role: str) -> Iterator[Field]:
        seen = self.row_of(table)._fields_seen_by(role).by_id
        return (seen[column.id] for column in table.columns if column.id in seen)

    def _fields_seen_by(self, role: str) -> Definition:
        hidden = {field.key for field in self.fields if not field.is_visible_to(role)}
        if not hidden:
            return self
        fields = {field.id: field for field in self.fields if field.key not in hidden}
        for field, rule in self.rules:
            if field.id in fields and not hidden.isdisjoint(rule.reads(field)):
                fields[field.id] = rule.put(fields[field.id], rule.without(field, hidden))
        # Vendors' extras can repeat the definitions of fields.
        return replace(self, fields=tuple(fields.values()), extras={})


def _as_read_by(table: Field, field: Field) -> Field:
    """A column gives nothing away by reading a field that everyone who sees its table may see."""
    is_seen = table.visible_to and set(table.visible_to) <= {ADMIN, *field.visible_to}
    bare = replace(field, when=(), settings={}, unique=False, visible_to=() if is_seen else field.visible_to)
    return bare.with_columns(_as_read_by(table, each) for each in field.columns) if field.columns else bare
