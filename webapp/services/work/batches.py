"""Creates and changes many items at once, all or none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from webapp.errors import Conflict, FieldkeepError, Forbidden, Invalid, NotFound
from webapp.fields import verdicts
from webapp.phrases import plural
from webapp.services.actor import Actor, Permission
from webapp.services.events import Cause, Source
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.item_view import Item, seen_by
from webapp.services.work.items import find_record
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import item_spaces
from webapp.store.database import writing

MAX_ITEMS = 1000
_REFUSALS = (Conflict, Forbidden, Invalid, NotFound)
_CAUSE = Cause(Source.BULK)


@dataclass(frozen=True)
class NewItem:
    worktype: int
    sent: ItemInput


@dataclass(frozen=True)
class ItemChange:
    item: str
    sent: ItemInput


Entry = NewItem | ItemChange | FieldkeepError
"""An error stands for an entry that could not be read, so that it is reported together with the others."""


@slow_checks_first
def save_batch(actor: Actor, entries: Sequence[Entry]) -> list[Item]:
    """Saves the entries in order, as if each had been sent by itself. A problem's path starts with `items.N`."""
    saved: list[Item] = []
    refusals: dict[int, FieldkeepError] = {}
    with writing(lambda: _spaces(actor, entries)), verdicts.gathering():
        for worktype, run in groupby(enumerate(entries), lambda each: getattr(each[1], "worktype", None)):
            if worktype is None:
                saved += _change(actor, dict(run), refusals)
            else:
                saved += _create(actor, worktype, dict(run), refusals)
        if refusals:
            raise _as_one(refusals)
    return saved


def _create(actor: Actor, number: int, entries: dict[int, Entry], refusals: dict[int, FieldkeepError]) -> list[Item]:
    writer, edits = Writer(actor, get_worktype(actor, number), _CAUSE), []
    for place, entry in entries.items():
        assert isinstance(entry, NewItem)
        try:
            actor.require(Permission.ITEM_ADD, writer.worktype.space)
            edits.append(writer.create(entry.sent))
        except _REFUSALS as refusal:
            refusals[place] = refusal
    return [seen_by(actor, writer.worktype, record) for record in writer.save(edits)]


def _change(actor: Actor, entries: dict[int, Entry], refusals: dict[int, FieldkeepError]) -> list[Item]:
    saved = []
    for place, entry in entries.items():
        if isinstance(entry, FieldkeepError):
            refusals[place] = entry
            continue
        assert isinstance(entry, ItemChange)
        try:
            worktype, record = find_record(actor, entry.item, Permission.ITEM_EDIT)
            writer = Writer(actor, worktype, _CAUSE)
            edit = writer.update(record, entry.sent)
            saved.append(seen_by(actor, worktype, writer.save([edit])[0] if edit else record))
        except _REFUSALS as refusal:
            refusals[place] = refusal
    return saved


def _spaces(actor: Actor, entries: Sequence[Entry]) -> Iterable[int]:
    """Those of the entries. An item that cannot be found yet could be on its way into any."""
    try:
        worktypes = [get_worktype(actor, each) for each in {e.worktype for e in entries if isinstance(e, NewItem)}]
        worktypes += [find_record(actor, each.item)[0] for each in entries if isinstance(each, ItemChange)]
    except _REFUSALS:
        return item_spaces.every_space()
    return {worktype.space.number for worktype in worktypes}


def _as_one(refusals: dict[int, FieldkeepError]) -> FieldkeepError:
    problems = [
        replace(problem, path=".".join(filter(None, ("items", str(place), problem.path))))
        for place, refusal in refusals.items()
        for problem in refusal.listed_problems
    ]
    statuses = {refusal.status for refusal in refusals.values()}
    kind = next((each for each in _REFUSALS if statuses == {each.status}), Invalid)
    one, other = "{n} item was refused, so nothing was saved.", "{n} items were refused, so nothing was saved."
    return kind(plural(len(refusals), one, other), problems)
