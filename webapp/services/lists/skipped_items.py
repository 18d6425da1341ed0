"""The items that a job left as they were, and why."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from webapp.errors import Problem
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.lists.item_sets import ItemSet
from webapp.services.work.item_access import visible_records
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.models.jobs import JobRow
from webapp.store.records import Record


@dataclass(frozen=True)
class Reason:
    """Problems of one kind in one field. The message is that of one of them."""

    key: str
    title: str
    code: str
    message: str
    count: int
    varies: bool
    """Whether the items have different messages."""


@dataclass(frozen=True)
class LeftItem:
    number: int
    id: str
    name: str
    reasons: list[Reason]


def leave(job: JobRow, worktype: Worktype, record: Record, problems: Sequence[Problem]) -> None:
    """Inside a step."""
    rows = []
    for position, problem in enumerate(problems):
        column = worktype.columns.get(problem.path)
        field = (column.field.id, problem.field, column.field.title) if column else ("", "", "")
        rows.append((job.number, record.number, position, *field, problem.code, problem.message))
    sql_many(
        "INSERT INTO fk_left_item (job_id, item_id, position, field, key, title, code, message) "
        f"VALUES {marks(range(8))}",
        rows,
    )


def forget(job: JobRow, numbers: Sequence[int] | None = None) -> None:
    """Before these items, by default all, are tried again."""
    among = "" if numbers is None else f" AND item_id IN {marks(numbers)}"
    sql(f"DELETE FROM fk_left_item WHERE job_id = ?{among}", [job.number, *(numbers or ())])


def count_left(job: JobRow) -> int:
    return sql("SELECT count(*) FROM fk_left_item WHERE job_id = ? AND position = 0", [job.number]).fetchall()[0][0]


def reasons(actor: Actor, job: JobRow) -> list[Reason]:
    """The commonest first."""
    rows = sql(
        "SELECT field, key, title, code, min(message), count(*), min(message) <> max(message) FROM fk_left_item "
        "WHERE job_id = ? GROUP BY field, key, title, code ORDER BY count(*) DESC, title, code",
        [job.number],
    ).fetchall()
    hidden = _hidden_fields(actor)
    return [Reason(*reason) for field, *reason in rows if field not in hidden]


def left_items(actor: Actor, job: JobRow, limit: int = 50, after: int = 0) -> list[LeftItem]:
    """The result is in order of number."""
    page = "SELECT item_id FROM fk_left_item WHERE job_id = ? AND position = 0 AND item_id > ? ORDER BY 1 LIMIT ?"
    found: dict[int, list[Reason]] = defaultdict(list)
    hidden = _hidden_fields(actor)
    for number, field, *reason in sql(
        "SELECT item_id, field, key, title, code, message, 1, FALSE FROM fk_left_item "
        f"WHERE job_id = ? AND item_id IN ({page}) ORDER BY item_id, position",
        [job.number, job.number, after, limit],
    ).fetchall():
        found[number] += [] if field in hidden else [Reason(*reason)]
    return [
        LeftItem(record.number, record.id, record.values["name"], found[record.number])
        for _, record in visible_records(actor, records.by_numbers(list(found)))
    ]


def worktypes_of(job: JobRow) -> list[Worktype]:
    """Returns the worktypes of the items that the job left."""
    rows = sql(
        "SELECT DISTINCT i.worktype_id FROM fk_left_item l JOIN fk_item i ON i.number = l.item_id WHERE l.job_id = ?",
        [job.number],
    )
    return [catalog().worktypes[number] for (number,) in rows.fetchall()]


def list_filter(job: JobRow, key: str = "", code: str = "") -> str:
    """The filter that finds the items that were left: all of them, or those with one reason."""
    return f"left:eq:{job.id}.{code}.{key}" if code else f"left:eq:{job.id}"


def find_left(actor: Actor, _worktypes: Sequence[Worktype], text: str) -> ItemSet:
    job_id, *reason = text.split(".", 2)
    job, hidden = jobs.get_job(actor, job_id), _hidden_fields(actor)
    rows = sql("SELECT item_id, field, code, key FROM fk_left_item WHERE job_id = ?", [job.number]).fetchall()
    numbers = {number for number, field, *own in rows if not reason or (own == reason and field not in hidden)}
    return ItemSet(f"Left as they were by: {job.title}", numbers)


def _hidden_fields(actor: Actor) -> set[str]:
    """A message can quote a value, and a field can have been restricted since the job ran."""
    return {
        field.id
        for worktype in catalog().worktypes.values()
        if worktype.schema and actor.belongs_to(worktype.space)
        for field in worktype.schema.known_fields.values()
        if not all(each.is_visible_to(actor.role_in(worktype.space)) for each in (field, *field.columns))
    }
