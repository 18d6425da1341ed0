"""Sums and averages as people read them."""

from decimal import ROUND_HALF_UP, Decimal, localcontext

from webapp.fields import Field, Reader


def figure(field: Field, amount: Decimal | int, reader: Reader, *, rounded: bool = False) -> str:
    """A sum is shown exactly. An average is `rounded` to the field's decimal places, or to two."""
    number = Decimal(amount)
    if rounded and number and -3 < number.adjusted() < 30:
        with localcontext(prec=60):
            number = number.quantize(Decimal(1).scaleb(-max(field.places or 0, 2)), ROUND_HALF_UP).normalize()
    if field.places is not None:
        return field.type.show(field, number, reader)
    return f"{reader.formats.number(number)} {field.unit}".strip()
