"""Translates a query on entities into the engine's filters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from webapp.api.octane.attributes import Attribute
from webapp.api.octane.entity_json import plain_date
from webapp.api.octane.matching import matching
from webapp.api.octane.query import And, Cross, Not, Or, Phrase, Query, Text, bad_query
from webapp.api.octane.references import KINDS, References
from webapp.fields import Shape
from webapp.phrases import quoted, suggestion
from webapp.schema.values import Typed
from webapp.services.lists.filters import Filter

_RANGES = {"LT": ("lt",), "GT": ("gt",), "LE": ("lte",), "GE": ("gte",), "BTW": ("gte", "lte")}
_OPPOSITES = {"empty": "notempty", "notempty": "empty", "ne": "eq"}


@dataclass(frozen=True)
class Translator:
    references: References
    attributes: dict[str, Attribute]

    def filters(self, query: Query) -> list[Filter]:
        """Return filters that must all hold."""
        match query:
            case And(parts):
                return [each for part in parts for each in self.filters(part)]
            case Or(parts):
                return [_either([self.filters(part) for part in parts])]
            case Not(Not(inner)):
                return self.filters(inner)
            case Not(Or(parts)):
                return self.filters(And(tuple(map(Not, parts))))
            case Not(inner):
                return _negated(self.filters(inner))
        if query.name not in self.attributes:
            raise bad_query(f"{quoted(query.name)} cannot be filtered by.{suggestion(query.name, self.attributes)}")
        attribute = self.attributes[query.name]
        if isinstance(query, Cross):
            return [Filter(attribute.path, "in", self._pointed_to(attribute, query))]
        return list(_compared(attribute, query))

    def _pointed_to(self, attribute: Attribute, query: Cross) -> list[str]:
        if attribute.target is None:
            raise bad_query(f"{query.name} is not a reference, so it takes no braces.")
        if attribute.target in KINDS:
            choices = self.references.choices(attribute)
            ids = {each["id"] for each in matching(list(choices.values()), query.inner, KINDS[attribute.target])}
            known = attribute.field.options_by_key | attribute.field.option_aliases or choices
            return [stored for stored, each in choices.items() if each["id"] in ids and stored in known]
        found = (self.references.find(attribute, str(each)) for each in _ids(query.inner))
        return [each for each in found if each]


def _ids(query: Query) -> list[Any]:
    match query:
        case Phrase("id", "EQ" | "IN", values):
            return list(values)
        case Or(parts):
            return [each for part in parts for each in _ids(part)]
    raise bad_query("Find a related item by its id, as in {id EQ 7} or {id IN 7,8}.")


def _compared(attribute: Attribute, phrase: Phrase) -> Iterator[Filter]:
    path, values = attribute.path, phrase.values
    if values in ((None,), (Text(("",)),)):
        yield Filter(path, "empty")
    elif attribute.target:
        raise bad_query(f"{phrase.name} is a reference. Write {phrase.name} EQ {{id EQ 7}}.")
    elif phrase.operator in _RANGES:
        for operator, value in zip(_RANGES[phrase.operator], values, strict=True):
            yield Filter(path, operator, _value(attribute, value))
    elif attribute.field.type.shape is Shape.TEXT and any(isinstance(v, Text) and len(v.parts) > 1 for v in values):
        yield _wildcard(path, values)
    else:
        yield Filter(path, "in", [_value(attribute, each) for each in values])


def _wildcard(path: str, values: tuple[Any, ...]) -> Filter:
    match values:
        case [Text(("", ""))]:
            return Filter(path, "notempty")
        case [Text((start, ""))]:
            return Filter(path, "starts", start)
        case [Text(("", middle, ""))]:
            return Filter(path, "contains", middle)
    raise bad_query(r"A wildcard goes with EQ, as 'start*' or '*part*'. Write \* for an asterisk.")


def _value(attribute: Attribute, value: Any) -> Any:
    if isinstance(value, Decimal) and attribute.field.type.shape is Shape.TEXT:
        return str(value)
    if not isinstance(value, Text):
        return value
    return Typed(plain_date(str(value)) if attribute.field.type.shape is Shape.DATE else str(value))


def _either(alternatives: list[list[Filter]]) -> Filter:
    first = alternatives[0][0] if alternatives[0] else None
    if not first or any([(f.path, f.operator) for f in each] != [(first.path, "in")] for each in alternatives):
        raise bad_query("|| may only join values of one field, as in name EQ 'a'||name EQ 'b'.")
    return replace(first, value=[value for (each,) in alternatives for value in each.value])


def _negated(filters: list[Filter]) -> list[Filter]:
    match filters:
        case [Filter(path, "in", values)]:
            return [Filter(path, "ne", each) for each in values]
        case [Filter(_, operator) as only] if operator in _OPPOSITES:
            return [replace(only, operator=_OPPOSITES[operator])]
    raise bad_query("! may only stand before EQ or IN, with no wildcard.")
