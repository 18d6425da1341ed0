"""Deleting every trace of one item that is in the trash, and so in neither index."""

from collections.abc import Collection

from webapp import exactjson
from webapp.store.database import one_of, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.index import engines, texts
from webapp.store.item_rows import Record, encoded, select
from webapp.store.records import Action

_WITHOUT_FOREIGN_KEY = ("fk_automation_run", "fk_automation_date", "fk_stale_item")


def delete_item(record: Record) -> None:
    """Its history, comments, notifications, watchers and what jobs said of it go by their foreign keys."""
    comments = sql("SELECT number FROM fk_comment WHERE item_id = ?", [record.number]).fetchall()
    texts.delete_comments(number for (number,) in comments)
    for table in _WITHOUT_FOREIGN_KEY:
        sql(f"DELETE FROM {table} WHERE item = ?", [record.number])
    sql("DELETE FROM fk_running_total WHERE item = ?", [record.id])
    sql("DELETE FROM fk_item WHERE number = ?", [record.number])
    engines.engine().forget_deleted()


def forget_copies(record: Record, worktype: Worktype, field_ids: Collection[str]) -> None:
    """Takes these fields out of the history of the worktype's items that point to the record, or once did.

    That includes those that have since moved to another worktype.
    Those in the trash lose the values too: nothing recalculates them until they are restored.
    """
    pointing = sql(
        "SELECT number FROM fk_item WHERE (worktype_id = ? OR number IN "
        "(SELECT item_id FROM fk_history WHERE action = ? AND old LIKE ?)) AND (document LIKE ? OR number IN "
        "(SELECT item_id FROM fk_history WHERE old LIKE ? OR new LIKE ?))",
        [worktype.number, Action.MOVED.value, f"%{worktype.id}%", *[f"%{record.id}%"] * 3],
    )
    numbers = [number for (number,) in pointing.fetchall()]
    where, listed = one_of("number", numbers)
    for trashed in select(f"{where} AND trashed_at > '' AND worktype_id = ?", [listed, worktype.number]):
        values = {each: value for each, value in trashed.values.items() if each not in field_ids}
        sql("UPDATE fk_item SET document = ? WHERE number = ?", [encoded(worktype, values), trashed.number])
    where, listed = one_of("item_id", numbers)

    def without(text: str, *, is_creation: bool = False) -> str:
        kept = {each: value for each, value in exactjson.loads(text).items() if each not in field_ids}
        # In a creation, null keeps a later recalculation from copying the value back in.
        return exactjson.dumps(kept | dict.fromkeys(field_ids if is_creation else ()))

    rows = sql(f"SELECT old, new, item_id, revision FROM fk_history WHERE {where}", [listed]).fetchall()
    sql_many(
        "UPDATE fk_history SET old = ?, new = ? WHERE item_id = ? AND revision = ?",
        [(without(old), without(new, is_creation=revision == 1), item, revision) for old, new, item, revision in rows],
    )
