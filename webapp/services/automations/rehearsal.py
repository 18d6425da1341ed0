"""What an automation would do to recent items. It really runs, in a transaction that is then rolled back."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from webapp.fields import Field, Reader, verdicts
from webapp.phrases import listing, quoted
from webapp.schema.builtins import BY_ID
from webapp.services.actor import Actor, Permission
from webapp.services.automations.actions import Effect, Runner
from webapp.services.automations.managing import get_automation, worktype_of
from webapp.services.automations.rule import Do, Trigger, When
from webapp.services.automations.runs import RunItem
from webapp.services.slow_checks import slow_checks_first
from webapp.services.work.directory import Links
from webapp.services.work.item_access import item_query
from webapp.store import records
from webapp.store.database import hold, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.query import Clause, Match, Matches
from webapp.store.records import Record

RECENT_ITEMS = 20


@dataclass(frozen=True)
class Rehearsed:
    item: RunItem | None
    """None for a schedule that runs once."""
    runs: bool
    """Whether the condition holds."""
    effects: tuple[str, ...]
    failure: str


class _Rollback(Exception):
    pass


@slow_checks_first
def rehearse(actor: Actor, reference: str | int) -> list[Rehearsed]:
    """As if the event had just happened to each item, and the actor had turned the automation on. Newest first."""
    rehearsed, space = [], worktype_of(get_automation(actor, reference)).space
    with suppress(_Rollback), writing(space.number), verdicts.gathering():
        hold(Lock.AUTOMATIONS)
        automation = get_automation(actor, reference)
        worktype, on = worktype_of(automation), automation.rule.on
        actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
        runner, reader = Runner(automation, worktype, actor, rehearses=True), Links(actor, worktype.space).reader
        for record in _recent(actor, worktype, on) if on.has_item else [None]:
            outcome = runner.run(record, record.with_recorded if record else {})
            item = RunItem(record.id, record.number, record.values.get("name", "")) if record else None
            effects = (
                line for effect in (outcome.effects if outcome else ()) for line in _words(actor, effect, reader)
            )
            rehearsed.append(Rehearsed(item, outcome is not None, tuple(effects), outcome.failure if outcome else ""))
        raise _Rollback
    return rehearsed[::-1]


def _recent(actor: Actor, worktype: Worktype, on: Trigger) -> list[Record]:
    """Oldest first. An item without the date could never come due, and so is left out."""
    dated = tuple(slot for (field_id, _), slot in worktype.slots.items() if field_id in on.fields)
    clauses = [Clause((Match(dated, "any"),))] if on.event is When.DATE else []
    numbers = Matches(item_query(actor, [worktype], clauses)).numbers()
    return records.by_numbers(list(islice(numbers, max(0, len(numbers) - RECENT_ITEMS), None)))


def _words(actor: Actor, effect: Effect, reader: Reader) -> Iterator[str]:
    if effect.kind is Do.COMMENT:
        yield f"Comment {quoted(effect.message, 200)}"
    elif effect.kind is Do.NOTIFY:
        people = listing(BY_ID["assignee"].show(each, reader) for each in effect.people)
        yield f"Tell {people} {quoted(effect.message, 200)}" if people else "Tell nobody, as nobody is named"
    elif edit := effect.edit:
        worktype, values = effect.worktype, edit.after.values
        seen = worktype.builtins.by_id | worktype.definition(edit.after.version, actor.role_in(worktype.space)).by_id
        changed = [field for field in seen.values() if field.id in edit.changed]
        if edit.before is None:
            yield f"Create {quoted(values.get('name', ''))} in {worktype.name}"
            changed = [field for field in changed if field.id != "name" and values[field.id] != field.default]
        yield from (_change_in_words(field, values.get(field.id), reader) for field in changed)


def _change_in_words(field: Field, value: object, reader: Reader) -> str:
    return f"Clear {field.title}" if value is None else f"Set {field.title} to {quoted(field.show(value, reader))}"
