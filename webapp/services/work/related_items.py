"""The other items that lookups, roll-ups and narrowed references read.

They are read whole, whoever is saving, because a stored value is the same for everyone. What keeps it from the wrong
reader is that only items of the same space are read, and that `store/relations.py` restricts the field that holds it.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from hashlib import sha256

from webapp.errors import Unfit
from webapp.fields.reader import Surroundings
from webapp.phrases import quoted
from webapp.schema.builtins import BY_ID, CATEGORY
from webapp.schema.related import RelatedItem, RelatedItems, removed
from webapp.schema.rollups import Aggregation, Total
from webapp.store import records, running_totals
from webapp.store.catalog import Catalog, catalog
from webapp.store.entities import Schema, Space, Worktype
from webapp.store.index import value_queries
from webapp.store.item_rows import each_record
from webapp.store.records import Record

KEPT_FROM = 10
"""A total is kept once it rests on this many items. A smaller one is added up whenever it is needed."""


def as_related(worktype: Worktype, record: Record) -> RelatedItem:
    values = record.with_recorded
    if status := worktype.statuses.get(values["status"]):
        values[CATEGORY.id] = status.category
    known = worktype.schema.known_fields if worktype.schema else {}
    return RelatedItem(worktype.id, worktype.definition(record.version).by_id, values, known)


def signature_of(aggregation: Aggregation, source: Worktype, around: Surroundings) -> str:
    """It changes with anything that decides an item's share besides the item's values, and never changes back."""
    day = around.now.astimezone(around.zone).date() if any(t.follows_the_day for t in aggregation.tests) else None
    types = [(each.type.name, each.unit, each.is_list) for each in aggregation.reads]
    set_up = (source.updated_at, source.schema and source.schema.latest.number, str(around.zone))
    stages = [(each.id, each.category) for each in source.statuses.values()]
    merged = [source.schema.merged_options.get(each.id) for each in aggregation.reads if source.schema]
    return sha256(repr((aggregation.meaning, types, set_up, stages, day, merged)).encode()).hexdigest()[:32]


class StoredItems(RelatedItems):
    """It remembers what it has read, so it must `forget` when an item is saved."""

    def __init__(self, space: Space, around: Surroundings) -> None:
        self._space, self._around = space, around
        self._items: dict[str, RelatedItem | Unfit | None] = {}
        self.keeps_totals_of: Worktype | None = None
        """Set inside a write transaction, to keep the totals that are added up for this worktype's items."""
        self.trusts_totals = True

    @cached_property
    def _catalog(self) -> Catalog:
        return catalog()

    def assume(self, id: str, item: RelatedItem | None) -> None:
        self._items[id] = item

    def forget(self) -> None:
        self._items.clear()

    def item(self, id: str) -> RelatedItem | None:
        if id not in self._items:
            self._items[id] = next(map(self._read, records.select("id = ? AND trashed_at IS NULL", [id])), None)
        if isinstance(found := self._items[id], Unfit):
            raise Unfit(found.code, found.message)
        return found

    def _read(self, record: Record) -> RelatedItem | Unfit:
        worktype = self._catalog.worktypes.get(record.worktype)
        if worktype is None or worktype.space.number != self._space.number:
            return Unfit("calculation", "The related item is in another space, so its fields cannot be read here.")
        return as_related(worktype, record)

    def total(self, aggregation: Aggregation, item_id: str) -> Total:
        source = self._source(aggregation)
        signature = signature_of(aggregation, source, self._around)
        if self.trusts_totals and (kept := list(running_totals.find(aggregation.field_id, signature, [item_id]))):
            return kept[0][1]
        slot = source.slots.get((aggregation.via.id, "reference"))
        numbers = value_queries.of_key([slot], "=", item_id.encode()) if slot else set()
        total = aggregation.nothing
        for _, record in each_record(numbers) if numbers else ():
            if share := aggregation.shares(as_related(source, record), self._around).get(item_id):
                total = aggregation.plus(total, share)
        if self.keeps_totals_of and len(numbers) >= KEPT_FROM:
            running_totals.keep(self.keeps_totals_of, aggregation.field_id, signature, item_id, total)
        return total

    def _source(self, aggregation: Aggregation) -> Worktype:
        source = next((each for each in self._catalog.worktypes.values() if each.id == aggregation.worktype.id), None)
        if source is None or source.schema is None or source.space.number != self._space.number:
            raise Unfit("calculation", f"This space has no worktype {quoted(aggregation.worktype.name)} to roll up.")
        for field in aggregation.reads:
            if field.id not in BY_ID and field.id not in source.schema.known_fields:
                raise removed(field)
        return source

    def merged_options(self, worktype_id: str, field_id: str) -> Mapping[str, str]:
        schema = self._schemas.get(worktype_id)
        return schema.merged_options.get(field_id, {}) if schema else {}

    @cached_property
    def _schemas(self) -> dict[str, Schema | None]:
        return {each.id: each.schema for each in self._catalog.worktypes.values()}

    def option_titles(self, field_id: str, key: str) -> Sequence[str]:
        own = self._catalog.worktypes_in(self._space)
        fields = (column.field for each in own for column in each.columns.values() if column.field.id == field_id)
        return next(([field.options_by_key[key].title] for field in fields if key in field.options_by_key), ())
