"""Moving items from one version of a schema to a later one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from webapp import exactjson
from webapp.errors import Conflict, Forbidden, Invalid, Problem
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.conversion import label
from webapp.schema.definition import Definition
from webapp.schema.diff import diff
from webapp.schema.mapping import Document, read_mapping
from webapp.schema.misfit import concerns_values
from webapp.schema.policy import NO_UPGRADES
from webapp.services.actor import Actor, Permission
from webapp.services.background import jobs
from webapp.services.changes.moving import Attempt, Mover
from webapp.services.design import as_published, impact, late_mappings
from webapp.services.lists import skipped_items
from webapp.services.lists.filter_tree import parse_filters
from webapp.services.lists.filters import Filter
from webapp.services.lists.search import Search, compile_search
from webapp.services.structure.schemas import get_schema, governing_spaces, may
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.items import find_record
from webapp.store import item_spaces, query, records
from webapp.store.catalog import catalog
from webapp.store.database import reading, writing
from webapp.store.entities import Schema, Space, Worktype
from webapp.store.index import value_queries
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow

KIND = "upgrade"


@dataclass(frozen=True)
class Scope:
    """Which of a schema's items. With nothing given, all of them."""

    worktype: str | None = None
    """An id."""
    filters: Sequence[str] = ()
    """As in a list's address."""
    words: str = ""
    items: Sequence[str | int] | None = None
    """Ids or numbers."""
    where: Sequence[str] = ()
    """Groups of filters, as in a list's address."""


@dataclass(frozen=True)
class Upgrade:
    """An upgrade that the actor may make, but for its mapping."""

    actor: Actor
    schema: Schema
    before: int
    after: int
    scope: Scope
    worktypes: list[Worktype]
    numbers: list[int]
    """Those of the items in its scope that are on the earlier version, in order."""

    @property
    def space(self) -> Space:
        return self.worktypes[0].space if self.worktypes else governing_spaces(self.schema.spaces)[0]

    @property
    def old(self) -> Definition:
        return self.schema.in_force(self.before, self.actor.role_in(self.space))

    @property
    def new(self) -> Definition:
        return self.schema.in_force(self.after, self.actor.role_in(self.space))

    def count_with_option(self, source: Field, key: str) -> int:
        """How many of the items hold this option, by the index."""
        slots = [each.slots[source.id, source.type.name] for each in self.worktypes]
        return len(value_queries.of_key(slots, "=", source.type.key(key)).intersection(self.numbers)) if slots else 0

    def labels_in_use(self, source: Field) -> Counter[str]:
        """How many of the items hold each entry of a field, by the name that a mapping knows it by."""
        table = self.old.table_of.get(source.id)
        texts = Counter(text for _, _, (text,) in records.held_values(self.numbers, [(table or source).id]))
        reader, labels = Links(self.actor, self.space).reader, Counter[str]()
        for text, items in texts.items():
            entries = (source.cells if table else source.entries)(exactjson.loads(text))
            labels.update(dict.fromkeys((label(entry, source, reader) for entry in entries), items))
        return labels


def why_not(schema: Schema) -> str:
    return NO_UPGRADES.get(schema.policy, "")


def count_by_version(actor: Actor, reference: str | int, scope: Scope) -> dict[int, int]:
    """How many items in the scope are on each version, oldest first."""
    schema = get_schema(actor, reference)
    with reading():
        worktypes = _worktypes(actor, schema, scope)
        return {version: len(_numbers(actor, worktypes, scope, version)) for version in schema.versions}


def plan_upgrade(actor: Actor, reference: str | int, before: int, after: int, scope: Scope) -> Upgrade:
    schema = get_schema(actor, reference)
    worktypes = _worktypes(actor, schema, scope)
    Invalid.raise_if(
        Problem(name, "version", f"There is no version {version}. The latest is {schema.latest.version}.")
        for name, version in (("from", before), ("to", after))
        if version not in schema.versions
    )
    if after <= before:
        raise Invalid.about("to", "version", f"Items can only move to a later version than {before}.")
    _require_sight(actor, worktypes, schema.in_force(before), schema.in_force(after))
    return Upgrade(actor, schema, before, after, scope, worktypes, _numbers(actor, worktypes, scope, before))


def proposed_upgrade(actor: Actor, schema: Schema, proposed: Definition) -> Upgrade:
    """The upgrade that could follow if these fields were published as a new version. It can only be rehearsed."""
    own, version = (
        [each for each in catalog().worktypes_of(schema) if actor.belongs_to(each.space)],
        schema.latest.version,
    )
    _require_sight(actor, own, schema.in_force(version), proposed)
    later = as_published.with_next_version(schema, proposed)
    worktypes = [as_published.with_schema(each, later) for each in own]
    return Upgrade(actor, later, version, version + 1, Scope(), worktypes, _numbers(actor, own, Scope(), version))


def may_upgrade(upgrade: Upgrade) -> bool:
    return all(upgrade.actor.can(Permission.ITEM_UPGRADE, each.space) for each in upgrade.worktypes)


def _require_sight(actor: Actor, worktypes: list[Worktype], old: Definition, new: Definition) -> None:
    for change in filter(concerns_values, diff(old, new)):
        if any(ItemAccess(actor, each).sees_only_own for each in worktypes):
            raise Forbidden("An upgrade reads every item, and your role sees only its own. Ask an administrator.")
        if not all(impact.may_know(actor, each, impact.judge_for(actor, each, old, new, change)) for each in worktypes):
            raise Forbidden("These versions differ in a field that your role may not see. Ask an administrator.")


def start_upgrade(
    upgrade: Upgrade, mapping: Document, *, dry_run: bool = False, with_publish: bool = False, automate: bool = False
) -> JobRow:
    """`with_publish` says that it starts as its version is published, so that its undo takes back dependents too."""
    actor, schema = upgrade.actor, upgrade.schema
    old, new = schema.in_force(upgrade.before), schema.in_force(upgrade.after)
    for space in dict.fromkeys([upgrade.space, *(each.space for each in upgrade.worktypes)]):
        document = read_mapping(mapping, old, new, actor.role_in(space), Links(actor, space).reader)
    parameters = {
        "schema": schema.number,
        "from": upgrade.before,
        "to": upgrade.after,
        "scope": asdict(upgrade.scope),
        "mapping": document,
        "dry_run": dry_run,
        "with_publish": with_publish,
        "automate": automate,
        "items": upgrade.numbers,
    }
    what = f"{quoted(schema.name)} from version {upgrade.before} to {upgrade.after}"
    title = f"Dry run: upgrade {what}" if dry_run else f"Upgrade {what}"
    leads = bool(document) and _leads_dependents(upgrade)
    # Leading the dependents changes the set-up.
    with writing(None if leads and not dry_run else Lock.JOB_STARTS):
        if leads and (late := late_mappings.find(actor, schema, document)):
            parameters["late_mapping"] = late.document
            if not dry_run:
                late_mappings.carry_out(actor, late)
        return jobs.enqueue(actor, KIND, title, parameters, len(upgrade.numbers))


def _leads_dependents(upgrade: Upgrade) -> bool:
    """Only a mapping for all of the items says what a field or an option has become, and only a designer may say so."""
    schema, scope = upgrade.schema, upgrade.scope
    is_narrowed = scope.items is not None or scope.filters or scope.where or scope.words
    is_whole = not is_narrowed and len(upgrade.worktypes) == len(catalog().worktypes_of(schema))
    is_last_step = (upgrade.before + 1, upgrade.after) == (schema.latest.version,) * 2
    return is_whole and is_last_step and may(upgrade.actor, Permission.SCHEMA_EDIT, schema)


def as_planned(actor: Actor, job_id: str) -> tuple[Upgrade, Document]:
    """An earlier upgrade or dry run, for the items that are in its scope now."""
    job = jobs.get_job(actor, job_id)
    if job.kind != KIND:
        raise Conflict.about("", "kind", "This task is not an upgrade.")
    given = job.parameters
    return plan_upgrade(actor, given["schema"], given["from"], given["to"], Scope(**given["scope"])), given["mapping"]


def carry_out(actor: Actor, dry_run_id: str, *, automate: bool = False) -> JobRow:
    """Do what a dry run tried. Asking again while it is being done gives the same job."""
    upgrade, mapping = as_planned(actor, dry_run_id)
    with writing(None if mapping else Lock.JOB_STARTS):
        for job in JobRow.select().where(
            JobRow.kind == KIND, JobRow.user == actor.number, JobRow.state.in_(jobs.UNFINISHED)
        ):
            if job.parameters.get("tried_in") == dry_run_id:
                return job
        job = start_upgrade(upgrade, mapping, automate=automate)
        JobRow.set_by_id(job.number, {"parameters": job.parameters | {"tried_in": dry_run_id}})
        return job


def _worktypes(actor: Actor, schema: Schema, scope: Scope) -> list[Worktype]:
    own = [each for each in catalog().worktypes_of(schema) if actor.belongs_to(each.space)]
    chosen = [get_worktype(actor, scope.worktype)] if scope.worktype else own
    spaces = [each.space for each in chosen] or filter(actor.belongs_to, governing_spaces(schema.spaces))
    actor.require(Permission.ITEM_UPGRADE, *spaces)
    if reason := why_not(schema):
        raise Conflict.about("", "policy", reason)
    if scope.worktype and chosen[0].number not in [each.number for each in own]:
        raise Invalid.about("worktype", "schema", f"{quoted(chosen[0].name)} does not use {quoted(schema.name)}.")
    return chosen


def _numbers(actor: Actor, worktypes: list[Worktype], scope: Scope, version: int) -> list[int]:
    if not worktypes:
        return []
    filters = [*parse_filters(scope.filters, scope.where), Filter("version", "eq", version)]
    _, compiled = compile_search(actor, Search([each.number for each in worktypes], filters, scope.words))
    if scope.items is not None:
        chosen = tuple(find_record(actor, each)[1].number for each in scope.items)
        compiled = replace(compiled, clauses=(*compiled.clauses, query.Clause((query.Own("number", "in", chosen),))))
    return sorted(query.Matches(compiled).numbers())


def run_upgrade(run: jobs.Run) -> None:
    given = run.job.parameters
    if given["dry_run"] or run.job.cursor is None:
        # A dry run starts again after a kill: which unique values its items would claim is known only in memory.
        with run.step(Lock.ROWS):
            skipped_items.forget(run.job)
            run.job.cursor, run.job.done = None, 0
            run.job.result = {"dry_run": given["dry_run"], "moved": 0, "left": 0, "dropped": {}}
    movers: dict[int, _Mover] = {}
    for numbers in run.batches(given["items"]):
        tried = _try_batch(run, numbers, movers) if given["dry_run"] else None
        scope = Lock.ROWS if given["dry_run"] else partial(_spaces_written, given, numbers)
        run.checked_step(partial(_settle_batch, run, numbers, tried), scope)


def _spaces_written(given: dict[str, Any], numbers: Sequence[int]) -> set[int]:
    """Those of the items, and those in which the mapping creates related items."""
    spaces, schema = item_spaces.of_items(numbers), catalog().schemas.get(given["schema"])
    if schema and any(isinstance(each, dict) and each.get("create_related") for each in given["mapping"].values()):
        spaces |= item_spaces.pointed_to(schema.in_force(given["to"]).listed.values())
    return spaces


class _Mover(Mover):
    """Also saves the edits, and counts them in the job's result."""

    def __init__(self, run: jobs.Run, worktype: Worktype) -> None:
        given = run.job.parameters
        run.actor.require(Permission.ITEM_UPGRADE, worktype.space)
        super().__init__(
            run.actor, worktype, given["from"], given["to"], given["mapping"], automate=given.get("automate", False)
        )
        self.run, self.job = run, None if given["dry_run"] else run.job.number

    def settle(self, attempts: list[Attempt]) -> None:
        """Inside a step."""
        job, edits = self.run.job, [each.edit for each in attempts if each.edit]
        for each in attempts:
            if each.problems:
                skipped_items.leave(job, self.writer.worktype, each.record, each.problems)
        if not job.parameters["dry_run"]:
            self.writer.save(edits, job=job.number)
        self.run.add(moved=len(edits), left=len(attempts) - len(edits))
        if created := sum(len(each.created) for each in attempts):
            self.run.add(related_created=created)
        dropped = Counter(field.key for each in attempts for field in each.dropped)
        job.result["dropped"] = dict(Counter(job.result["dropped"]) + dropped)


def _settle_batch(run: jobs.Run, numbers: Sequence[int], tried: dict[_Mover, list[Attempt]] | None) -> None:
    for mover, attempts in (_try_batch(run, numbers, {}) if tried is None else tried).items():
        mover.settle(attempts)


def _try_batch(run: jobs.Run, numbers: Sequence[int], movers: dict[int, _Mover]) -> dict[_Mover, list[Attempt]]:
    """Items that have been trashed, upgraded or moved away since the job was started no longer concern it."""
    attempts = defaultdict(list)
    for record in records.by_numbers(numbers):
        schema, given = catalog().worktypes[record.worktype].schema, run.job.parameters
        if schema and (schema.number, record.version) == (given["schema"], given["from"]) and not record.trashed_at:
            if record.worktype not in movers:
                movers[record.worktype] = _Mover(run, catalog().worktypes[record.worktype])
            attempts[movers[record.worktype]].append(movers[record.worktype].attempt(record))
    return attempts
