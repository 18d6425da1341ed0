"""The one way in for items. A `Writer` takes each write through the pipeline, and saves those that pass."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import verdicts
from webapp.schema.builtins import RECORDED_IDS
from webapp.schema.definition import Definition
from webapp.schema.related import related_items
from webapp.services.actor import Actor
from webapp.services.events import BY_HAND, Cause
from webapp.services.work import item_events, pipeline, propagation, senders, status_times
from webapp.services.work.conflicts import conflicts
from webapp.services.work.item_input import ItemInput
from webapp.services.work.pipeline import Batch, Trial, Write
from webapp.services.work.recalculator import recalculated_values
from webapp.services.work.row_merging import with_rows_merged
from webapp.services.work.sent_keys import with_own_keys
from webapp.store import files, records
from webapp.store.entities import Worktype
from webapp.store.models.base import now
from webapp.store.records import Action, Edit, Origin, Record

__all__ = ["AFTER_SAVE", "ItemInput", "Saved", "Trial", "Writer"]


@dataclass(frozen=True)
class Saved:
    """Edits that have just been written, in a transaction that is still open."""

    writer: "Writer"
    edits: Sequence[Edit]
    records: Sequence[Record]
    """One for each edit. New items have their numbers here."""
    job: int | None


def _note_files(saved: Saved) -> None:
    files.note_uses(saved.writer.worktype, saved.records)


def _record_events(saved: Saved) -> None:
    writer = saved.writer
    item_events.record(writer.actor, writer.worktype, saved.edits, saved.records, writer.cause, saved.job)


AFTER_SAVE: tuple[Callable[[Saved], None], ...] = (_note_files, _record_events)
"""What must happen together with a save, or not at all. Whatever can happen later reads the events instead."""


class Writer(Batch):
    """Prepares edits to one worktype's items, then saves them. The caller checks the permission and holds the
    transaction. Edits that are prepared and never saved make a dry run: they still count against each other."""

    def __init__(self, actor: Actor, worktype: Worktype, cause: Cause = BY_HAND) -> None:
        super().__init__(actor, worktype)
        self.cause = cause

    def trial(self, record: Record | None, sent: ItemInput) -> Trial:
        """What creating an item, or editing this one, would come to. It needs no transaction."""
        sent = with_own_keys(sent, self._seen(record), self.reader)
        return pipeline.run(self, self._write(record, with_rows_merged(self, record, sent)[0]))

    def create(self, sent: ItemInput, once: str | None = None) -> Edit:
        self.require_open()
        senders.note_values(self.actor, self.worktype.schema, self._seen(None), sent.values)
        trial = self.trial(None, sent)
        Invalid.raise_if(trial.problems)
        edit = self._creation(now(), trial.values, {**sent.extras}, once, sent.dates)
        return self._prepared(edit, trial.override)

    def allows_column_checks(self) -> bool:
        """Whether every step and every rule in use has declared `create_like` safe."""
        return self.takes_values() and pipeline.allows_column_checks(self.worktype)

    def create_like(self, model: Edit, documents: Iterable[dict[str, Any]]) -> list[Edit]:
        """The short cut: items that differ from one that `create` made only in values that passed `check_new_value`."""
        if not self.allows_column_checks():
            raise ValueError("A rule of this worktype needs the whole item, so each must go through `create`.")
        return [self._creation(model.after.updated_at, values, {}, None, {}) for values in documents]

    def update(self, record: Record, sent: ItemInput) -> Edit | None:
        """None where nothing would change."""
        senders.note_values(self.actor, self.worktype.schema, self._seen(record), sent.values)
        sent, in_rows = with_rows_merged(self, record, with_own_keys(sent, self._seen(record), self.reader))
        trial = self.trial(record, sent)
        if sent.revision is not None and sent.revision != record.revision:
            Conflict.raise_if([*conflicts(self, record, sent, trial), *in_rows])
        Invalid.raise_if(trial.problems)
        edit = self._edit(
            Action.UPDATED, record, sent.dates, values=trial.values, extras=record.extras | dict(sent.extras)
        )
        # A calculated value that has merely fallen behind is for a recalculation to mend, in nobody's name.
        calculated = (*trial.definition.calculated_fields, *self.worktype.builtins.calculated_fields)
        edited = set(edit.changed).difference(field.id for field in calculated)
        return self._prepared(edit, trial.override) if edited or edit.after.extras != record.extras else None

    def trash(self, record: Record, action: Action = Action.TRASHED) -> Edit:
        if refusal := self.access.why_not_trash(self.worktype.statuses.get(record.values["status"])):
            Invalid.raise_if([refusal.at("status")])
        return self._prepared(self._edit(action, record, trashed_at=now()))

    def restore(self, record: Record, sent: ItemInput | None = None, action: Action = Action.RESTORED) -> Edit:
        """Take an item out of the trash, with whatever corrections it needs to fit again."""
        trial = self.try_restore(record, sent or ItemInput())
        Invalid.raise_if(trial.problems)
        return self._prepared(self._edit(action, record, values=trial.values, trashed_at=None), trial.override)

    def try_restore(self, record: Record, corrections: ItemInput) -> Trial:
        corrections = with_own_keys(corrections, self._seen(record), self.reader)
        return pipeline.run(self, replace(self._write(record, corrections), whole=True))

    def rewrite(
        self,
        action: Action,
        record: Record,
        version: int | None,
        values: dict[str, Any],
        excused: Callable[[Problem], bool] = lambda problem: False,
    ) -> Edit:
        """For an upgrade or an undo: give an item these values, by field id. Every rule is checked on all of them."""
        write = Write(record, version, self.worktype.definition(version), whole=True, values=values)
        write.takes_back = action is Action.UNDONE and version == record.version
        trial = pipeline.run(self, write)
        Invalid.raise_if(problem for problem in trial.problems if not excused(problem))
        return self._prepared(self._edit(action, record, version=version, values=trial.values))

    def misfits(self, record: Record, version: int | None, values: dict[str, Any]) -> list[Problem]:
        """What `rewrite` would refuse."""
        return pipeline.misfits(self, record, version, values)

    def save(self, edits: Sequence[Edit], job: int | None = None) -> list[Record]:
        if not edits:
            return []
        if any(edit.before is None for edit in edits):
            verdicts.require_judged()  # On PostgreSQL, a rollback does not give the new items' numbers back.
        edits = propagation.rebased(self.worktype, edits)
        stored = records.save(self.worktype, edits, Origin(self.actor.number, self.actor.via, job))
        stored = propagation.follow(self.worktype, [(e.before, each) for e, each in zip(edits, stored, strict=True)])
        related_items(self.reader).forget()
        self.unique.clear()
        saved = Saved(self, edits, stored, job)
        for step in AFTER_SAVE:
            step(saved)
        return stored

    def require_open(self) -> None:
        """Refuse where the worktype takes no new items."""
        if refusal := self.access.why_closed():
            raise refusal

    def takes_values(self) -> bool:
        return self.access.takes_values()

    def _seen(self, record: Record | None) -> Definition:
        return self.worktype.definition(record.version if record else self.worktype.version, self.role)

    def _write(self, record: Record | None, sent: ItemInput) -> Write:
        version = record.version if record else self.worktype.version
        return Write(record, version, self.worktype.definition(version), sent)

    def _creation(
        self, at: str, values: dict[str, Any], extras: dict[str, Any], once: str | None, dates: Mapping[str, str]
    ) -> Edit:
        by, worktype = self.actor.id, self.worktype
        status_since, closed_at = status_times.of_new_item(worktype, values, at, dates)
        record = Record(
            number=0,
            id="",
            worktype=worktype.number,
            version=worktype.version,
            revision=1,
            created_at=dates.get("created_at", at),
            created_by=by,
            updated_at=at,
            updated_by=by,
            trashed_at=None,
            status_since=status_since,
            closed_at=closed_at,
            stamps={},
            extras=extras,
            values=values,
        )
        record = self._finished(record)
        return Edit(Action.CREATED, None, record, tuple(record.values), once)

    def _finished(self, record: Record) -> Record:
        """A formula can read what is recorded only now, such as the time of this very save."""
        reads = self.worktype.definition(record.version).read_by_calculations
        if self.worktype.naming:
            reads |= self.worktype.naming.reads
        if not reads or reads.isdisjoint(RECORDED_IDS):
            return record
        return replace(record, values=recalculated_values(self.worktype, record, self.reader))

    def _edit(self, action: Action, record: Record, dates: Mapping[str, str] | None = None, **changes: Any) -> Edit:
        after = replace(record, revision=record.revision + 1, updated_at=now(), updated_by=self.actor.id, **changes)
        if not after.trashed_at:
            since, closed_at = status_times.after_edit(self.worktype, record, after, dates or {})
            if (since, closed_at) != (record.status_since, record.closed_at):
                after = replace(after, status_since=since, closed_at=closed_at)
            after = self._finished(after)
        changed = tuple(self._differing(record, after))
        return Edit(
            action, record, replace(after, stamps=record.stamps | dict.fromkeys(changed, after.revision)), changed
        )

    def _differing(self, before: Record, after: Record) -> Iterator[str]:
        """The ids of the fields whose values differ. Most values of an edit are the very objects that were read."""
        old, new, worktype = before.values, after.values, self.worktype
        definitions = (worktype.definition(after.version), worktype.builtins, worktype.definition(before.version))
        for each in [each for each in old | new if old.get(each) is not new.get(each)]:
            # A document can still hold the value of a purged field, until the purge reaches it.
            field = next((known.by_id[each] for known in definitions if each in known.by_id), None)
            if field and (each not in old or each not in new or not field.same(old[each], new[each])):
                yield each

    def _prepared(self, edit: Edit, override: str = "") -> Edit:
        self.unique.note(edit)
        return replace(edit, override=override) if override else edit
