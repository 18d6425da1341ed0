"""What an upgrade to a version that is not yet published would come to. It changes no item and none of the set-up."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from dataclasses import field as attribute
from typing import Any, Self

from webapp import exactjson
from webapp.errors import Conflict, Problem
from webapp.fields import Field
from webapp.fields.links import is_uuid
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import definition_document, load_definition
from webapp.schema.mapping import Document
from webapp.services.actor import Actor, Permission
from webapp.services.background import jobs
from webapp.services.changes.moving import Attempt, Mover
from webapp.services.changes.upgrades import Upgrade, proposed_upgrade
from webapp.services.structure.schemas import get_schema
from webapp.services.work.name_matching import NewItem
from webapp.store import records
from webapp.store.database import reading, writing
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow

KIND = "rehearsal"
AT_ONCE = 500
"""The most items that are rehearsed while a page waits. A job takes more."""
MOVED_SAMPLES, LEFT_SAMPLES, EXAMPLES = 5, 5, 5
_BATCH = 1000


@dataclass(frozen=True)
class Cell:
    """One field of a sample, as people read it."""

    title: str
    before: str
    after: str


@dataclass(frozen=True)
class Sample:
    id: str
    number: int
    name: str
    before: dict[str, Any]
    after: dict[str, Any] | None
    """Both are by key. None means that the item stays behind."""
    errors: list[dict[str, str]]
    cells: list[Cell]
    """Those that differ."""


@dataclass
class Reason:
    """Problems of one kind in one field. The message is that of the first."""

    field: str
    title: str
    code: str
    message: str
    count: int = 0
    varies: bool = False
    items: list[int] = attribute(default_factory=list)
    """The numbers of the first few."""


@dataclass
class Rehearsal:
    moved: int = 0
    left: int = 0
    reasons: list[Reason] = attribute(default_factory=list)
    """The commonest first."""
    dropped: dict[str, int] = attribute(default_factory=dict)
    """By the earlier field's key, how many values would leave their items."""
    samples: list[Sample] = attribute(default_factory=list)
    related_created: int = 0

    @classmethod
    def of(cls, job: JobRow) -> Self:
        kept = job.result
        samples = [Sample(**each | {"cells": [Cell(**cell) for cell in each["cells"]]}) for each in kept["samples"]]
        return cls(
            kept["moved"],
            kept["left"],
            [Reason(**each) for each in kept["reasons"]],
            kept["dropped"],
            samples,
            kept.get("related_created", 0),
        )


def rehearse(upgrade: Upgrade, mapping: Document) -> Rehearsal:
    """`upgrade` comes from `proposed_upgrade`, and `mapping` from the plan."""
    stage = _Stage(upgrade, mapping)
    for start in range(0, len(upgrade.numbers), _BATCH):
        stage.take(upgrade.numbers[start : start + _BATCH])
    return stage.result


def job_for(upgrade: Upgrade, mapping: Document) -> JobRow | None:
    """The actor's rehearsal of exactly this change and mapping, if one has been started."""
    job = _own(upgrade.actor).order_by(JobRow.number.desc()).first()
    return job if job and job.parameters["digest"] == _parameters(upgrade, mapping)["digest"] else None


@writing(Lock.WORKING_COPIES)
def start(upgrade: Upgrade, mapping: Document) -> JobRow:
    """A person has one rehearsal at a time, so this stops any other."""
    upgrade.actor.require_writing()
    forget(upgrade.actor)
    title = f"Rehearse a change to {quoted(upgrade.schema.name)}"
    return jobs.enqueue(upgrade.actor, KIND, title, _parameters(upgrade, mapping), len(upgrade.numbers))


def get_job(actor: Actor, job_id: str) -> JobRow | None:
    """None once another rehearsal has taken its place."""
    return _own(actor).where(JobRow.id == job_id).first() if is_uuid(job_id) else None


def forget(actor: Actor) -> None:
    JobRow.delete().where(JobRow.kind == KIND, JobRow.user == actor.number).execute()


def run_rehearsal(run: jobs.Run) -> None:
    """It starts again after a kill, because which unique values its items would claim is known only in memory."""
    given = run.job.parameters
    schema = get_schema(run.actor, given["schema"], Permission.SCHEMA_EDIT)
    if schema.latest.number != given["revision"]:
        raise Conflict("The schema has been published since this rehearsal was asked for.")
    upgrade = proposed_upgrade(run.actor, schema, load_definition(given["definition"]))
    stage, total = _Stage(upgrade, given["mapping"]), len(upgrade.numbers)
    for done in range(0, max(total, 1), _BATCH):
        stage.take(upgrade.numbers[done : done + _BATCH])
        with run.step(Lock.ROWS):
            run.job.done, run.job.total, run.job.result = min(done + _BATCH, total), total, asdict(stage.result)


def _own(actor: Actor) -> Any:
    return JobRow.select().where(JobRow.kind == KIND, JobRow.user == actor.number)


def _parameters(upgrade: Upgrade, mapping: Document) -> dict[str, Any]:
    latest = upgrade.schema.latest
    given = {"schema": upgrade.schema.number, "revision": latest.number - 1, "mapping": mapping}
    given["definition"] = definition_document(latest.definition)
    return given | {"digest": hashlib.sha256(exactjson.dumps(given, sort_keys=True).encode()).hexdigest()}


def _by_key(definition: Definition, values: dict[str, Any]) -> dict[str, Any]:
    return {field.key: field.to_json(values[field.id]) for field in definition.fields if field.id in values}


class _Stage:
    """Takes the items in order, and adds each to the result."""

    def __init__(self, upgrade: Upgrade, mapping: Document) -> None:
        self.result = Rehearsal()
        self._upgrade = upgrade
        self._movers = {
            each.number: Mover(upgrade.actor, each, upgrade.before, upgrade.after, mapping)
            for each in upgrade.worktypes
        }
        self._reasons: dict[tuple[str, str], Reason] = {}
        self._shown: set[Any] = set()
        self._created: set[NewItem] = set()
        old, new = upgrade.old, upgrade.new
        pairs = [(old.by_id.get(field.id), field) for field in new.fields]
        self._pairs: list[tuple[Field | None, Field | None]] = [
            *((field, None) for field in old.fields if field.id not in new.by_id),
            *((one, other) for one, other in pairs if one != other or other.key in mapping or other.settings),
        ]

    def take(self, numbers: Sequence[int]) -> None:
        with reading():
            for record in records.by_numbers(numbers):
                if record.version == self._upgrade.before and not record.trashed_at:
                    mover = self._movers[record.worktype]
                    self._add(mover.attempt(record), mover)
        self.result.reasons = sorted(self._reasons.values(), key=lambda each: -each.count)

    def _add(self, attempt: Attempt, mover: Mover) -> None:
        result, old = self.result, self._upgrade.old
        if attempt.edit is None:
            result.left += 1
            for problem in {(each.field, each.code): each for each in attempt.problems}.values():
                self._count(problem, attempt.record.number)
            if result.left <= LEFT_SAMPLES:
                result.samples.append(self._sample(attempt, mover))
            return
        result.moved += 1
        self._created.update(attempt.created)
        result.related_created = len(self._created)
        for field in attempt.dropped:
            if field.key.partition(".")[0] in old.by_key:
                result.dropped[field.key] = result.dropped.get(field.key, 0) + 1
        if len(self._shown) < MOVED_SAMPLES and (story := self._story(attempt.edit)) not in self._shown:
            self._shown.add(story)
            result.samples.append(self._sample(attempt, mover))

    def _story(self, edit: records.Edit) -> tuple[Any, ...]:
        """What happens to an item. Items to which the same happens make one sample."""
        before, after = edit.before.values if edit.before else {}, edit.after.values
        ids = ((one or other).id for one, other in self._pairs)  # type: ignore[union-attr]
        return tuple((each, repr(before.get(each))) for each in ids if before.get(each) != after.get(each))

    def _count(self, problem: Problem, number: int) -> None:
        if (reason := self._reasons.get((problem.field, problem.code))) is None:
            field = self._upgrade.new.by_key.get(problem.field)
            reason = Reason(problem.field, field.title if field else "", problem.code, problem.message)
            self._reasons[problem.field, problem.code] = reason
        reason.count += 1
        reason.varies |= problem.message != reason.message
        reason.items += [number] if len(reason.items) < EXAMPLES else []

    def _sample(self, attempt: Attempt, mover: Mover) -> Sample:
        record, upgrade = attempt.record, self._upgrade
        before = _by_key(upgrade.old, record.values)
        errors = [{"field": each.field, "code": each.code, "message": each.message} for each in attempt.problems]
        if attempt.edit is None:
            return Sample(record.id, record.number, record.values["name"], before, None, errors, [])
        values = attempt.edit.after.values
        after = _by_key(upgrade.new, values)
        cells = list(self._cells(record.values, values, mover))
        return Sample(record.id, record.number, record.values["name"], before, after, errors, cells)

    def _cells(self, before: dict[str, Any], after: dict[str, Any], mover: Mover) -> Iterator[Cell]:
        def shown(field: Field | None, values: dict[str, Any]) -> str:
            return field.show(values[field.id], mover.writer.reader) if field and field.id in values else ""

        for one, other in self._pairs:
            if (field := other or one) and shown(one, before) != shown(other, after):
                yield Cell(field.title, shown(one, before), shown(other, after))
