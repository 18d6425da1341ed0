"""The formulas in a field's card: the one that gives its value, and its checks."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from werkzeug.datastructures import MultiDict

from webapp.fields import Field
from webapp.formulas import braced
from webapp.pages.current import actor
from webapp.pages.formula_box import CheckRow, FormulaBox
from webapp.schema.formula_menus import Clause, Recipe, Term, Test, ingredients
from webapp.schema.rules.formulas import CHECKS, DEFAULT_FORMULA, FORMULA, MAX_CHECKS, Check
from webapp.services.design.column_copies import ColumnsCopy
from webapp.services.design.formula_trials import Bench, Place, schema_bench
from webapp.services.design.working_copies import WorkingCopy

VALUE = "calculation"
"""The name of the box whose formula gives the value, or the default."""
_SOURCES = {rule.name: rule for rule in (FORMULA, DEFAULT_FORMULA)}


@dataclass(frozen=True)
class Benches:
    """What the formulas of one field can name. Nothing is looked up for a card that has none."""

    copy: WorkingCopy
    field: Field

    @cached_property
    def conditions(self) -> Bench:
        bench = self._bench
        others = tuple(each for each in self.copy.definition.fields if each.id != self.field.id)
        definition = replace(self.copy.definition, fields=others)
        return replace(bench, vocabulary=replace(bench.vocabulary, definition=definition))

    @cached_property
    def checks(self) -> Bench:
        return self._for(None, at_save=True)

    def value(self, source: str) -> Bench:
        return self._for(self.own, at_save=source == DEFAULT_FORMULA.name)

    @cached_property
    def own(self) -> Field:
        """By the key and title that it had when its card was drawn, which are those in the card's formulas."""
        stored = self.copy.definition.by_id.get(self.field.id)
        return replace(self.field, key=stored.key, title=stored.title) if stored else self.field

    @cached_property
    def _bench(self) -> Bench:
        copy = self.copy
        whole, table = (copy.whole, copy.table.id) if isinstance(copy, ColumnsCopy) else (copy, "")
        return schema_bench(actor(), Place(schema=copy.schema.number, table=table), copy.schema, whole.definition)

    def _for(self, target: Field | None, *, at_save: bool) -> Bench:
        bench, own = self._bench, self.own
        fields = self.copy.definition.by_id | ({own.id: own} if own.title else {})
        definition = replace(self.copy.definition, fields=tuple(fields.values()))
        place = replace(bench.place, field=own.id, type=own.type.name) if target else bench.place
        vocabulary = replace(bench.vocabulary, definition=definition, target=target, at_save=at_save)
        return replace(bench, place=replace(place, at_save=at_save), vocabulary=vocabulary)


@dataclass
class CardFormulas:
    benches: Benches
    source: str
    """The name of the rule that gives the value, or nothing where people enter it."""
    value: FormulaBox | None
    checks: list[CheckRow]

    @classmethod
    def of(cls, benches: Benches, as_text: Collection[str] = ()) -> Self:
        field = benches.field
        source = next((name for name, rule in _SOURCES.items() if rule.is_set(field)), "")
        kept = field.settings.get(source, "")
        value = FormulaBox.of(VALUE, benches.value(source), kept, as_text=VALUE in as_text) if source else None
        checks = [
            CheckRow(FormulaBox.of(name, benches.checks, check.formula, as_text=name in as_text), check.message)
            for name, check in zip(_check_names(MAX_CHECKS), CHECKS.of(field), strict=False)
        ]
        return cls(benches, source, value, checks)

    @classmethod
    def posted(cls, benches: Benches, form: MultiDict[str, str]) -> Self:
        """A post that says nothing of formulas leaves them as they are."""
        if "checks" not in form:
            return cls.of(benches)
        source, value = form.get("source", "") if form.get("source") in _SOURCES else "", None
        if source:
            value = FormulaBox.posted(VALUE, benches.value(source), form)
            if f"{VALUE}-parts" not in form and f"{VALUE}-formula" not in form:
                value = _first_guess(value)
        checks = [
            CheckRow(FormulaBox.posted(name, benches.checks, form), form.get(f"{name}-message", "").strip())
            for name in _check_names(min(form.get("checks", 0, type=int), MAX_CHECKS))
        ]
        return cls(benches, source, value, checks)

    @property
    def boxes(self) -> list[FormulaBox]:
        return [*filter(None, [self.value]), *(row.box for row in self.checks)]

    @property
    def can_give_value(self) -> bool:
        return bool(self.source) or FORMULA.applies_to(self.benches.field)

    @property
    def can_add_check(self) -> bool:
        return len(self.checks) < MAX_CHECKS

    def act(self, verb: str, subject: str) -> None:
        if verb == "check-add" and self.can_add_check:
            bench = self.benches.checks
            about_itself = Clause(braced(self.benches.own.key)).fitted(bench.vocabulary)
            self.checks.append(CheckRow(FormulaBox("", bench, Test((about_itself,)))))
        elif verb == "check-remove":
            self.checks = [row for at, row in enumerate(self.checks) if str(at) != subject]
        named = zip(_check_names(MAX_CHECKS), self.checks, strict=False)
        self.checks = [replace(row, box=replace(row.box, name=name)) for name, row in named]

    def put_into(self, field: Field) -> Field:
        for name, rule in _SOURCES.items():
            field = rule.put(field, self.value.keeping([rule.of(field)]) if self.value and name == self.source else "")
        stored = [check.formula for check in CHECKS.of(field)]
        return CHECKS.put(field, tuple(Check(row.box.keeping(stored), row.message) for row in self.checks))


def _check_names(count: int) -> Iterator[str]:
    return (f"checks-{at}" for at in range(count))


def _first_guess(box: FormulaBox) -> FormulaBox:
    """A default is most often today, or whoever fills the form in."""
    offered = ingredients(box.vocabulary) if isinstance(box.menus, Recipe) and box.vocabulary.at_save else {}
    guess = next((each for each in ("TODAY()", "ME()") if each in offered), None)
    return replace(box, menus=Recipe((Term(guess),))) if guess else box
