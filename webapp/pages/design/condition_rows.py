"""Conditions as rows of menus that read as a sentence."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import Condition, Field, Reader, Shape
from webapp.formulas import Kind, braced, text_literal
from webapp.pages.design.card_formulas import Benches
from webapp.pages.formula_box import FormulaBox
from webapp.schema.formula_menus import MAX_PARTS, TYPED, Clause, Term, Test, operators_for
from webapp.schema.formula_scope import kind_of, type_of

EFFECTS = {"visible": "appears", "required": "is required", "readonly": "is read-only"}
OTHER = "other"
"""In the menu of fields: the condition is about something that only a formula can name."""
_EMPTY = ""
"""Stands for no value in a menu. No option can have it as its key."""


@dataclass(frozen=True)
class ConditionRow:
    """It may be unfinished, which a stored condition never is."""

    condition: Condition
    controller: Field | None = None
    text: str = ""
    """The values, where the controlling field has no list to pick from."""
    fault: str = ""
    box: FormulaBox | None = None
    """For a condition that is a formula, which then has no controller."""

    @classmethod
    def of(cls, condition: Condition, at: int, benches: Benches, reader: Reader, as_text: Collection[str] = ()) -> Self:
        if condition.formula:
            name = _box_name(at)
            return cls(
                condition, box=FormulaBox.of(name, benches.conditions, condition.formula, as_text=name in as_text)
            )
        controller = benches.copy.definition.by_key.get(condition.field)
        if controller is None or _menu(controller):
            return cls(condition, controller)
        values = [value for value in condition.values if value is not None]
        return cls(condition, controller, replace(controller, multiple=True).text(values, reader))

    @classmethod
    def posted(cls, form: MultiDict[str, str], at: int, benches: Benches, reader: Reader) -> Self:
        name = f"when-{at}"
        controller = benches.copy.definition.by_id.get(form.get(f"{name}-field", ""))
        then, offered = form.getlist(f"{name}-then"), form.getlist(f"{name}-options")
        condition = Condition(
            field=controller.key if controller else "",
            values=(),
            formula="",
            options=tuple(filter(None, offered)) if offered else None,
            **{effect: effect in then for effect in EFFECTS},
        )
        if form.get(f"{name}-field") == OTHER:
            box = FormulaBox.posted(_box_name(at), benches.conditions, form)
            fault = box.verdict.mistake.message if box.verdict.mistake else ""
            return cls(replace(condition, formula=box.formula), fault=fault, box=box)
        # What was ticked for one field means nothing for the next.
        if controller is None or form.get(f"{name}-was") != controller.id:
            return cls(condition, controller)
        ticked, text = form.getlist(f"{name}-is"), form.get(f"{name}-text", "")
        values, fault = [value for key, (value, _) in _menu(controller).items() if key in ticked], ""
        try:
            values += replace(controller, multiple=True).parse(text, reader) or ()
        except Unfit as unfit:
            fault = unfit.message
        row = cls(replace(condition, values=(*values, *[None] * (_EMPTY in ticked))), controller, text, fault)
        operator = form.get(f"{name}-how", "")
        return row._compared(operator, at, benches) if operator and not fault else row

    @property
    def operators(self) -> dict[str, str]:
        """The ways to compare its controller. All but the first make the condition a formula."""
        if self.controller is None:
            return {}
        offered = operators_for(type_of(self.controller))
        others = {sign: words for sign, words in offered.items() if sign not in ("=", "has", "yes", "no", "empty")}
        return {"": "has" if self.controller.is_list else "is", **others, OTHER: "is one of several comparisons…"}

    def renamed(self, at: int) -> Self:
        return replace(self, box=replace(self.box, name=_box_name(at))) if self.box else self

    def _compared(self, operator: str, at: int, benches: Benches) -> Self:
        """The same field and values, as a formula's menus."""
        assert self.controller is not None
        bench, field = benches.conditions, self.controller
        subject, operator = braced(field.key), "" if operator == OTHER else operator

        def clause(value: Any) -> Clause:
            if value is None:
                return Clause(subject, "filled" if operator in ("<>", "lacks") else operator or "empty")
            if isinstance(value, bool):
                return Clause(subject, operator or ("yes" if value else "no"))
            if field.options:
                return Clause(subject, operator, (Term(text_literal(value)),))
            text = field.type.show(field, value, bench.reader) if field.type.links_to else str(value)
            return Clause(subject, operator, (Term(TYPED, text[:10] if kind_of(field) is Kind.DATETIME else text),))

        clauses = [*map(clause, self.condition.values[:MAX_PARTS])] or [Clause(subject, operator)]
        joint = "OR" if len(clauses) > 1 and operator not in ("<>", "lacks") else "AND"
        clauses += [Clause()] * (not operator)
        test = Test(tuple(dict.fromkeys(each.fitted(bench.vocabulary) for each in clauses)), joint)
        box = FormulaBox.of_menus(_box_name(at), bench, test)
        return type(self)(replace(self.condition, field="", values=(), formula=box.formula), box=box)

    @property
    def choices(self) -> list[tuple[str, str]]:
        """What the menu of values offers; nothing where they are typed."""
        menu = _menu(self.controller) if self.controller else {}
        return [(key, title) for key, (_, title) in menu.items()]

    @property
    def ticked(self) -> list[str]:
        menu = _menu(self.controller) if self.controller else {}
        keys = [key for key, (value, _) in menu.items() if value in self.condition.values]
        return keys + [_EMPTY] * (None in self.condition.values)

    @property
    def effects(self) -> list[str]:
        return [effect for effect in EFFECTS if getattr(self.condition, effect)]

    @property
    def offered(self) -> list[str]:
        options = self.condition.options
        return [] if options is None else list(options) or [_EMPTY]

    @property
    def lacks(self) -> str:
        """What has yet to be chosen."""
        if self.box and self.box.problem:
            return self.box.problem
        if not (self.controller or self.box):
            return "Choose the field that this condition depends on."
        if self.controller and not self.condition.values:
            return f"Say what {self.controller.title} must be for this condition to hold."
        return "" if self.effects or self.offered else "Say what this condition does to the field."

    def split(self) -> list[Self]:
        """A row for each option of the controlling field, so that each can offer options of its own."""
        keys = self.controller.options_by_key if self.controller else ()
        return [replace(self, condition=replace(self.condition, values=(key,))) for key in keys] or [self]

    def as_stored(self, stored: tuple[Condition, ...]) -> Condition:
        """Menus have an order of their own, which must not count as a change."""
        condition = self.condition
        if self.box:
            condition = replace(condition, formula=self.box.keeping(each.formula for each in stored))
        return next((each for each in stored if _meaning(each) == _meaning(condition)), condition)


def _box_name(at: int) -> str:
    return f"when-{at}-test"


def _menu(controller: Field) -> dict[str, tuple[Any, str]]:
    """Each value and its title, by what the form sends for it."""
    if controller.type.shape is Shape.BOOLEAN:
        return {controller.text(value): (value, controller.show(value)) for value in (True, False)}
    return {option.key: (option.key, option.title) for option in controller.options}


def _meaning(condition: Condition) -> tuple[Any, ...]:
    options = None if condition.options is None else set(condition.options)
    return replace(condition, values=(), options=None), set(condition.values), options
