"""Deleting every trace of a field's values."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from webapp import exactjson
from webapp.fields import TYPES, Shape
from webapp.schema.naming import NAME
from webapp.store import item_rows
from webapp.store.database import marks, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.index import engines, texts, values
from webapp.store.records import LEFT, Action

BATCH = 1000


def purge_fields(worktypes: list[Worktype], field_ids: Collection[str]) -> None:
    """All at once, inside the caller's transaction."""
    after = 0
    while numbers := next_items(worktypes, after, BATCH):
        purge_items(worktypes, numbers, field_ids)
        after = numbers[-1]
    purge_traces(worktypes, field_ids)


def count_items(worktypes: list[Worktype]) -> int:
    """The count includes the items in the trash."""
    own = [each.number for each in worktypes]
    return sql(f"SELECT count(*) FROM fk_item WHERE worktype_id IN {marks(own)}", own).fetchall()[0][0]


def next_items(worktypes: list[Worktype], after: int, limit: int) -> list[int]:
    own = [each.number for each in worktypes]
    # Adding 0 makes the database walk the items by number, and not sort all of a worktype's for every batch.
    statement = f"SELECT number FROM fk_item WHERE worktype_id + 0 IN {marks(own)} AND number > ? ORDER BY 1 LIMIT ?"
    return [number for (number,) in sql(statement, [*own, after, limit]).fetchall()]


def trashed_items(worktype: Worktype) -> list[int]:
    """The numbers of the items in the trash. No index holds their values, so whoever needs those reads the items."""
    rows = sql("SELECT number FROM fk_item WHERE worktype_id = ? AND trashed_at > ''", [worktype.number])
    return [number for (number,) in rows.fetchall()]


def slots_of(worktypes: list[Worktype], field_ids: Collection[str]) -> list[int]:
    return [slot for each in worktypes for (field_id, _), slot in each.slots.items() if field_id in field_ids]


def purge_traces(worktypes: list[Worktype], field_ids: Collection[str]) -> None:
    """Last: the entries of any item that was deleted for good before its turn, and what the text index still holds."""
    values.delete_slots(slots_of(worktypes, field_ids))
    engines.engine().forget_deleted()
    # An item that has moved to another worktype still has the values in its history.
    for number, old in sql("SELECT item_id, old FROM fk_history WHERE action = ?", [Action.MOVED.value]).fetchall():
        if exactjson.loads(old)[LEFT]["schema"] in {each.schema.number for each in worktypes if each.schema}:
            purge_items(worktypes, [number], field_ids)


def purge_items(worktypes: list[Worktype], numbers: list[int], field_ids: Collection[str]) -> None:
    """From their documents, their history, the indexes, and jobs' messages about them, which can quote a value."""
    tables = _tables(worktypes)
    without = partial(_without, field_ids, tables)
    ids = [*field_ids, *tables]
    values.delete_slots(slots_of(worktypes, field_ids), range(min(numbers), max(numbers) + 1))
    sql(
        f"UPDATE fk_left_item SET message = ? WHERE item_id IN {marks(numbers)} AND field IN {marks(ids)}",
        ["This field has since been removed.", *numbers, *ids],
    )
    found = item_rows.by_numbers(numbers)
    for worktype in worktypes:
        own = [record for record in found if record.worktype == worktype.number]
        holding = [record for record in own if without(record.values) != record.values]
        sql_many(
            "UPDATE fk_item SET document = ? WHERE number = ?",
            [(item_rows.encoded(worktype, without(record.values)), record.number) for record in holding],
        )
        # An item that was edited since the purge began may have lost the value, and still have it in the text index.
        if any(each in field_ids and TYPES[name].shape is Shape.TEXT for each, name in worktype.slots):
            texts.replace(worktype, [replace(record, values=without(record.values)) for record in own])
    _purge_history(numbers, field_ids, tables)


def purge_past(worktype: Worktype, numbers: list[int], field_ids: Collection[str]) -> None:
    """Of calculated fields that stay: what they held earlier, and what they hold in the trash.

    An item always keeps its present name, which then stands for the earlier ones. It may have left the worktype.
    """
    tables, found, custom = _tables([worktype]), item_rows.by_numbers(numbers), set(field_ids) - {NAME.id}
    trashed = (each for each in found if each.trashed_at and each.worktype == worktype.number)
    sql_many(
        "UPDATE fk_item SET document = ? WHERE number = ?",
        [(item_rows.encoded(worktype, _without(custom, tables, each.values)), each.number) for each in trashed],
    )
    _purge_history(numbers, field_ids, tables)
    # The first row of history takes in a value when it is replaced, unless it already has one for that field.
    held = {each.number: each.values for each in found}
    firsts = sql(f"SELECT item_id, new FROM fk_history WHERE revision = 1 AND item_id IN {marks(numbers)}", numbers)
    rows = []
    for number, text in firsts.fetchall():
        first = exactjson.loads(text)
        present = {each: held[number][each] for each in tables if each in held[number]}
        emptied = _without(field_ids, tables, present) | first | dict.fromkeys(custom)
        rows.append((exactjson.dumps(emptied), number))
    sql_many("UPDATE fk_history SET new = ? WHERE item_id = ? AND revision = 1", rows)


def named_since(numbers: list[int], at: str) -> set[int]:
    """Returns those of the items that have been created or renamed since."""
    later = f"SELECT item_id, revision, new FROM fk_history WHERE item_id IN {marks(numbers)} AND at > ?"
    rows = sql(later, [*numbers, at]).fetchall()
    return {number for number, revision, new in rows if revision == 1 or NAME.id in exactjson.loads(new)}


def without_fields(worktype: Worktype, field_ids: Collection[str], values: dict[str, Any]) -> dict[str, Any]:
    return _without(field_ids, _tables([worktype]), values)


def _tables(worktypes: list[Worktype]) -> set[str]:
    return {field_id for each in worktypes for field_id, name in each.slots if "columns" in TYPES[name].rules}


def _without(field_ids: Collection[str], tables: set[str], by_field: dict[str, Any]) -> dict[str, Any]:
    """A table that loses a column stays, so what has to go is inside its rows."""
    kept = {field_id: value for field_id, value in by_field.items() if field_id not in field_ids}
    holding = (table for table in tables if isinstance(kept.get(table), list))
    return kept | {table: [_without(field_ids, tables, row) for row in kept[table]] for table in holding}


def _purge_history(numbers: list[int], field_ids: Collection[str], tables: set[str]) -> None:
    without = partial(_without, field_ids, tables)
    history = sql(f"SELECT old, new, item_id, revision FROM fk_history WHERE item_id IN {marks(numbers)}", numbers)
    sql_many(
        "UPDATE fk_history SET old = ?, new = ? WHERE item_id = ? AND revision = ?",
        [
            (*(exactjson.dumps(without(exactjson.loads(text))) for text in (old, new)), *key)
            for old, new, *key in history.fetchall()
            if any(field_id in new or field_id in old for field_id in field_ids)
        ],
    )
