"""Common formulas as choices from menus, and back.

A formula is read into menus only if those menus would write the very same formula, so reopening changes nothing.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from webapp.errors import Unfit
from webapp.fields import PLAIN, TYPES, Field, Reader
from webapp.formulas import Kind, Type, braced, text_literal, without_layout
from webapp.formulas.syntax import Call, Chain, Literal, Node, parse
from webapp.formulas.values import DAYS
from webapp.phrases import plural, quoted
from webapp.schema.definition import Definition
from webapp.schema.vocabulary import Subject, Vocabulary

MAX_PARTS = 12
TYPED = "typed"
"""In place of a subject's formula: the value is typed beside the menu."""
TYPED_AS = {
    Kind.NUMBER: "number",
    Kind.DATE: "date",
    Kind.DATETIME: "date",
    Kind.TIME: "time",
    Kind.TEXT: "text",
    Kind.PERSON: "text",
}
ARITHMETIC = {"*": "times", "+": "plus", "-": "minus", "/": "divided by"}
SEPARATORS = {" ": "a space", ", ": "a comma", " – ": "a dash", " / ": "a slash", "": "nothing"}

_PATTERNS = {
    **{sign: f"{{0}} {sign} {{1}}" for sign in ("=", "<>", ">", ">=", "<", "<=")},
    "between": "AND({0} >= {1}, {0} <= {2})",
    "has": "HAS({0}, {1})",
    "lacks": "NOT(HAS({0}, {1}))",
    "yes": "{0} = TRUE",
    "no": "NOT({0})",
    "empty": "ISBLANK({0})",
    "filled": "NOT(ISBLANK({0}))",
}
_PRESENCE = {"empty": "is empty", "filled": "is filled in"}
_EQUALITY = {"=": "is", "<>": "is not"}
_OF_NUMBERS = {">": "is more than", ">=": "is at least", "<": "is less than", "<=": "is at most"}
_OF_MOMENTS = {">": "is after", ">=": "is not before", "<": "is before", "<=": "is not after"}


class UnfinishedError(Exception):
    """A menu has yet to be filled in. The message says which."""


def operators_for(type_: Type) -> dict[str, str]:
    """The words for each comparison that suits this type."""
    if type_.kind in (Kind.OTHER, Kind.ITEM):
        return _PRESENCE
    if type_.many:
        return _PRESENCE if type_.kind is Kind.BOOLEAN else {"has": "has", "lacks": "does not have"} | _PRESENCE
    if type_.kind is Kind.BOOLEAN:
        return {"yes": "is yes", "no": "is not yes"} | _PRESENCE
    order = _OF_NUMBERS if type_.kind is Kind.NUMBER else _OF_MOMENTS if type_.kind in (*DAYS, Kind.TIME) else {}
    return _EQUALITY | order | ({"between": "is between"} if order else {}) | _PRESENCE


@dataclass(frozen=True)
class Term:
    """One value: a subject, perhaps so many days later or earlier, or something typed."""

    choice: str = ""
    text: str = ""
    """What is typed, or the number of days."""
    sign: str = "+"

    def formula(self, kind: Kind, offered: Mapping[str, Subject], reader: Reader) -> str:
        if self.choice in offered:
            days = _plain("integer", self.text, reader) if kind in DAYS and self.text.strip() else ""
            return f"{self.choice} {'-' if self.sign == '-' else '+'} {days}" if days else self.choice
        if self.choice != TYPED or kind not in TYPED_AS or not self.text.strip():
            raise UnfinishedError("Give each menu a value.")
        if TYPED_AS[kind] == "text":
            return text_literal(self.text)
        plain = _plain(TYPED_AS[kind], self.text, reader)
        return plain if kind is Kind.NUMBER else text_literal(plain)

    def in_words(self, kind: Kind, offered: Mapping[str, Subject]) -> str:
        if self.choice not in offered:
            return quoted(self.text) if TYPED_AS[kind] == "text" else self.text
        title = offered[self.choice].title
        if not self.text:
            return quoted(title) if kind is Kind.CHOICE else title
        sign = "minus" if self.sign == "-" else "plus"
        return plural(int(self.text), "{title} {sign} {n} day", "{title} {sign} {n} days", title=title, sign=sign)


@dataclass(frozen=True)
class Clause:
    subject: str = ""
    operator: str = ""
    terms: tuple[Term, ...] = ()

    @property
    def arity(self) -> int:
        pattern = _PATTERNS.get(self.operator, "")
        return ("{1}" in pattern) + ("{2}" in pattern)

    def offered(self, vocabulary: Vocabulary) -> dict[str, Subject]:
        subject = vocabulary.subjects[self.subject]
        return vocabulary.values_for(subject.type, subject.options, but=self.subject)

    def fitted(self, vocabulary: Vocabulary) -> "Clause":
        """With an operator and terms that suit the subject, as after another has been chosen."""
        if (subject := vocabulary.subjects.get(self.subject)) is None:
            return Clause()
        operators = operators_for(subject.type)
        clause = Clause(self.subject, self.operator if self.operator in operators else next(iter(operators)))
        offered, can_type = clause.offered(vocabulary), subject.type.kind in TYPED_AS
        terms = [_fitted(term, offered, can_type) for term in (*self.terms, Term(), Term())[: clause.arity]]
        return Clause(clause.subject, clause.operator, tuple(terms))

    def formula(self, vocabulary: Vocabulary, reader: Reader) -> str:
        if (subject := vocabulary.subjects.get(self.subject)) is None:
            raise UnfinishedError("Choose what to compare.")
        terms = (term.formula(subject.type.kind, self.offered(vocabulary), reader) for term in self.terms)
        return _PATTERNS[self.operator].format(self.subject, *terms)

    def in_words(self, vocabulary: Vocabulary) -> str:
        subject = vocabulary.subjects[self.subject]
        terms = " and ".join(term.in_words(subject.type.kind, self.offered(vocabulary)) for term in self.terms)
        return f"{subject.title} {operators_for(subject.type)[self.operator]} {terms}".rstrip()


@dataclass(frozen=True)
class Test:
    """Comparisons of which all, or any, must hold."""

    clauses: tuple[Clause, ...] = (Clause(),)
    joint: str = "AND"

    def formula(self, vocabulary: Vocabulary, reader: Reader) -> str:
        parts = [clause.formula(vocabulary, reader) for clause in self.clauses]
        return parts[0] if len(parts) == 1 else f"{'OR' if self.joint == 'OR' else 'AND'}({', '.join(parts)})"


@dataclass(frozen=True)
class Recipe:
    """A value: one term, numbers with one operator between them, or parts of a text with one separator."""

    terms: tuple[Term, ...] = (Term(),)
    joint: str = "*"

    def formula(self, vocabulary: Vocabulary, reader: Reader) -> str:
        kind = vocabulary.wanted.kind
        parts = [term.formula(kind, ingredients(vocabulary), reader) for term in self.terms]
        if len(parts) == 1:
            return parts[0]
        if kind is Kind.TEXT:
            return f"TEXTJOIN({text_literal(self.joint)}, TRUE, {', '.join(parts)})"
        return f" {self.joint} ".join(parts)


def joints_for(kind: Kind) -> dict[str, str]:
    """What can stand between the terms of a recipe. With nothing, it has one term."""
    return ARITHMETIC if kind is Kind.NUMBER else SEPARATORS if kind is Kind.TEXT else {}


def ingredients(vocabulary: Vocabulary) -> dict[str, Subject]:
    """What a recipe's terms can be."""
    wanted, own = vocabulary.wanted, braced(vocabulary.target.key) if vocabulary.target else ""
    if wanted.kind is not Kind.TEXT:
        return vocabulary.values_for(wanted, wanted.options, but=own)
    readable = (each for each in vocabulary.subjects.values() if each.type.kind not in (Kind.OTHER, Kind.ITEM))
    return {each.formula: each for each in readable if not each.type.many and each.formula != own}


def takes_a_test(vocabulary: Vocabulary) -> bool:
    return vocabulary.wanted.kind is Kind.BOOLEAN


def read_menus(kept: str, vocabulary: Vocabulary) -> Test | Recipe | None:
    """The menus that make this formula, if any do."""
    if not kept.strip():
        return Test() if takes_a_test(vocabulary) else Recipe(joint=next(iter(joints_for(vocabulary.wanted.kind)), ""))
    with suppress(Unfit, UnfinishedError):
        reading = _Reading(kept, vocabulary)
        menus = reading.test(parse(kept)) if takes_a_test(vocabulary) else reading.recipe(parse(kept))
        if menus and without_layout(menus.formula(vocabulary, PLAIN)) == without_layout(kept):
            return menus
    return None


def in_words(kept: str, definition: Definition) -> str | None:
    """A yes-or-no formula as its menus read, if it has any: `Price is more than 500 and Status is “Open”`."""
    if kept not in definition.worded:
        # Without a worktype, any text in the formula may be the name of a status or a workbin.
        texts = [each.replace('""', '"') for each in re.findall(r'"((?:[^"]|"")+)"', kept)]
        vocabulary = Vocabulary(definition, at_save=True, known_names={"status": texts, "workbin": texts})
        test = read_menus(kept, vocabulary)
        clauses = [clause.in_words(vocabulary) for clause in test.clauses] if isinstance(test, Test) else None
        definition.worded[kept] = f" {test.joint.lower()} ".join(clauses) if test and clauses else None
    return definition.worded[kept]


@dataclass(frozen=True)
class _Reading:
    text: str
    vocabulary: Vocabulary

    def test(self, node: Node) -> Test | None:
        if clause := self.clause(node):
            return Test((clause,))
        if not (isinstance(node, Call) and node.function in ("AND", "OR") and 1 < len(node.arguments) <= MAX_PARTS):
            return None
        return Test(tuple(self.clause(each) or Clause() for each in node.arguments), node.function)

    def clause(self, node: Node) -> Clause | None:
        operator, operands = _taken_apart(node)
        if not operands or (subject := self.among(operands[0], self.vocabulary.subjects)) is None:
            return None
        offered = Clause(subject).offered(self.vocabulary)
        clause = Clause(subject, operator, tuple(self.term(each, offered) for each in operands[1:]))
        clause = clause.fitted(self.vocabulary)
        with suppress(Unfit, UnfinishedError):
            if without_layout(clause.formula(self.vocabulary, PLAIN)) == without_layout(self.source(node)):
                return clause
        return None

    def recipe(self, node: Node) -> Recipe | None:
        kind = self.vocabulary.wanted.kind
        joint, parts = next(iter(joints_for(kind)), ""), [node]
        if kind is Kind.NUMBER and isinstance(node, Chain) and node.rest:
            joint, parts = node.rest[0][0], [node.first, *(part for _, part in node.rest)]
        elif isinstance(node, Call) and node.function == "TEXTJOIN" and len(node.arguments) > 3:
            joint, parts = self.term(node.arguments[0], {}).text, list(node.arguments[2:])
        if len(parts) > MAX_PARTS or (len(parts) > 1 and joint not in joints_for(kind)):
            return None
        return Recipe(tuple(self.term(part, ingredients(self.vocabulary)) for part in parts), joint)

    def term(self, node: Node, offered: Mapping[str, Subject]) -> Term:
        if choice := self.among(node, offered):
            return Term(choice)
        if isinstance(node, Chain) and len(node.rest) == 1 and (choice := self.among(node.first, offered)):
            return Term(choice, self.source(node.rest[0][1]), node.rest[0][0])
        if isinstance(node, Literal) and isinstance(node.value, str):
            return Term(TYPED, node.value)
        return Term(TYPED, self.source(node)) if re.fullmatch("-?[0-9.]+", self.source(node)) else Term()

    def among(self, node: Node, subjects: Mapping[str, Subject]) -> str | None:
        return source if (source := without_layout(self.source(node))) in subjects else None

    def source(self, node: Node) -> str:
        return self.text[node.start : node.end]


def _taken_apart(node: Node) -> tuple[str, list[Node]]:
    """The operator that a comparison looks like, with its subject and terms."""
    match node:
        case Chain(first=subject, rest=(("=", Literal(value=True)),)):
            return "yes", [subject]
        case Chain(first=subject, rest=((sign, term),)):
            return sign, [subject, term]
        case Call(function="AND", arguments=(Chain(first=subject, rest=((_, low),)), Chain(rest=((_, high),)))):
            return "between", [subject, low, high]
        case Call(function="NOT", arguments=(Call(function="HAS" | "ISBLANK") as inner,)):
            return "lacks" if inner.function == "HAS" else "filled", list(inner.arguments)
        case Call(function="NOT" | "HAS" | "ISBLANK"):
            return {"NOT": "no", "HAS": "has", "ISBLANK": "empty"}[node.function], list(node.arguments)
    return "", []


def _fitted(term: Term, offered: Mapping[str, Subject], can_type: bool) -> Term:
    if term.choice in offered or (term.choice == TYPED and can_type):
        return term
    return Term(TYPED if can_type else "")


def _plain(type_name: str, typed: str, reader: Reader) -> str:
    """Raises `Unfit`."""
    field = Field("value", "value", "Value", TYPES[type_name])
    return field.text(field.parse(field.type.from_input(field, typed, reader), reader))
