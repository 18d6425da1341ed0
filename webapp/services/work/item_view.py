"""An item as one actor sees it. What their role may not see is not in it, so it cannot leak from it."""

from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

from webapp import clock
from webapp.fields import Field
from webapp.fields.table import own_cells
from webapp.immutable import immutable
from webapp.schema.builtins import ITEM_ID, RECORDED, WRITABLE
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of
from webapp.schema.step_rations import RationSpentError, rationed
from webapp.schema.values import failed_calculations
from webapp.services.actor import Actor
from webapp.services.work.former_options import with_former_options
from webapp.services.work.surroundings import calculating_reader
from webapp.store.entities import Column, Status, Workbin, Worktype
from webapp.store.records import Record

STEPS_IN_A_LIST = 3_000


@immutable
class Item:
    number: int
    id: str
    worktype: Worktype
    version: int | None
    revision: int
    definition: Definition
    builtins: dict[str, Any]
    """By key, with None for the empty."""
    values: dict[str, Any]
    """By key, with the empty left out."""
    extras: dict[str, Any]
    created_at: str
    created_by: str | None
    updated_at: str
    updated_by: str | None
    trashed_at: str | None
    status_since: str
    closed_at: str | None

    @property
    def name(self) -> str:
        return self.builtins["name"]

    @property
    def status(self) -> Status | None:
        """None only in the trash, where an item can outlast its status."""
        return self.worktype.statuses.get(self.builtins["status"])

    @property
    def workbin(self) -> Workbin | None:
        return self.worktype.workbins.get(self.builtins["workbin"])

    @property
    def is_overdue(self) -> bool:
        due, status = None if self.worktype.hides("due") else self.builtins["due"], self.status
        return bool(due and status and status.category != "closed" and datetime.fromisoformat(due) < clock.now())

    def builtin_field(self, key: str) -> Field:
        """In the trash or in the past, an item can have a status or a workbin that has since been deleted."""
        return with_former_options(self.worktype, self.worktype.builtins.by_key[key], self.builtins[key])

    @cached_property
    def by_id(self) -> dict[str, Any]:
        """Built-in, recorded and custom values by field id, with the empty left out, as rules read them."""
        own = self.builtins | {field.id: getattr(self, field.id) for field in RECORDED} | {ITEM_ID: self.id}
        custom = {self.definition.by_key[key].id: value for key, value in self.values.items()}
        return {field_id: value for field_id, value in own.items() if value is not None} | custom

    @property
    def json_values(self) -> dict[str, Any]:
        """`values` as an API gives them: a table's cells by key, where the stored form has them by id."""
        if not self.definition.tables:
            return self.values
        tables = [table for table in self.definition.tables if table.key in self.values]
        return self.values | {table.key: table.to_json(self.values[table.key]) for table in tables}

    @cached_property
    def failures(self) -> dict[str, str]:
        """Why a calculation left its field empty, by the field's key."""
        if not self._uncalculated():
            return {}
        failed = failed_calculations(self.definition, self.by_id, calculating_reader(self.worktype.space))
        return {self.definition.by_id[field_id].key: reason for field_id, reason in failed.items()}

    @property
    def listed_failures(self) -> dict[str, str]:
        """`failures` for one item among many, where there is little time to calculate again."""
        if not self.definition.recalculated_fields:
            return {}
        try:
            with rationed(STEPS_IN_A_LIST):
                return self.failures
        except RationSpentError:
            reason = "Finding out whether this calculation failed takes too long for a list. Read the item by itself."
            return dict.fromkeys(self._uncalculated(), reason)

    def _uncalculated(self) -> list[str]:
        """The keys of the calculated fields that are empty, and of the tables in which a calculated cell is."""

        def has_gap(field: Field) -> bool:
            if not field.columns:
                return field.key not in self.values
            calculated = {column.id for column in field.columns if calculation_of(column)}
            return any(not calculated <= row.keys() for row in self.values.get(field.key, ()))

        return [field.key for field in self.definition.recalculated_fields if has_gap(field)]

    def at(self, column: Column) -> tuple[Field, Any]:
        """A column's field as this item's version has it, and the value."""
        if not column.path.is_custom:
            return column.field, self.builtins[column.path] if column.path in self.builtins else getattr(
                self, column.path
            )
        if table := self.definition.table_of.get(column.field.id):
            cells = next(each for each in table.columns if each.id == column.field.id).cells(self.values.get(table.key))
            return self.definition.flat_columns[column.field.id], cells or None
        field = self.definition.by_id.get(column.field.id)
        return (field, self.values.get(field.key)) if field else (column.field, None)


def seen_by(actor: Actor, worktype: Worktype, record: Record) -> Item:
    definition = worktype.definition(record.version, actor.role_in(worktype.space))
    stored = record.values
    if tables := definition.tables:
        stored = stored | {table.id: own_cells(table, stored[table.id]) for table in tables if table.id in stored}
    if record.trashed_at:
        # Nothing keeps an option from being removed while only items in the trash have it.
        fields = (with_former_options(worktype, field, stored.get(field.id)) for field in definition.fields)
        definition = replace(definition, fields=tuple(fields))
    return Item(
        number=record.number,
        id=record.id,
        worktype=worktype,
        version=record.version,
        revision=record.revision,
        definition=definition,
        builtins={key: stored.get(key) for key in WRITABLE.by_key},
        values={field.key: stored[field.id] for field in definition.fields if field.id in stored},
        extras=record.extras,
        created_at=record.created_at,
        created_by=record.created_by,
        updated_at=record.updated_at,
        updated_by=record.updated_by,
        trashed_at=record.trashed_at,
        status_since=record.status_since,
        closed_at=record.closed_at,
    )
