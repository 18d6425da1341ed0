"""Related items as one actor may know them, for whatever calculates a value only to show it, such as a preview."""

from collections.abc import Iterable
from dataclasses import replace

from webapp.errors import Unfit
from webapp.fields import Field
from webapp.fields.reader import Surroundings
from webapp.schema.builtins import BY_ID
from webapp.schema.related import RelatedItem
from webapp.schema.rollups import Aggregation, Total
from webapp.services.actor import Actor
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.related_items import StoredItems
from webapp.store.entities import Space, Worktype
from webapp.store.records import Record


def sees_everywhere(actor: Actor, worktype: Worktype, fields: Iterable[Field]) -> bool:
    """Whether the actor may see these fields on all of a worktype's items."""
    access, known = ItemAccess(actor, worktype), worktype.known_fields
    custom = (known[each.id] for each in fields if each.id not in BY_ID and each.id in known)
    return access.sees_all() and all(each.is_visible_to(access.role) for each in custom)


class VisibleItems(StoredItems):
    def __init__(self, actor: Actor, space: Space, around: Surroundings) -> None:
        super().__init__(space, around)
        self._actor = actor

    def _read(self, record: Record) -> RelatedItem | Unfit:
        if isinstance(item := super()._read(record), Unfit):
            return item
        access = ItemAccess(self._actor, self._catalog.worktypes[record.worktype])
        if not access.sees(record):
            return Unfit("calculation", "This reads an item that you may not see.")
        return replace(
            item, fields={id: field for id, field in item.fields.items() if field.is_visible_to(access.role)}
        )

    def total(self, aggregation: Aggregation, item_id: str) -> Total:
        if not sees_everywhere(self._actor, self._source(aggregation), aggregation.reads):
            raise Unfit("calculation", "This rolls up items or values that you may not see.")
        return super().total(aggregation, item_id)
