"""Recognises Fieldkeep's own exports: which worktype a file came from, and how old each of its rows is."""

import datetime as dt
from collections.abc import Callable

from webapp.errors import Unfit
from webapp.fields import Reader
from webapp.schema.builtins import BY_ID
from webapp.services.actor import Actor
from webapp.services.imports.drafts import open_worktypes
from webapp.store import records
from webapp.store.database import marks
from webapp.store.entities import Worktype
from webapp.store.records import Record
from webapp.tables.cells import Convention, cell_reader
from webapp.tables.mapping import id_column
from webapp.tables.survey import Survey
from webapp.tables.text import Exact

_SAMPLED_IDS = 50


def origin_of(actor: Actor, survey: Survey) -> Worktype | None:
    """Return the worktype whose items the file's ids name, if the actor may import into it."""
    if not (column := id_column(survey)):
        return None
    ids = [text.lower() for text in column.values if text.isprintable()][:_SAMPLED_IDS]
    numbers = {record.worktype for record in records.select(f"id IN {marks(ids)}", ids)} if ids else set()
    return next((each for each in open_worktypes(actor) if {each.number} == numbers), None)


def staleness_test(convention: Convention, reader: Reader) -> Callable[[Record, str], bool]:
    """Return a function that tells whether an item was changed after the time in a row's Updated cell."""
    read = cell_reader(BY_ID["updated_at"], convention, reader)

    def is_stale(record: Record, cell: str) -> bool:
        try:
            stamp = read(cell)
        except Unfit:
            return False
        if stamp is None or stamp == record.updated_at:
            return False
        exported = dt.datetime.fromisoformat(stamp)
        return dt.datetime.fromisoformat(record.updated_at) - exported >= _precision(cell, exported)

    return is_stale


def _precision(cell: str, time: dt.datetime) -> dt.timedelta:
    """A spreadsheet that saves the export again may drop a time's fraction of a second, or its seconds."""
    is_as_written = not isinstance(cell, Exact) and (cell.endswith("Z") or cell[-6:-5] in ("+", "-"))
    if time.microsecond or is_as_written:
        return dt.timedelta(milliseconds=1)
    return dt.timedelta(seconds=1 if cell.count(":") > 1 else 60)
