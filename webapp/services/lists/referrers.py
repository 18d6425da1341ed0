"""The items that point to an item, as the tables on its page."""

from dataclasses import dataclass
from dataclasses import field as attribute
from decimal import Decimal
from itertools import compress

from webapp.fields import Field, Reader
from webapp.schema.builtins import field_named
from webapp.schema.narrowing import narrowings_of
from webapp.schema.paths import Path
from webapp.schema.related import name_of
from webapp.schema.rules.related_columns import RELATED_COLUMNS, suits_a_column
from webapp.services.actor import Actor
from webapp.services.lists.filters import Filter, visible_columns
from webapp.services.lists.search import Search, page_of, select
from webapp.services.lists.totals import can_sum, totals_of
from webapp.services.structure.worktypes import readable_worktypes
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.store import index
from webapp.store.entities import Column, Worktype

PAGE = 10
FIRST_FEW = 3
"""How many columns there are where the reference chooses none."""


@dataclass(frozen=True)
class Referrers:
    """The items that point to an item through one field."""

    worktype: Worktype
    column: Column
    start: dict[str, str] | None
    """The starting values, by path, of one more such item. None where the actor cannot add one."""
    total: int = 0
    page: int = 1
    newest: list[Item] = attribute(default_factory=list)
    """Those on this page."""
    columns: list[Column] = attribute(default_factory=list)
    sums: dict[str, Decimal | int] = attribute(default_factory=dict)
    """By path, over all of the pages."""
    left_out: int = 0
    """How many items are missing from a sum, because their value is of an earlier type."""

    @property
    def first(self) -> int:
        return (self.page - 1) * PAGE + 1

    @property
    def last(self) -> int:
        return self.first + len(self.newest) - 1


def referrers_of(actor: Actor, item: Item, slot: int | None = None, page: int = 1) -> list[Referrers]:
    """Through the fields that the actor may see. The table of the field with this `slot` is at this `page`.

    A field that is meant for the item's worktype is there even with no items, so that the first can be added.
    """
    places = {
        column.slot: (worktype, column)
        for worktype in readable_worktypes(actor)
        for column in visible_columns(actor, worktype).values()
        if column.field.type.links_to == "item"
    }
    slots = sorted(places)
    held = set(compress(slots, index.items_with_each_key([(each, item.id.encode()) for each in slots], most=1)))
    groups = []
    for worktype, column in map(places.__getitem__, slots):
        group = Referrers(worktype, column, _start(actor, worktype, column, item))
        if column.slot in held:
            group = _filled(actor, group, item, page if column.slot == slot else 1)
        if group.total or (group.start and item.worktype.id in column.field.worktypes):
            groups.append(group)
    return sorted(groups, key=lambda group: not group.total)


def _filled(actor: Actor, group: Referrers, item: Item, page: int) -> Referrers:
    search = Search([group.worktype.number], [Filter(group.column.path, "in", [item.id])])
    selection = select(actor, search)
    if not (total := selection.matches.total):
        return group
    page = max(1, min(page, (total - 1) // PAGE + 1))
    newest = page_of(selection, search, limit=PAGE, offset=(page - 1) * PAGE).items
    columns = _columns(actor, group.worktype, group.column.field)
    summed = (each for each in columns if each.path.is_custom and can_sum(each))
    totals = [totals_of(selection, each.path, [selection.numbers]) for each in summed]
    sums = {each.path: each.each[0].sum for each in totals if each.each[0].count}
    left_out = len({number for each in totals for number in each.left_out.numbers})
    return Referrers(group.worktype, group.column, group.start, total, page, newest, columns, sums, left_out)


def _columns(actor: Actor, worktype: Worktype, reference: Field) -> list[Column]:
    known = {
        name_of(each.field): each
        for each in visible_columns(actor, worktype).values()
        if not (each.path.column or worktype.hides(each.path))
    }
    if chosen := RELATED_COLUMNS.of(reference):
        return [known[name] for name in chosen if name in known and name not in ("@name", "@status")]
    own = [each for each in known.values() if each.path.is_custom and not (each.retired or each.field.disabled)]
    # A lookup through this very reference would be the same on every row.
    reads = worktype.schema.related_reads if worktype.schema else ()
    repeated = {each.field.id for each in reads if each.is_stored and each.via and each.via.id == reference.id}
    fitting = (each for each in own if suits_a_column(each.field) and each.field.id not in {reference.id, *repeated})
    return list(fitting)[:FIRST_FEW]


def _start(actor: Actor, worktype: Worktype, column: Column, item: Item) -> dict[str, str] | None:
    """With the link go the answers by which it is narrowed, or it would be refused."""
    access = ItemAccess(actor, worktype)
    definition = worktype.definition(worktype.version, access.role)
    field = definition.by_id.get(column.field.id)
    if field is None or item.trashed_at or (field.worktypes and item.worktype.id not in field.worktypes):
        return None
    if not (access.may_write(creating=True) and access.takes_values()) or access.why_locked(field, creating=True):
        return None
    start = {str(column.path): item.id}
    for narrowing in narrowings_of(field):
        own, theirs = field_named(definition, narrowing.equals), narrowing.their_fields(definition, field)
        wanted = theirs.get(item.worktype.id) or theirs.get("")
        held = item.definition.by_id.get(wanted.id, wanted) if wanted else None
        if own and held and (entries := held.entries(item.by_id.get(held.id))):
            path = Path.of(own.key, custom=own.id in definition.by_id)
            start[path] = held.type.text(held, entries[0], Reader(actor.zone))
    return start
