"""The line of totals below a table."""

from collections.abc import Sequence
from decimal import Decimal, localcontext

from webapp.fields import Field, Shape
from webapp.fields.table import Row
from webapp.schema.rules.columns import TOTALLED

_EXACT_DIGITS = 700  # from the largest number that a field holds to the last digit of the smallest


def totals(table: Field, rows: Sequence[Row] | None) -> dict[str, Decimal | int | None]:
    """By the id of each column that is added up. One with no values has None."""
    columns = (each for each in table.columns if each.type.shape is Shape.NUMBER and TOTALLED.of(each))
    with localcontext(prec=_EXACT_DIGITS):
        return {column.id: sum(cells) if (cells := column.cells(rows)) else None for column in columns}
