"""Exact sums and averages of a number over sets of items."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import reduce
from operator import ior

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
from webapp.store.index.amounts import amounts_in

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
    if not can_sum(found[0].column):
        message = f"{quoted(found[0].field.title)} cannot be added up. Use a number."
        raise Malformed.about(parameter, "invalid", message)
    left_out = selection.stranded_in(found)
    wanted = selection.numbers - left_out.numbers
    amounts: dict[int, Decimal | int] = {}
    for each in found:
        amounts |= _amounts(each, selection, wanted)
        amounts |= {number: entries[0] for number, entries in each.converted.items()}
    filled = BitMap(amounts) & wanted
    with localcontext(prec=_EXACT_DIGITS):
        totals = [Total(len(own := numbers & filled), sum(map(amounts.__getitem__, own))) for numbers in sets]
    return Totals(path, found[0].field, totals, left_out)


def _amounts(values: ColumnValues, selection: Selection, wanted: BitMap) -> dict[int, Decimal | int]:
    """May return the numbers of other items too. Those of an added type are read from the items."""
    kind = values.field.type
    if not isinstance(kind, Integer | Number) or type(kind).key not in (Integer.key, Number.key):
        return records.numbers_at(values.column.field.id, list(wanted))
    few = selection.matches.worth_probing()
    return reduce(ior, (amounts_in(slot, kind, few) for slot in values.slots), {})
