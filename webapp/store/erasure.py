"""Deleting every trace of one item that is in the trash, and so in neither index."""

from collections.abc import Collection

from webapp import exactjson
from webapp.store.database import one_of, sql, sql_many
from webapp.store.index import engines, texts
from webapp.store.item_rows import Record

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


def forget_copies(record: Record, worktype: int, field_ids: Collection[str]) -> None:
    """Takes these fields out of the history of the worktype's items that point to the record, or once did."""
    pointing = sql(
        "SELECT number FROM fk_item WHERE worktype_id = ? AND (document LIKE ? OR number IN "
        "(SELECT item_id FROM fk_history WHERE old LIKE ? OR new LIKE ?))",
        [worktype, *[f"%{record.id}%"] * 3],
    )
    where, listed = one_of("item_id", [number for (number,) in pointing.fetchall()])

    def without(text: str, *, is_creation: bool = False) -> str:
        kept = {each: value for each, value in exactjson.loads(text).items() if each not in field_ids}
        # In a creation, null keeps a later recalculation from copying the value back in.
        return exactjson.dumps(kept | dict.fromkeys(field_ids if is_creation else ()))

    rows = sql(f"SELECT old, new, item_id, revision FROM fk_history WHERE {where}", [listed]).fetchall()
    sql_many(
        "UPDATE fk_history SET old = ?, new = ? WHERE item_id = ? AND revision = ?",
        [(without(old), without(new, is_creation=revision == 1), item, revision) for old, new, item, revision in rows],
    )
