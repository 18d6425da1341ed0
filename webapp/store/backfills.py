"""The part of a change of format that has to visit every item.

A migration changes the tables, and asks for a backfill with a row `backfill.NAME` in `fk_install`. The backfill then
runs in batches before the install is used. Each batch is one transaction that also saves how far it has come in that
row, so a backfill goes on after a kill, and several processes that start together share the work.
"""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from peewee import Database, OperationalError

from webapp import exactjson
from webapp.store import item_rows, status_times
from webapp.store.catalog import catalog, changing_setup, open_slots
from webapp.store.database import db, on_postgres, one_of, refresh_statistics, sql, sql_many, writing
from webapp.store.index import engines, repair
from webapp.store.records import replaced_values

BATCH = 2000
BATCH_CHARACTERS = 8_000_000
REPORT_SECONDS = 2.0
_PREFIX = "backfill."
_SHRINK = "shrink"

_logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Backfill:
    name: str
    title: str
    table: str
    large_column: str
    fill: Callable[[Sequence[int]], None]


def _compact_items(numbers: Sequence[int]) -> None:
    """Replaces field ids with codes, and takes out of each creation's history what the item still holds."""
    worktypes, items, creations = catalog().worktypes, [], []
    where, listed = one_of("i.number", numbers)
    for number, owner, stamps, document, created in sql(
        "SELECT i.number, i.worktype_id, i.stamps, i.document, h.new FROM fk_item i "
        f"LEFT JOIN fk_history h ON h.item_id = i.number AND h.revision = 1 WHERE {where}",
        [listed],
    ).fetchall():
        # A damaged row is left as it is, for `fieldkeep check` to report.
        with suppress(*item_rows.UNREADABLE):
            worktype, held = worktypes[owner], exactjson.loads(document)
            items.append((*(item_rows.encoded(worktype, each) for each in (exactjson.loads(stamps), held)), number))
            first = held if created == document else exactjson.loads(created)
            creations.append((exactjson.dumps(replaced_values(first, held)), number))
    sql_many("UPDATE fk_item SET stamps = ?, document = ? WHERE number = ?", items)
    sql_many("UPDATE fk_history SET new = ? WHERE item_id = ? AND revision = 1", creations)


_BACKFILLS = (
    _Backfill("items", "Compacting items", "fk_item", "document", _compact_items),
    _Backfill("status_times", "Dating statuses", "fk_item", "document", status_times.fill_from_history),
    _Backfill("values", "Indexing values", "fk_item", "document", repair.fill_values),
    _Backfill("texts", "Indexing texts", "fk_item", "document", repair.fill_texts),
    _Backfill("comments", "Indexing comments", "fk_comment", "text", repair.fill_comments),
)


def run() -> None:
    """Runs whatever has been asked for. Inside a transaction, it leaves shrinking the file to a later call."""
    if not (asked := _asked()):
        return
    with changing_setup():
        for worktype in catalog().worktypes.values():
            open_slots(worktype)
    for backfill in _BACKFILLS:
        if backfill.name in asked:
            _run(backfill)
    if not db.in_transaction():
        if _SHRINK in asked:
            _shrink()
        refresh_statistics()


def ask_for_text_index(database: Database) -> None:
    """Empties the text index of a database whose rows have been replaced: each kind of database has its own."""
    engines.clear(database)
    for name in ("texts", "comments"):
        database.execute_sql(f"DELETE FROM fk_install WHERE name = '{_PREFIX}{name}'")
        database.execute_sql(
            f"INSERT INTO fk_install (name, value) SELECT '{_PREFIX}{name}', '0' WHERE EXISTS (SELECT 1 FROM fk_item)"
        )


def _asked() -> dict[str, int]:
    """Returns each backfill that is still to be done, with the last number that it has dealt with."""
    rows = sql("SELECT name, value FROM fk_install WHERE name LIKE ?", [f"{_PREFIX}%"]).fetchall()
    return {name.removeprefix(_PREFIX): int(last) for name, last in rows}


def _run(backfill: _Backfill) -> None:
    highest = sql(f"SELECT max(number) FROM {backfill.table}").fetchall()[0][0]
    reported_at = time.monotonic()
    while last := _fill_batch(backfill):
        if time.monotonic() - reported_at >= REPORT_SECONDS:
            _logger.warning("Bringing the data up to date. %s: %d%%", backfill.title, 100 * last // highest)
            reported_at = time.monotonic()


@writing()
def _fill_batch(backfill: _Backfill) -> int | None:
    """Returns the last number that it dealt with, or None at the end."""
    if (after := _asked().get(backfill.name)) is None:
        return None
    sizes = f"SELECT number, octet_length({backfill.large_column}) FROM {backfill.table}"
    numbers, room = [], BATCH_CHARACTERS
    for number, size in sql(f"{sizes} WHERE number > ? ORDER BY number LIMIT ?", [after, BATCH]).fetchall():
        numbers.append(number)
        if (room := room - size) < 0:
            break
    if not numbers:
        _finish(backfill.name)
        return None
    backfill.fill(numbers)
    sql("UPDATE fk_install SET value = ? WHERE name = ?", [str(numbers[-1]), _PREFIX + backfill.name])
    return numbers[-1]


def _shrink() -> None:
    """Gives the freed space back to the disk. Where there is no room to do that, the database reuses it instead."""
    if sql("SELECT count(*) FROM fk_item").fetchall()[0][0] > BATCH:
        _logger.warning("Bringing the data up to date. Giving unused space back to the disk.")
    with suppress(OperationalError):
        sql("VACUUM FULL fk_item, fk_history" if on_postgres() else "VACUUM")
    with writing():
        _finish(_SHRINK)


def _finish(name: str) -> None:
    sql("DELETE FROM fk_install WHERE name = ?", [_PREFIX + name])
