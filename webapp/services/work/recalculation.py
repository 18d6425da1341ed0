"""Keeping calculated values true when no edit of their item is the cause.

Besides an item's own values, a calculated value rests on the formula, and perhaps on today's date, on somebody's
name or on another schema. A digest of all that, the basis, is kept for each worktype. Where it has changed, the
items are recalculated.
"""

from collections.abc import Callable, Iterable, Sequence

from webapp.fields import Field
from webapp.formulas import Kind
from webapp.phrases import quoted
from webapp.schema.basis import calculated_in, digest_of, formulas_behind
from webapp.schema.builtins import BY_ID
from webapp.schema.definition import Definition
from webapp.services.actor import OPERATOR, Actor
from webapp.services.background import jobs
from webapp.services.background.jobs import JobState
from webapp.services.work import propagation
from webapp.services.work.item_access import owner_of_job_on
from webapp.services.work.recalculator import Recalculator
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store import item_spaces, purge, records, running_totals
from webapp.store.catalog import catalog
from webapp.store.database import reading, sql, writing
from webapp.store.entities import Schema, Worktype
from webapp.store.models.base import now
from webapp.store.models.calculations import CalculationBasisRow
from webapp.store.models.jobs import JobRow
from webapp.store.relations import Relation, Relations

KIND = "recalculate"
AT_ONCE = 200
"""The most items that are recalculated inside the transaction that calls for it."""


def catch_up(actor: Actor, worktypes: Iterable[Worktype]) -> None:
    """Inside a write transaction: recalculate the items of those worktypes whose basis has changed, or start to."""
    for worktype, basis in _outdated(worktypes):
        CalculationBasisRow.delete().where(CalculationBasisRow.worktype == worktype.number).execute()
        running_totals.forget(worktype)
        if not basis:
            continue
        CalculationBasisRow.create(worktype=worktype.number, digest=basis)
        # A job that is under way has passed items that now need another look.
        for job in _jobs_of(worktype):
            summary = {"summary": "A later recalculation took over."}
            JobRow.set_by_id(job.number, {"state": JobState.SUCCEEDED, "result": summary, "finished_at": now()})
        if (total := purge.count_items([worktype])) <= AT_ONCE:
            recalculate(worktype, purge.next_items([worktype], 0, AT_ONCE))
        else:
            title = f"Calculate the values of {quoted(worktype.name)}"
            jobs.enqueue(owner_of_job_on(actor, [worktype]), KIND, title, {"worktype": worktype.number}, total)


def catch_up_after_publishing(actor: Actor, schema: Schema) -> None:
    """It covers the schema's own worktypes, and those whose formulas read them."""
    known = catalog()
    own = known.worktypes_of(schema)
    readers = (relation.reader for worktype in own for relation in known.relations.stored_from(worktype))
    catch_up(actor, dict.fromkeys([*own, *readers]))


def catch_up_everywhere() -> None:
    """Servers call this every second. It notices a new day, a new name, and a new time zone."""
    with reading():
        outdated = _outdated(catalog().worktypes.values())
    for seen, _ in outdated:
        with writing(seen.space.number):
            catch_up(OPERATOR, filter(None, [catalog().worktypes.get(seen.number)]))


def is_behind(worktype: Worktype) -> bool:
    """Whether some of its calculated values are known to be waiting for a recalculation."""
    return bool(_outdated([worktype]) or _jobs_of(worktype))


def calculates(worktype: Worktype) -> bool:
    return bool(worktype.basis.digest)


def titles_following_the_day(worktype: Worktype) -> list[str]:
    """Of the calculated fields that read today's date, in any version."""
    reads = (each.read for each in catalog().relations.stored_in(worktype))
    by_filter = {r.field.id for r in reads if r.aggregation and any(t.follows_the_day for t in r.aggregation.tests)}

    def follows(own: Definition, field: Field) -> bool:
        return field.id in by_filter or any(each.call_of("TODAY") for each in formulas_behind(own, field))

    definitions = map(worktype.definition, worktype.schema.versions if worktype.schema else ())
    titles = [field.title for each in definitions for own, field in calculated_in(each) if follows(own, field)]
    is_named = worktype.naming and worktype.naming.formula.call_of("TODAY")
    return [*([BY_ID["name"].title] if is_named else []), *titles]


def recalculate(worktype: Worktype, numbers: Sequence[int]) -> int:
    """Inside a write transaction. Returns how many of the items changed."""
    recalculator = Recalculator(worktype, keeps_totals=True, from_nothing=True)
    if edits := list(filter(None, map(recalculator.edit, records.by_numbers(numbers) if numbers else ()))):
        records.save(worktype, edits, records.Origin(None))
        propagation.follow(worktype, [(edit.before, edit.after) for edit in edits], are_recalculated=True)
    return len(edits)


def run_recalculation(run: jobs.Run) -> None:
    def work(worktype: Worktype, numbers: Sequence[int]) -> None:
        run.add(changed=recalculate(worktype, numbers))

    over_all_items(run, work, "The calculated values are up to date.")


def over_all_items(
    run: jobs.Run, work: Callable[[Worktype, list[int]], None], summary: str, at_end: Callable[[], None] = lambda: None
) -> None:
    """Takes a job through the items of its `worktype`, a batch in each step. It ends early if that is deleted."""
    job, finished = run.job, False
    while not finished:
        with run.step(lambda: item_spaces.of_worktypes([job.parameters["worktype"]])):
            worktype = catalog().worktypes.get(job.parameters["worktype"])
            numbers = purge.next_items([worktype], job.cursor or 0, run.batch_size) if worktype else []
            if worktype and numbers:
                work(worktype, numbers)
                job.cursor, job.done = numbers[-1], min(job.done + len(numbers), job.total)
            else:
                at_end()
                job.result, finished = job.result | {"summary": summary}, True


def _jobs_of(worktype: Worktype) -> list[JobRow]:
    found = JobRow.select().where(JobRow.kind == KIND, JobRow.state.in_(jobs.UNFINISHED))
    return [job for job in found if job.parameters["worktype"] == worktype.number]


def _outdated(worktypes: Iterable[Worktype]) -> list[tuple[Worktype, str]]:
    kept = dict(sql("SELECT worktype_id, digest FROM fk_calculation_basis").fetchall())
    relations = catalog().relations
    return [(each, basis) for each in worktypes if (basis := _basis(each, relations)) != kept.get(each.number, "")]


def _basis(worktype: Worktype, relations: Relations) -> str:
    """Empty for a worktype that calculates nothing."""
    fixed, formulas = worktype.basis.digest, worktype.basis.formulas
    if not fixed:
        return ""
    related = relations.stored_in(worktype) if worktype.reads_related else []
    parts: list[object] = [fixed, *sorted(set(map(_from_source, related)))]
    tests = (test for each in related if each.read.aggregation for test in each.read.aggregation.tests)
    if any(formula.call_of("TODAY") for formula in formulas) or any(test.follows_the_day for test in tests):
        around = SpaceSurroundings(worktype.space)
        parts.append(around.now.astimezone(around.zone).date())
    if any(Kind.PERSON in formula.titles for formula in formulas):
        parts.append(sql("SELECT id, name FROM fk_user ORDER BY number").fetchall())
    return digest_of(parts)


def _from_source(relation: Relation) -> str:
    """How the field that is read stands in the other worktype, and how it was when the reading schema was published."""
    source, read = relation.source, relation.read.read
    if read.id in BY_ID:
        stages = [status.category for status in source.statuses.values()] if read.id == "status" else []
        return repr((source.id, read.id, source.builtins.by_id.get(read.id, read).options, stages))
    versions = source.schema.versions.values() if source.schema else ()
    held = filter(None, (revision.definition.by_id.get(read.id) for revision in versions))
    forms = [repr((each.type.name, each.is_list, each.unit, each.options)) for each in (read, *held)]
    merged = source.schema.merged_options.get(read.id) if source.schema else None
    return repr((source.id, read.id, forms[0], sorted(set(forms[1:])), forms[-1], *filter(None, [merged])))
