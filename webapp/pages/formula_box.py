"""One formula in a form, built from menus or typed. `templates/formulas/box.html` draws it.

Its inputs all begin with its name. Its buttons are named `do`, with the value `formula-VERB:NAME`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

from flask import url_for
from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import TYPES, Field
from webapp.formulas import FormulaError, Kind, braced, without_layout
from webapp.pages.current import actor
from webapp.schema import formula_menus
from webapp.schema.formula_menus import MAX_PARTS, TYPED, Clause, Recipe, Term, Test, UnfinishedError, read_menus
from webapp.schema.vocabulary import Vocabulary
from webapp.services.design.formula_trials import Bench, Outcome, for_items

_VERB = "formula-"


def is_pressed(form: Mapping[str, str]) -> bool:
    """Whether a box's own button sent the form. The page should then be drawn again, and nothing saved."""
    return form.get("do", "").startswith(_VERB)


@dataclass(frozen=True)
class Verdict:
    formula: str = ""
    """By keys, as it is kept. Empty unless it is finished and sound."""
    lacks: str = ""
    mistake: Unfit | None = None


@dataclass(frozen=True)
class FormulaBox:
    name: str
    bench: Bench
    menus: Test | Recipe | None
    """None while the formula is shown as text."""
    text: str = ""
    """By titles."""
    is_stuck: bool = False
    """Whether menus were asked for, and cannot say what the text does."""

    @classmethod
    def of(cls, name: str, bench: Bench, kept: str = "", *, as_text: bool = False) -> Self:
        menus = None if as_text else read_menus(kept, bench.vocabulary)
        if menus is None:
            return cls(name, bench, None, bench.vocabulary.in_titles(kept) if kept else "")
        return cls.of_menus(name, bench, menus)

    @classmethod
    def of_menus(cls, name: str, bench: Bench, menus: Test | Recipe) -> Self:
        return cls(name, bench, _in_formats(menus, bench))

    @classmethod
    def posted(cls, name: str, bench: Bench, form: MultiDict[str, str]) -> Self:
        """Reads the box from a posted form, and carries out any of its own buttons that was pressed."""
        if f"{name}-formula" in form:
            box = cls(name, bench, None, form[f"{name}-formula"].replace("\r\n", "\n"))
        else:
            box = cls(name, bench, _posted_menus(name, bench.vocabulary, form))
        verb, _, subject = form.get("do", "").removeprefix(_VERB).partition(":")
        return box._after(verb) if is_pressed(form) and subject == name else box

    @property
    def vocabulary(self) -> Vocabulary:
        return self.bench.vocabulary

    @property
    def formula(self) -> str:
        return self.verdict.formula

    def keeping(self, stored: Iterable[str]) -> str:
        """The formula, or the stored one that it only repeats. Menus have their own spacing, which is no edit."""
        plain = without_layout if self.menus else lambda text: text.strip().splitlines()
        return next((each for each in stored if plain(each) == plain(self.formula)), self.formula)

    @property
    def problem(self) -> str:
        """Why there is no formula to save, or nothing."""
        return self.verdict.mistake.message if self.verdict.mistake else self.verdict.lacks

    @property
    def is_blank(self) -> bool:
        """Whether nothing at all is entered, as where a formula is optional."""
        if isinstance(self.menus, Test):
            return not any(clause.subject for clause in self.menus.clauses)
        return not (any(term.choice for term in self.menus.terms) if self.menus else self.text.strip())

    @cached_property
    def verdict(self) -> Verdict:
        if self.menus is None and self.is_blank:
            return Verdict(lacks="Write the formula.")
        try:
            if self.menus is None:
                return Verdict(self.vocabulary.in_keys(self.text).strip())
            kept = self.menus.formula(self.vocabulary, self.bench.reader)
            self.vocabulary.compiled(kept)
        except UnfinishedError as unfinished:
            return Verdict(lacks=str(unfinished))
        except Unfit as unfit:
            return Verdict(mistake=unfit)
        return Verdict(kept)

    # What the template draws from.

    @property
    def marked(self) -> tuple[str, str, str] | None:
        """The text before the mistake, in it, and after it."""
        if self.menus or not isinstance(mistake := self.verdict.mistake, FormulaError):
            return None
        start, end = mistake.start, mistake.end
        return self.text[max(start - 60, 0) : start], self.text[start:end][:200], self.text[end : end + 60]

    @property
    def outcomes(self) -> list[Outcome]:
        return for_items(actor(), self.bench, self.formula) if self.formula else []

    @property
    def suggestions(self) -> list[tuple[str, str, str]]:
        """What to insert, how to list it, and what it is."""
        target = self.vocabulary.target
        names = (each for each in self.vocabulary.variables if not target or each.id != target.key)
        fields = ((braced(each.title), "" if each.type.kind is Kind.OTHER else each.type.kind.label) for each in names)
        calls = ((each, "()" if each.usage.endswith("()") else "(") for each in self.vocabulary.functions)
        return [
            *((name, name, label) for name, label in fields),
            *((each.name + brackets, each.usage, each.summary) for each, brackets in calls),
        ]

    def url(self, view: str) -> str:
        place: dict[str, Any] = {name: value for name, value in asdict(self.bench.place).items() if value}
        return url_for(f"formulas.{view}", name=self.name, **place)

    def _after(self, verb: str) -> Self:
        menus = self.menus
        if verb == "text" and menus:
            return self.of(self.name, self.bench, self.formula, as_text=True)
        if verb == "menus" and menus is None:
            box = self.of(self.name, self.bench, self.formula)
            return box if box.menus and (self.formula or self.is_blank) else replace(self, is_stuck=True)
        if isinstance(menus, Test):
            return replace(self, menus=replace(menus, clauses=_edited(menus.clauses, verb, Clause())))
        return replace(self, menus=replace(menus, terms=_edited(menus.terms, verb, Term()))) if menus else self


@dataclass(frozen=True)
class CheckRow:
    """A check of a field or of a status: its formula, and what to say where that is false."""

    box: FormulaBox
    message: str = ""


def _edited(parts: tuple[Any, ...], verb: str, blank: Any) -> tuple[Any, ...]:
    if verb == "add":
        return (*parts, blank)[:MAX_PARTS]
    return tuple(part for at, part in enumerate(parts) if verb != f"remove-{at}") or (blank,)


def _posted_menus(name: str, vocabulary: Vocabulary, form: MultiDict[str, str]) -> Test | Recipe:
    def term(prefix: str) -> Term:
        choice = form.get(prefix, "")
        text = form.get(f"{prefix}-text" if choice == TYPED else f"{prefix}-days", "")
        return Term(choice, text, form.get(f"{prefix}-sign", "+"))

    def clause(prefix: str) -> Clause:
        terms = (term(f"{prefix}-value-0"), term(f"{prefix}-value-1"))
        return Clause(form.get(f"{prefix}-subject", ""), form.get(f"{prefix}-operator", ""), terms).fitted(vocabulary)

    parts = [f"{name}-{at}" for at in range(min(max(form.get(f"{name}-parts", 1, type=int), 1), MAX_PARTS))]
    joint = form.get(f"{name}-joint")
    if formula_menus.takes_a_test(vocabulary):
        return Test(tuple(map(clause, parts)), "OR" if joint == "OR" else "AND")
    if not (joints := formula_menus.joints_for(vocabulary.wanted.kind)):
        return Recipe((term(parts[0]),))
    return Recipe(tuple(map(term, parts)), joint if joint is not None and joint in joints else next(iter(joints)))


def _in_formats(menus: Test | Recipe, bench: Bench) -> Test | Recipe:
    """Puts typed numbers into this person's own format."""
    number = Field("value", "value", "Value", TYPES["number"])

    def local(terms: tuple[Term, ...], kind: Kind) -> tuple[Term, ...]:
        if kind is not Kind.NUMBER:
            return terms
        return tuple(replace(each, text=number.type.to_input(number, each.text, bench.reader)) for each in terms)

    if isinstance(menus, Recipe):
        return replace(menus, terms=local(menus.terms, bench.vocabulary.wanted.kind))
    kinds = {formula: subject.type.kind for formula, subject in bench.vocabulary.subjects.items()}
    clauses = (replace(each, terms=local(each.terms, kinds.get(each.subject, Kind.EMPTY))) for each in menus.clauses)
    return replace(menus, clauses=tuple(clauses))
