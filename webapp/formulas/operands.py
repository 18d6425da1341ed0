"""A part of a formula whose type is known, and the conversions that happen without being asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import time
from typing import Any, Protocol

from webapp.formulas import dates, numbers
from webapp.formulas.errors import FormulaError
from webapp.formulas.syntax import Node
from webapp.formulas.values import KEYED, Context, Kind, Run, Type

Convert = Callable[[Context, Any], Any]


@dataclass(frozen=True)
class Operand:
    node: Node
    type: Type
    run: Run

    @property
    def kind(self) -> Kind:
        return self.type.kind


class Checker(Protocol):
    """What operators and functions need of the compiler."""

    def compile(self, node: Node, wanted: Type | None = None) -> Operand:
        """`wanted` tells a text in quotation marks that it names an option, a date or a time. It enforces nothing."""

    def note_titles(self, kind: Kind) -> None:
        """Record that the result depends on the title of an option, or the name of a person or an item."""


def _moment_text(context: Context, moment: Any) -> str:
    return str(moment.astimezone(context.zone).replace(tzinfo=None).isoformat(" ", "minutes"))


_CONVERSIONS: dict[tuple[Kind, Kind], Convert] = {
    (Kind.NUMBER, Kind.TEXT): lambda context, number: numbers.as_text(number),
    (Kind.BOOLEAN, Kind.TEXT): lambda context, answer: "TRUE" if answer else "FALSE",
    (Kind.DATE, Kind.TEXT): lambda context, day: day.isoformat(),
    (Kind.TIME, Kind.TEXT): lambda context, clock: clock.isoformat().removesuffix(":00"),
    (Kind.DATETIME, Kind.TEXT): _moment_text,
    (Kind.DATETIME, Kind.DATE): lambda context, moment: dates.local_day(moment, context.zone),
    (Kind.DATETIME, Kind.TIME): lambda context, moment: moment.astimezone(context.zone).time().replace(microsecond=0),
    (Kind.DATE, Kind.DATETIME): lambda context, day: dates.at_time(day, time.min, context.zone),
}


def conversion(checker: Checker, source: Type, kind: Kind) -> Convert | None:
    """How to turn one value, which is not empty, into another kind. None if that cannot be done."""
    if source.kind in KEYED and kind is Kind.TEXT:
        checker.note_titles(source.kind)
        return source.title
    return _CONVERSIONS.get((source.kind, kind))


def converted(checker: Checker, operand: Operand, kind: Kind) -> Operand:
    """The operand as another kind, entry by entry if it holds several values."""
    if operand.kind is kind:
        return operand
    target, run = Type(kind, operand.type.many), operand.run
    if operand.kind is Kind.EMPTY:
        return replace(operand, type=target)
    if (convert := conversion(checker, operand.type, kind)) is None:
        raise mismatch(operand, kind)

    def convert_one(context: Context) -> Any:
        return None if (value := run(context)) is None else convert(context, value)

    def convert_each(context: Context) -> Any:
        entries = run(context) or ()
        context.spend(len(entries))
        return [None if entry is None else convert(context, entry) for entry in entries]

    return Operand(operand.node, target, convert_each if target.many else convert_one)


def single(operand: Operand) -> Operand:
    if operand.type.many:
        raise operand.node.error(
            "This holds several values, and one is needed here. Use SUM, COUNT, MIN, MAX, HAS or TEXTJOIN on it."
        )
    return operand


def one_of_kind(checker: Checker, node: Node, kind: Kind) -> Operand:
    return converted(checker, single(checker.compile(node, Type(kind))), kind)


def mismatch(operand: Operand, kind: Kind) -> FormulaError:
    if operand.kind is Kind.TEXT and kind is Kind.NUMBER:
        return operand.node.error("This is text, and a number is needed here. VALUE() reads a number from text.")
    if kind is Kind.BOOLEAN:
        return operand.node.error(
            f"This is {operand.kind.label}, and yes or no is needed here. Compare it with something, using = or >."
        )
    return operand.node.error(f"This is {operand.kind.label}, and {kind.label} is needed here.")


def entries(operands: list[Operand]) -> Callable[[Context], list[Any]]:
    """Reads the operands' values as one list, with None for each that is empty."""
    parts = [(operand.run, operand.type.many) for operand in operands]

    def read(context: Context) -> list[Any]:
        found: list[Any] = []
        for run, many in parts:
            values = (run(context) or ()) if many else (run(context),)
            context.spend(len(values))
            found.extend(values)
        return found

    return read
