"""Applying a query to records that are already in memory: metadata, list nodes and the like."""

import operator
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from webapp.api.octane.query import And, Cross, Not, Or, Phrase, Query, Text, bad_query
from webapp.phrases import quoted, suggestion

Record = dict[str, Any]
Kinds = Mapping[str, Any]
"""Maps each name that a query may use to `str`, `bool`, `Decimal`, or the `Kinds` of a nested record."""

_COMPARISONS = {"EQ": operator.eq, "LT": operator.lt, "GT": operator.gt, "LE": operator.le, "GE": operator.ge}
_WANTED = {str: "text in quotes", bool: "true or false", Decimal: "a number"}


def matching(records: list[Record], query: Query, kinds: Kinds) -> list[Record]:
    _check(query, kinds)
    return [each for each in records if _holds(query, each, kinds)]


def comparable(value: Any, kind: type) -> Any:
    """An id is text that compares as a number."""
    return Decimal(str(value)) if kind is Decimal else value if kind is bool else str(value).casefold()


def _check(query: Query, kinds: Kinds) -> None:
    """The query is compiled before any record is read, so that a faulty one is refused even on an empty list."""
    match query:
        case And(parts) | Or(parts):
            for part in parts:
                _check(part, kinds)
        case Not(inner):
            _check(inner, kinds)
        case Phrase(name) | Cross(name) if name not in kinds:
            raise bad_query(f"There is no attribute {quoted(name)}.{suggestion(name, kinds)}")
        case Cross(name, inner) if isinstance(kinds[name], Mapping):
            _check(inner, kinds[name])
        case Cross(name):
            raise bad_query(f"{name} is not a reference, so it takes no braces.")
        case Phrase(name, _, values) if not all(_fits(each, kinds[name]) for each in values):
            wanted = "a query in braces" if isinstance(kinds[name], Mapping) else _WANTED[kinds[name]]
            raise bad_query(f"Compare {name} with {wanted}.")


def _fits(value: Any, kind: Any) -> bool:
    if isinstance(value, Text):
        return kind is str or (kind is Decimal and str(value).removeprefix("-").isdecimal())
    return value is None or type(value) is kind


def _holds(query: Query, record: Record, kinds: Kinds) -> bool:
    match query:
        case And(parts):
            return all(_holds(part, record, kinds) for part in parts)
        case Or(parts):
            return any(_holds(part, record, kinds) for part in parts)
        case Not(inner):
            return not _holds(inner, record, kinds)
        case Cross(name, inner):
            held = record.get(name) or []
            return any(_holds(inner, each, kinds[name]) for each in (held if isinstance(held, list) else [held]))
    held, kind = record.get(query.name), kinds[query.name]
    if query.operator == "BTW":
        return _compares(held, "GE", query.values[0], kind) and _compares(held, "LE", query.values[1], kind)
    return any(_compares(held, query.operator.replace("IN", "EQ"), each, kind) for each in query.values)


def _compares(held: Any, comparison: str, value: Any, kind: type) -> bool:
    if value is None or held is None:
        return value is None and held in (None, "", [])
    if comparison == "EQ" and isinstance(value, Text) and len(value.parts) > 1:
        return _fits_wildcards(held.casefold(), [each.casefold() for each in value.parts])
    return _COMPARISONS[comparison](comparable(held, kind), comparable(value, kind))


def _fits_wildcards(text: str, parts: list[str]) -> bool:
    first, *middle, last = parts
    if not text.startswith(first):
        return False
    at = len(first)
    for part in middle:
        if (found := text.find(part, at)) < 0:
            return False
        at = found + len(part)
    return text.endswith(last, at)
