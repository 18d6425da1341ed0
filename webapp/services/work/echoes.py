"""Recognising a calculated value that a write sends back, after the value has changed under it.

A program reads an item, changes one value and sends them all. If a calculated one has been recalculated in between, the
program has done nothing wrong. A recalculation makes no revision, so it leaves short checksums of the last few values
among the item's stamps instead.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any
from zlib import crc32

from webapp.errors import Unfit
from webapp.fields import Field, Reader
from webapp.fields.table import ROW_ID
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of
from webapp.schema.values import read_sent
from webapp.services.work.item_input import ItemInput
from webapp.store.records import Record

REMEMBERED = 3
_BASE = 2**16


def stamps_after_recalculating(record: Record, fields: Iterable[Field]) -> dict[str, int]:
    """The checksums of one field are the digits of one number, the newest last."""
    stamps = dict(record.stamps)
    for field in fields:
        digits = stamps.get(_name(field), 0) * _BASE + _checksum(field, record.values.get(field.id))
        stamps[_name(field)] = digits % _BASE**REMEMBERED
    return stamps


def without_echoes(
    definition: Definition, record: Record | None, sent: ItemInput, role: str, reader: Reader
) -> Mapping[str, Any]:
    """The values that were sent, less each calculated one that the sender may have read earlier.

    A field that the role may not see has no echo, so that it is refused as one that does not exist.
    """
    if record is None or not definition.recalculated_fields:
        return sent.values
    echoes = set()
    for field in (
        each for each in definition.calculated_fields if each.key in sent.values and each.is_visible_to(role)
    ):
        if sent.revision is not None and record.stamps.get(field.id, 0) > sent.revision:
            echoes.add(field.key)
        digits = record.stamps.get(_name(field), 0)
        with suppress(Unfit):
            checksum = _checksum(field, read_sent(field, sent.values[field.key], reader))
            if any(digits // _BASE**place % _BASE == checksum for place in range(REMEMBERED)):
                echoes.add(field.key)
    values = {key: value for key, value in sent.values.items() if key not in echoes}
    for table in (each for each in definition.tables if isinstance(values.get(each.key), list)):
        if _name(table) in record.stamps:
            values[table.key] = [_without_calculated_cells(table, row, role) for row in values[table.key]]
    return values


def _without_calculated_cells(table: Field, row: Any, role: str) -> Any:
    """A checksum for each cell would outweigh the table. So once it has been recalculated, any such cell is an echo."""
    if not isinstance(row, dict) or ROW_ID not in row:
        return row
    calculated = {column.key for column in table.columns if calculation_of(column) and column.is_visible_to(role)}
    return {key: cell for key, cell in row.items() if key not in calculated}


def _name(field: Field) -> str:
    return f"~{field.id}"


def _checksum(field: Field, value: Any) -> int:
    return crc32(b"\0".join(sorted(field.keys(value)))) % (_BASE - 1) + 1
