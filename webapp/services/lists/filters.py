"""Filters and sorts as people write them, turned into clauses over the index."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import TYPES, Field, Option, Reader, Shape
from webapp.fields.dates import stamp
from webapp.fields.text import read_text
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.structure.worktypes import CATEGORY_COLOURS
from webapp.store.database import sql
from webapp.store.entities import Column, Worktype
from webapp.store.ordering import Order
from webapp.store.query import Clause, Comparison, Match, Own

MAX_LISTED = 500
ME = "me"
"""Stands for whoever is looking, so that one shared view shows each person their own items."""
OPERATORS = ("eq", "ne", "lt", "lte", "gt", "gte", "in", "contains", "starts", "empty", "notempty")

# In an address, a plus that nobody escaped arrives as a space.
_TODAY = re.compile("today([-+ ][0-9]{1,4})?")
_RANGES: dict[str, Comparison] = {"lt": "<", "lte": "<=", "gt": ">", "gte": ">="}
NUMBER = Field("number", "number", "Number", TYPES["integer"])
CATEGORY = Field(
    "category",
    "category",
    "Stage",
    TYPES["enum"],
    options=tuple(Option(key, key.replace("_", " ").capitalize(), colour) for key, colour in CATEGORY_COLOURS.items()),
)
"""The category of an item's status, which means the same in every worktype."""
_OWN = {
    "number": NUMBER,
    "id": Field("id", "id", "Id", TYPES["reference"]),
}


@dataclass(frozen=True)
class Filter:
    path: str
    operator: str
    value: Any = None
    """JSON or `Typed` text; for `in`, a list of those."""

    @classmethod
    def parse(cls, text: str) -> "Filter":
        """From `PATH:OP:VALUE`."""
        path, _, rest = text.partition(":")
        operator, _, value = rest.partition(":")
        if operator != "in":
            return cls(path, operator, Typed(value))
        try:
            listed = exactjson.parse(value)
        except Malformed:
            listed = None
        if not isinstance(listed, list):
            raise _bad(f'“in” takes a JSON list, like {path}:in:["a","b"].')
        return cls(path, operator, [Typed(each) if isinstance(each, str) else each for each in listed])

    @classmethod
    def written(cls, path: str, operator: str, *texts: str) -> str:
        """The text that `parse` reads."""
        if operator == "in":
            return f"{path}:in:{exactjson.dumps(texts)}"
        return ":".join((path, operator, *texts))


@dataclass(frozen=True)
class ItemSet:
    """Items that another service has picked out, such as those that would not fit a proposed change."""

    label: str
    numbers: Collection[int]


SetFinder = Callable[[Actor, Sequence[Worktype], str], ItemSet]
_set_finders: dict[str, SetFinder] = {}


def finds_set(path: str) -> Callable[[SetFinder], SetFinder]:
    """Register what answers the filter `PATH:eq:TEXT`. It checks that the actor may know the answer."""

    def register(finder: SetFinder) -> SetFinder:
        _set_finders[path] = finder
        return finder

    return register


def visible_columns(actor: Actor, worktype: Worktype) -> dict[str, Column]:
    role = actor.role_in(worktype.space)
    return {path: column for path, column in worktype.columns.items() if column.field.is_visible_to(role)}


def operators_for(field: Field) -> tuple[str, ...]:
    unordered = field.type.shape in (Shape.BOOLEAN, Shape.LINK)
    return tuple(
        operator
        for operator in OPERATORS
        if not (operator in _RANGES and unordered)
        and not (operator == "starts" and field.type.shape is not Shape.TEXT)
        and not (operator == "contains" and field.type.shape not in (Shape.TEXT, Shape.CHOICE) and not field.is_list)
    )


def clause_for(actor: Actor, worktypes: Sequence[Worktype], wanted: Filter, reader: Reader) -> Clause:
    """Over several worktypes, a filter holds for those in which the path and the value mean something."""
    negated = wanted.operator in ("ne", "empty")
    try:
        if wanted.path in _OWN:
            return Clause((_own(wanted),), negated)
        if wanted.path in _set_finders:
            return Clause((Own("number", "in", tuple(item_set(actor, worktypes, wanted).numbers)),), negated)
        if wanted.path == CATEGORY.key:
            return Clause((_in_category(worktypes, wanted),), negated)
        columns = columns_at(actor, worktypes, wanted.path)
        parts = _value_by_value(wanted) if len(columns) > 1 else [wanted]
        matches = [match for part in parts for match in _matches(actor, columns, part, reader)]
    except Unfit as unfit:
        raise _bad(f"The filter on {wanted.path} cannot be used. {unfit.message}") from None
    return Clause(_joined(matches), negated)


def names_set(path: str) -> bool:
    return path in _set_finders


def item_set(actor: Actor, worktypes: Sequence[Worktype], wanted: Filter) -> ItemSet:
    if wanted.operator not in ("eq", "ne") or not isinstance(wanted.value, Typed):
        raise Unfit("operator", "Write PATH:OP:VALUE, where OP is eq or ne.")
    return _set_finders[wanted.path](actor, worktypes, read_text(wanted.value.text))


def word_clause(actor: Actor, worktypes: Sequence[Worktype], word: str) -> Clause:
    """Items that have the word in any text that the actor may see, or as their number."""
    slots: dict[bytes, set[int]] = {}
    for worktype in worktypes:
        for column in visible_columns(actor, worktype).values():
            if column.field.type.shape is Shape.TEXT:
                slots.setdefault(column.field.type.key(word), set()).add(column.slot)
    alternatives: list[Match | Own] = [Match(tuple(each), "contains", (key,)) for key, each in slots.items()]
    if word.startswith("#") and word[1:].isdecimal() and len(word) < 16:
        alternatives.append(Own("number", "in", (int(word[1:]),)))
    return Clause(tuple(alternatives))


def order_for(actor: Actor, worktypes: Sequence[Worktype], sort: str) -> Order:
    path, descending = sort.removeprefix("-"), sort.startswith("-")
    if path in _OWN:
        return Order(descending=descending)
    found = columns_at(actor, worktypes, path, "sort", "sort by")
    fields = [column.field for _, column in found]
    ranking = dict.fromkeys(field.type.key(key) for field in fields for key in field.options_by_key)
    # An item's id already sorts as the number that it is shown by.
    if any(field.type.links_to == "user" for field in fields):
        ranking |= dict.fromkeys(_people_by_name())
    single = all(holds_one(worktype, column) for worktype, column in found)
    return Order(tuple(column.slot for _, column in found), descending, tuple(ranking), single)


def columns_at(
    actor: Actor, worktypes: Sequence[Worktype], path: str, parameter: str = "filter", purpose: str = "filter by"
) -> list[tuple[Worktype, Column]]:
    """A field that the actor may not see gets the very answer of one that does not exist."""
    found = [
        (worktype, column)
        for worktype in worktypes
        if (column := worktype.columns.get(path)) and column.field.is_visible_to(actor.role_in(worktype.space))
    ]
    if worktypes and not found:
        known = dict.fromkeys([*_OWN, *(each for one in worktypes for each in visible_columns(actor, one))])
        advice = suggestion(Path.custom(path) if Path.custom(path) in known else path, known)
        message = f"There is nothing called {quoted(path)} to {purpose}.{advice} Use {listing(known, 'or', 30)}."
        raise Malformed.about(parameter, "unknown", message)
    return found


def holds_one(worktype: Worktype, column: Column) -> bool:
    """Whether the field is a list in no version."""
    versions = worktype.schema.versions.values() if worktype.schema else ()
    return not any(each.definition.by_id.get(column.field.id, column.field).is_list for each in versions)


def _people_by_name() -> list[bytes]:
    people = sql("SELECT name, id FROM fk_user").fetchall()
    return [user_id.encode() for _, user_id in sorted((name.casefold(), user_id) for name, user_id in people)]


def _for_actor(actor: Actor, field: Field, wanted: Filter) -> Filter:
    """With `me` and `today` as they stand for this reader."""

    def resolved(given: Any) -> Any:
        if field.type.links_to == "user" and given == Typed(ME):
            return actor.id or given
        if (days := days_from_today(field, given)) is None:
            return given
        day = datetime.now(actor.zone).date() + timedelta(days)
        return day.isoformat() if field.type.shape is Shape.DATE else stamp(datetime.combine(day, time(), actor.zone))

    if wanted.operator == "in" and isinstance(wanted.value, list):
        return replace(wanted, value=list(map(resolved, wanted.value)))
    return replace(wanted, value=resolved(wanted.value))


def days_from_today(field: Field, given: Any) -> int | None:
    """For `today`, `today-7` or `today+30` given for a date."""
    if field.type.shape not in (Shape.DATE, Shape.DATETIME) or not isinstance(given, Typed):
        return None
    found = _TODAY.fullmatch(str(given.text))
    return int(found[1] or 0) if found else None


def _value_by_value(wanted: Filter) -> list[Filter]:
    """A worktype that lacks one of the listed options may still have the others."""
    if wanted.operator == "in" and isinstance(wanted.value, list) and 0 < len(wanted.value) <= MAX_LISTED:
        return [replace(wanted, value=[each]) for each in wanted.value]
    return [wanted]


def _matches(actor: Actor, columns: list[tuple[Worktype, Column]], wanted: Filter, reader: Reader) -> list[Match]:
    matches, faults = [], []
    for worktype, column in columns:
        try:
            match = _match(column, _for_actor(actor, column.field, wanted), reader)
            matches.append(replace(match, single=holds_one(worktype, column)))
        except Unfit as unfit:
            faults.append(unfit)
    if faults and not matches:
        raise faults[0]
    return matches


def _in_category(worktypes: Sequence[Worktype], wanted: Filter) -> Match:
    if wanted.operator not in ("eq", "ne", "in"):
        raise Unfit("operator", "Write PATH:OP:VALUE, where OP is eq, ne or in.")
    categories = _values(CATEGORY, wanted, Reader())
    keys = [each.id.encode() for one in worktypes for each in one.statuses.values() if each.category in categories]
    return Match(tuple(one.columns["status"].slot for one in worktypes), "in", tuple(keys), single=True)


def _joined(matches: list[Match]) -> tuple[Match, ...]:
    """The values wanted of one slot are asked for together, and the same question about several slots once."""
    by_slot: dict[tuple[int, ...], Match] = {}
    for match in matches:
        earlier = by_slot.get(match.slots)
        by_slot[match.slots] = replace(match, keys=earlier.keys + match.keys) if earlier else match
    slots: dict[Match, tuple[int, ...]] = {}
    for match in by_slot.values():
        question = replace(match, slots=())
        slots[question] = slots.get(question, ()) + match.slots
    return tuple(replace(question, slots=asked) for question, asked in slots.items())


def _own(wanted: Filter) -> Own:
    field = _OWN[wanted.path]
    values = _values(field, wanted, Reader())
    comparison = "any" if wanted.operator in ("empty", "notempty") else _RANGES.get(wanted.operator, "in")
    return Own("number" if wanted.path == "number" else "id", comparison, tuple(values))


def _match(column: Column, wanted: Filter, reader: Reader) -> Match:
    field, operator = column.field, wanted.operator
    keys = tuple(map(field.type.key, _values(field, wanted, reader)))
    if operator in ("empty", "notempty"):
        return Match(column.all_slots, "any")
    if operator in _RANGES and field.options:
        ranking = list(map(field.type.key, field.options_by_key))
        at = ranking.index(keys[0])
        within = {"lt": ranking[:at], "lte": ranking[: at + 1], "gt": ranking[at + 1 :], "gte": ranking[at:]}
        return Match((column.slot,), "in", tuple(within[operator]))
    if operator in ("contains", "starts") and field.type.shape is Shape.TEXT:
        return Match((column.slot,), "contains" if operator == "contains" else "starts", keys)
    return Match((column.slot,), _RANGES.get(operator, "in"), keys)


def _values(field: Field, wanted: Filter, reader: Reader) -> list[Any]:
    if wanted.operator not in (operators := operators_for(field)):
        raise Unfit("operator", f"Write PATH:OP:VALUE, where OP is {listing(operators, 'or')}.")
    if wanted.operator in ("empty", "notempty"):
        if isinstance(wanted.value, Typed) and wanted.value.text not in ("", "true"):
            raise Unfit("value", "“empty” and “notempty” take no value. Each is the other's opposite.")
        return []
    given = wanted.value if wanted.operator == "in" else [wanted.value]
    if not isinstance(given, list) or len(given) > MAX_LISTED:
        raise Unfit("list", f"“in” takes a list of at most {MAX_LISTED} values.")
    return [read_value(field, wanted.operator, each, reader) for each in given]


def read_value(field: Field, operator: str, given: Any, reader: Reader) -> Any:
    """The stored form of one value in a filter."""
    plain: Any = given.text if isinstance(given, Typed) else given
    if plain is None or plain == "":
        raise Unfit("empty", "Give a value, or use “empty” to find the items that have none.")
    if field.type.shape is Shape.TEXT and operator not in ("eq", "ne", "in"):
        return read_text(plain)  # part of an address need not be an address
    value = field.type.read(
        field, field.type.parse(field, plain, reader) if isinstance(given, Typed) else plain, reader
    )
    if field.options and value not in field.options_by_key:
        field.type.check(field, value, reader)
    return value


def _bad(message: str) -> Exception:
    return Malformed.about("filter", "invalid", message)
