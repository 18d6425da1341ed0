"""The three passes over an import's file: reading it, trying its rows, and writing them."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, replace
from datetime import tzinfo
from itertools import dropwhile
from zoneinfo import ZoneInfo, available_timezones

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import verdicts
from webapp.phrases import plural
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.events import Cause, Source
from webapp.services.imports import drafts, exported, planning, setting_up
from webapp.services.imports.column_checks import Screen
from webapp.services.imports.drafts import IMPORT_JOB, Counts, Draft, Options
from webapp.services.imports.findings import Findings
from webapp.services.imports.planning import ImportPlan
from webapp.services.imports.rows import RowImporter
from webapp.services.lists.search import Search, count_items
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.writer import Writer
from webapp.store import index, item_spaces
from webapp.store.database import reading, refresh_statistics, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow
from webapp.tables.batches import BATCH_CHARACTERS, Row, batches, characters_in, next_batch
from webapp.tables.notes import quoted
from webapp.tables.survey import survey
from webapp.tables.table import Table
from webapp.tables.workbook import Workbook
from webapp.tables.writers import Cell, as_written, csv_chunks

READ_JOB = "import_read"
CHECK_JOB = "import_check"

# A smaller file is read and tried while its request waits.
PROMPT_BYTES = 300_000
# Rows are prepared a batch at a time. A step that writes holds one batch or several.
_BATCH_CELLS, _BATCH_ROWS = 16_000, 2_000
_STEP_ROWS, _STEP_CHARACTERS = 8_000, BATCH_CHARACTERS
# Long texts are slow to index, so a step's characters follow the time that steps take, as its rows do.
_LEAST_STEP_CHARACTERS = 250_000
# Other people's saves wait for a step. But every commit rewrites much the same index pages, however few rows it holds,
# so the command line, which loads the large files, takes longer ones.
_STEP_SECONDS, _OPERATOR_STEP_SECONDS = 0.2, 0.5
# Rows this long on average have too little in common to gain from a long step.
_LONG_ROW_CHARACTERS, _LONG_ROWS_STEP_SECONDS = 10_000, 0.1

Step = Callable[[int, int], AbstractContextManager[None]]
"""Given how many rows are done of how many, a transaction in which to save a pass's work so far."""


def plain_step(done: int, total: int) -> AbstractContextManager[None]:
    return writing(Lock.IMPORTS)


def read(actor: Actor, draft: Draft, table: Table, step: Step = plain_step) -> Draft:
    def report(rows: int) -> None:
        with step(rows, 0):
            pass

    found = survey(table, _zone(actor, draft, table), report)
    with step(found.rows, found.rows):
        options = draft.options
        if options.finds_origin and options.worktype is None and (origin := exported.origin_of(actor, found)):
            options = replace(options, worktype=origin.number)
        return drafts.change(actor, draft, survey=found, options=options)


def check(actor: Actor, draft: Draft, table: Table, step: Step = plain_step) -> Counts:
    """The dry run: every row is prepared as it would be saved, and those that cannot be are kept with their reasons."""
    plan = setting_up.rehearse(actor, _settled_plan(actor, draft))
    worktype, counts = _worktype_of(plan), Counts()
    findings = Findings()
    screen, writer = Screen(RowImporter(actor, plan, worktype, 1, findings)), Writer(actor, worktype)
    with step(0, plan.survey.rows):
        drafts.clear_rejects(draft)
    for rows in _batches(table.rows(), plan):
        with reading():
            _, rejects = screen.prepare(writer, rows, counts, dry_run=True)
        with step(counts.total, plan.survey.rows):
            drafts.add_rejects(draft, rejects)
    with step(counts.total, counts.total):
        drafts.change(actor, draft, tally=counts, findings=findings)
    return counts


def begin_reading(actor: Actor, import_id: str) -> Draft:
    draft = drafts.idle_draft(actor, import_id)
    if draft.size > PROMPT_BYTES:
        return _enqueue(actor, draft, READ_JOB, f"Read {quoted(draft.file_name)}")
    with drafts.opened(draft) as table:
        return read(actor, draft, table)


def revise(actor: Actor, import_id: str, options: Options) -> Draft:
    """Change the options, reading the file again if they call for it. If it cannot be read so, it stays as it was."""
    before = drafts.idle_draft(actor, import_id)
    if (draft := drafts.choose(actor, import_id, options)).survey:
        return draft
    try:
        return begin_reading(actor, import_id)
    except Invalid:
        kept = replace(
            options, reading=before.options.reading, zone=before.options.zone, choices=before.options.choices
        )
        drafts.change(actor, draft, options=kept, survey=before.survey)
        raise


def begin_checking(actor: Actor, import_id: str) -> Draft:
    draft = drafts.idle_draft(actor, import_id)
    setting_up.rehearse(actor, _settled_plan(actor, draft))
    if draft.size > PROMPT_BYTES:
        return _enqueue(actor, draft, CHECK_JOB, f"Dry run of {quoted(draft.file_name)}")
    with drafts.opened(draft) as table:
        check(actor, draft, table)
    return drafts.get_draft(actor, import_id)


@writing(Lock.IMPORTS)
def start(
    actor: Actor, import_id: str, *, skip_invalid: bool, just_checked: bool = False, automate: bool = False
) -> JobRow:
    """Queue the writing. Items may have changed since the dry run, so it is repeated unless `just_checked`."""
    draft = drafts.get_draft(actor, import_id)
    if draft.is_started and draft.job:
        return draft.job
    draft = drafts.idle_draft(actor, import_id)
    _settled_plan(actor, draft)
    drafts.change(actor, draft, options=replace(draft.options, skip_invalid=skip_invalid))
    parameters = {"import": draft.id, "checked": just_checked, "automate": automate}
    job = jobs.enqueue(actor, IMPORT_JOB, f"Import {quoted(draft.file_name)}", parameters, _rows_of(draft))
    drafts.change(actor, draft, job=job.id)
    return job


def counts_of(job: JobRow) -> Counts:
    return Counts(**{name: job.result.get(name, 0) for name in asdict(Counts())})


def rejected_csv(draft: Draft) -> Iterator[bytes]:
    """The rejected rows under the file's own headers, to be corrected and imported again."""
    headers = [column.header for column in draft.survey.columns] if draft.survey else []

    def rows() -> Iterator[list[Cell]]:
        for reject in drafts.rejects(draft):
            reasons = " ".join(
                f"{note.column}: {note.message}" if note.column else note.message for note in reject.problems
            )
            yield [
                *map(as_written, reject.cells),
                *[""] * (len(headers) - len(reject.cells)),
                f"Row {reject.row}. {reasons}",
            ]

    return csv_chunks([*headers, "Why it was rejected"], rows(), ZoneInfo("UTC"))


def run_reading(run: jobs.Run) -> None:
    draft = drafts.get_draft(run.actor, run.job.parameters["import"])
    with drafts.opened(draft) as table:
        read(run.actor, draft, table, _step_of(run))


def run_dry_run(run: jobs.Run) -> None:
    draft = drafts.get_draft(run.actor, run.job.parameters["import"])
    with drafts.opened(draft) as table:
        check(run.actor, draft, table, _step_of(run))


def run_import(run: jobs.Run) -> None:
    draft = drafts.get_draft(run.actor, run.job.parameters["import"])
    if run.job.cursor and run.job.cursor.get("finished"):
        return
    with drafts.opened(draft) as table:
        _write(run, draft, table, _resumed_plan(run, draft) if run.job.cursor else _begin(run, draft, table))
    with run.step(Lock.IMPORTS):
        drafts.drop_file(draft)
        run.job.cursor = run.job.cursor | {"finished": True}
    if run.job.done > _BATCH_ROWS:
        refresh_statistics("fk_item", *index.TABLES)


def _begin(run: jobs.Run, draft: Draft, table: Table) -> ImportPlan:
    actor, job = run.actor, run.job
    counts = draft.counts or Counts()
    if not job.parameters["checked"]:
        job.total = 0  # The progress shown is that of the writing alone.
        counts = check(actor, draft, table, lambda done, total: run.step(Lock.IMPORTS))
        job.total = _rows_of(draft)
    if counts.rejected and not draft.options.skip_invalid:
        with run.step(Lock.IMPORTS):
            job.done, job.result = 0, asdict(Counts(rejected=counts.rejected))
        one, other = (
            "Nothing was imported, because {n} row cannot be.",
            "Nothing was imported, because {n} rows cannot be.",
        )
        raise Invalid(plural(counts.rejected, one, other))
    with run.step():
        plan = setting_up.set_up(actor, _settled_plan(actor, draft))
        worktype = _worktype_of(plan)
        job.cursor = {"row": 0, "worktype": worktype.number, "items": count_items(actor, Search([worktype.number]))}
        job.done, job.result = 0, {"worktype": worktype.id, **asdict(Counts())}
    return plan


def _resumed_plan(run: jobs.Run, draft: Draft) -> ImportPlan:
    plan = planning.plan(run.actor, draft)
    return (
        plan if plan.worktype else setting_up.with_worktype(plan, get_worktype(run.actor, run.job.cursor["worktype"]))
    )


def _write(run: jobs.Run, draft: Draft, table: Table, plan: ImportPlan) -> None:
    actor, job = run.actor, run.job
    screen: Screen | None = None
    unwritten = dropwhile(lambda row: row[0] <= job.cursor["row"], table.rows())
    seconds = _OPERATOR_STEP_SECONDS if job.user is None else _STEP_SECONDS
    size = usual = _batch_size(plan)
    characters = min(_LEAST_STEP_CHARACTERS, _STEP_CHARACTERS)

    def write_step() -> None:
        nonlocal screen
        # A step that is rolled back takes its screen with it, which may have counted rows or passed cells too early.
        current, screen = screen, None
        worktype = get_worktype(actor, job.cursor["worktype"])
        if current is None or current.worktype is not worktype:
            first_number = job.cursor["items"] + counts_of(job).created + 1
            current = Screen(RowImporter(actor, plan, worktype, first_number, job=job.number))
        _write_rows(run, draft, current, rows)
        verdicts.require_judged()
        screen = current

    while rows := next_batch(unwritten, size, characters):
        started = time.monotonic()
        run.checked_step(write_step, lambda: _spaces_written(plan, get_worktype(actor, job.cursor["worktype"])))
        written = sum(map(characters_in, rows))
        aim = _LONG_ROWS_STEP_SECONDS if written > _LONG_ROW_CHARACTERS * len(rows) else seconds
        room = aim / max(time.monotonic() - started, aim / 2)
        # On a slow disk the commit is most of a step, and smaller steps would only make more of them.
        size = min(max(round(size * room), usual // 3, 1), usual * 8, _STEP_ROWS)
        characters = min(max(round(written * room), _LEAST_STEP_CHARACTERS), _STEP_CHARACTERS)


def _spaces_written(plan: ImportPlan, worktype: Worktype) -> set[int]:
    """The worktype's own, and those in which related items are created. Each version of a field can point elsewhere."""
    versions = worktype.schema.versions if worktype.schema and plan.options.create_related else ()
    targets = {each.target for each in plan.mapping.columns}
    creating = (field for version in versions for field in worktype.definition(version).fields if field.id in targets)
    return {worktype.space.number, *item_spaces.pointed_to(creating)}


def _write_rows(run: jobs.Run, draft: Draft, screen: Screen, rows: list[Row]) -> None:
    cause = Cause(Source.IMPORT, asked=run.job.parameters.get("automate", False))
    job, writer, counts = run.job, Writer(run.actor, screen.worktype, cause), counts_of(run.job)
    # What the dry run rejected stays rejected, even if the rows saved since would now let it through.
    skipped = drafts.rejected_between(draft, rows[0][0], rows[-1][0])
    counts.rejected += len(skipped)
    left_before, related_before = screen.importer.left_rows, screen.importer.related_created
    for batch in _batches((row for row in rows if row[0] not in skipped), screen.importer.plan):
        edits, rejects = screen.prepare(writer, batch, counts)
        if rejects and not draft.options.skip_invalid:
            note = rejects[0].problems[0]
            raise Conflict(f"Something changed during the import, and row {note.row:,} no longer fits. {note.message}")
        writer.save(edits, job=job.number)
        drafts.add_rejects(draft, rejects)
    job.cursor = job.cursor | {"row": rows[-1][0]}
    job.done, job.result = counts.total, job.result | asdict(counts)
    if left := screen.importer.left_rows - left_before:
        run.add(left=left)
    if related := screen.importer.related_created - related_before:
        run.add(related_created=related)


def _batch_size(plan: ImportPlan) -> int:
    return max(1, min(_STEP_ROWS, _BATCH_ROWS, _BATCH_CELLS // len(plan.survey.columns)))


def _batches(rows: Iterator[Row], plan: ImportPlan) -> Iterator[list[Row]]:
    return batches(rows, _batch_size(plan))


def _step_of(run: jobs.Run) -> Step:
    @contextmanager
    def step(done: int, total: int) -> Iterator[None]:
        with run.step(Lock.IMPORTS):
            run.job.done, run.job.total = done, total
            yield

    return step


@writing(Lock.IMPORTS)
def _enqueue(actor: Actor, draft: Draft, kind: str, title: str) -> Draft:
    job = jobs.enqueue(actor, kind, title, {"import": draft.id}, _rows_of(draft))
    return drafts.change(actor, draft, job=job.id)


def _settled_plan(actor: Actor, draft: Draft) -> ImportPlan:
    plan = planning.plan(actor, draft)
    Invalid.raise_if(Problem("", note.code, note.message) for note in plan.errors)
    return plan


def _worktype_of(plan: ImportPlan) -> Worktype:
    assert plan.worktype, "setting up gives every plan a worktype"
    return plan.worktype


def _rows_of(draft: Draft) -> int:
    return draft.survey.rows if draft.survey else 0


def _zone(actor: Actor, draft: Draft, table: Table) -> tzinfo:
    stated = table.source.zone if isinstance(table.source, Workbook) else None
    name = draft.options.zone or (stated if stated and stated in available_timezones() else None)
    return ZoneInfo(name) if name else actor.zone
