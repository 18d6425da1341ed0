"""One filter, `PATH:OP:VALUE`: how it is written, what it may name, and how its value is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import TYPES, Field, Reader, Shape
from webapp.fields.text import read_text
from webapp.phrases import listing, quoted, suggestion
from webapp.schema import filter_text
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.work import senders
from webapp.store.entities import Column, Worktype
from webapp.store.query import Comparison

MAX_LISTED = 500
ME = "me"
"""Stands for whoever is looking, so that one shared view shows each person their own items."""
OPERATORS = ("eq", "ne", "lt", "lte", "gt", "gte", "in", "contains", "starts", "empty", "notempty")

RANGES: dict[str, Comparison] = {"lt": "<", "lte": "<=", "gt": ">", "gte": ">="}
_UNKNOWN = {
    "filter": "There is nothing called {path} to filter by.",
    "sort": "There is nothing called {path} to sort by.",
    "by": "There is nothing called {path} to group by.",
    "then_by": "There is nothing called {path} to group by.",
    "sum": "There is nothing called {path} to add up.",
    "average": "There is nothing called {path} to take the average of.",
}
NUMBER = Field("number", "number", "Number", TYPES["integer"])
OWN_FIELDS = {
    "number": NUMBER,
    "id": Field("id", "id", "Id", TYPES["reference"]),
}


@dataclass(frozen=True)
class Filter:
    path: str
    operator: str
    value: Any = None
    """JSON or `Typed` text; for `in`, a list of those."""
    negated: bool = False
    """Turns the filter into its opposite. Only code can set this: `PATH:OP:VALUE` has no way to write it."""

    @classmethod
    def parse(cls, text: str) -> "Filter":
        """Reads `PATH:OP:VALUE`."""
        path, operator, value = filter_text.split(text)
        if operator != "in":
            return cls(path, operator, Typed(value))
        if (listed := filter_text.listed(value)) is None:
            raise bad_filter(f'“in” takes a JSON list, like {path}:in:["a","b"].')
        return cls(path, operator, [Typed(each) if isinstance(each, str) else each for each in listed])

    @classmethod
    def written(cls, path: str, operator: str, *texts: str) -> str:
        """Returns the text that `parse` reads."""
        return filter_text.written(path, operator, texts)

    @property
    def texts(self) -> list[str]:
        """The values as text: none for `empty` and `notempty`, any number for `in`, and otherwise one."""
        if self.operator in ("empty", "notempty"):
            return []
        values = self.value if self.operator == "in" and isinstance(self.value, list) else [self.value]
        plain = (each.text if isinstance(each, Typed) else each for each in values)
        return [each if isinstance(each, str) else exactjson.dumps(each) for each in plain]

    def __str__(self) -> str:
        return self.written(self.path, self.operator, *self.texts)


def visible_columns(actor: Actor, worktype: Worktype) -> dict[str, Column]:
    role = actor.role_in(worktype.space)
    return {path: column for path, column in worktype.columns.items() if column.field.is_visible_to(role)}


def operators_for(field: Field) -> tuple[str, ...]:
    if field.columns:
        return ("empty", "notempty")
    unordered = field.type.shape in (Shape.BOOLEAN, Shape.LINK)
    return tuple(
        operator
        for operator in OPERATORS
        if not (operator in RANGES and unordered)
        and not (operator == "starts" and field.type.shape is not Shape.TEXT)
        and not (operator == "contains" and field.type.shape not in (Shape.TEXT, Shape.CHOICE) and not field.is_list)
    )


def columns_at(
    actor: Actor, worktypes: Sequence[Worktype], path: str, parameter: str = "filter"
) -> list[tuple[Worktype, Column]]:
    """Finds a path in each worktype that has it. A hidden field gets the same error as one that does not exist."""
    found = [
        (worktype, column)
        for worktype in worktypes
        if (column := worktype.column_at(path)) and column.field.is_visible_to(actor.role_in(worktype.space))
    ]
    for worktype, column in found:
        if column.path != path:
            senders.note_key(actor, worktype.schema, column.field, path.rpartition(".")[2])
    if worktypes and not found:
        known = dict.fromkeys([*OWN_FIELDS, *(each for one in worktypes for each in visible_columns(actor, one))])
        advice = suggestion(Path.custom(path) if Path.custom(path) in known else path, known)
        message = f"{_UNKNOWN[parameter].format(path=quoted(path))}{advice} Use {listing(known, 'or', 30)}."
        raise Malformed.about(parameter, "unknown", message)
    return found


def shared_field(columns: Sequence[Column]) -> Field:
    """Returns the first column's field, with the options of them all."""
    first = columns[0].field
    if len(columns) == 1 or not first.options:
        return first
    options = [option for column in columns for option in column.field.options]
    if columns[0].path == "status":
        # Each worktype has statuses of its own, and a filter finds them all by name.
        options = [replace(option, key=option.title) for option in options]
    return replace(first, options=tuple({option.key: option for option in options}.values()))


def holds_one(worktype: Worktype, column: Column) -> bool:
    """Whether an item has at most one value here: the field is no table's column, and a list in no version."""
    if column.path.column:
        return False
    versions = worktype.schema.versions.values() if worktype.schema else ()
    return not any(each.definition.by_id.get(column.field.id, column.field).is_list for each in versions)


def days_from_today(field: Field, given: Any) -> int | None:
    """Returns the offset in `today`, `today-7` or `today+30`, where that is given for a date."""
    if field.type.shape not in (Shape.DATE, Shape.DATETIME) or not isinstance(given, Typed):
        return None
    return filter_text.days_from_today(str(given.text))


def read_value(field: Field, operator: str, given: Any, reader: Reader) -> Any:
    """Returns the stored form of one value in a filter."""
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
    # A merged option is among a column's retired ones, and stands for the option that it became.
    return field.option_aliases.get(value, value) if field.options else value


def bad_filter(message: str) -> Malformed:
    return Malformed.about("filter", "invalid", message)
