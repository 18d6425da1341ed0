"""Deleting what formulas have left of a purged field: in names, in history, in the trash and in webhook deliveries."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

from webapp.fields import Field, Option
from webapp.fields.links import UUID_PATTERN
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.naming import NAME, naming_of
from webapp.schema.registry import calculation_of
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.outgoing import purging as delivery_purging
from webapp.services.structure import earlier_names
from webapp.services.work import copies, recalculation
from webapp.services.work.item_access import owner_of_job_on
from webapp.store import purge
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype
from webapp.store.index import engines
from webapp.store.models.base import now

KIND = "purge_copies"


@dataclass(frozen=True)
class Copies:
    """Those in one worktype's items, as things stood before the publish."""

    worktype: int
    fields: list[str]
    """The ids of the calculated fields and columns, and perhaps that of the name."""
    name_formula: str
    revision: int
    """That of the worktype's schema."""
    at: str


def find(schema: Schema, removed: Sequence[Field]) -> list[Copies]:
    """Before the schema is published without these fields."""
    if not removed:
        return []
    known, purged = catalog(), {each.id for field in removed for each in (field, *field.columns)}
    found: dict[Worktype, set[str]] = defaultdict(set)
    reached = [(worktype, purged) for worktype in known.worktypes_of(schema)]

    def add(worktype: Worktype, field_id: str) -> None:
        if field_id not in found[worktype]:
            found[worktype] |= (more := copies.with_derived(worktype, [field_id]))
            reached.append((worktype, more))

    for worktype in known.worktypes_of(schema):
        if earlier_names.made_from(worktype) & purged:
            add(worktype, NAME.id)
    while reached:
        source, field_ids = reached.pop()
        for each in known.relations.stored_from(source):
            if each.read.read.id in field_ids and copies.copies_value(each.read):
                add(each.reader, each.read.field.id)
    return [
        Copies(worktype.number, fields, worktype.name_formula, own.latest.number, now())
        for worktype, field_ids in found.items()
        if (own := worktype.schema) and (fields := sorted(each for each in field_ids if not _was_ever_typed(own, each)))
    ]


def delete(actor: Actor, found: Sequence[Copies]) -> None:
    """In the transaction of the publish, once it has recalculated the items or begun to."""
    worktypes = [catalog().worktypes[each.worktype] for each in found]
    totals = [purge.count_items([each]) for each in worktypes]
    # A small worktype can read a large one, and must then wait for its turn.
    needs_jobs = any(total > recalculation.AT_ONCE for total in totals)
    for each, worktype, total in zip(found, worktypes, totals, strict=True):
        assert worktype.schema is not None
        unnamed = [worktype.id] if NAME.id in each.fields else []
        delivery_purging.fields_purged(actor, worktype.schema, each.fields, unnamed)
        if needs_jobs:
            title = f"Delete what {quoted(worktype.name)} made from the removed values"
            jobs.enqueue(owner_of_job_on(actor, [worktype]), KIND, title, asdict(each), total)
        elif total:
            _delete_from(worktype, purge.next_items([worktype], 0, total), each)
    if found and not needs_jobs:
        engines.engine().forget_deleted()


def run_purge(run: jobs.Run) -> None:
    work = partial(_delete_from, found=Copies(**run.job.parameters))
    summary = "The copies have been deleted from history and the trash."
    recalculation.over_all_items(run, work, summary, at_end=engines.engine().forget_deleted)


def _delete_from(worktype: Worktype, numbers: list[int], found: Copies) -> None:
    if NAME.id in found.fields:
        _remake_names(worktype, numbers, found)
    recalculation.recalculate(worktype, numbers)
    purge.purge_past(worktype, numbers, found.fields)


def _remake_names(worktype: Worktype, numbers: list[int], found: Copies) -> None:
    """The publish may have broken the formula. It then serves one last time, but for the names typed since."""
    if worktype.naming:
        copies.remake_names(worktype, numbers, worktype.naming, found.fields)
    elif (schema := worktype.schema) and found.revision in schema.revisions:
        fields = schema.known_fields | schema.protected(schema.revisions[found.revision].definition).by_id
        naming = naming_of(found.name_formula, fields.values(), _builtins_named_in(found.name_formula, worktype), ())
        untouched = sorted(set(numbers) - purge.named_since(numbers, found.at))
        copies.remake_names(worktype, untouched, naming, found.fields)


def _builtins_named_in(formula: str, worktype: Worktype) -> Definition:
    """The formula can name a status or a workbin that has been deleted while the job waited."""
    ids = [each[0] for each in re.finditer(UUID_PATTERN, formula)]

    def with_named(field: Field) -> Field:
        gone = (Option(each, each) for each in ids if each not in field.options_by_key)
        return replace(field, options=(*field.options, *gone)) if field.id in ("status", "workbin") else field

    return Definition(fields=tuple(map(with_named, worktype.entered_builtins.fields)))


def _was_ever_typed(schema: Schema, field_id: str) -> bool:
    """The history of such a field holds what people entered too, and so is left alone."""
    fields = (field for revision in schema.revisions.values() for _, field in revision.definition.places)
    return any(field.id == field_id and not calculation_of(field) for field in fields)
