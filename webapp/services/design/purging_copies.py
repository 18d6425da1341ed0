"""Deleting the copies that lookups have left of a purged field: in history, in the trash and in webhook deliveries."""

from collections.abc import Collection

from webapp.phrases import quoted
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.outgoing import purging as delivery_purging
from webapp.services.work import recalculation
from webapp.services.work.item_access import owner_of_job_on
from webapp.store import purge
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype

KIND = "purge_copies"


def fields_purged(actor: Actor, field_ids: Collection[str]) -> None:
    """Inside the transaction that publishes a schema without them, before it does."""
    for worktype, lookups in _lookups_of(field_ids).items():
        assert worktype.schema is not None
        delivery_purging.fields_purged(actor, worktype.schema, lookups)
        # So few items are recalculated by the publish itself, which leaves no time for an edit to record a copy.
        if (total := purge.count_items([worktype])) > recalculation.AT_ONCE:
            title = f"Delete the removed values that {quoted(worktype.name)} looked up"
            parameters = {"worktype": worktype.number, "fields": sorted(lookups)}
            jobs.enqueue(owner_of_job_on(actor, [worktype]), KIND, title, parameters, total)
        elif total:
            purge.purge_past(worktype, purge.next_items([worktype], 0, total), lookups)


def run_purge(run: jobs.Run) -> None:
    job, finished = run.job, False
    while not finished:
        with run.step():
            worktype = catalog().worktypes.get(job.parameters["worktype"])
            numbers = purge.next_items([worktype], job.cursor or 0, run.batch_size) if worktype else []
            if worktype and numbers:
                recalculation.recalculate(worktype, numbers)
                purge.purge_past(worktype, numbers, job.parameters["fields"])
                job.cursor, job.done = numbers[-1], min(job.done + len(numbers), job.total)
            else:
                job.result, finished = {"summary": "The copies have been deleted from history and the trash."}, True


def _lookups_of(field_ids: Collection[str]) -> dict[Worktype, set[str]]:
    """The ids of the fields whose formula names one of these, or names such a field of a related item in turn."""
    found: dict[Worktype, set[str]] = {}
    reached = set(field_ids)
    while reached:
        reads = [each for each in catalog().relations.all if each.read.read.id in reached]
        reached = set()
        for each in (each for each in reads if each.read.rule == "formula"):
            reader, lookup = each.reader, each.read.field.id
            if reader.schema and lookup not in found.get(reader, ()) and not _was_ever_typed(reader.schema, lookup):
                found.setdefault(reader, set()).add(lookup)
                reached.add(lookup)
    return found


def _was_ever_typed(schema: Schema, field_id: str) -> bool:
    """The history of such a field holds what people entered too, and so is left alone."""
    fields = (field for revision in schema.revisions.values() for _, field in revision.definition.places)
    return any(field.id == field_id and "formula" not in field.settings for field in fields)
