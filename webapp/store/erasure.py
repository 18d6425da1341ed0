"""Deleting every trace of one item that is in the trash, and so in neither index."""

import re
from itertools import chain

from webapp import exactjson
from webapp.store.database import sql
from webapp.store.entities import Worktype
from webapp.store.index import engines, texts
from webapp.store.item_rows import Record
from webapp.store.records import Action

_WITHOUT_FOREIGN_KEY = ("fk_automation_run", "fk_automation_date", "fk_stale_item")
_ID = re.compile("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def delete_item(record: Record) -> None:
    """Its history, comments, notifications, watchers and what jobs said of it go by their foreign keys."""
    comments = sql("SELECT number FROM fk_comment WHERE item_id = ?", [record.number]).fetchall()
    texts.delete_comments(number for (number,) in comments)
    for table in _WITHOUT_FOREIGN_KEY:
        sql(f"DELETE FROM {table} WHERE item = ?", [record.number])
    sql("DELETE FROM fk_running_total WHERE item = ?", [record.id])
    sql("DELETE FROM fk_item WHERE number = ?", [record.number])
    engines.engine().forget_deleted()


def pointing_to(record: Record, worktype: Worktype) -> list[int]:
    """Returns the worktype's items that point to the record, or once did, and those that have since moved away."""
    pointing = sql(
        "SELECT number FROM fk_item WHERE (worktype_id = ? OR number IN "
        "(SELECT item_id FROM fk_history WHERE action = ? AND old LIKE ?)) AND (document LIKE ? OR number IN "
        "(SELECT item_id FROM fk_history WHERE old LIKE ? OR new LIKE ?))",
        [worktype.number, Action.MOVED.value, f"%{worktype.id}%", *[f"%{record.id}%"] * 3],
    )
    return [number for (number,) in pointing.fetchall() if number != record.number]


def ids_named_by(record: Record) -> set[str]:
    """Returns every id in its values and its history: those of the items that it has pointed to, among others."""
    past = sql("SELECT old, new FROM fk_history WHERE item_id = ?", [record.number]).fetchall()
    return {each for text in (exactjson.dumps(record.values), *chain(*past)) for each in _ID.findall(text)}
