"""Replacing the values that keep a change to a live schema from being published."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from webapp.errors import Conflict, Invalid, Problem, Unfit
from webapp.fields import PLAIN, Field
from webapp.phrases import plural, quoted
from webapp.schema.diff import Kind, diff
from webapp.schema.documents import definition_document, load_definition
from webapp.schema.misfit import Judge, demands_value
from webapp.schema.paths import Path
from webapp.services.actor import Actor, Permission
from webapp.services.background import jobs
from webapp.services.design import impact
from webapp.services.design.early_options import publish_options
from webapp.services.design.proposals import Proposal, find_proposal
from webapp.services.design.relating import with_related
from webapp.services.events import Cause, Source
from webapp.services.lists import skipped_items
from webapp.services.work.bulk_effects import ConfirmedEffects, Rehearsal
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import index, item_spaces, records
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.models.jobs import JobRow
from webapp.store.records import Edit, Record

KIND = "replace"


def why_not(actor: Actor, proposal: Proposal) -> str:
    """Why the values cannot be replaced from here, and what to do instead; or nothing."""
    field = proposal.change.old
    if field is None:
        return "Publish it as an optional field first. Once the items have a value, make it required."
    if proposal.change.table or field.columns:
        return "A table's rows differ from item to item, so open each item to correct them."
    for worktype in catalog().worktypes_of(proposal.schema):
        if not actor.can(Permission.ITEM_EDIT, worktype.space):
            return "Your role may not edit these items."
        if locked := ItemAccess(actor, worktype).why_locked(field):
            if locked.code == "forbidden":
                return locked.message
            if locked.code != "disabled" or demands_value(proposal.change):
                return f"{locked.message} Publish a change that lifts this first, and then replace the values."
    return ""


def start_replacing(actor: Actor, proposal: Proposal, value: Any, confirmed: str = "") -> JobRow:
    """`value` is in stored form; None clears. Of duplicates, the oldest item keeps the value and the others lose it.

    Where other fields would change too, it raises `Unconfirmed` until it is given the announcement's digest.
    """
    change, schema = proposal.change, proposal.schema
    actor.require_writing()
    misfits = impact.misfits(actor, schema, proposal.definition, change)
    numbers = misfits.in_order()
    if reason := why_not(actor, proposal):
        raise Conflict(reason)
    if not (change.old and change.new and numbers):
        raise Conflict("Every item fits this change, so there is nothing to replace.")
    if added := [key for key in _options_among(change.new, value) if key not in change.old.options_by_key]:
        # Items are saved before the change is published, so they can take only an option that is published.
        with writing():
            publish_options(actor, schema.number, change.new.id, added)
            return start_replacing(actor, find_proposal(actor, schema.number, proposal.name), value, confirmed)
    _check_replacement(proposal, change.old, change.new, value)
    rehearsal = Rehearsal()
    for worktype, own in misfits.known().items():
        judge = impact.judge_for(actor, worktype, schema.latest.definition, proposal.definition, change)
        replacer = _Replacer(Writer(actor, worktype), judge, value)
        rehearsal.add(replacer.writer, own, [change.old.id], replacer.input_for)
    parameters = {
        "announced": rehearsal.confirmed_by(confirmed),
        "schema": schema.number,
        "revision": schema.latest.number,
        "definition": definition_document(proposal.definition),
        "change": proposal.name,
        "value": value,
        "items": numbers,
    }
    title = plural(
        len(numbers), "Replace {title} on {n} item", "Replace {title} on {n} items", title=quoted(change.old.title)
    )
    return jobs.enqueue(actor, KIND, title, parameters, len(numbers))


def _options_among(field: Field, value: Any) -> list[str]:
    return [entry for entry in field.entries(value) if entry in field.options_by_key] if field.options else []


def _check_replacement(proposal: Proposal, old: Field, new: Field, value: Any) -> None:
    one_entry = proposal.change.kind is Kind.OPTION_REMOVED and old.is_list
    if value is None:
        if demands_value(proposal.change) or ((old.required or new.required) and not old.when and not one_entry):
            raise Unfit("required", "This field is required, so it cannot be left empty. Give a value.")
        return
    for field in (new, old):
        for entry in field.entries(value):
            field.type.check(field, entry, PLAIN)
        if not one_entry:
            field.check(value)


def run_replacement(run: jobs.Run) -> None:
    given = run.job.parameters
    schema = catalog().schemas[given["schema"]]
    current = schema.revisions[given["revision"]].definition
    proposed = with_related(load_definition(given["definition"]), schema, schema.spaces)
    change = next(each for each in diff(current, proposed) if Proposal(schema, proposed, each).name == given["change"])
    announced = ConfirmedEffects(given.get("announced", {}))

    def replace_batch(numbers: Sequence[int]) -> None:
        by_worktype = defaultdict(list)
        for record in records.by_numbers(numbers):
            # An item can have moved to another schema's worktype since the job was started.
            if (worktype := catalog().worktypes[record.worktype]).schema and worktype.schema.number == schema.number:
                by_worktype[worktype].append(record)
        for worktype, own in by_worktype.items():
            run.actor.require(Permission.ITEM_EDIT, worktype.space)
            judge = impact.judge_for(run.actor, worktype, current, proposed, change)
            writer = Writer(run.actor, worktype, Cause(Source.BULK))
            _Replacer(writer, judge, given["value"]).replace_on(own, run, announced)

    for numbers in run.batches(given["items"]):
        run.checked_step(partial(replace_batch, numbers), partial(item_spaces.of_items, numbers))


@dataclass(frozen=True)
class _Replacer:
    writer: Writer
    judge: Judge
    value: Any

    def replace_on(self, batch: list[Record], run: jobs.Run, announced: ConfirmedEffects) -> None:
        edits: list[Edit] = []
        for record in batch:
            try:
                if (sent := self.input_for(record)).values:
                    edits += filter(None, [announced.update(self.writer, record, sent)])
            except Invalid as refusal:
                skipped_items.leave(run.job, self.writer.worktype, record, refusal.problems)
                run.add(left=1)
        run.add(replaced=len(self.writer.save(edits, job=run.job.number)))

    def _still_misfits(self, record: Record) -> bool:
        """Someone may have put it right since the job was started."""
        worktype, field = self.writer.worktype, self.judge.field
        held = worktype.definition(record.version)
        if record.trashed_at:
            return False
        if self.judge.change.rule != "unique":
            return self.judge.refuses(held, record.values)
        slot = worktype.slots[field.id, field.type.name]
        return any(
            index.items_with_key(slot, key, 1) != [record.number] for key in self.judge.keys(held, record.values)
        )

    def input_for(self, record: Record) -> ItemInput:
        if not self._still_misfits(record):
            return ItemInput()
        change, held = self.judge.change, self.writer.worktype.definition(record.version)
        field, value = held.by_id.get(self.judge.field.id, self.judge.field), self.value
        if change.kind is Kind.OPTION_REMOVED and field.is_list:
            swapped = ((value or []) if entry == change.option else [entry] for entry in record.values[field.id])
            value = list(dict.fromkeys(entry for entries in swapped for entry in entries))
        elif change.rule != "unique" and self.judge.refuses(held, record.values | {field.id: value}):
            message = "The replacement would not fit the change on this item either."
            Invalid.raise_if([Problem(field.key, "misfit", message, Path.custom(field.key))])
        return ItemInput(values={field.key: value})
