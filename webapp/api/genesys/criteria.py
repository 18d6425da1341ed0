"""Reads the filters of a query, and evaluates them against attributes in memory."""

import operator
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from webapp.api.genesys.attributes import FLAG, Attributes, Shape, listed, moment, nullable, text, whole
from webapp.api.genesys.errors import Refusal
from webapp.api.genesys.paging import MAX_PAGE_SIZE
from webapp.phrases import listing, plural, quoted, suggestion
from webapp.schema.shapes import closed

MAX_FILTERS = 8
MAX_VALUES = 100

_TESTS: dict[str, Callable[[str, str], bool]] = {
    "GT": operator.gt,
    "LT": operator.lt,
    "GTE": operator.ge,
    "LTE": operator.le,
    "CONTAINS": operator.contains,
    "BEGINS_WITH": str.startswith,
}
_VALUES_TAKEN = dict.fromkeys(("EQ", "NEQ", *_TESTS), (1,)) | {
    "IN": range(1, MAX_VALUES + 1),
    "BETWEEN": (2,),
    "EXISTS": (0, 1),
}
_NUMERIC = re.compile(".*(Seconds|[pP]riority|Version)|ttl")
_WHOLE = re.compile("-?[0-9]{1,17}")

_WORD: Shape = {"type": "string", "maxLength": 200}
CRITERION = closed(
    {
        "name": _WORD,
        # The declared type is not used: each attribute is compared by its own type.
        "type": text(20),
        "operator": _WORD,
        "values": listed({"type": ["string", "number", "boolean"], "maxLength": 1000}, MAX_VALUES),
    },
    required=("name", "operator"),
)
QUERY: dict[str, Shape] = {
    "filters": listed(CRITERION, MAX_FILTERS),
    "pageSize": whole(1, MAX_PAGE_SIZE),
    "attributes": listed(_WORD, 100),
    "expands": listed(_WORD, 20) | {"type": ["array", "string"]},
    "sort": closed({"name": nullable(_WORD), "ascending": FLAG, "customField": nullable(_WORD)}),
}
PAGED_QUERY = QUERY | {"after": text(5000), "select": {"enum": ["Count", "count"]}}


@dataclass(frozen=True)
class Criterion:
    name: str
    operator: str
    values: tuple[str, ...]

    @classmethod
    def read(cls, sent: dict[str, Any]) -> "Criterion":
        name, word = sent["name"], sent["operator"].upper()
        values = tuple(map(_spelt, sent.get("values") or ()))
        if word not in _VALUES_TAKEN:
            raise bad_query(f"There is no operator {quoted(word)}. Use {listing(_VALUES_TAKEN, 'or')}.")
        if len(values) not in _VALUES_TAKEN[word]:
            message = plural(
                len(values),
                "{operator} on {name} cannot take {n} value.",
                "{operator} on {name} cannot take {n} values.",
                operator=word,
                name=quoted(name),
            )
            raise Refusal(400, "invalid.input.wrong.number.values", message)
        if word in ("CONTAINS", "BEGINS_WITH") and (_is_date(name) or _is_number(name)):
            raise Refusal(400, "invalid.query.operator.and.type", f"{word} works on text, which {name} is not.")
        if word == "EXISTS" and values not in ((), ("true",), ("false",)):
            raise bad_query("EXISTS takes true, false or no value.")
        criterion = cls(name, word, values)
        if criterion.keys != sorted(criterion.keys) and word == "BETWEEN" and "." not in name:
            raise Refusal(400, "invalid.query.between.order.of.values", f"Give the lower value of {name} first.")
        return criterion

    @property
    def is_negative(self) -> bool:
        """Whether the criterion matches an attribute that has no value."""
        return self.operator == "NEQ" or (self.operator == "EXISTS" and self.values == ("false",))

    @cached_property
    def keys(self) -> list[str]:
        if self.operator == "EXISTS":
            return []
        if _is_number(self.name) and not all(map(_WHOLE.fullmatch, self.values)):
            raise bad_query(f"Compare {self.name} with whole numbers.")
        return [sort_key(self.name, moment(self.name, v) if _is_date(self.name) else v) for v in self.values]

    def holds(self, attributes: Attributes) -> bool:
        if attributes.get(self.name) is None:
            return self.is_negative
        key = sort_key(self.name, attributes[self.name])
        if self.operator == "BETWEEN":
            return self.keys[0] <= key <= self.keys[1]
        if self.operator in _TESTS:
            return _TESTS[self.operator](key, self.keys[0])
        return (self.operator == "EXISTS" or key in self.keys) != self.is_negative


def sort_key(name: str, value: Any) -> str:
    """Return a text that sorts in the same order as the attribute's values."""
    if value is None:
        return ""
    if _is_number(name):
        return f"{int(value) + 10**18:020}"
    return value.removesuffix("Z") if _is_date(name) else _spelt(value).casefold()


def require_known(name: str, known: Collection[str], *, sorting: bool = False) -> None:
    if name not in known:
        advice = f"{suggestion(name, known)} Use {listing(known, 'or', most=40)}."
        if sorting:
            raise bad_query(f"There is nothing called {quoted(name)} to sort by.{advice}")
        raise bad_query(f"There is nothing called {quoted(name)} to filter by.{advice}")


def bad_query(message: str) -> Refusal:
    return Refusal(400, "invalid.query", message)


def expansions(query: Attributes) -> list[str]:
    expands = query.get("expands", [])
    return [expands] if isinstance(expands, str) else expands


def projected(entity: dict[str, Any], query: Attributes) -> dict[str, Any]:
    """Keep only the `attributes` that the query names, whether by their request or their response names."""
    if not query.get("attributes"):
        return entity
    wanted = {"id", "selfUri", *(name.removesuffix("Id") for name in query["attributes"])}
    return {name: value for name, value in entity.items() if name.removesuffix("Id") in wanted}


def _spelt(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _is_date(name: str) -> bool:
    return name.startswith("date")


def _is_number(name: str) -> bool:
    return "." not in name and _NUMERIC.fullmatch(name) is not None
