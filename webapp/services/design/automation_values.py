"""The ways in which an automation gives a field its value. The common ones have a name, and any other is a formula."""

import re
from collections.abc import Mapping

from webapp.fields import TYPES, Field, Reader
from webapp.formulas import Kind, text_literal
from webapp.schema.formula_scope import kind_of
from webapp.services.actor import Actor
from webapp.services.design.formula_trials import Bench, Place, bench_at
from webapp.store.entities import Worktype

TYPED, FORMULA, NOTHING = "typed", "formula", '""'
LATER = {
    Kind.DATETIME: {"hours": ("hours from now", "NOW() + HOURS({})"), "days": ("days from now", "NOW() + {}")},
    Kind.DATE: {"days": ("days from today", "TODAY() + {}")},
}
_FIXED = {
    Kind.DATETIME: {"NOW()": "now"},
    Kind.DATE: {"TODAY()": "today"},
    Kind.BOOLEAN: {"TRUE": "yes", "FALSE": "no"},
}
NUMBER = Field("value", "value", "Value", TYPES["number"])
_PLAIN_NUMBER = r"(-?[0-9]+(?:\.[0-9]+)?)"


def ways_for(field: Field, people: Mapping[str, str]) -> dict[str, str]:
    """The menu of values. Each is a whole formula, or else names a way that needs something typed."""
    kind = kind_of(field)
    named = people if kind is Kind.PERSON else {each.key: each.title for each in field.options if not each.disabled}
    ways = {text_literal(key): title for key, title in named.items()}
    ways |= {way: words for way, (words, _) in LATER.get(kind, {}).items()} | _FIXED.get(kind, {})
    if kind in (Kind.TEXT, Kind.NUMBER, Kind.ITEM, Kind.TIME):
        ways[TYPED] = {Kind.NUMBER: "the number", Kind.ITEM: "the item", Kind.TIME: "the time"}.get(kind, "the text")
    return ways | ({} if field.required else {NOTHING: "nothing (clear it)"}) | {FORMULA: "a formula"}


def way_of(field: Field, formula: str, people: Mapping[str, str], reader: Reader) -> tuple[str, str]:
    """The way that makes this formula, and what is typed for it."""
    ways, kind = ways_for(field, people), kind_of(field)
    if formula in ways:
        return formula, ""
    patterns = {way: pattern for way, (_, pattern) in LATER.get(kind, {}).items()}
    for way, pattern in (patterns | ({TYPED: "{}"} if kind is Kind.NUMBER else {})).items():
        if found := re.fullmatch(_PLAIN_NUMBER.join(map(re.escape, pattern.split("{}"))), formula):
            return way, NUMBER.type.to_input(NUMBER, found[1], reader)
    if TYPED in ways and re.fullmatch(r'"(?:[^"\r\n]|"")+"', formula):
        text = formula[1:-1].replace('""', '"')
        link = reader.link("item", text) if kind is Kind.ITEM else None
        return TYPED, link.handle if link else text
    return FORMULA, ""


def bench_for(actor: Actor, worktype: Worktype, field: Field) -> Bench:
    """The field may be another worktype's, of which the formula box knows only the type."""
    is_own = field.id in worktype.builtins.by_id or (worktype.schema and field.id in worktype.schema.known_fields)
    type_name = "" if is_own else "text" if field.options else field.type.name
    return bench_at(actor, Place(worktype=worktype.number, field=field.id, type=type_name, at_save=True, related=True))
