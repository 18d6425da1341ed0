"""What each operator does with each pair of kinds, and with an empty value."""

import operator
import unicodedata
from collections.abc import Callable
from datetime import time, timedelta
from decimal import Decimal
from typing import Any

from webapp.formulas import dates, numbers, texts
from webapp.formulas.operands import Checker, Operand, conversion, mismatch
from webapp.formulas.values import DAYS, KEYED, Context, Kind, Type

Apply = Callable[[Context, Any, Any], Any]

NUMBER, DATE, TIME, DATETIME, HOURS = Kind.NUMBER, Kind.DATE, Kind.TIME, Kind.DATETIME, Kind.HOURS
POWER_STEPS = 200
"""A power with a fraction takes as long as this many additions."""

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS = frozenset({"=", "<>", *_ORDERS})

_SUMS: dict[tuple[Kind, Kind], tuple[Kind, Apply]] = {
    (NUMBER, NUMBER): (NUMBER, lambda context, one, other: numbers.add(one, other)),
    (HOURS, HOURS): (HOURS, lambda context, one, other: one + other),
    (DATE, NUMBER): (DATE, lambda context, day, days: dates.add_days(day, days)),
    (DATE, HOURS): (DATETIME, lambda context, day, span: dates.at_time(day, time.min, context.zone) + span),
    (DATETIME, NUMBER): (DATETIME, lambda context, moment, days: dates.add_days_to_moment(moment, days, context.zone)),
    (DATETIME, HOURS): (DATETIME, lambda context, moment, span: moment + span),
    (TIME, HOURS): (TIME, lambda context, clock, span: dates.add_to_time(clock, span)),
}
_DIFFERENCES: dict[Kind, Callable[[Any, Any], timedelta]] = {
    DATE: operator.sub,
    DATETIME: operator.sub,
    TIME: lambda one, other: dates.since_midnight(one) - dates.since_midnight(other),
}


def resolve(checker: Checker, sign: str, left: Operand, right: Operand) -> tuple[Kind, Apply]:
    """The kind of the result, and the function that makes it from two values, either of which may be empty."""
    if sign in ("=", "<>"):
        equal = equality(checker, left, right)
        return Kind.BOOLEAN, equal if sign == "=" else lambda context, one, other: not equal(context, one, other)
    if sign in _ORDERS:
        return Kind.BOOLEAN, _order(checker, _ORDERS[sign], left, right)
    if sign == "&":
        return Kind.TEXT, _joining(checker, left, right)
    if sign in ("+", "-"):
        return _sum(checker, sign, left, right)
    for operand in (left, right):
        if operand.kind not in (NUMBER, Kind.EMPTY):
            raise mismatch(operand, NUMBER)
    return NUMBER, _unless_empty({"*": _multiply, "/": _divide, "^": power}[sign])


def _multiply(context: Context, one: Decimal, other: Decimal) -> Decimal:
    return numbers.WORKING.multiply(one, other)


def _divide(context: Context, one: Decimal, other: Decimal) -> Decimal:
    return numbers.divide(one, other)


def power(context: Context, base: Decimal, exponent: Decimal) -> Decimal:
    context.spend(POWER_STEPS)
    return numbers.power(base, exponent)


def _unless_empty(apply: Apply) -> Apply:
    return lambda context, one, other: None if one is None or other is None else apply(context, one, other)


def _as(checker: Checker, operand: Operand, kind: Kind) -> Callable[[Context, Any], Any]:
    if operand.kind in (kind, Kind.EMPTY):
        return lambda context, value: value
    if (convert := conversion(checker, operand.type, kind)) is None:
        raise mismatch(operand, kind)
    return lambda context, value: None if value is None else convert(context, value)


def _joining(checker: Checker, left: Operand, right: Operand) -> Apply:
    first, second = _as(checker, left, Kind.TEXT), _as(checker, right, Kind.TEXT)

    def join(context: Context, one: Any, other: Any) -> str | None:
        text = texts.join("", [first(context, one) or "", second(context, other) or ""])
        context.spend(len(text) // 100)
        return text or None

    return join


def _sum(checker: Checker, sign: str, left: Operand, right: Operand) -> tuple[Kind, Apply]:
    kinds = tuple(NUMBER if operand.kind is Kind.EMPTY else operand.kind for operand in (left, right))
    if sign == "-" and (DAYS.issuperset(kinds) or kinds == (TIME, TIME)):
        kind = DATE if DATE in kinds else kinds[0]
        later, earlier, between = _as(checker, left, kind), _as(checker, right, kind), _DIFFERENCES[kind]
        return NUMBER, _unless_empty(lambda c, one, other: dates.in_days(between(later(c, one), earlier(c, other))))
    if sign == "+" and kinds == (DATE, TIME):
        return DATETIME, _unless_empty(lambda context, day, clock: dates.at_time(day, clock, context.zone))
    if sign == "+" and kinds not in _SUMS and kinds[::-1] in _SUMS:
        kind, swapped = _sum(checker, sign, right, left)
        return kind, lambda context, one, other: swapped(context, other, one)
    if kinds not in _SUMS:
        if Kind.TEXT in kinds:
            text = left if left.kind is Kind.TEXT else right
            raise text.node.error("Text cannot be added or subtracted. Join it with &, or read it with VALUE().")
        message = f"Adding and subtracting do not work between {kinds[0].label} and {kinds[1].label}."
        raise right.node.error(message)
    return _adding(kinds[0], kinds[1], subtracts=sign == "-")


def _adding(left: Kind, right: Kind, *, subtracts: bool) -> tuple[Kind, Apply]:
    """An empty amount counts as 0. An empty date stays empty, as there is nothing to count from."""
    kind, add = _SUMS[left, right]
    zero = numbers.ZERO if right is NUMBER else timedelta()
    negate = Decimal.copy_negate if right is NUMBER else operator.neg

    def apply(context: Context, one: Any, other: Any) -> Any:
        if one is None and (other is None or left is not right):
            return None
        amount = zero if other is None else negate(other) if subtracts else other
        return add(context, zero if one is None else one, amount)

    return kind, apply


def _folded(context: Context, text: str) -> str:
    context.spend(len(text) // 100)
    return unicodedata.normalize("NFC", text.casefold())


def _comparable(checker: Checker, left: Operand, right: Operand) -> list[Callable[[Context, Any], Any]]:
    """For each side, what to compare in place of its value."""
    kinds = {left.kind, right.kind} - {Kind.EMPTY}
    if kinds == DAYS:
        # Against a date, a date and time counts as its day, so that `{@due} = TODAY()` holds all day.
        return [_as(checker, left, DATE), _as(checker, right, DATE)]
    if len(kinds) > 1:
        raise right.node.error(f"This is {right.kind.label}, and cannot be compared with {left.kind.label}.")
    if kinds == {Kind.TEXT}:
        return [_folded, _folded]
    if kinds == {NUMBER}:
        return [lambda context, number: numbers.settled(number)] * 2
    return [lambda context, value: value] * 2


def _order(checker: Checker, holds: Callable[[Any, Any], bool], left: Operand, right: Operand) -> Apply:
    for operand in (left, right):
        if operand.kind in (*KEYED, Kind.BOOLEAN, Kind.OTHER):
            raise operand.node.error(f"This is {operand.kind.label}, which has no order. Use = or <>.")
    first, second = _comparable(checker, left, right)
    return _unless_empty(lambda context, one, other: holds(first(context, one), second(context, other)))


def equality(checker: Checker, left: Operand, right: Operand) -> Apply:
    """Empty is a value here: it equals empty, and nothing else."""
    if left.kind is Kind.TEXT and right.kind in KEYED:
        swapped = equality(checker, right, left)
        return lambda context, one, other: swapped(context, other, one)
    if left.kind in KEYED and right.kind is Kind.TEXT:
        checker.note_titles(left.kind)
        equal = _is_named(left.type)
    elif left.kind is right.kind is Kind.CHOICE and any(
        each.type.aliases or each.type.merged for each in (left, right)
    ):
        checker.note_titles(Kind.CHOICE)
        equal = _is_same_option(left.type, right.type)
    else:
        first, second = _comparable(checker, left, right)

        def equal(context: Context, one: Any, other: Any) -> bool:
            return bool(first(context, one) == second(context, other))

    return lambda context, one, other: one is other if one is None or other is None else equal(context, one, other)


def _is_same_option(*choices: Type) -> Apply:
    def is_same(context: Context, one: str, other: str) -> bool:
        return any(each.heir(context, one) == each.heir(context, other) for each in choices)

    return is_same


def _is_named(keyed: Type) -> Apply:
    def is_named(context: Context, key: str, text: str) -> bool:
        return key == text or _folded(context, text) in (_folded(context, name) for name in keyed.names(context, key))

    return is_named
