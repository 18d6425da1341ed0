"""Reads items from their rows, and gives the form in which they are written.

In a row, each field's id is replaced by a short code, because a UUID would be most of what a value takes up.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec

from webapp import exactjson
from webapp.immutable import immutable
from webapp.schema.builtins import ITEM_ID, RECORDED_IDS
from webapp.store.catalog import catalog
from webapp.store.database import one_of, sql
from webapp.store.entities import Worktype

BATCH = 2000
COLUMNS = (
    "number, id, worktype_id, version, revision, created_at, created_by, updated_at, updated_by, trashed_at, "
    "stamps, extras, document, status_since, closed_at"
)
UNREADABLE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What reading or indexing a damaged row can raise."""
_ABSENT = msgspec.Raw(b"null")


@immutable
class Record:
    """An item with all of its values, whoever may see them. It never leaves the services."""

    number: int
    id: str
    worktype: int
    version: int | None
    revision: int
    created_at: str
    created_by: str | None
    updated_at: str
    updated_by: str | None
    trashed_at: str | None
    stamps: dict[str, int]
    """For each field changed since creation, the revision that last changed it."""
    extras: dict[str, Any]
    values: dict[str, Any]
    """Built-in and custom alike, by field id, with the empty left out."""
    status_since: str
    closed_at: str | None

    @property
    def with_recorded(self) -> dict[str, Any]:
        """The values and the built-ins that Fieldkeep records, which is all that a formula can read."""
        recorded = {each: value for each in RECORDED_IDS if (value := getattr(self, each)) is not None}
        return {ITEM_ID: self.id, **recorded, **self.values}


def select(where: str, parameters: Sequence[Any] = ()) -> list[Record]:
    rows = sql(f"SELECT {COLUMNS} FROM fk_item WHERE {where}", parameters).fetchall()
    worktypes = catalog().worktypes if rows else {}
    # Outside a transaction, a worktype can have been deleted since its rows were read.
    return [_record(worktypes[row[2]], row) for row in rows if row[2] in worktypes]


def by_numbers(numbers: Sequence[int]) -> list[Record]:
    """Returns the items in the order asked for."""
    where, listed = one_of("number", numbers)
    found = {record.number: record for record in select(where, [listed])}
    return [found[number] for number in numbers if number in found]


def each_record(numbers: Iterable[int]) -> Iterator[tuple[Worktype, Record]]:
    """Yields those of the items that are not in the trash, with a batch in memory at a time."""
    worktypes = catalog().worktypes
    for batch in _batches(sorted(numbers)):
        yield from ((worktypes[record.worktype], record) for record in by_numbers(batch) if not record.trashed_at)


def held_values(numbers: Sequence[int], field_ids: Sequence[str]) -> Iterator[tuple[int, int, tuple[bytes, ...]]]:
    """Yields each item's number and version, and the JSON of these fields, several times faster than whole items."""
    worktypes, decoders = catalog().worktypes, {}
    recorded = {at: each for at, each in enumerate(field_ids) if each in (ITEM_ID, *RECORDED_IDS)}
    columns = ", ".join(["number, worktype_id, version, document", *recorded.values()])
    for batch in _batches(numbers):
        where, listed = one_of("number", batch)
        rows = sql(f"SELECT {columns} FROM fk_item WHERE {where} ORDER BY 1", [listed]).fetchall()
        for number, worktype, version, document, *own in rows:
            if worktype not in decoders:
                decoders[worktype] = _decoder_of(worktypes[worktype], field_ids)
            texts = list(map(bytes, msgspec.structs.astuple(decoders[worktype].decode(document))))
            for at, value in zip(recorded, own, strict=True):
                texts[at] = msgspec.json.encode(value)
            yield number, version, tuple(texts)


def encoded(worktype: Worktype, by_field: dict[str, Any]) -> str:
    return exactjson.dumps(_with_keys(worktype.codes, by_field)) if by_field else "{}"


def decoded(worktype: Worktype, text: str) -> dict[str, Any]:
    """A key that is no code stands for itself, as every key did in the formats before codes."""
    return {} if text == "{}" else _with_keys(worktype.field_ids, exactjson.loads(text))


def _with_keys(new_keys: dict[str, str], values: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(map(new_keys.get, values, values), values.values(), strict=True))


def _record(worktype: Worktype, row: Sequence[Any]) -> Record:
    return Record(
        number=row[0],
        id=row[1],
        worktype=row[2],
        version=row[3],
        revision=row[4],
        created_at=row[5],
        created_by=row[6],
        updated_at=row[7],
        updated_by=row[8],
        trashed_at=row[9],
        stamps=decoded(worktype, row[10]),
        extras={} if row[11] == "{}" else exactjson.loads(row[11]),
        values=decoded(worktype, row[12]),
        status_since=row[13],
        closed_at=row[14],
    )


def _decoder_of(worktype: Worktype, field_ids: Sequence[str]) -> msgspec.json.Decoder:
    names = {f"field{at}": worktype.codes.get(field_id, field_id) for at, field_id in enumerate(field_ids)}
    return msgspec.json.Decoder(
        msgspec.defstruct("Wanted", [(name, msgspec.Raw, _ABSENT) for name in names], rename=names)
    )


def _batches(numbers: Sequence[int]) -> Iterator[Sequence[int]]:
    return (numbers[start : start + BATCH] for start in range(0, len(numbers), BATCH))
