"""Undoing any job that saved items, from the history that it left."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from webapp import exactjson
from webapp.errors import Conflict, Invalid, Problem, Unfit
from webapp.fields import ADMIN, Field
from webapp.phrases import quoted
from webapp.schema.conditions import FieldState
from webapp.schema.paths import Path
from webapp.schema.refusals import why_locked
from webapp.services.actor import Actor, Permission
from webapp.services.background import jobs
from webapp.services.background.jobs import UNFINISHED, JobState, Run
from webapp.services.design import dependent_effects, late_mappings
from webapp.services.events import Cause, Source
from webapp.services.lists import skipped_items
from webapp.services.work.writer import Writer
from webapp.store import index, item_spaces, records
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql, writing
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow
from webapp.store.records import Action, Edit, Record

KIND = "undo"

_NEEDED = {Action.UPGRADED: Permission.ITEM_UPGRADE, Action.UPDATED: Permission.ITEM_EDIT}
_COMINGS_BACK = (Action.RESTORED.value, Action.UNDONE.value)
_EDITED = Problem("", "edited", "It has been changed since.")


@dataclass(frozen=True)
class _Write:
    """A row of an item's history."""

    revision: int
    at: str
    action: str
    schema_revision: int | None
    job: int | None
    undoes: int | None
    old: dict[str, Any]


def undo_of(job: JobRow) -> JobRow | None:
    """The job that has undone this one, or is at it."""
    counting = JobRow.state.in_([*UNFINISHED, JobState.SUCCEEDED])
    return JobRow.select().where(JobRow.undoes == job.number, counting).first()


def why_not(job: JobRow) -> Problem | None:
    if job.state in UNFINISHED:
        return Problem("", "unfinished", "This task has not finished. Wait for it, or cancel it, and then undo it.")
    if job.undoes:
        return Problem("", "is_undo", "An undo cannot be undone. Make the change again instead.")
    if undo_of(job):
        return Problem("", "undone", "This task has already been undone.")
    if not (sql("SELECT 1 FROM fk_history WHERE job = ? LIMIT 1", [job.number]).fetchall() or count_dependents(job)):
        return Problem("", "nothing_to_undo", "This task changed no items, so there is nothing to undo.")
    return None


def count_dependents(job: JobRow) -> int:
    """How many views and other dependents were rewritten as this upgrade started."""
    given = job.parameters
    if "late_mapping" in given and not given["dry_run"]:
        return len(given["late_mapping"]["rewrites"])
    return dependent_effects.count_rewritten(given["schema"], given["to"]) if given.get("with_publish") else 0


def start_undo(actor: Actor, job_id: str, *, automate: bool = False) -> JobRow:
    given = jobs.get_job(actor, job_id).parameters
    changes_setup = given.get("with_publish") or given.get("late_mapping")
    with writing(None if changes_setup else Lock.JOB_STARTS):
        return _enqueue_undo(actor, jobs.get_job(actor, job_id), automate)


def _enqueue_undo(actor: Actor, job: JobRow, automate: bool) -> JobRow:
    actor.require_writing()
    if problem := why_not(job):
        raise Conflict(problem.message, [problem])
    total = sql("SELECT count(DISTINCT item_id) FROM fk_history WHERE job = ?", [job.number]).fetchall()[0][0]
    undo = jobs.enqueue(actor, KIND, f"Undo: {job.title}", {"job": job.id, "automate": automate}, total)
    undo.undoes, undo.result = job.number, {"undone": 0, "left": 0}
    if job.parameters.get("with_publish"):
        schema, version = catalog().schemas[job.parameters["schema"]], job.parameters["to"]
        restored, changed_since = dependent_effects.take_back(actor, schema, version)
        undo.parameters = undo.parameters | {"schema": schema.number, "version": version}
        undo.result |= {"dependents_undone": restored, "dependents_left": changed_since}
    if late := job.parameters.get("late_mapping"):
        schema = catalog().schemas[job.parameters["schema"]]
        restored, changed_since = late_mappings.take_back(actor, schema, job.parameters["to"], late)
        undo.result |= {"dependents_undone": restored, "dependents_left": changed_since}
    undo.save()
    return undo


def run_undo(run: Run) -> None:
    """One item can hold the unique value that another needs back, so those that wait get further rounds."""
    spaces = item_spaces.written_by(run.job.undoes)
    while run.checked_step(lambda: _undo_next(run), lambda: spaces):
        pass


def _undo_next(run: Run) -> bool:
    """Undoes the next batch, or starts the next round. Returns whether there may be more to do."""
    cursor = run.job.cursor or {"round": 0, "at": None, "freed": False}
    numbers = _next_numbers(run, cursor["round"], cursor["at"])
    if not numbers:
        if cursor["freed"]:
            run.job.cursor = {"round": cursor["round"] + 1, "at": None, "freed": False}
        return cursor["freed"]
    if cursor["round"]:
        skipped_items.forget(run.job, numbers)
        run.add(left=-len(numbers))
    else:
        run.job.done += len(numbers)
    undone = _undo_batch(run, numbers)
    run.job.cursor = cursor | {"at": numbers[-1], "freed": cursor["freed"] or undone > 0}
    return True


def _next_numbers(run: Run, round_number: int, at: int | None) -> list[int]:
    source, job = ("fk_history WHERE job = ?", run.job.undoes)
    if round_number:
        source, job = "fk_left_item WHERE job_id = ? AND code = 'unique'", run.job.number
    # Rounds go down and up in turn, so that a chain of items, each waiting for the next, needs two and not one each.
    onward, direction, start = (">", "ASC", 0) if round_number % 2 else ("<", "DESC", 2**62)
    statement = f"SELECT DISTINCT item_id FROM {source} AND item_id {onward} ? ORDER BY item_id {direction} LIMIT ?"
    return [number for (number,) in sql(statement, [job, at or start, run.batch_size]).fetchall()]


def _undo_batch(run: Run, numbers: list[int]) -> int:
    histories, by_worktype = _histories(numbers, run.job.undoes), defaultdict(list)
    for record in records.by_numbers(numbers):
        by_worktype[record.worktype].append(record)
    undone = 0
    for worktype, own in by_worktype.items():
        cause = Cause(Source.UNDO, asked=run.job.parameters.get("automate", False))
        reverser = _Reverser(run.job, Writer(run.actor, catalog().worktypes[worktype], cause))
        for record in own:
            try:
                undone += reverser.reverse(record, histories[record.number])
            except Invalid as refusal:
                skipped_items.leave(run.job, reverser.writer.worktype, record, refusal.problems)
                run.add(left=1)
        reverser.save()
    run.add(undone=undone)
    return undone


def _histories(numbers: Sequence[int], job: int | None) -> dict[int, list[_Write]]:
    """Each item's writes from the job's first on, less those of later jobs that have been undone."""
    found: dict[int, list[_Write]] = defaultdict(list)
    for number, *columns, old in sql(
        "SELECT h.item_id, h.revision, h.at, h.action, h.schema_revision, h.job, j.undoes, "
        "CASE WHEN h.job = ? THEN h.old ELSE '{}' END "
        f"FROM fk_history h LEFT JOIN fk_job j ON j.number = h.job WHERE h.item_id IN {marks(numbers)} "
        "ORDER BY h.item_id, h.revision",
        [job, *numbers],
    ).fetchall():
        write, writes = _Write(*columns, exactjson.loads(old)), found[number]  # type: ignore[call-arg]
        if write.undoes:
            writes[:] = [each for each in writes if each.job != write.undoes]
        elif writes or write.job == job:
            writes.append(write)
    return found


def _why_closed(field: Field, held: Any, wanted: Any) -> Unfit | None:
    # A disabled field can still be cleared.
    if locked := why_locked(
        replace(field, disabled=False) if wanted is None else field, FieldState(), ADMIN, creating=False
    ):
        return locked
    for option in field.options:
        if option.disabled and option.key in field.entries(wanted) and option.key not in field.entries(held):
            return Unfit("option_disabled", f"{quoted(option.title)} has since been disabled.")
    return None


class _Reverser:
    def __init__(self, undo: JobRow, writer: Writer) -> None:
        self.undo = undo
        self.writer = writer
        self._edits: list[Edit] = []

    def reverse(self, record: Record, writes: list[_Write]) -> bool:
        """False where an earlier, unfinished undo has already done so. Raises `Invalid` with why it must stay."""
        if not writes:
            return False
        for action in {write.action for write in writes if write.job == self.undo.undoes}:
            self.writer.actor.require(_NEEDED.get(Action(action), Permission.ITEM_DELETE), self.writer.worktype.space)
        if any(write.job != self.undo.undoes for write in writes):
            Invalid.raise_if([_EDITED])
        if writes[0].action in (Action.CREATED, Action.RESTORED):
            edit = self.writer.trash(record, Action.UNDONE)
        elif record.trashed_at:
            edit = self.writer.restore(record, action=Action.UNDONE)
        else:
            edit = self._put_back(record, writes)
        self._edits.append(edit)
        return True

    def save(self) -> None:
        self.writer.save(self._edits, job=self.undo.number)
        self._edits = []

    def _put_back(self, record: Record, writes: list[_Write]) -> Edit:
        old = {name: value for write in reversed(writes) for name, value in write.old.items()}
        version, extras = old.pop("version", record.version), old.pop("extras", record.extras)
        values = {name: value for name, value in (record.values | old).items() if value is not None}
        if version == record.version:
            Invalid.raise_if(self._forbidden_since(record, values))
            Invalid.raise_if(self._closed_since(record, values, writes[0].schema_revision))
        Invalid.raise_if(self._taken_since(record, version, values, writes[0].at))
        edit = self.writer.rewrite(Action.UNDONE, record, version, values, partial(self._is_excused, record, version))
        return replace(edit, after=replace(edit.after, extras=extras))

    def _is_excused(self, record: Record, version: int | None, problem: Problem) -> bool:
        """A status can have been deleted since, or a live schema changed. Faults that the item has anyway are no bar.

        Nor are those that it had on an earlier version, to which it returns just as it was. `_taken_since` has already
        judged its unique values.
        """
        if problem.code == "unique" or version != record.version:
            return True
        anyway = self.writer.misfits(record, record.version, record.values)
        return any((each.path, each.code) == (problem.path, problem.code) for each in anyway)

    def _forbidden_since(self, record: Record, values: dict[str, Any]) -> Iterator[Problem]:
        for field in self.writer.worktype.definition(record.version).fields:
            if not field.is_editable_by(self.writer.role) and values.get(field.id) != record.values.get(field.id):
                yield Problem("", "forbidden", "Your role may no longer change one of its fields.")
                return

    def _closed_since(self, record: Record, values: dict[str, Any], revision: int | None) -> Iterator[Problem]:
        """Fields and options that took values when the job ran, and no longer do."""
        worktype = self.writer.worktype
        if worktype.schema is None or revision is None:
            return
        then = worktype.schema.revisions[revision].definition.by_id
        for field in worktype.definition(record.version).fields:
            held, wanted = record.values.get(field.id), values.get(field.id)
            closed = _why_closed(field, held, wanted) if held != wanted else None
            if closed and field.id in then and not _why_closed(then[field.id], held, wanted):
                yield closed.at(field.key, Path.custom(field.key))

    def _taken_since(self, record: Record, version: int | None, values: dict[str, Any], at: str) -> Iterator[Problem]:
        """Duplicates that were there before the job come back, like everything else."""
        worktype = self.writer.worktype
        for field in worktype.definition(version).unique_fields:
            slot = worktype.slots[field.id, field.type.name]
            for key in field.keys(values.get(field.id)):
                if (slot, key) in index.entries(worktype, record):
                    continue
                self.save()  # so that the index shows what the items before this one have given up
                holders = records.by_numbers(index.items_with_key(slot, key))
                if taker := next((each for each in holders if self._took(each, field.id, at)), None):
                    message = f"Item #{taker.number} has since been given the value that this one had."
                    if not self.writer.access.sees(taker):
                        message = "The value that this item had can no longer be used."
                    yield Problem(field.key, "unique", message, Path.custom(field.key))

    def _took(self, holder: Record, field_id: str, since: str) -> bool:
        stamp = holder.stamps.get(field_id, 1)
        return bool(
            sql(
                "SELECT 1 FROM fk_history h LEFT JOIN fk_job j ON j.number = h.job WHERE h.item_id = ? "
                "AND (h.at >= ? OR h.job = ?) AND coalesce(j.undoes, 0) <> ? AND h.revision >= ? "
                "AND (h.revision = ? OR h.action IN (?, ?))",
                [holder.number, since, *[self.undo.undoes] * 2, stamp, stamp, *_COMINGS_BACK],
            ).fetchall()
        )
