"""Exact sums and averages of a number over sets of items."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

from pyroaring import BitMap

from webapp.errors import Malformed
from webapp.fields import Field, Shape
from webapp.fields.integer import Integer
from webapp.fields.number import Number
from webapp.phrases import quoted
from webapp.services.lists.column_values import ColumnValues
from webapp.services.lists.selection import LeftOut, Selection
from webapp.store import records
from webapp.store.entities import Column
from webapp.store.index.amounts import Amounts, amounts_in

AVERAGE_DIGITS = 34
_EXACT_DIGITS = 700  # from the largest number that a field holds to the last digit of the smallest


@dataclass(frozen=True)
class Total:
    count: int
    """How many of the items have a value."""
    sum: Decimal | int

    @property
    def average(self) -> Decimal | None:
        """The mean of the values. Items with no value do not count."""
        with localcontext(prec=AVERAGE_DIGITS):
            return Decimal(self.sum) / self.count if self.count else None


@dataclass(frozen=True)
class Totals:
    path: str
    field: Field
    each: list[Total]
    """One for each set of items, in the order in which they were given."""
    left_out: LeftOut


def can_sum(column: Column) -> bool:
    return column.field.type.shape is Shape.NUMBER and column.path != "version" and not column.path.column


def totals_of(selection: Selection, path: str, sets: Sequence[BitMap], parameter: str = "sum") -> Totals:
    """Adds up the number at a path over each set of matches."""
    found = selection.columns.alike_at(path, parameter)
    if found[0].column.path.column:
        message = f"{quoted(found[0].field.title)} is a table's column. Add a field that totals it, and add that up."
        raise Malformed.about(parameter, "invalid", message)
    if not can_sum(found[0].column):
        message = f"{quoted(found[0].field.title)} cannot be added up. Use a number."
        raise Malformed.about(parameter, "invalid", message)
    left_out = selection.stranded_in(found)
    wanted = selection.numbers - left_out.numbers
    held = [amounts for each in found for amounts in _amounts(each, selection, wanted)]
    filled = BitMap().union(*(BitMap(items) for items, _ in held))
    # A list by item number is filled and read several times faster than a dictionary.
    by_item: list[Decimal | int] = [0] * (filled.max() + 1 if filled else 0)
    for items, amounts in held:
        for number, amount in zip(items, amounts, strict=True):
            by_item[number] = amount
    filled &= wanted
    for each in found:
        filled -= each.remapped - each.gained
    with localcontext(prec=_EXACT_DIGITS):
        totals = [Total(len(own := numbers & filled), sum(map(by_item.__getitem__, own))) for numbers in sets]
    return Totals(path, found[0].field, totals, left_out)


def _amounts(values: ColumnValues, selection: Selection, wanted: BitMap) -> Iterator[Amounts]:
    """May yield the numbers of other items too. Those of an added type are read from the items."""
    kind = values.field.type
    if isinstance(kind, Integer | Number) and type(kind).key in (Integer.key, Number.key):
        yield from (amounts_in(slot, kind, selection.matches.worth_probing()) for slot in values.slots)
    else:
        read = records.numbers_at(values.column.field.id, list(wanted))
        yield list(read), list(read.values())
    yield list(values.converted), [entries[0] for entries in values.converted.values()]
