"""Functions that decide. Each works out only the values that it needs, so `IF({n} = 0, 0, 1 / {n})` never fails."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import DecimalException
from typing import Any

from webapp.formulas.errors import CalculationError
from webapp.formulas.operands import Checker, Operand, converted, entries, one_of_kind, single
from webapp.formulas.operators import equality
from webapp.formulas.syntax import Call, Node
from webapp.formulas.values import DAYS, KEYED, Context, Kind, Run, Type

_BOOLEAN = Type(Kind.BOOLEAN)


def _nothing(context: Context) -> None:
    return None


def _outcomes(checker: Checker, nodes: Sequence[Node], wanted: Type | None) -> tuple[Type, list[Run]]:
    """Bring the possible results of one function to one type."""
    operands = [checker.compile(node, wanted) for node in nodes]
    first, *others = [operand for operand in operands if operand.kind is not Kind.EMPTY] or operands
    kinds = {operand.kind for operand in (first, *others)}
    for other in others:
        if other.type.many != first.type.many:
            raise other.node.error("One result holds several values and another holds one. Make them alike.")
    # Two fields of one kind differ only in their owner, which matters to nothing but a choice.
    if all(other.type == first.type for other in others) or (len(kinds) == 1 and first.kind not in KEYED):
        return first.type, [operand.run for operand in operands]
    if wanted and wanted.kind in KEYED and kinds == {wanted.kind}:
        return replace(wanted, many=first.type.many), [operand.run for operand in operands]
    if kinds in ({Kind.PERSON}, {Kind.ITEM}):
        titled = next((each.type for each in operands if each.type.names_of), first.type)
        return titled, [operand.run for operand in operands]
    if kinds == DAYS:
        kind = Kind.DATETIME
    elif kinds <= {Kind.TEXT, *KEYED} or (wanted and wanted.kind is Kind.TEXT):
        kind = Kind.TEXT
    else:
        odd = next(other for other in others if other.kind is not first.kind)
        raise odd.node.error(
            f"This result is {odd.kind.label}, and an earlier one is {first.kind.label}. Make them alike."
        )
    return Type(kind, first.type.many), [converted(checker, operand, kind).run for operand in operands]


def _first_that_holds(call: Call, result: Type, tests: list[Run], outcomes: list[Run]) -> Operand:
    """An outcome more than there are tests is the one for when none holds."""
    cases = list(zip(tests, outcomes, strict=False))
    otherwise = outcomes[-1] if len(outcomes) > len(tests) else _nothing

    def run(context: Context) -> Any:
        for test, outcome in cases:
            if test(context):
                return outcome(context)
        return otherwise(context)

    return Operand(call, result, run)


def build_if(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    test = one_of_kind(checker, call.arguments[0], Kind.BOOLEAN).run
    result, outcomes = _outcomes(checker, call.arguments[1:], wanted)
    return _first_that_holds(call, result, [test], outcomes)


def build_ifs(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    if len(call.arguments) % 2:
        raise call.arguments[-1].error(
            "IFS takes pairs of a test and a result. For “otherwise”, end with TRUE, result."
        )
    tests = [one_of_kind(checker, node, Kind.BOOLEAN).run for node in call.arguments[::2]]
    result, outcomes = _outcomes(checker, call.arguments[1::2], wanted)
    return _first_that_holds(call, result, tests, outcomes)


def build_switch(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    """It cannot use `_first_that_holds`, which would work the subject out again for each case."""
    subject, rest = single(checker.compile(call.arguments[0])), call.arguments[1:]
    paired = len(rest) // 2 * 2
    candidates = [single(checker.compile(node, subject.type)) for node in rest[:paired:2]]
    result, outcomes = _outcomes(checker, [*rest[1:paired:2], *rest[paired:]], wanted)
    tests = [(equality(checker, subject, candidate), candidate.run) for candidate in candidates]
    cases = list(zip(tests, outcomes, strict=False))
    otherwise = outcomes[-1] if len(outcomes) > len(tests) else _nothing

    def run(context: Context) -> Any:
        value = subject.run(context)
        for (equal, candidate), outcome in cases:
            if equal(context, value, candidate(context)):
                return outcome(context)
        return otherwise(context)

    return Operand(call, result, run)


def build_iferror(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    result, (attempt, fallback) = _outcomes(checker, call.arguments, wanted)

    def run(context: Context) -> Any:
        try:
            return attempt(context)
        except (CalculationError, DecimalException, OverflowError):
            context.spend(0)  # This fails again if the steps have run out, which no formula may hide.
            return fallback(context)

    return Operand(call, result, run)


def _connective(checker: Checker, call: Call, *, decisive: bool) -> Operand:
    """One decisive answer settles it. Otherwise an empty answer leaves the whole empty, as it could go either way."""
    readers = [entries([converted(checker, checker.compile(node), Kind.BOOLEAN)]) for node in call.arguments]

    def run(context: Context) -> bool | None:
        unsure = False
        for read in readers:
            answers = read(context)
            if decisive in answers:
                return decisive
            unsure = unsure or None in answers
        return None if unsure else not decisive

    return Operand(call, _BOOLEAN, run)


def build_and(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    return _connective(checker, call, decisive=False)


def build_or(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    return _connective(checker, call, decisive=True)


def build_not(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    run = one_of_kind(checker, call.arguments[0], Kind.BOOLEAN).run
    return Operand(call, _BOOLEAN, lambda context: not run(context))


def build_isblank(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    read = entries([checker.compile(call.arguments[0])])
    return Operand(call, _BOOLEAN, lambda context: all(value is None for value in read(context)))


def build_has(checker: Checker, call: Call, wanted: Type | None) -> Operand:
    held = checker.compile(call.arguments[0])
    sought = single(checker.compile(call.arguments[1], held.type))
    read, equal = entries([held]), equality(checker, held, sought)

    def run(context: Context) -> bool:
        value = sought.run(context)
        return any(equal(context, entry, value) for entry in read(context))

    return Operand(call, _BOOLEAN, run)
