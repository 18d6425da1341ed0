"""Working out the calculated values of stored items again."""

from dataclasses import replace
from typing import Any

from webapp.fields import Reader
from webapp.schema.builtins import ITEM_ID, RECORDED_IDS
from webapp.schema.values import recalculated
from webapp.services.work.echoes import stamps_after_recalculating
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store.entities import Worktype
from webapp.store.records import Action, Edit, Record

_NOT_VALUES = frozenset({ITEM_ID, *RECORDED_IDS})


def recalculated_values(worktype: Worktype, record: Record, reader: Reader) -> dict[str, Any]:
    definition = worktype.definition(record.version)
    values = recalculated(definition, record.with_recorded, reader)
    if worktype.naming:
        values = worktype.naming.named(definition, values, reader)
    return {field_id: value for field_id, value in values.items() if field_id not in _NOT_VALUES}


class Recalculator:
    """For one batch of a worktype's items. It remembers the related items that it reads."""

    def __init__(self, worktype: Worktype, *, keeps_totals: bool = False, from_nothing: bool = False) -> None:
        """`keeps_totals` needs a write transaction. `from_nothing` ignores the totals that are kept."""
        around = SpaceSurroundings(worktype.space)
        around.related.keeps_totals_of = worktype if keeps_totals else None
        around.related.trusts_totals = not from_nothing
        self._worktype, self._reader = worktype, Reader(surroundings=around)

    def edit(self, record: Record) -> Edit | None:
        """None where the values are up to date. No rule refuses this edit, and no other value changes."""
        fields = (
            self._worktype.definition(record.version).recalculated_fields + self._worktype.builtins.calculated_fields
        )
        if not fields:
            return None
        if not record.trashed_at:
            values = recalculated_values(self._worktype, record, self._reader)
        elif (naming := self._worktype.naming) and naming.restricted:
            # The trash is otherwise left alone, but it shows names to everyone.
            named = naming.named(self._worktype.definition(record.version), record.with_recorded, self._reader)
            values = record.values | {"name": named["name"]}
        else:
            return None
        if not (changed := [field for field in fields if record.values.get(field.id) != values.get(field.id)]):
            return None
        after = replace(record, values=values, stamps=stamps_after_recalculating(record, changed))
        return Edit(Action.RECALCULATED, record, after, tuple(field.id for field in changed))
