"""Finding where an edit would overwrite what someone else has saved since the editor read the item."""

from collections.abc import Iterator, Mapping
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import Field
from webapp.phrases import listing, plural, quoted
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.rows import SentRows
from webapp.schema.values import Typed, read_sent
from webapp.services.work.item_input import ItemInput
from webapp.services.work.pipeline import Batch, Trial
from webapp.store.records import Record


def conflicts(batch: Batch, record: Record, sent: ItemInput, trial: Trial) -> Iterator[Problem]:
    """One for each field in which this edit, or one made after `sent.revision`, would be lost to the other."""
    if not 0 < (start := sent.revision or 0) < record.revision:
        yield Problem("revision", "stale", f"The item has no revision {start}. It is at {record.revision}.")
        return
    for definition, given, custom in (
        (batch.worktype.builtins, sent.builtins, False),
        (batch.worktype.definition(record.version, batch.role), sent.values, True),
    ):
        for field in definition.fields:
            if not calculation_of(field) and (message := _clash(batch, record, sent, trial, field, given)):
                theirs, yours = record.values.get(field.id), trial.values.get(field.id)
                details = {"current": field.to_json(theirs), "yours": field.to_json(yours), "revision": record.revision}
                yield Problem(field.key, "conflict", message, Path.of(field.key, custom=custom), details)


def _clash(
    batch: Batch, record: Record, sent: ItemInput, trial: Trial, field: Field, given: Mapping[str, Any]
) -> str | None:
    def shown(value: Any) -> str:
        return "empty" if value is None else quoted(field.show(value, batch.reader), 200)

    def overtaken(field_id: str) -> bool:
        return bool(record.stamps.get(field_id, 0) > (sent.revision or 0))

    theirs, yours = record.values.get(field.id), trial.values.get(field.id)
    is_hidden = field.id in trial.states and not trial.states[field.id].visible
    if is_hidden and field.key in given and sent.drop_hidden:
        mine = {*sent.builtins, *(each.id for each in trial.definition.fields if each.key in sent.values)}
        entered = _entered(batch, field, given[field.key])
        if entered and any(map(overtaken, _deciders(trial.definition, field) - mine)):
            return f"Someone else changed another answer, so this no longer applies. Saving again drops {entered}."
    if not overtaken(field.id):
        return _unseen_by_mover(batch, record, sent, yours) if field.id == "status" and yours != theirs else None
    if field.key not in given or is_hidden:
        lost = theirs is not None and yours is None
        return f"Someone else changed this to {shown(theirs)}, and your change would clear it." if lost else None
    if field.id in sent.built_on and field.same(theirs, sent.built_on[field.id]):
        return None
    if sent.repeatable and field.same(theirs, yours):
        return None
    return f"Someone else changed this to {shown(theirs)} while you were changing it to {shown(yours)}."


def _unseen_by_mover(batch: Batch, record: Record, sent: ItemInput, status_id: Any) -> str | None:
    """A move that only some may make is a decision on the item as they read it, such as an approval of its amount."""
    status = batch.worktype.statuses.get(status_id)
    if status is None or not status.rules.movers:
        return None
    fields = (*batch.worktype.builtins.fields, *batch.worktype.definition(record.version, batch.role).fields)
    changed = [quoted(each.title) for each in fields if record.stamps.get(each.id, 0) > (sent.revision or 0)]
    if not changed:
        return None
    titles, name = listing(changed, most=5), quoted(status.name)
    return f"Someone changed {titles} after you opened the item. Look at it again before you move it to {name}."


def _entered(batch: Batch, field: Field, sent: Any) -> str:
    """What was sent, in quotes, or nothing if it was empty."""
    if isinstance(sent, SentRows):
        return plural(len(sent.rows), "{n} row", "{n} rows") if sent.rows else ""
    try:
        text = field.show(read_sent(field, sent, batch.reader), batch.reader)
    except Unfit:
        text = "".join(sent.text) if isinstance(sent, Typed) else str(sent)
    return text and quoted(text, 1000)


def _deciders(definition: Definition, field: Field) -> set[str]:
    """The ids of the fields on which this one's state depends, however indirectly."""
    return definition.graph.inputs_of([field.id], lambda rule: rule.waits) - {field.id}
