"""Backing up and restoring. A backup is a SQLite database, whichever kind it was taken from.

So it can be inspected with ordinary tools, and one from an earlier release is brought up to date by the migrations.
"""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import apsw
from peewee import DatabaseError

from webapp.errors import Conflict, FieldkeepError, Malformed
from webapp.phrases import listing, plural
from webapp.services import log
from webapp.services.actor import OPERATOR, Actor
from webapp.services.hosting.install import open_install
from webapp.settings import Settings
from webapp.store import backfills, snapshot
from webapp.store.catalog import changing_setup
from webapp.store.database import SQLITE_FILE, db, on_postgres, reading, refresh_statistics
from webapp.store.migrate import HISTORY_TABLE, migrate_file
from webapp.store.outages import outage_behind
from webapp.store.sqlite import SqliteFile

WHICH_INSTALL = "FIELDKEEP_DATA or FIELDKEEP_DATABASE_URL names the install."
_COUNTED = {
    "fk_item": ("{n} item", "{n} items"),
    "fk_schema": ("{n} schema", "{n} schemas"),
    "fk_worktype": ("{n} worktype", "{n} worktypes"),
    "fk_file": ("{n} file", "{n} files"),
    "fk_user": ("{n} user", "{n} users"),
}
_SQLITE_SUFFIXES = ("", "-wal", "-shm")


@dataclass(frozen=True)
class Restored:
    contents: str
    replaced: Path | None
    """Where the SQLite data that was there before has been kept."""


def back_up(actor: Actor, target: Path, *, force: bool = False) -> str:
    """One consistent state, while others go on writing. Returns what it holds, in words."""
    actor.require_admin()
    _check_target(target, force)
    if target.exists() and target.stat().st_size and is_empty():
        raise Conflict(f"This install is empty, so {target} was not replaced. {WHICH_INSTALL}")
    if on_postgres():
        with snapshot.appearing_whole(target) as path, closing(_scratch_database(path)) as copy:
            migrate_file(copy)
            with reading(), copy.atomic():
                snapshot.replace_rows(db.obj, copy)
    else:
        snapshot.copy_sqlite(Path(db.database), target)
    with closing(SqliteFile(target)) as written:
        return _contents(written)


def restore(settings: Settings, source: Path, *, force: bool = False) -> Restored:
    """In one transaction, so a server that is running sees the old data or the new."""
    with _verified_copy(source) as copy:
        replaced = _open_for_restoring(settings, force)
        with changing_setup():
            if held := _contents(db.obj):
                if not force:
                    raise Conflict(f"This install already holds {held}. Add --force to replace all of it.")
                if not on_postgres():
                    replaced = snapshot.spare_name(settings.data, "before-restore")
                    snapshot.copy_sqlite(Path(db.database), replaced)
            snapshot.replace_rows(copy, db.obj)
            backfills.run()
            log.record(OPERATOR, "install.restored", "", f"Restored the backup {source.name}")
        backfills.run()
        refresh_statistics()
        return Restored(_contents(copy), replaced)


def is_empty() -> bool:
    """An install is empty when, for example, it was opened under a mistyped name."""
    return not _contents(db.obj)


def _check_target(target: Path, force: bool) -> None:
    live = () if on_postgres() else [Path(db.database + suffix) for suffix in _SQLITE_SUFFIXES]
    if target.resolve() in live:
        raise Conflict(f"{target} is the database itself. Name another file.")
    if not target.parent.is_dir():
        raise Malformed(f"There is no folder {target.parent}.")
    if target.exists() and not target.is_file():
        raise Malformed(f"{target} is not an ordinary file.")
    if target.exists() and not force:
        raise Conflict(f"{target} already exists. Name another file, or add --force to replace it.")


def _scratch_database(path: Path) -> SqliteFile:
    return SqliteFile(path, pragmas={"journal_mode": "memory", "synchronous": "off", "trusted_schema": 0})


@contextmanager
def _verified_copy(source: Path) -> Iterator[SqliteFile]:
    """The backup in this release's format. The file itself is only read."""
    if (beside := Path(f"{source}-wal")).exists() and beside.stat().st_size:
        raise Malformed(f"{source} is a database in use, not a backup. Make one from it with “fieldkeep backup”.")
    with snapshot.scratch_file(None) as path, closing(_scratch_database(shutil.copyfile(source, path))) as copy:
        try:
            faults = copy.faults() if copy.table_exists(HISTORY_TABLE) else ["it has none of Fieldkeep’s tables"]
        except (DatabaseError, apsw.Error) as error:
            faults = [str(error)]
        if faults:
            raise Malformed(f"{source} is damaged, or is not a Fieldkeep backup ({faults[0]}). Nothing was changed.")
        migrate_file(copy)
        yield copy


def _open_for_restoring(settings: Settings, force: bool) -> Path | None:
    """A SQLite file that is damaged, or from a newer release, is just when a backup is needed: it is moved aside."""
    try:
        open_install(settings)
        if settings.database_url or not db.faults():
            return None
    except Exception as raised:
        reason = raised if isinstance(raised, FieldkeepError) else outage_behind(raised)
        if settings.database_url or not reason or reason.code not in ("database_damaged", "newer_release"):
            raise
    if not force:
        advice = "Stop the server, then add --force to set it aside and restore."
        raise Conflict(f"The database in {settings.data} is damaged or comes from a newer release. {advice}")
    db.close()
    aside = snapshot.spare_name(settings.data, "set-aside")
    for suffix in _SQLITE_SUFFIXES:
        if (path := settings.data / (SQLITE_FILE + suffix)).exists():
            path.rename(f"{aside}{suffix}")
    open_install(settings)
    return aside


def _contents(database: SqliteFile) -> str:
    """`12 items, 1 schema and 3 users`, or nothing."""
    totals = {
        forms: database.execute_sql(f"SELECT count(*) FROM {table}").fetchall()[0][0]
        for table, forms in _COUNTED.items()
    }
    return listing(plural(total, *forms) for forms, total in totals.items() if total)
