"""Reads a formula's text into a tree, and says where and why it cannot."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from webapp.formulas.errors import FormulaError
from webapp.phrases import quoted

if TYPE_CHECKING:
    from lark import Lark, Token

MAX_LENGTH = 4000
"""As `length_of` counts, so that renaming a field cannot make a formula too long."""
MAX_TEXT_LENGTH = 100_000
MAX_DEPTH = 30

_TEXT = r'"(?:[^"]|"")*+"'
_NAME = r"\{(?:[^}\\]|\\.)*+\}"
_TEXT_OR_NAME = re.compile(rf'{_TEXT}|{_NAME}|["{{].*', re.DOTALL)

# As in a spreadsheet, a minus sign binds tighter than a power, and powers are taken from left to right.
_GRAMMAR = r"""
?start: "="? comparison
?comparison: join (COMPARE join)* -> chain
?join: sum (JOIN sum)* -> chain
?sum: product (SIGN product)* -> chain
?product: power (TIMES power)* -> chain
?power: signed (POWER signed)* -> chain
signed: SIGN* atom PERCENT?
?atom: NUMBER -> number
     | TEXT -> text
     | NAME -> name
     | WORD -> word
     | WORD OPEN (comparison ("," comparison)*)? CLOSE -> call
     | OPEN comparison CLOSE -> group
COMPARE: "<=" | ">=" | "<>" | "<" | ">" | "="
JOIN: "&"
SIGN: "+" | "-"
TIMES: "*" | "/"
POWER: "^"
PERCENT: "%"
OPEN: "("
CLOSE: ")"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?/
WORD: /[^\W\d]\w*/
TEXT: /"(?:[^"]|"")*"/
NAME: /\{(?:[^}\\]|\\.)*\}/s
%ignore /\s+/
"""

_CHARACTER_ADVICE = {
    '"': 'This text has no closing quotation mark. End it with ".',
    "{": "This field's name has no closing brace. End it with }.",
    ";": "Separate a function's values with commas, not semicolons.",
    "!": "Write <> for “is not”, or use NOT().",
    "[": "Put a field's name in braces, like {Amount}.",
    "×": "Write * to multiply.",
    "÷": "Write / to divide.",
    **dict.fromkeys("'‘’“”„", 'Put text in straight double quotation marks, like "Open".'),
}


@dataclass(frozen=True)
class Node:
    start: int
    end: int
    depth: int

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.start, self.end)


@dataclass(frozen=True)
class Literal(Node):
    value: Decimal | str | bool


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Scaled(Node):
    """A number with a sign before it, or a percent sign after it."""

    operand: Node
    factor: Decimal


@dataclass(frozen=True)
class Chain(Node):
    """Operators of one precedence, applied from left to right. A long sum is therefore not a deep one."""

    first: Node
    rest: tuple[tuple[str, Node], ...]


def parse(text: str) -> Node:
    from lark import UnexpectedCharacters, UnexpectedToken

    if len(text) > MAX_TEXT_LENGTH or length_of(text) > MAX_LENGTH:
        message = f"A formula can have at most {MAX_LENGTH:,} characters. Move a part into a field of its own."
        raise FormulaError(message, 0, len(text))
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedCharacters as error:
        advice = _CHARACTER_ADVICE.get(error.char, f"{quoted(error.char)} cannot be used here.")
        raise FormulaError(advice, error.pos_in_stream or 0, (error.pos_in_stream or 0) + 1) from None
    except UnexpectedToken as error:
        raise _misplaced(text, error.token, error.expected) from None
    return tree


def length_of(text: str) -> int:
    """Counts the characters, taking each name in braces as three."""
    return len(renamed(text, lambda name: "x"))


def names_in(text: str) -> list[str]:
    """The names in braces, in order. The formula need not be sound."""
    return [name for found in _TEXT_OR_NAME.finditer(text) if (name := _name_of(found[0])) is not None]


def fields_in(text: str) -> list[str]:
    """The same, without what follows a dot: `lines` for `{lines.amount}`."""
    return [name.partition(".")[0].strip() for name in names_in(text)]


def without_layout(text: str) -> str:
    """The formula without its spaces, and in capitals outside texts and names. Equal formulas mean the same."""
    parts = re.split(f"({_TEXT_OR_NAME.pattern})", text, flags=re.DOTALL)
    parts[::2] = ("".join(code.split()).upper() for code in parts[::2])
    return "".join(parts).removeprefix("=")


@lru_cache(maxsize=256)
def functions_in(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"(\w+)\(", without_layout(_TEXT_OR_NAME.sub("+", text))))


def passes_when_empty(text: str, name: str) -> bool:
    """Whether a sound formula is plainly never false while this name is empty, as `{end} >= {start}` is not."""

    def passes(node: Node) -> bool:
        if isinstance(node, Call):
            verdicts = map(passes, node.arguments)
            return all(verdicts) if node.function == "AND" else node.function == "OR" and any(verdicts)
        if not isinstance(node, Chain):
            return False
        if not node.rest:
            return passes(node.first)
        sign, other = node.rest[0]
        is_named = any(isinstance(side, Name) and side.name == name for side in (node.first, other))
        return is_named and sign in ("<", "<=", ">", ">=")

    return passes(parse(text))


def renamed(text: str, new_name: Callable[[str], str]) -> str:
    """The formula with each name in braces replaced, and all else as it was written. It need not be sound."""

    def replace(found: re.Match[str]) -> str:
        name = _name_of(found[0])
        return found[0] if name is None else braced(new_name(name))

    return _TEXT_OR_NAME.sub(replace, text)


def braced(name: str) -> str:
    return "{" + re.sub(r"[}\\]", r"\\\g<0>", name) + "}"


def text_literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _name_of(token: str) -> str | None:
    if not re.fullmatch(_NAME, token, re.DOTALL):
        return None
    return re.sub(r"\\(.)", r"\1", token[1:-1], flags=re.DOTALL).strip()


def _misplaced(text: str, token: "Token", expected: set[str]) -> FormulaError:
    wants_value = "NUMBER" in expected
    if token.type == "$END":
        end = len(text.rstrip())
        if not end:
            return FormulaError("Write a formula, like {Quantity} * {Price}.", 0, 0)
        message = "The formula ends too early. Add a value here." if wants_value else "A closing bracket is missing."
        return FormulaError(message, end - 1, end)
    if wants_value:
        message = f"A value is missing before {quoted(token)}."
    elif token.type == "CLOSE":
        message = "This bracket closes nothing. Remove it, or add an opening bracket."
    elif token == ",":
        message = "A comma can only separate a function's values. Write numbers like 1250.75."
    else:
        message = f"Something is missing before {quoted(token)}. Add a sign such as + or &, or a comma."
    return FormulaError(message, *_span(token))


def _span(token: "Token") -> tuple[int, int]:
    return token.start_pos or 0, token.end_pos or 0


def _depth(start: int, end: int, parts: list[Node]) -> int:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > MAX_DEPTH:
        message = f"A formula can be nested at most {MAX_DEPTH} deep. Move a part into a field of its own."
        raise FormulaError(message, start, end)
    return depth


class _Builder:
    """Lark calls the method that is named after a rule with the rule's parts, innermost rule first."""

    def number(self, parts: list[Any]) -> Node:
        return Literal(*_span(parts[0]), depth=0, value=Decimal(str(parts[0])))

    def text(self, parts: list[Any]) -> Node:
        return Literal(*_span(parts[0]), depth=0, value=parts[0][1:-1].replace('""', '"'))

    def name(self, parts: list[Any]) -> Node:
        return Name(*_span(parts[0]), depth=0, name=_name_of(parts[0]) or "")

    def word(self, parts: list[Any]) -> Node:
        word = parts[0]
        if word.upper() not in ("TRUE", "FALSE"):
            message = (
                f"{quoted(word)} is not understood. Put a field's name in braces, text in quotation marks, "
                "and brackets after a function."
            )
            raise FormulaError(message, *_span(word))
        return Literal(*_span(word), depth=0, value=word.upper() == "TRUE")

    def call(self, parts: list[Any]) -> Node:
        word, _, *arguments, close = parts
        start, end = word.start_pos, close.end_pos
        return Call(start, end, _depth(start, end, arguments), function=word.upper(), arguments=tuple(arguments))

    def group(self, parts: list[Any]) -> Node:
        opening, inner, close = parts
        if isinstance(inner, Literal | Name):
            return inner  # A new spelling replaces its span, which must leave the brackets out.
        start, end = opening.start_pos, close.end_pos
        return Chain(start, end, inner.depth, first=inner, rest=()) if not _is_group(inner) else inner

    def signed(self, parts: list[Any]) -> Node:
        operand: Node = next(part for part in parts if isinstance(part, Node))
        if len(parts) == 1:
            return operand
        start = operand.start if parts[0] is operand else parts[0].start_pos
        end = operand.end if parts[-1] is operand else parts[-1].end_pos
        factor = Decimal("0.01" if "%" in parts else 1) * (-1) ** parts.count("-")
        return Scaled(start, end, _depth(start, end, [operand]), operand=operand, factor=factor)

    def chain(self, parts: list[Any]) -> Node:
        operands: list[Node] = parts[::2]
        if len(operands) == 1:
            return operands[0]
        start, end = operands[0].start, operands[-1].end
        rest = tuple(zip(map(str, parts[1::2]), operands[1:], strict=True))
        return Chain(start, end, _depth(start, end, operands), first=operands[0], rest=rest)


def _is_group(node: Node) -> bool:
    return isinstance(node, Chain) and not node.rest


@cache
def _parser() -> "Lark":
    # Lark is loaded by the first formula, so that an install without formulas spends no memory on it.
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder(), maybe_placeholders=False)
