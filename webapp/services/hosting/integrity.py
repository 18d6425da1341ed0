"""Looking for damage, and rebuilding what can be worked out again from the items."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from webapp.phrases import listing, plural, quoted
from webapp.services.actor import Actor
from webapp.services.design import purging
from webapp.services.work import propagation, recalculation
from webapp.services.work.recalculator import Recalculator
from webapp.store import purge, records
from webapp.store.catalog import catalog
from webapp.store.database import db, on_postgres, reading, sql, writing
from webapp.store.entities import Worktype
from webapp.store.index import repair
from webapp.store.item_rows import UNREADABLE
from webapp.store.models import all_models
from webapp.store.models.base import CounterRow, NumberedRow

BATCH = 500


@dataclass(frozen=True)
class Damage:
    message: str
    rebuildable: bool = False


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
    with reading():
        faults = repair.compare(purging.slots_in_purge())
    repair.mend(faults)
    with writing():
        sql("DELETE FROM fk_tally")
        sql(f"INSERT INTO fk_tally (worktype_id, items) {_TRUE_TALLIES}")
        for model, behind in _counters_behind():
            model.take_numbers(behind)
    for worktype, numbers in _calculating_items():
        with suppress(*UNREADABLE), writing():
            recalculation.recalculate(worktype, numbers)


_TRUE_TALLIES = "SELECT worktype_id, count(*) FROM fk_item WHERE trashed_at IS NULL GROUP BY worktype_id"


def _index_damage() -> Iterator[Damage]:
    faults = repair.compare(purging.slots_in_purge())
    if faults.values:
        yield Damage(
            _naming(
                faults.values,
                "The value index is wrong for {n} item: {items}.",
                "The value index is wrong for {n} items: {items}.",
            ),
            rebuildable=True,
        )
    if faults.texts:
        yield Damage(
            _naming(
                faults.texts,
                "The text index is wrong for {n} item: {items}.",
                "The text index is wrong for {n} items: {items}.",
            ),
            rebuildable=True,
        )
    if faults.comments:
        one, other = "The text index is wrong for 1 comment.", "The text index is wrong for {n} comments."
        yield Damage(plural(len(faults.comments), one, other), rebuildable=True)
    if faults.unreadable:
        yield Damage(
            _naming(
                faults.unreadable,
                "The stored values cannot be read for {n} item: {items}.",
                "The stored values cannot be read for {n} items: {items}.",
            )
        )


def _calculating_items() -> Iterator[tuple[Worktype, list[int]]]:
    """In batches. Items that a recalculation is known to be on its way to are left out."""
    for worktype in catalog().worktypes.values():
        if recalculation.calculates(worktype) and not recalculation.is_behind(worktype):
            numbers = [0]
            while numbers := purge.next_items([worktype], numbers[-1], BATCH):
                yield worktype, numbers


def _calculation_damage() -> Iterator[Damage]:
    wrong: set[int] = set()
    for worktype, numbers in _calculating_items():
        recalculator, waiting = Recalculator(worktype, from_nothing=True), propagation.waiting(numbers)
        with suppress(*UNREADABLE):  # The check of the index names such items.
            wrong |= {record.number for record in records.by_numbers(numbers) if recalculator.edit(record)} - waiting
    if wrong:
        yield Damage(
            _naming(
                wrong,
                "A calculated value is wrong for {n} item: {items}.",
                "A calculated value is wrong for {n} items: {items}.",
            ),
            rebuildable=True,
        )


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
        yield Damage(
            _naming(
                numbers,
                "The history does not end with the last change for {n} item: {items}.",
                "The history does not end with the last change for {n} items: {items}.",
            )
        )


def _file_damage() -> Iterator[Damage]:
    rows = sql(
        "SELECT name FROM fk_file f WHERE size <> "
        "coalesce((SELECT sum(length(c.data)) FROM fk_file_chunk c WHERE c.file_id = f.number), 0)"
    )
    if names := [quoted(name) for (name,) in rows.fetchall()]:
        forms = (
            "Part of the content is missing from {n} file: {names}.",
            "Part of the content is missing from {n} files: {names}.",
        )
        yield Damage(plural(len(names), *forms, names=listing(names)))


def _naming(numbers: set[int], one: str, other: str) -> str:
    return plural(len(numbers), one, other, items=listing(f"#{number}" for number in sorted(numbers)))
