"""One line of the form, “Set FIELD to VALUE”. The common values are menus, and any other is a formula."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import PLAIN, Field, Reader
from webapp.formulas import Kind, text_literal
from webapp.pages.current import actor
from webapp.pages.formula_box import FormulaBox
from webapp.schema.formula_scope import kind_of
from webapp.services.design.automation_values import FORMULA, LATER, NUMBER, TYPED, bench_for, way_of, ways_for
from webapp.store.entities import Worktype


@dataclass(frozen=True)
class Setting:
    name: str
    """Its inputs all begin with this."""
    field: Field | None = None
    way: str = ""
    text: str = ""
    box: FormulaBox | None = None

    @classmethod
    def of(
        cls, name: str, worktype: Worktype, field: Field, formula: str, people: Mapping[str, str], reader: Reader
    ) -> "Setting":
        way, text = way_of(field, formula, people, reader)
        box = (
            FormulaBox.of(f"{name}-box", bench_for(actor(), worktype, field), formula, as_text=True)
            if way == FORMULA
            else None
        )
        return cls(name, field, way, text, box)

    @classmethod
    def posted(
        cls, name: str, worktype: Worktype, field: Field | None, people: Mapping[str, str], form: MultiDict[str, str]
    ) -> "Setting":
        if field is None:
            return cls(name)
        way = form.get(f"{name}-way", "")
        setting = cls(name, field, way if way in ways_for(field, people) else "", form.get(f"{name}-text", ""))
        if way != FORMULA:
            return setting
        box, bench = f"{name}-box", bench_for(actor(), worktype, field)
        is_drawn = any(each.startswith(box) for each in form)
        return replace(
            setting, box=FormulaBox.posted(box, bench, form) if is_drawn else FormulaBox.of(box, bench, as_text=True)
        )

    @property
    def counts(self) -> bool:
        """Whether a number goes before the way, as in “4 hours from now”."""
        return self.way in ("hours", "days")

    def formula(self, reader: Reader) -> str:
        """Raises `Unfit` while it is unfinished."""
        if self.field is None:
            raise Unfit("required", "Choose the field to set.")
        if self.box:
            if self.box.problem:
                raise Unfit("formula", self.box.problem)
            return self.box.formula
        if not self.way or ((self.counts or self.way == TYPED) and not self.text.strip()):
            raise Unfit("required", f"Say what to set {self.field.title} to.")
        kind = kind_of(self.field)
        if self.counts or (self.way == TYPED and kind is Kind.NUMBER):
            number = NUMBER.text(NUMBER.parse(NUMBER.type.from_input(NUMBER, self.text, reader), reader), PLAIN)
            return LATER[kind][self.way][1].format(number) if self.counts else number
        return text_literal(self.text) if self.way == TYPED else self.way
