"""Finding where an edit would overwrite what someone else has saved since the editor read the item."""

from collections.abc import Iterator

from webapp.errors import Problem
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.services.work.item_input import ItemInput
from webapp.services.work.pipeline import Batch, Trial
from webapp.store.records import Record


def conflicts(batch: Batch, record: Record, sent: ItemInput, trial: Trial) -> Iterator[Problem]:
    """One for each field that was changed after `sent.revision`, and that this edit would replace."""
    if not 0 < (start := sent.revision or 0) < record.revision:
        yield Problem("revision", "stale", f"The item has no revision {start}. It is at {record.revision}.")
        return
    for definition, given, custom in (
        (batch.worktype.builtins, sent.builtins, False),
        (batch.worktype.definition(record.version, batch.role), sent.values, True),
    ):
        for field in definition.fields:
            theirs, yours = record.values.get(field.id), trial.values.get(field.id)
            overtaken = field.key in given and not calculation_of(field) and record.stamps.get(field.id, 0) > start
            if overtaken and not (sent.repeatable and field.same(theirs, yours)):
                shown = [
                    quoted(field.show(v, batch.reader), 200) if v is not None else "empty" for v in (theirs, yours)
                ]
                message = f"Someone else changed this to {shown[0]} while you were changing it to {shown[1]}."
                details = {"current": theirs, "yours": yours, "revision": record.revision}
                yield Problem(field.key, "conflict", message, Path.of(field.key, custom=custom), details)
