"""Exact decimal arithmetic.

Sums and products are exact up to the 40 digits that a field can store. What does not end, such as a third, is carried
with spare digits and rounded to 34 only where it is compared, rounded, shown or stored. So `10 / 3 * 3` is 10.
"""

import decimal
import re
from decimal import ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import reduce

from webapp.formulas.errors import CalculationError
from webapp.phrases import quoted

ZERO = Decimal(0)
WORKING = decimal.Context(prec=60, Emax=307, Emin=-300, rounding=ROUND_HALF_UP)
_STORED = decimal.Context(prec=40, Emax=307, Emin=-284, rounding=ROUND_HALF_UP)
_QUOTIENT = decimal.Context(prec=34, Emax=307, Emin=-290, rounding=ROUND_HALF_UP)
_SPARE_DIGITS_START = 50
_WRITTEN = re.compile(
    r"([+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?|[0-9]{1,3}(?:,[0-9]{3})+\.[0-9]+)) *(%?)"
)


def settled(number: Decimal) -> Decimal:
    """The number without its spare digits."""
    return number if _STORED.plus(number) == number else _QUOTIENT.plus(number)


def plain(number: Decimal) -> Decimal:
    """The settled number as a person would write it: 2.5 for 2.50, and 1300 for 1.3E+3."""
    number = _STORED.normalize(settled(number))
    if number == number.to_integral_value() and number.adjusted() < _STORED.prec:
        return Decimal(int(number))
    return number


def as_text(number: Decimal) -> str:
    number = plain(number)
    return f"{number:f}" if abs(number.adjusted()) <= _STORED.prec else str(number)


def whole(number: Decimal) -> int:
    """A count or a position. A spreadsheet drops its fraction."""
    return int(settled(number))


def add(one: Decimal, other: Decimal) -> Decimal:
    total = WORKING.add(one, other)
    # Where all but the spare digits cancel out, what is left is only the error of a division.
    return ZERO if total.adjusted() < one.adjusted() - _SPARE_DIGITS_START else total


def subtract(one: Decimal, other: Decimal) -> Decimal:
    return add(one, other.copy_negate())


def divide(dividend: Decimal, divisor: Decimal) -> Decimal:
    if not divisor:
        raise CalculationError("The formula divides by zero.")
    return WORKING.divide(dividend, divisor)


def power(base: Decimal, exponent: Decimal) -> Decimal:
    exponent = settled(exponent) if settled(exponent) == settled(exponent).to_integral_value() else exponent
    if not exponent:
        return Decimal(1)
    if not base and exponent < 0:
        raise CalculationError("The formula divides by zero.")
    if base < 0 and exponent != exponent.to_integral_value():
        raise CalculationError("The formula takes a root of a negative number.")
    return WORKING.power(base, exponent)


def modulo(dividend: Decimal, divisor: Decimal) -> Decimal:
    """The remainder has the divisor's sign, as in a spreadsheet."""
    if not divisor:
        raise CalculationError("The formula divides by zero.")
    remainder = WORKING.remainder(settled(dividend), settled(divisor))
    return add(remainder, divisor) if remainder and (remainder < 0) != (divisor < 0) else remainder


def rounded(number: Decimal, places: Decimal = ZERO, rounding: str = ROUND_HALF_UP) -> Decimal:
    number, digits = settled(number), whole(places)
    if digits > _STORED.prec - number.adjusted():
        return number
    return number.quantize(Decimal((0, (1,), min(-digits, WORKING.Emax))), rounding, WORKING)


def rounded_up(number: Decimal, places: Decimal = ZERO) -> Decimal:
    return rounded(number, places, ROUND_UP)


def rounded_down(number: Decimal, places: Decimal = ZERO) -> Decimal:
    return rounded(number, places, ROUND_DOWN)


def floor(number: Decimal) -> Decimal:
    return rounded(number, ZERO, ROUND_FLOOR)


def total(numbers: list[Decimal]) -> Decimal:
    return reduce(add, numbers, ZERO)


def average(numbers: list[Decimal]) -> Decimal | None:
    return divide(total(numbers), Decimal(len(numbers))) if numbers else None


def from_text(text: str) -> Decimal | None:
    if not (text := text.strip()):
        return None
    # 1,234 is a thousand to some people and just over one to others, so a comma is read only before a point.
    if not (found := _WRITTEN.fullmatch(text)):
        raise CalculationError(f"{quoted(text)} is not a number.")
    return WORKING.scaleb(WORKING.create_decimal(found[1].replace(",", "")), -2 if found[2] else 0)
