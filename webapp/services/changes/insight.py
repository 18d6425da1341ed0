"""How a worktype's fields are used: how full each is, what it holds, and which options nobody chooses."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Option, Reader, Shape
from webapp.schema import bins
from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess, item_query
from webapp.store import index, query, records
from webapp.store.database import reading
from webapp.store.entities import Column, Worktype
from webapp.store.index import tallies

COMMONEST = 8
_MOST_OPTIONS = 100_000
_LONGEST_IN_ADDRESS = 500


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    filters: tuple[str, ...]
    """Those that list its items; none where no filter can."""
    colour: str = ""


@dataclass(frozen=True)
class Usage:
    column: Column
    filled: int
    bars: list[Bar]
    is_histogram: bool = False
    others: int = 0
    """How many further values there are."""
    unused: tuple[Option, ...] = ()
    of_other_types: int = 0
    """Items on earlier versions whose value is of a type that the field no longer has. No bar counts them."""


def fields_of(actor: Actor, worktype: Worktype) -> list[Column]:
    """The custom fields of the latest version that the actor may see."""
    actor.require(Permission.ITEM_VIEW, worktype.space)
    # The figures come straight from the index, so they are only for those who see every item.
    columns = visible_columns(actor, worktype).values() if ItemAccess(actor, worktype).sees_all() else ()
    return [each for each in columns if each.path.is_custom and not each.retired]


def count_items(actor: Actor, worktype: Worktype) -> int:
    actor.require(Permission.ITEM_VIEW, worktype.space)
    return query.count(item_query(actor, [worktype]))


def usage_of(actor: Actor, worktype: Worktype, column: Column) -> Usage:
    """`column` is one that `fields_of` gave."""
    field, reader = column.field, Links(actor, worktype.space).reader
    with reading():
        filled = tallies.filled_items(column.all_slots)
        if field.options:
            return _of_options(worktype, column, filled)
        apart = filled - tallies.filled_items([column.slot]) if len(column.all_slots) > 1 else 0
        if field.type.shape is Shape.OTHER or field.type.links_to == "file":
            return Usage(column, filled, [])
        distinct = tallies.distinct_keys(column.slot)
        if field.type.shape in bins.BINNED and distinct > COMMONEST and (bars := _histogram(column, reader)):
            return Usage(column, filled, bars, is_histogram=True, of_other_types=apart)
        bars = [_bar(worktype, column, *each, reader) for each in tallies.by_key([column.slot], COMMONEST)]
        return Usage(column, filled, bars, others=distinct - len(bars), of_other_types=apart)


def _of_options(worktype: Worktype, column: Column, filled: int) -> Usage:
    field = column.field
    # One choice and several keep their values apart in the index, and an option is in use in either.
    slots = [
        slot for (own, name), slot in worktype.slots.items() if own == field.id and TYPES[name].shape is Shape.CHOICE
    ]
    used = {key.decode() for key, _, _ in tallies.by_key(slots, _MOST_OPTIONS)}
    counts = {key.decode(): items for key, items, _ in tallies.by_key([column.slot], _MOST_OPTIONS)}
    options = [field.options_by_key.get(key) or Option(key, key) for key in list(counts)[:COMMONEST]]
    bars = [Bar(each.title, counts[each.key], (f"{column.path}:eq:{each.key}",), each.colour) for each in options]
    # Text that has yet to be upgraded may name any option.
    all_known = len(slots) == len(column.all_slots) or tallies.filled_items(slots) == filled
    unused = tuple(each for each in field.options if all_known and not each.disabled and each.key not in used)
    apart = filled - tallies.filled_items([column.slot]) if len(column.all_slots) > 1 else 0
    return Usage(column, filled, bars, others=len(counts) - len(bars), unused=unused, of_other_types=apart)


def _bar(worktype: Worktype, column: Column, key: bytes, items: int, sample: int, reader: Reader) -> Bar:
    [record] = records.by_numbers([sample])
    definition = worktype.definition(record.version)
    field, held, values = column.field, definition.listed[column.field.id], definition.with_flat_values(record.values)
    entry = next(each for each in held.entries(values[field.id]) if index.stored_key(field.type.key(each)) == key)
    text = field.type.text(field, entry, reader)
    filters = (f"{column.path}:eq:{text}",) if text.strip() and len(text) <= _LONGEST_IN_ADDRESS else ()
    return Bar(field.type.show(field, entry, reader), items, filters)


def _histogram(column: Column, reader: Reader) -> list[Bar]:
    field = column.field
    least, greatest = (record.values[field.id] for record in records.by_numbers(tallies.ends(column.slot)))
    try:
        cuts = bins.cuts(field, least, greatest, reader.zone)
    except Unfit:  # a cut that the type cannot hold, such as half of a whole number
        return []
    bars = []
    for start, end in pairwise([None, *cuts, None]) if cuts else ():
        bounds = {operator: value for operator, value in (("gte", start), ("lt", end)) if value is not None}
        filters = tuple(f"{column.path}:{op}:{field.type.text(field, value, reader)}" for op, value in bounds.items())
        items = tallies.between(column.slot, *(None if each is None else field.type.key(each) for each in (start, end)))
        bars.append(Bar(_range(field, start, end, reader), items, filters))
    return bars


def _range(field: Field, start: Any, end: Any, reader: Reader) -> str:
    """A bar takes in its start and stops short of its end."""
    first, last = (field.show(each, reader).removesuffix(", 00:00") for each in (start, end))
    if field.type.shape is Shape.NUMBER:
        return f"Under {last}" if start is None else f"{first} or more" if end is None else f"{first} to under {last}"
    return f"Before {last}" if start is None else f"From {first}"
