"""The side effects of a job that edits many items: rehearsing them beforehand, and keeping the job to them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress

from webapp.errors import Invalid, Problem
from webapp.schema.definition import Definition
from webapp.schema.registry import calculation_of
from webapp.services.work.side_effects import Announcement, EffectTally, side_effects
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import records
from webapp.store.records import Edit, Record

_BATCH = 1000


class Rehearsal:
    """A dry run of a job's edits."""

    def __init__(self) -> None:
        self._tally = EffectTally()
        self._affected: dict[str, list[int]] = defaultdict(list)

    def add(
        self,
        writer: Writer,
        numbers: Sequence[int],
        field_ids: Collection[str],
        input_for: Callable[[Record], ItemInput],
    ) -> None:
        """Try setting these fields on some items of the writer's worktype. One that would be refused has no effects."""
        worktype = writer.worktype
        definitions = map(worktype.definition, worktype.schema.versions if worktype.schema else ())
        if not any(_could_have_effects(definition, field_ids) for definition in definitions):
            return
        for start in range(0, len(numbers), _BATCH):
            for record in records.by_numbers(numbers[start : start + _BATCH]):
                with suppress(Invalid):
                    sent = input_for(record)
                    effects = side_effects(writer, sent, writer.update(record, sent))
                    self._tally.add(record.number, effects)
                    for effect in effects:
                        self._affected[effect.field.id].append(record.number)

    def confirmed_by(self, digest: str) -> dict[str, list[int]]:
        """What to hand the job for its `ConfirmedEffects`. Raises `Unconfirmed` unless `digest` confirms just this."""
        affected = dict(self._affected)
        Announcement.of(self._tally.effects, affected).require_confirmed(digest)
        return affected


def _could_have_effects(definition: Definition, field_ids: Collection[str]) -> bool:
    """A condition that rests on a formula can turn with the date or a related item. Any edit then clears its field."""
    calculated = {each.key for field in definition.fields for each in (field, *field.columns) if calculation_of(each)}
    conditions = (c for field in definition.fields for each in (field, *field.columns) for c in each.when)
    can_turn = any(each.formula or each.field in calculated for each in conditions)
    return can_turn or any(definition.graph.using(each) for each in field_ids)


class ConfirmedEffects:
    """For each field, by id, the items on which the person agreed to have it changed."""

    def __init__(self, affected: Mapping[str, Sequence[int]]) -> None:
        self._affected = {field_id: set(numbers) for field_id, numbers in affected.items()}

    def update(self, writer: Writer, record: Record, sent: ItemInput) -> Edit | None:
        """As the writer's own, but it refuses an item that has since gained a value which the edit would clear."""
        edit = writer.update(record, sent)
        message = "Another field would now change too, which was not announced. Edit the item again."
        Invalid.raise_if(
            Problem(effect.field.key, "unannounced", message, effect.path)
            for effect in side_effects(writer, sent, edit)
            if not effect.is_calculated and record.number not in self._affected.get(effect.field.id, ())
        )
        return edit
