"""Looking for damage, and rebuilding what can be worked out again from the items."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from webapp.phrases import count, listing, quoted
from webapp.services.actor import OPERATOR, Actor
from webapp.services.design import purging
from webapp.services.work import recalculation
from webapp.services.work.writer import Writer
from webapp.store import index, purge, records, volumes
from webapp.store.catalog import catalog
from webapp.store.database import db, on_postgres, reading, sql, sql_many, writing
from webapp.store.entities import Worktype
from webapp.store.models import all_models
from webapp.store.models.base import CounterRow, NumberedRow

BATCH = 500
_UNREADABLE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
_LEAST, _MOST = -(2**63), 2**63 - 1

_Entry = tuple[int, bytes, int, bytes | None]
"""A row of the index."""


@dataclass(frozen=True)
class Damage:
    message: str
    rebuildable: bool = False


@dataclass(frozen=True)
class _Stretch:
    """How the index differs from a run of items."""

    last: int
    missing: set[_Entry]
    stray: set[_Entry]
    unreadable: set[int]


def check(actor: Actor) -> list[Damage]:
    """On one state of the database, so it can run while others write."""
    actor.require_admin()
    with reading():
        if faults := [] if on_postgres() else db.faults():
            return [Damage(f"The database file is damaged: {fault}", "index" in fault) for fault in faults]
        return [
            *_index_damage(),
            *_calculation_damage(),
            *_tally_damage(),
            *_counter_damage(),
            *_history_damage(),
            *_file_damage(),
        ]


def rebuild(actor: Actor) -> None:
    """In short transactions, so it can run while others write. Only calculated values can change."""
    actor.require_admin()
    if not on_postgres() and db.faults():
        with writing():
            sql("REINDEX")
    after = _LEAST
    while after < _MOST:
        with writing():
            stretch = _compare(after)
            sql_many("DELETE FROM fk_entry WHERE slot = ? AND key = ? AND item = ?", [row[:3] for row in stretch.stray])
            sql_many("INSERT INTO fk_entry (slot, key, item, whole) VALUES (?, ?, ?, ?)", stretch.missing)
        after = stretch.last
    for worktype, numbers in _calculating_items():
        with writing():
            recalculation.recalculate(worktype, numbers)
    with writing():
        sql("DELETE FROM fk_tally")
        sql(f"INSERT INTO fk_tally (worktype_id, items) {_TRUE_TALLIES}")
        for model, behind in _counters_behind():
            model.take_numbers(behind)


_TRUE_TALLIES = "SELECT worktype_id, count(*) FROM fk_item WHERE trashed_at IS NULL GROUP BY worktype_id"


def _compare(after: int) -> _Stretch:
    listed = sql("SELECT number FROM fk_item WHERE number > ? ORDER BY number LIMIT ?", [after, BATCH]).fetchall()
    last = listed[-1][0] if len(listed) == BATCH else _MOST
    worktypes = catalog().worktypes
    wanted: set[_Entry] = set()
    unreadable = set()
    for (number,) in listed:
        try:
            [record] = records.select("number = ?", [number])
            for slot, key in index.entries(worktypes[record.worktype], record):
                whole = key if len(key) > index.MAX_KEY_BYTES else None
                wanted.add((slot + volumes.offset(number), index.stored_key(key), number, whole))
        except _UNREADABLE:
            unreadable.add(number)
    rows = sql("SELECT slot, key, item, whole FROM fk_entry WHERE item > ? AND item <= ?", [after, last])
    in_purge = purging.slots_in_purge()
    held = {row for row in rows.fetchall() if row[2] not in unreadable and volumes.slot_of(row[0]) not in in_purge}
    return _Stretch(last, wanted - held, held - wanted, unreadable)


def _index_damage() -> Iterator[Damage]:
    wrong: set[int] = set()
    unreadable: set[int] = set()
    after = _LEAST
    while after < _MOST:
        stretch = _compare(after)
        wrong |= {item for _, _, item, _ in stretch.missing | stretch.stray}
        unreadable |= stretch.unreadable
        after = stretch.last
    if wrong:
        yield Damage(f"The value index is wrong for {_items(wrong)}.", rebuildable=True)
    if unreadable:
        yield Damage(f"The stored values cannot be read for {_items(unreadable)}.")


def _calculating_items() -> Iterator[tuple[Worktype, list[int]]]:
    """In batches. Items that a recalculation is known to be on its way to are left out."""
    for worktype in catalog().worktypes.values():
        versions = worktype.schema.versions if worktype.schema else ()
        if any(worktype.definition(each).calculated_fields for each in versions) and not recalculation.is_behind(
            worktype
        ):
            numbers = [0]
            while numbers := purge.next_items([worktype], numbers[-1], BATCH):
                yield worktype, numbers


def _calculation_damage() -> Iterator[Damage]:
    wrong: set[int] = set()
    for worktype, numbers in _calculating_items():
        writer = Writer(OPERATOR, worktype)
        with suppress(*_UNREADABLE):  # The check of the index names such items.
            wrong |= {record.number for record in records.by_numbers(numbers) if writer.recalculate(record)}
    if wrong:
        yield Damage(f"A calculated value is wrong for {_items(wrong)}.", rebuildable=True)


def _tally_damage() -> Iterator[Damage]:
    kept, true = (dict(sql(each).fetchall()) for each in ("SELECT worktype_id, items FROM fk_tally", _TRUE_TALLIES))
    for number, worktype in catalog().worktypes.items():
        if kept.get(number, 0) != true.get(number, 0):
            yield Damage(f"The count of items in {quoted(worktype.name)} is wrong.", rebuildable=True)


def _counters_behind() -> Iterator[tuple[type[NumberedRow], int]]:
    counters = {row.name: row.last for row in CounterRow.select()}
    for model in all_models():
        if issubclass(model, NumberedRow):
            table = model._meta.table_name
            highest = sql(f"SELECT max(number) FROM {table}").fetchall()[0][0] or 0
            if (behind := highest - counters.get(table, 0)) > 0:
                yield model, behind


def _counter_damage() -> Iterator[Damage]:
    for model, _ in _counters_behind():
        yield Damage(f"The counter of {model._meta.table_name} would hand out a number that is taken.", True)


def _history_damage() -> Iterator[Damage]:
    rows = sql(
        "SELECT number FROM fk_item i WHERE revision <> "
        "coalesce((SELECT max(h.revision) FROM fk_history h WHERE h.item_id = i.number), 0)"
    )
    if numbers := {number for (number,) in rows.fetchall()}:
        yield Damage(f"The history does not end with the last change for {_items(numbers)}.")


def _file_damage() -> Iterator[Damage]:
    rows = sql(
        "SELECT name FROM fk_file f WHERE size <> "
        "coalesce((SELECT sum(length(c.data)) FROM fk_file_chunk c WHERE c.file_id = f.number), 0)"
    )
    if names := [quoted(name) for (name,) in rows.fetchall()]:
        yield Damage(f"Part of the content is missing from {count(len(names), 'file')}: {listing(names)}.")


def _items(numbers: set[int]) -> str:
    return f"{count(len(numbers), 'item')}: {listing(f'#{number}' for number in sorted(numbers))}"
