"""One line of the form, “Set FIELD to VALUE”. The common values are menus, and any other is a formula."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import PLAIN, TYPES, Field, Reader
from webapp.formulas import Kind, text_literal
from webapp.pages.current import actor
from webapp.pages.formula_box import FormulaBox
from webapp.schema.formula_scope import kind_of
from webapp.services.design.formula_trials import Bench, Place, bench_at
from webapp.store.entities import Worktype

TYPED, FORMULA, NOTHING = "typed", "formula", '""'
_LATER = {
    Kind.DATETIME: {"hours": ("hours from now", "NOW() + HOURS({})"), "days": ("days from now", "NOW() + {}")},
    Kind.DATE: {"days": ("days from today", "TODAY() + {}")},
}
_FIXED = {
    Kind.DATETIME: {"NOW()": "now"},
    Kind.DATE: {"TODAY()": "today"},
    Kind.BOOLEAN: {"TRUE": "yes", "FALSE": "no"},
}
_NUMBER = Field("value", "value", "Value", TYPES["number"])
_PLAIN_NUMBER = r"(-?[0-9]+(?:\.[0-9]+)?)"


def ways_for(field: Field, people: Mapping[str, str]) -> dict[str, str]:
    """The menu of values. Each is a whole formula, or else names a way that needs something typed."""
    kind = kind_of(field)
    named = people if kind is Kind.PERSON else {each.key: each.title for each in field.options if not each.disabled}
    ways = {text_literal(key): title for key, title in named.items()}
    ways |= {way: words for way, (words, _) in _LATER.get(kind, {}).items()} | _FIXED.get(kind, {})
    if kind in (Kind.TEXT, Kind.NUMBER, Kind.ITEM, Kind.TIME):
        ways[TYPED] = {Kind.NUMBER: "the number", Kind.ITEM: "the item", Kind.TIME: "the time"}.get(kind, "the text")
    return ways | ({} if field.required else {NOTHING: "nothing (clear it)"}) | {FORMULA: "a formula"}


def way_of(field: Field, formula: str, people: Mapping[str, str], reader: Reader) -> tuple[str, str]:
    """The way that makes this formula, and what is typed for it."""
    ways, kind = ways_for(field, people), kind_of(field)
    if formula in ways:
        return formula, ""
    patterns = {way: pattern for way, (_, pattern) in _LATER.get(kind, {}).items()}
    for way, pattern in (patterns | ({TYPED: "{}"} if kind is Kind.NUMBER else {})).items():
        if found := re.fullmatch(_PLAIN_NUMBER.join(map(re.escape, pattern.split("{}"))), formula):
            return way, _NUMBER.type.to_input(_NUMBER, found[1], reader)
    if TYPED in ways and re.fullmatch(r'"(?:[^"\r\n]|"")+"', formula):
        text = formula[1:-1].replace('""', '"')
        link = reader.link("item", text) if kind is Kind.ITEM else None
        return TYPED, link.handle if link else text
    return FORMULA, ""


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
            FormulaBox.of(f"{name}-box", bench_for(worktype, field), formula, as_text=True) if way == FORMULA else None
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
        box, bench = f"{name}-box", bench_for(worktype, field)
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
            number = _NUMBER.text(_NUMBER.parse(_NUMBER.type.from_input(_NUMBER, self.text, reader), reader), PLAIN)
            return _LATER[kind][self.way][1].format(number) if self.counts else number
        return text_literal(self.text) if self.way == TYPED else self.way


def bench_for(worktype: Worktype, field: Field) -> Bench:
    """The field may be another worktype's, of which the formula box knows only the type."""
    is_own = field.id in worktype.builtins.by_id or (worktype.schema and field.id in worktype.schema.known_fields)
    type_name = "" if is_own else "text" if field.options else field.type.name
    return bench_at(
        actor(), Place(worktype=worktype.number, field=field.id, type=type_name, at_save=True, related=True)
    )
