"""A roll-up's filters. They are written as a list's are, but are asked of one item at a time.

A list asks the index, which cannot say what an item added to a total before it changed. A test holds the two equal.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any

from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Shape
from webapp.fields.collation import has_part
from webapp.fields.links import is_uuid
from webapp.fields.reader import PLAIN, Surroundings
from webapp.phrases import listing, quoted, suggestion
from webapp.schema import filter_text
from webapp.schema.builtins import BY_ID, CATEGORY
from webapp.schema.paths import Path
from webapp.schema.related import RelatedItem, RelatedWorktype, merged_in

MAX_LISTED = 100

_RANGES: dict[str, Callable[[Any, Any], bool]] = {
    "lt": operator.lt,
    "lte": operator.le,
    "gt": operator.gt,
    "gte": operator.ge,
}
_ORDERED = (Shape.NUMBER, Shape.DATE, Shape.DATETIME, Shape.TIME)


@dataclass(frozen=True)
class Test:
    """One filter, read. A value is in stored form, or is a `date` or a number of days from today for a whole day."""

    field: Field
    operator: str
    values: tuple[Any, ...]
    texts: tuple[str, ...]
    """The values as they are written, with options by key."""

    def __str__(self) -> str:
        return filter_text.written(path_of(self.field), self.operator, self.texts)

    @property
    def follows_the_day(self) -> bool:
        return any(isinstance(value, timedelta) for value in self.values)

    def passes(self, item: RelatedItem, around: Surroundings) -> bool:
        """As in a list, a value that cannot be compared meets no filter."""
        try:
            entries = self.field.entries(
                item.values.get(CATEGORY.id) if self.field is CATEGORY else item.value_as(self.field)
            )
        except Unfit:
            return False
        if self.operator in ("empty", "notempty"):
            return bool(entries) == (self.operator == "notempty")
        values = self.values
        if self.field.options and (merged := merged_in({item.worktype: self.field}, around)):
            # An option that has been merged stands for the one that it became.
            entries, values = [merged.get(key, key) for key in entries], tuple(merged.get(key, key) for key in values)
        met = any(self._meets(entry, value, around) for entry in entries for value in values)
        return met != (self.operator == "ne")

    def _meets(self, entry: Any, value: Any, around: Surroundings) -> bool:
        compare = _RANGES.get(self.operator, operator.eq)
        if isinstance(value, date | timedelta):
            day = around.now.astimezone(around.zone).date() + value if isinstance(value, timedelta) else value
            if isinstance(value, timedelta) and self.operator in _RANGES and self.field.type.shape is Shape.DATETIME:
                return compare(datetime.fromisoformat(entry), datetime.combine(day, time(), around.zone))
            return compare(self._day_of(entry, around), day)
        if self.field.type.shape is Shape.TEXT and self.operator in ("contains", "starts"):
            keeps_case = self.field.type.key("a") != self.field.type.key("A")
            return has_part(entry, value, at_start=self.operator == "starts", keeps_case=keeps_case)
        return compare(self.field.type.key(entry), self.field.type.key(value))

    def _day_of(self, entry: str, around: Surroundings) -> date:
        if self.field.type.shape is Shape.DATETIME:
            with suppress(OverflowError):
                return datetime.fromisoformat(entry).astimezone(around.zone).date()
        return date.fromisoformat(entry[:10])


def path_of(field: Field) -> str:
    return field.key if field.id in BY_ID or field is CATEGORY else Path.custom(field.key)


def filterable(worktype: RelatedWorktype) -> dict[str, Field]:
    """The result is keyed by path."""
    return {path_of(field): field for field in (*worktype.by_key.values(), CATEGORY)}


def operators_for(field: Field) -> tuple[str, ...]:
    shape = field.type.shape
    if shape is Shape.OTHER or field.type.links_to == "file":
        return ("empty", "notempty")
    own = tuple(_RANGES) if shape in _ORDERED else ("contains", "starts") if shape is Shape.TEXT else ()
    return ("eq", "ne", "in", *(own or ("contains",) * field.is_list), "empty", "notempty")


def read_test(text: str, worktype: RelatedWorktype) -> Test:
    """Reads `PATH:OP:VALUE`. Raises `Unfit`."""
    path, operator, value = filter_text.split(text)
    known = filterable(worktype)
    if (field := known.get(path)) is None:
        advice = suggestion(Path.custom(path) if Path.custom(path) in known else path, known)
        raise Unfit("unknown", f"{quoted(worktype.name)} has nothing called {quoted(path)} to filter by.{advice}")
    if operator not in operators_for(field):
        allowed = listing(operators_for(field), "or", 20)
        raise Unfit("operator", f"Write a filter on {quoted(field.title)} as PATH:OP:VALUE, where OP is {allowed}.")
    texts = () if operator in ("empty", "notempty") else _listed(value) if operator == "in" else (value,)
    try:
        values = tuple(_value(field, operator, each) for each in texts)
    except Unfit as unfit:
        raise Unfit(unfit.code, f"The filter on {quoted(field.title)} cannot be used. {unfit.message}") from None
    return Test(field, operator, values, values if field.type.shape is Shape.CHOICE else texts)


def with_key(text: str, keys: Callable[[str], str]) -> str:
    """The filter with another key for its custom field."""
    path, colon, rest = text.partition(":")
    prefix = Path.custom("")
    return Path.custom(keys(path.removeprefix(prefix))) + colon + rest if path.startswith(prefix) else text


def _listed(text: str) -> tuple[str, ...]:
    if not (listed := filter_text.listed(text)) or len(listed) > MAX_LISTED:
        raise Unfit("list", f'“in” takes a JSON list of 1 to {MAX_LISTED} values, like ["a","b"].')
    return tuple(each if isinstance(each, str) else exactjson.dumps(each) for each in listed)


def _value(field: Field, operator: str, text: str) -> Any:
    shape = field.type.shape
    if not text.strip():
        raise Unfit("empty", "Give a value, or ask whether the field is empty.")
    if shape is Shape.TEXT and operator in ("contains", "starts"):
        return text
    if shape in (Shape.DATE, Shape.DATETIME) and (days := filter_text.days_from_today(text)) is not None:
        return timedelta(days)
    if shape is Shape.DATETIME and filter_text.DAY.fullmatch(text):
        return date.fromisoformat(TYPES["date"].read(replace(field, type=TYPES["date"]), text, PLAIN))
    if field.type.links_to and not is_uuid(text):
        raise Unfit("link", "Give an id. A roll-up is the same for everyone, so it cannot ask who is looking.")
    if any(text in option.aliases for option in field.options):
        return text  # A merge in the other schema must not look like an edit of this roll-up.
    value = field.type.read(field, field.type.parse(field, text, PLAIN), PLAIN)
    # A status or a workbin is kept by its id, and may since have been deleted.
    if shape is Shape.CHOICE and value not in field.options_by_key and not (field.id in BY_ID and is_uuid(value)):
        field.type.check(field, value, PLAIN)
    return value
