"""An import from its upload on: the file, the options chosen so far, and the rows that were rejected."""

import hashlib
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from typing import IO, Any

import msgspec

from webapp import settings
from webapp.errors import Conflict, FieldkeepError, Forbidden, NotFound, TooLarge
from webapp.fields.dates import stamp
from webapp.fields.links import is_uuid
from webapp.services.actor import Actor, Permission
from webapp.services.background.jobs import UNFINISHED
from webapp.services.imports.findings import Findings
from webapp.services.lookup import spaces_of
from webapp.services.structure.worktypes import get_worktype, list_worktypes
from webapp.services.work.status_rules import accepted_reason
from webapp.settings import MEGABYTE
from webapp.store.database import writing
from webapp.store.entities import Space, Worktype
from webapp.store.locks import Lock
from webapp.store.models.imports import ImportPartRow, ImportRejectRow, ImportRow
from webapp.store.models.jobs import JobRow
from webapp.tables.batches import BATCH_CHARACTERS
from webapp.tables.mapping import Choices
from webapp.tables.notes import Note, quoted
from webapp.tables.survey import Survey
from webapp.tables.table import Reading, Table, open_table

KEPT_DAYS = 7
# The kind of the job that writes.
IMPORT_JOB = "import"
# For `Options.match_on`: every row makes a new item.
NOTHING = "-"


@dataclass(frozen=True)
class Options:
    worktype: int | None = None
    """None makes a new one, with this `name` in this `space`."""
    name: str = ""
    space: int | None = None
    reading: Reading = attribute(default_factory=Reading)
    zone: str = ""
    """For times that have none. By default an export's own, else the user's."""
    choices: Choices = attribute(default_factory=Choices)
    match_on: str = ""
    """`id`, a unique field's id, or `NOTHING`. By default the first of these that the file has."""
    add_options: bool = False
    create_related: bool = False
    """Whether a related item that no cell's text matches is created under that name."""
    skip_invalid: bool = False
    overwrite: bool = False
    """Whether an export's row updates an item that has been changed since the export."""
    override_rules: str = ""
    """An administrator's reason for setting the status rules aside, which the items' history keeps."""
    finds_origin: bool = False
    """Whether an export goes to the worktype that it came from, though a new one was asked for."""


@dataclass
class Counts:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    rejected: int = 0

    @property
    def total(self) -> int:
        return self.created + self.updated + self.unchanged + self.rejected


@dataclass(frozen=True)
class Reject:
    row: int
    cells: list[str]
    problems: list[Note]


@dataclass(frozen=True)
class Draft:
    number: int
    id: str
    file_name: str
    size: int
    options: Options
    survey: Survey | None
    counts: Counts | None
    """The counts of the last dry run with these options."""
    job: JobRow | None
    digest: str | None = None
    flags: str | None = None
    is_awaited: bool = False
    findings: Findings = attribute(default_factory=Findings)

    @property
    def is_started(self) -> bool:
        return self.job is not None and self.job.kind == IMPORT_JOB

    @property
    def is_busy(self) -> bool:
        return self.job is not None and self.job.state in UNFINISHED


def open_worktypes(actor: Actor) -> list[Worktype]:
    """The worktypes that the actor may import into."""
    writes = (Permission.ITEM_ADD, Permission.ITEM_EDIT)
    return [each for each in list_worktypes(actor) if any(actor.can(write, each.space) for write in writes)]


def open_spaces(actor: Actor) -> list[Space]:
    """The spaces in which the actor may make a worktype from a file."""
    needs = (Permission.SCHEMA_ADD, Permission.WORKTYPE_MANAGE, Permission.ITEM_ADD)
    return [space for space in spaces_of(actor) if all(actor.can(need, space) for need in needs)]


def upload(actor: Actor, file_name: str, file: IO[bytes], options: Options) -> Draft:
    if options.worktype is not None:
        worktype = get_worktype(actor, options.worktype)
        actor.require(Permission.ITEM_VIEW, worktype.space)
        if not actor.can(Permission.ITEM_EDIT, worktype.space):
            actor.require(Permission.ITEM_ADD, worktype.space)
    elif not (spaces := open_spaces(actor)):
        raise Forbidden("Your role may not make worktypes. Import into one that exists.")
    elif options.space is None:
        options = replace(options, space=spaces[0].number)
    options = _with_accepted_reason(actor, options)
    file_name = "".join(filter(str.isprintable, file_name))[-200:]
    most = settings.current().max_import_mb * MEGABYTE
    if file.seekable() and file.seek(0, 2) > most + file.seek(0):
        raise too_large(quoted(file_name))
    with writing(Lock.IMPORTS):
        _forget_old()
        row = ImportRow.create(user=actor.number, file_name=file_name, options=msgspec.to_builtins(options))
    size, digest = 0, hashlib.sha256()
    for position, part in enumerate(iter(lambda: file.read(MEGABYTE), b"")):
        if (size := size + len(part)) > most:
            discard(get_draft(actor, row.id))
            raise too_large(quoted(file_name))
        digest.update(part)
        content = zlib.compress(part, 1)
        with writing(Lock.ROWS):
            ImportPartRow.insert(owner=row.number, position=position, content=content).execute()
    return change(actor, get_draft(actor, row.id), size=size, digest=digest.hexdigest())


def too_large(name: str) -> FieldkeepError:
    most = settings.current().max_import_mb
    return TooLarge.about("file", "too_large", f"{name} is larger than the limit of {most:,} MB. Split it.")


def get_draft(actor: Actor, import_id: str) -> Draft:
    row = ImportRow.get_or_none(ImportRow.id == import_id) if is_uuid(import_id) else None
    if row is None or not (actor.is_admin or row.user == actor.number):
        raise NotFound.about("", "import", f"There is no such import. Uploads are kept for {KEPT_DAYS} days.")
    return Draft(
        row.number,
        row.id,
        row.file_name,
        row.size,
        msgspec.convert(row.options, Options, str_keys=True),
        msgspec.convert(row.survey, Survey | None),
        msgspec.convert(row.tally, Counts | None),
        JobRow.get_or_none(JobRow.id == row.job),
        row.digest,
        row.flags,
        bool(row.is_awaited),
        msgspec.convert(row.findings or {}, Findings),
    )


@writing(Lock.IMPORTS)
def change(actor: Actor, draft: Draft, **columns: Any) -> Draft:
    ImportRow.set_by_id(draft.number, msgspec.to_builtins(columns))
    return get_draft(actor, draft.id)


@writing(Lock.IMPORTS)
def choose(actor: Actor, import_id: str, options: Options) -> Draft:
    """Change the options, which voids the last dry run, and the survey too if the file is now read another way."""
    draft = idle_draft(actor, import_id)
    options = _with_accepted_reason(actor, options)
    if options == draft.options:
        return draft
    if (options.reading, options.zone) != (draft.options.reading, draft.options.zone):
        change(actor, draft, survey=None)
    return change(actor, draft, options=options, tally=None, findings=None, job=None)


def _with_accepted_reason(actor: Actor, options: Options) -> Options:
    reason = options.override_rules
    return replace(options, override_rules=accepted_reason(actor, reason)) if reason else options


def idle_draft(actor: Actor, import_id: str) -> Draft:
    actor.require_writing()
    draft = get_draft(actor, import_id)
    if draft.is_started or draft.is_busy:
        message = "This import has already been started." if draft.is_started else "This import is still being read."
        raise Conflict.about("", "busy", message)
    return draft


@writing()
def discard(draft: Draft) -> None:
    ImportRow.delete_by_id(draft.number)


def drop_file(draft: Draft) -> None:
    ImportPartRow.delete().where(ImportPartRow.owner == draft.number).execute()


@contextmanager
def opened(draft: Draft) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        with path.open("wb") as file:
            for position in count():
                if not (part := ImportPartRow.get_or_none(owner=draft.number, position=position)):
                    break
                file.write(zlib.decompress(part.content))
        with open_table(path, draft.file_name, draft.options.reading) as table:
            yield table


def add_rejects(draft: Draft, rejects: list[Reject]) -> None:
    rows = [
        {"owner": draft.number, "line": each.row, "cells": each.cells, "problems": msgspec.to_builtins(each.problems)}
        for each in rejects
    ]
    if rows:
        ImportRejectRow.insert_many(rows).execute()


def clear_rejects(draft: Draft) -> None:
    ImportRejectRow.delete().where(ImportRejectRow.owner == draft.number).execute()


def rejects(draft: Draft, after: int = 0, batch: int = 500) -> Iterator[Reject]:
    """The rejected rows below the row `after`, in order."""
    own = ImportRejectRow.select().where(ImportRejectRow.owner == draft.number).order_by(ImportRejectRow.line)
    size = 1
    while found := list(own.where(ImportRejectRow.line > after).limit(size)):
        longest = max(sum(map(len, row.cells)) for row in found)
        size = max(1, min(batch, size * 4, BATCH_CHARACTERS // (longest + 1)))
        yield from (Reject(row.line, row.cells, msgspec.convert(row.problems, list[Note])) for row in found)
        after = found[-1].line


def rejected_between(draft: Draft, first: int, last: int) -> set[int]:
    found = ImportRejectRow.select(ImportRejectRow.line).where(
        ImportRejectRow.owner == draft.number, ImportRejectRow.line.between(first, last)
    )
    return {row.line for row in found}


def _forget_old() -> None:
    old = ImportRow.created_at < stamp(datetime.now(UTC) - timedelta(days=KEPT_DAYS))
    running = JobRow.select(JobRow.id).where(JobRow.state.in_(UNFINISHED))
    ImportRow.delete().where(old, ImportRow.job.is_null() | ImportRow.job.not_in(running)).execute()
