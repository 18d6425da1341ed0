"""Turns a Python function into a formula's function: checks the kinds of its values, and deals with empty ones."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from webapp.formulas import dates, operators, texts
from webapp.formulas.operands import Checker, Operand, converted, entries, mismatch, one_of_kind
from webapp.formulas.syntax import Call
from webapp.formulas.values import DAYS, Context, Kind, Run, Type

Build = Callable[[Checker, Call, Type | None], Operand]


def of_values(function: Callable[..., Any], result: Kind, *kinds: Kind) -> Build:
    """An empty text is read as `""`. Any other empty value makes the result empty."""

    def build(checker: Checker, call: Call, wanted: Type | None) -> Operand:
        parameters = [
            (one_of_kind(checker, node, kind).run, kind is Kind.TEXT)
            for node, kind in zip(call.arguments, kinds, strict=False)
        ]

        def run(context: Context) -> Any:
            values = []
            for read, is_text in parameters:
                value = read(context)
                if is_text:
                    value = value or ""
                    context.spend(len(value) // 100)
                elif value is None:
                    return None
                values.append(value)
            outcome = function(*values)
            if result is Kind.TEXT:
                texts.check_length(len(outcome))
                context.spend(len(outcome) // 100)
                return outcome or None
            return outcome

        return Operand(call, Type(result), run)

    return build


def _filled(operands: list[Operand]) -> Callable[[Context], list[Any]]:
    read = entries(operands)
    return lambda context: [value for value in read(context) if value is not None]


def of_numbers(function: Callable[[list[Decimal]], Decimal | None]) -> Build:
    def build(checker: Checker, call: Call, wanted: Type | None) -> Operand:
        read = _filled([converted(checker, checker.compile(node), Kind.NUMBER) for node in call.arguments])
        return Operand(call, Type(Kind.NUMBER), lambda context: function(read(context)))

    return build


def extreme(choose: Callable[..., Any]) -> Build:
    """MIN and MAX, which take numbers, dates or times."""

    def build(checker: Checker, call: Call, wanted: Type | None) -> Operand:
        operands = [checker.compile(node) for node in call.arguments]
        kinds = [operand.kind for operand in operands if operand.kind is not Kind.EMPTY] or [Kind.NUMBER]
        kind = Kind.DATETIME if set(kinds) == DAYS else kinds[0]
        if kind not in (Kind.NUMBER, Kind.TIME, *DAYS):
            raise mismatch(next(operand for operand in operands if operand.kind is kind), Kind.NUMBER)
        read = _filled([converted(checker, operand, kind) for operand in operands])
        return Operand(call, Type(kind), lambda context: choose(read(context), default=None))

    return build


def with_holidays(function: Callable[..., Any], result: Kind, second: Kind) -> Build:
    """WORKDAY and NETWORKDAYS, which take any number of days off after their two values."""

    def build(checker: Checker, call: Call, wanted: Type | None) -> Operand:
        start, other, *rest = call.arguments
        reads = one_of_kind(checker, start, Kind.DATE).run, one_of_kind(checker, other, second).run
        holidays = _filled([converted(checker, checker.compile(node, Type(Kind.DATE)), Kind.DATE) for node in rest])

        def run(context: Context) -> Any:
            values = [read(context) for read in reads]
            return None if None in values else function(*values, holidays(context))

        return Operand(call, Type(result), run)

    return build


def of_context(read: Run, result: Kind) -> Build:
    return lambda checker, call, wanted: Operand(call, Type(result), read)


def today(context: Context) -> Any:
    return dates.local_day(context.now, context.zone)


def build_count(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    read = _filled([checker.compile(node) for node in call.arguments])
    return Operand(call, Type(Kind.NUMBER), lambda context: Decimal(len(read(context))))


def build_power(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    base, exponent = (one_of_kind(checker, node, Kind.NUMBER) for node in call.arguments)
    _, power = operators.resolve(checker, "^", base, exponent)
    return Operand(call, Type(Kind.NUMBER), lambda context: power(context, base.run(context), exponent.run(context)))


def build_textjoin(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    separator = one_of_kind(checker, call.arguments[0], Kind.TEXT).run
    skips_empty = one_of_kind(checker, call.arguments[1], Kind.BOOLEAN).run
    read = entries([converted(checker, checker.compile(node), Kind.TEXT) for node in call.arguments[2:]])

    def run(context: Context) -> str | None:
        skip = skips_empty(context)
        text = texts.join(separator(context) or "", [part or "" for part in read(context) if part or not skip])
        context.spend(len(text) // 100)
        return text or None

    return Operand(call, Type(Kind.TEXT), run)
