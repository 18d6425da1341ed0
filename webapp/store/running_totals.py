"""The kept totals of roll-ups over many items."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from webapp import exactjson
from webapp.schema.rollups import Total
from webapp.store.database import marks, sql
from webapp.store.entities import Worktype

_BATCH = 500


def find(field_id: str, signature: str, item_ids: Sequence[str]) -> Iterator[tuple[str, Total]]:
    for start in range(0, len(item_ids), _BATCH):
        some = item_ids[start : start + _BATCH]
        statement = (
            f"SELECT item, total FROM fk_running_total WHERE item IN {marks(some)} AND field = ? AND signature = ?"
        )
        for item_id, text in sql(statement, [*some, field_id, signature]).fetchall():
            count, value, unfit, is_number = exactjson.loads(text)
            yield item_id, Total(count, Decimal(value) if is_number else value, unfit)


def keep(worktype: Worktype, field_id: str, signature: str, item_id: str, total: Total) -> None:
    sql(
        "INSERT INTO fk_running_total (item, field, worktype_id, signature, total) VALUES (?, ?, ?, ?, ?) "
        "ON CONFLICT (item, field) DO UPDATE SET signature = excluded.signature, total = excluded.total",
        [item_id, field_id, worktype.number, signature, _text(total)],
    )


def update(field_id: str, item_id: str, total: Total | None) -> None:
    """None forgets a total that has to be added up again."""
    if total is None:
        sql("DELETE FROM fk_running_total WHERE item = ? AND field = ?", [item_id, field_id])
    else:
        sql("UPDATE fk_running_total SET total = ? WHERE item = ? AND field = ?", [_text(total), item_id, field_id])


def forget(worktype: Worktype) -> None:
    sql("DELETE FROM fk_running_total WHERE worktype_id = ?", [worktype.number])


def forget_item(item_id: str) -> None:
    sql("DELETE FROM fk_running_total WHERE item = ?", [item_id])


def _text(total: Total) -> str:
    """A number goes as text, since an exact sum can have more digits than a value may."""
    is_number = isinstance(total.value, int | Decimal)
    return exactjson.dumps([total.count, str(total.value) if is_number else total.value, total.unfit, is_number])
