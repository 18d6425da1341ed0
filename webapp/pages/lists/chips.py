"""Filters in words, one chip for each field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.errors import FieldkeepError
from webapp.fields import Field, Reader, Shape
from webapp.pages.current import actor
from webapp.pages.lists.address import Address
from webapp.pages.lists.subjects import Subject
from webapp.phrases import count, listing, quoted
from webapp.schema.values import Typed
from webapp.services.lists.filters import ME, Filter, days_from_today, read_value
from webapp.services.lists.item_sets import item_set, names_set
from webapp.store.entities import Worktype

_VERBS = {
    "eq": "is",
    "in": "is",
    "ne": "is not",
    "lt": "is less than",
    "lte": "is at most",
    "gt": "is more than",
    "gte": "is at least",
    "contains": "contains",
    "starts": "starts with",
    "empty": "is empty",
    "notempty": "is not empty",
}
_OF_LISTS = {"eq": "has", "in": "has", "ne": "does not have"}
_OF_TIMES = {"lt": "is before", "lte": "is up to", "gt": "is after", "gte": "is from"}


@dataclass(frozen=True)
class Chip:
    title: str
    wording: str
    remove_url: str
    edit_url: str | None = None


def verb(field: Field, operator: str) -> str:
    timed = field.type.shape in (Shape.DATE, Shape.TIME, Shape.DATETIME)
    return (_OF_LISTS if field.is_list else _OF_TIMES if timed else {}).get(operator) or _VERBS[operator]


def path_of(text: str) -> str:
    return text.partition(":")[0]


def chips_of(
    address: Address, subjects: Mapping[str, Subject], worktypes: Sequence[Worktype], reader: Reader
) -> list[Chip]:
    filters, chips = address.getlist("filter"), []
    for path in dict.fromkeys(map(path_of, filters)):
        own = [text for text in filters if path_of(text) == path]
        without = address.url(filter=[text for text in filters if text not in own])
        try:
            parsed = list(map(Filter.parse, own))
            if names_set(path):
                chips.append(Chip("", listing(_set_label(worktypes, each) for each in parsed), without))
            else:
                wording = " and ".join(_wording(subjects[path].field, each, reader) for each in parsed)
                chips.append(Chip(subjects[path].title, wording, without, address.url(change=path)))
        except (FieldkeepError, KeyError):
            # The page says what is wrong with it; the chip is the way to be rid of it.
            chips.append(Chip("", ", ".join(own), without))
    return chips


def _set_label(worktypes: Sequence[Worktype], wanted: Filter) -> str:
    return f"{'Not: ' * (wanted.operator == 'ne')}{item_set(actor(), worktypes, wanted).label}"


def _wording(field: Field, wanted: Filter, reader: Reader) -> str:
    if wanted.operator in ("empty", "notempty"):
        return verb(field, wanted.operator)
    given = wanted.value if wanted.operator == "in" else [wanted.value]
    values = listing((_shown(field, wanted.operator, each, reader) for each in given), "or", most=3)
    return f"{verb(field, wanted.operator)} {values}"


def _shown(field: Field, operator: str, given: Any, reader: Reader) -> str:
    if field.type.links_to == "user" and given == Typed(ME):
        return ME
    if (days := days_from_today(field, given)) is not None:
        near = {-1: "yesterday", 0: "today", 1: "tomorrow"}
        return near.get(days) or f"{count(abs(days), 'day')} {'ago' if days < 0 else 'from today'}"
    shown = field.type.show(field, read_value(field, operator, given, reader), reader)
    return quoted(shown) if field.type.shape is Shape.TEXT else shown.removesuffix(", 00:00")
