"""Background jobs."""

from functools import partial
from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import (
    FLAG,
    ID,
    MOMENT,
    OBJECT,
    PAGING,
    TEXT,
    WHOLE,
    array,
    list_of,
    nullable,
    numbered_page,
    operation,
    record,
)
from webapp.schema.shapes import closed
from webapp.services.background import jobs
from webapp.services.changes import undo
from webapp.services.lists import skipped_items
from webapp.services.lists.skipped_items import LeftItem
from webapp.store.models.jobs import JobRow

JOB = record(
    "Job",
    id=ID,
    kind=TEXT,
    title=TEXT,
    state={"enum": list(jobs.JobState)},
    done=WHOLE,
    total=WHOLE,
    result=OBJECT,
    error=nullable(TEXT),
    created_at=MOMENT,
    finished_at=nullable(MOMENT),
)
LEFT_ITEM = record("LeftItem", id=ID, number=WHOLE, errors=array(record("Reason", field=TEXT, code=TEXT, message=TEXT)))
AUTOMATE = FLAG | {"description": "Whether the changes set off automations and notifications. By default they do not."}
LEFT_IN_RESULT = 100


@operation("GET", "/jobs", returns=list_of(JOB), query=PAGING)
def list_jobs() -> Any:
    """List your jobs, newest first.

    An administrator gets everyone's.
    """
    return numbered_page(partial(jobs.list_jobs, actor()), job_document, jobs.count_jobs(actor()))


@operation("GET", "/jobs/<id>", returns=JOB)
def get_job(id: str) -> Any:
    """Read a job's progress and result.

    Where it has left items as they were, the result has their `reasons`, counted, and the first 100 as `items`.
    """
    job = jobs.get_job(actor(), id)
    document = job_document(job)
    if job.state not in jobs.UNFINISHED and (left := skipped_items.left_items(actor(), job, LEFT_IN_RESULT)):
        reasons = [_reason(each) | {"count": each.count} for each in skipped_items.reasons(actor(), job)]
        document["result"] = job.result | {"reasons": reasons, "items": list(map(_left_document, left))}
    return document


@operation("GET", "/jobs/<id>/items", returns=list_of(LEFT_ITEM), query=PAGING)
def list_left_items(id: str) -> Any:
    """List the items that a job left as they were, with the reasons."""
    job = jobs.get_job(actor(), id)
    return numbered_page(partial(skipped_items.left_items, actor(), job), _left_document, skipped_items.count_left(job))


@operation("POST", "/jobs/<id>/cancel", returns=JOB)
def cancel_job(id: str) -> Any:
    """Cancel a job.

    What it has done so far stays, and can be undone.
    """
    return job_document(jobs.cancel_job(actor(), id))


@operation("POST", "/jobs/<id>/undo", body=closed({"automate": AUTOMATE}), returns=JOB, status=201)
def undo_job(id: str, body: Any) -> Any:
    """Start a job that reverses this one.

    Items that have been changed since stay as they are, and its result lists them.
    """
    return job_document(undo.start_undo(actor(), id, automate=body.get("automate", False)))


def job_document(job: JobRow) -> dict[str, Any]:
    return {name: getattr(job, name) for name in JOB["properties"]} | {"error": job.error or None}


def _reason(reason: skipped_items.Reason) -> dict[str, Any]:
    return {"field": reason.key, "code": reason.code, "message": reason.message}


def _left_document(item: LeftItem) -> dict[str, Any]:
    return {"id": item.id, "number": item.number, "errors": list(map(_reason, item.reasons))}
