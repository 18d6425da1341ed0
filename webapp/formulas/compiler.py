"""Checks a formula's types, and turns it into nested Python functions. Nothing is ever passed to `eval`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal, DecimalException
from typing import Any

from webapp.formulas import dates, numbers, operators
from webapp.formulas.errors import CalculationError, UnknownNameError
from webapp.formulas.functions import FUNCTIONS
from webapp.formulas.operands import Operand, converted, one_of_kind, single
from webapp.formulas.syntax import Call, Chain, Literal, Name, Node, Scaled, braced, parse, text_literal
from webapp.formulas.values import DAYS, MAX_STEPS, Context, Kind, Run, Scope, Type, Variable
from webapp.phrases import listing, quoted, suggestion


@dataclass(frozen=True)
class NamedOption:
    """A text in quotation marks that stands for one option of a choice."""

    node: Node
    choice: Type
    key: str

    @property
    def title(self) -> str:
        """The option's title, or its key where the title would be read back as another option's."""
        options = self.choice.options or {}
        key = self.key if self.key in options else self.choice.aliases[self.key]
        title = options[key]
        return key if title in options or list(options.values()).count(title) > 1 else title


@dataclass(frozen=True)
class Formula:
    text: str
    type: Type
    names: tuple[tuple[Name, Variable], ...]
    options: tuple[NamedOption, ...]
    calls: tuple[Call, ...]
    titles: frozenset[Kind]
    """The kinds whose titles or names reach the result. Renaming one of those can change it."""
    steps: int
    run: Run
    most_steps: int = MAX_STEPS

    @property
    def variables(self) -> dict[str, Variable]:
        return {variable.id: variable for _, variable in self.names}

    def call_of(self, *functions: str) -> Call | None:
        return next((call for call in self.calls if call.function in functions), None)

    def evaluate(self, context: Context) -> Any:
        """The result, in the form that `values.py` describes. Raises `CalculationError`."""
        context.most_steps = self.most_steps
        context.spend(self.steps)
        try:
            value = self.run(context)
            if self.type.many:
                return [self._finished(entry) for entry in value or () if entry is not None] or None
            return None if value is None else self._finished(value)
        except DecimalException:
            raise CalculationError("The formula makes a number that is too large.") from None
        except OverflowError:
            raise dates.outside_calendar() from None

    def _finished(self, value: Any) -> Any:
        return numbers.plain(value) if self.type.kind is Kind.NUMBER else value

    def spelled(self, name_of: Callable[[Variable], str], option_of: Callable[[NamedOption], str]) -> str:
        """The formula as it was written, but with other words for its fields and options: ids, keys or titles."""
        parts: list[tuple[Node, str]] = [(node, braced(name_of(variable))) for node, variable in self.names]
        parts += [(option.node, text_literal(option_of(option))) for option in self.options]
        text = self.text
        for node, spelling in sorted(parts, key=lambda part: -part[0].start):
            text = text[: node.start] + spelling + text[node.end :]
        return text


def compile_formula(text: str, scope: Scope, wanted: Type | None = None) -> Formula:
    """Raises `FormulaError` unless the formula is sound, and its result can serve as the `wanted` type.

    Where a choice is wanted, the result may be text, which the caller matches with a key or a title. Where several
    values are wanted, the result may be one.
    """
    compiler = _Compiler(scope)
    result = compiler.compile(parse(text), wanted)
    if wanted is not None:
        result = result if wanted.many else single(result)
        if not (wanted.kind is Kind.CHOICE and result.kind is Kind.TEXT):
            result = converted(compiler, result, wanted.kind)
    return Formula(
        text=text,
        type=result.type,
        names=tuple(compiler.names),
        options=tuple(compiler.options),
        calls=tuple(compiler.calls),
        titles=frozenset(compiler.titles),
        steps=compiler.steps,
        run=result.run,
    )


class _Compiler:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.names: list[tuple[Name, Variable]] = []
        self.options: list[NamedOption] = []
        self.calls: list[Call] = []
        self.titles: set[Kind] = set()
        self.steps = 0

    def note_titles(self, kind: Kind) -> None:
        self.titles.add(kind)

    def compile(self, node: Node, wanted: Type | None = None) -> Operand:
        self.steps += 1
        match node:
            case Literal():
                type_, value = self._literal(node, wanted)
                return Operand(node, type_, lambda context: value)
            case Name():
                return self._name(node)
            case Call():
                return self._call(node, wanted)
            case Scaled():
                return self._scaled(node)
            case Chain() if node.rest:
                return self._chain(node)
            case Chain():
                return self.compile(node.first, wanted)
        raise TypeError(node)

    def _literal(self, node: Literal, wanted: Type | None) -> tuple[Type, Any]:
        value = node.value
        if isinstance(value, bool):
            return Type(Kind.BOOLEAN), value
        if isinstance(value, Decimal):
            if value and not numbers.WORKING.Emin <= value.adjusted() <= numbers.WORKING.Emax:
                raise node.error("This number is too large, or too close to zero.")
            return Type(Kind.NUMBER), numbers.WORKING.plus(value)
        if not value:
            return Type(Kind.EMPTY), None
        if wanted and wanted.options is not None:
            choice = replace(wanted, many=False)
            self.options.append(NamedOption(node, choice, _option_key(node, value, wanted)))
            return choice, self.options[-1].key
        try:
            if wanted and wanted.kind in DAYS:
                return Type(Kind.DATE), date.fromisoformat(value)
            if wanted and wanted.kind is Kind.TIME:
                return Type(Kind.TIME), time.fromisoformat(value).replace(tzinfo=None)
        except ValueError:
            raise node.error('Write a date like "2027-03-31", and a time like "09:30".') from None
        return Type(Kind.TEXT), value

    def _name(self, node: Name) -> Operand:
        try:
            variable = self.scope(node.name)
        except UnknownNameError as error:
            raise node.error(str(error)) from None
        self.names.append((node, variable))
        return Operand(node, variable.type, variable.read)

    def _call(self, node: Call, wanted: Type | None) -> Operand:
        if (function := FUNCTIONS.get(node.function)) is None:
            raise node.error(f"There is no function {quoted(node.function)}.{suggestion(node.function, FUNCTIONS)}")
        if not function.takes(len(node.arguments)):
            raise node.error(f"{function.name} has the wrong number of values. Write {function.usage}.")
        self.calls.append(node)
        return function.build(self, node, wanted)

    def _scaled(self, node: Scaled) -> Operand:
        run, factor = one_of_kind(self, node.operand, Kind.NUMBER).run, node.factor

        def scale(context: Context) -> Decimal | None:
            return None if (value := run(context)) is None else numbers.WORKING.multiply(value, factor)

        return Operand(node, Type(Kind.NUMBER), scale)

    def _chain(self, node: Chain) -> Operand:
        if node.rest[0][0] in operators.COMPARISONS:
            first, *others = self._compared(node)
        else:
            first, *others = (single(self.compile(part)) for part in (node.first, *(part for _, part in node.rest)))
        left, start, steps = first, first.run, []
        for (sign, _), right in zip(node.rest, others, strict=True):
            is_written_text = isinstance(right.node, Literal) and right.kind is Kind.TEXT
            if sign == "+" and left.kind is Kind.DATE and is_written_text:
                right = self.compile(right.node, Type(Kind.TIME))
            kind, apply = operators.resolve(self, sign, left, right)
            steps.append((apply, right.run))
            left = Operand(Node(node.start, right.node.end, node.depth), Type(kind), start)

        def run(context: Context) -> Any:
            value = start(context)
            for apply, read in steps:
                value = apply(context, value, read(context))
            return value

        return Operand(node, left.type, run)

    def _compared(self, node: Chain) -> list[Operand]:
        """The two sides of a comparison. A text in quotation marks takes its meaning from the other side."""
        if len(node.rest) > 1:
            raise node.error("Compare two values at a time, like AND(1 < {Amount}, {Amount} < 5).")
        swapped = isinstance(node.first, Literal)
        leading, following = (node.rest[0][1], node.first) if swapped else (node.first, node.rest[0][1])
        one = single(self.compile(leading))
        other = single(self.compile(following, one.type))
        return [other, one] if swapped else [one, other]


def _option_key(node: Node, text: str, choice: Type) -> str:
    options = choice.options or {}
    if text in options:
        return text
    exact = [key for key, title in options.items() if title == text]
    near = exact or [key for key, title in options.items() if text.casefold() in (key.casefold(), title.casefold())]
    if len(near) > 1:
        raise node.error(
            f"Several options are called {quoted(text)}. Use one's key: {listing(map(quoted, near), 'or')}."
        )
    if text in choice.aliases and not exact:
        return text
    if not near:
        titles = listing(map(quoted, options.values()), "or")
        raise node.error(f"{quoted(text)} is not one of the options. Use {titles}.")
    return near[0]
