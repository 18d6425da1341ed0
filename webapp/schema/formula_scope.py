"""Joins fields to the formula language: what a name in braces stands for, and how values cross over."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Reader, Shape
from webapp.formulas import CalculationError, Context, Kind, Type, UnknownNameError, Variable, numbers
from webapp.phrases import quoted, suggestion
from webapp.schema import related
from webapp.schema.builtins import BY_ID, field_named
from webapp.schema.definition import Definition
from webapp.schema.row_values import RowValues
from webapp.schema.step_rations import new_context

_KINDS = {
    Shape.TEXT: Kind.TEXT,
    Shape.NUMBER: Kind.NUMBER,
    Shape.BOOLEAN: Kind.BOOLEAN,
    Shape.DATE: Kind.DATE,
    Shape.TIME: Kind.TIME,
    Shape.DATETIME: Kind.DATETIME,
    Shape.CHOICE: Kind.CHOICE,
}
_LINK_KINDS: dict[str | None, Kind] = {"user": Kind.PERSON, "item": Kind.ITEM}
_FROM_STORED: dict[Kind, Callable[[Any], Any]] = {
    Kind.NUMBER: Decimal,
    Kind.DATE: date.fromisoformat,
    Kind.TIME: time.fromisoformat,
    Kind.DATETIME: datetime.fromisoformat,
}


@dataclass(frozen=True, slots=True)
class Inputs:
    """What a formula's variables read: the `data` of its context."""

    values: Mapping[str, Any]
    """In stored form, by field id, built-ins included."""
    reader: Reader


def context_for(values: Mapping[str, Any], reader: Reader, formula: str = "") -> Context:
    """A new one, except that the rows of a table share one for each formula."""
    shared = values.contexts if isinstance(values, RowValues) else {}
    if (context := shared.get(formula)) is None:
        around = reader.surroundings
        context = shared[formula] = new_context(around.zone, around.now, around.me)
    context.data = Inputs(values, reader)
    return context


def kind_of(field: Field) -> Kind:
    return _KINDS.get(field.type.shape) or _LINK_KINDS.get(field.type.links_to, Kind.OTHER)


def type_of(field: Field) -> Type:
    kind = kind_of(field)
    # A schema can serve several worktypes, so it cannot know beforehand which statuses and workbins there are.
    if kind is Kind.PERSON or (kind is Kind.CHOICE and field.id in BY_ID):
        return Type(kind, field.is_list, names_of=_names_of)
    options = {option.key: option.title for option in field.options} if kind is Kind.CHOICE else None
    aliases = {alias: option.key for option in field.options for alias in option.aliases}
    return Type(kind, field.is_list or bool(field.columns), options, owner=field.id, aliases=aliases)


def _names_of(context: Context, key: str) -> Sequence[str]:
    return context.data.reader.surroundings.names_of(key)


def from_stored(field: Field) -> Callable[[Any], Any]:
    """Turns a field's stored value, or None, into what formulas calculate with."""
    convert = _FROM_STORED.get(kind_of(field), lambda value: value)
    if field.is_list:
        return lambda value: None if value is None else list(map(convert, value))
    return lambda value: None if value is None else convert(value)


def to_json(field: Field, result: Any, reader: Reader) -> Any:
    """A formula's result as a value that the field can read. Raises `Unfit`."""
    if result is None:
        return None
    if not field.is_list:
        return _entry_json(field, result, reader)
    entries = result if isinstance(result, list) else [result]
    return list(dict.fromkeys(_entry_json(field, entry, reader) for entry in entries))


def _entry_json(field: Field, entry: Any, reader: Reader) -> Any:
    if isinstance(entry, Decimal):
        places = 0 if field.type is TYPES["integer"] else field.places
        return entry if places is None else numbers.plain(numbers.rounded(entry, Decimal(places)))
    if isinstance(entry, date | time):
        return entry.isoformat()
    if field.options and (entry := field.type.parse(field, entry, reader)) not in field.options_by_key:
        raise Unfit("option", f"The formula gives {quoted(entry)}, which is not one of the options.")
    return entry


def _whole(name: str, field: Field) -> Variable:
    field_id, convert = field.id, from_stored(field)
    return Variable(name, type_of(field), lambda context: convert(context.data.values.get(field_id)), field.title)


def _end_of_period(scope: "FieldScope", field: Field, part: str) -> Variable | None:
    if field.type is not TYPES["daterange"]:
        return None
    if (end := part.lower()) not in ("start", "end"):
        raise UnknownNameError("A period has the parts “start” and “end”.")

    def read(context: Context) -> datetime | None:
        period = context.data.values.get(field.id)
        return datetime.fromisoformat(period[end]) if period else None

    return Variable(end, Type(Kind.DATETIME), read, end)


def _column(scope: "FieldScope", table: Field, part: str) -> Variable | None:
    if not table.columns:
        return None
    namesakes = [each for each in table.columns if scope.by_title and each.title.casefold() == part.casefold()]
    column = namesakes[0] if len(namesakes) == 1 else next((each for each in table.columns if each.key == part), None)
    if column is None:
        advice = suggestion(part, (each.title if scope.by_title else each.key for each in table.columns))
        raise UnknownNameError(f"{quoted(table.title)} has no column {quoted(part)}.{advice}")
    convert = from_stored(column)

    def read(context: Context) -> list[Any] | None:
        cells = [convert(row.get(column.id)) for row in context.data.values.get(table.id) or ()]
        return ([entry for cell in cells for entry in cell or ()] if column.is_list else cells) or None

    is_ambiguous = sum(each.title.casefold() == column.title.casefold() for each in table.columns) > 1
    return Variable(column.key, replace(type_of(column), many=True), read, column.key if is_ambiguous else column.title)


def _of_related_item(scope: "FieldScope", reference: Field, part: str) -> Variable | None:
    if not related.is_reference(reference):
        return None
    targets = related.targets_of(scope.definition, reference)
    titled = (each.titled(part) for each in targets if scope.by_title)
    name = next((related.name_of(field) for field in titled if field), part)
    if not (fields := related.fields_behind(scope.definition, reference, name)):
        raise UnknownNameError(_no_related_field(scope, reference, part))
    field = next(iter(fields.values()))
    if any((kind_of(each), each.is_list) != (kind_of(field), field.is_list) for each in fields.values()):
        raise UnknownNameError(f"{quoted(field.title)} is not of one type in all of the related worktypes.")
    convert, many = _FROM_STORED.get(kind_of(field), lambda value: value), reference.is_list or field.is_list

    def read(context: Context) -> Any:
        items = related.related_items(context.data.reader)
        entries: list[Any] = []
        try:
            for item_id in reference.entries(context.data.values.get(reference.id)):
                if item := items.item(item_id):
                    entries += map(convert, item.value_for(fields))
        except Unfit as failure:
            raise CalculationError(failure.message) from None
        context.spend(len(entries))
        return (entries if many else entries[0]) if entries else None

    def titles(context: Context, key: str) -> Sequence[str]:
        items = related.related_items(context.data.reader)
        return [title for each in fields.values() for title in items.option_titles(each.id, key)]

    def merged(context: Context) -> Mapping[str, str]:
        return related.merged_in(fields, context.data.reader.surroundings)

    own = type_of(field)
    own = replace(own, merged=merged) if own.options else own
    type_ = replace(own, many=many, names_of=own.names_of or (titles if own.options else None), owner=reference.id)
    is_plain = all(each.titled(related.title_of(field)) in (None, fields.get(each.id)) for each in targets)
    is_unique = any(each.titled(related.title_of(field)) for each in targets)
    return Variable(name, type_, read, related.title_of(field) if is_plain and is_unique else name)


def _no_related_field(scope: "FieldScope", reference: Field, part: str) -> str:
    targets, title = related.targets_of(scope.definition, reference), quoted(reference.title)
    if not targets:
        return f"{title} points to no worktype of this schema's spaces, so its fields cannot be read."
    if not reference.worktypes and not part.startswith("@"):
        return f"{title} can point to any worktype. Choose which, and its fields can then be read."
    if "." in part and any(part.partition(".")[0] in each.by_key for each in targets):
        return "A name can reach only one item away. Look the field up on the related item first, and name that."
    named = related.title_of if scope.by_title else related.name_of
    advice = suggestion(part, (named(field) for each in targets for field in each.by_key.values()))
    return f"The items that {title} points to have no field {quoted(part)} that can be read here.{advice}"


Part = Callable[["FieldScope", Field, str], Variable | None]
PARTS: tuple[Part, ...] = (
    _end_of_period,
    _column,
    _of_related_item,
)
"""What can follow a dot. Each gives a variable with the part's own key and title, or None for a type not its own."""


@dataclass(frozen=True)
class FieldScope:
    """The names that a schema's formulas can use. A variable's id is its name by key, such as `qty` or `@due`."""

    definition: Definition
    by_title: bool = False
    """Whether titles are names too, as in the editor."""
    builtins: Definition | None = None
    """One worktype's, for a formula that can know its statuses and workbins."""

    def __call__(self, name: str) -> Variable:
        if field := self._field(name):
            return self._variable(field)
        # A title may hold a dot itself, so each dot is tried as the one that divides the name.
        for at in (at for at, character in enumerate(name) if character == "."):
            if field := self._field(name[:at].strip()):
                return self._part(field, name[at + 1 :].strip())
        if len(self.definition.titled.get(name.casefold(), ())) > 1 and self.by_title:
            raise UnknownNameError(f"Several fields are called {quoted(name)}. Give each a title of its own.")
        known = (self._variable(field) for field in (*self.definition.fields, *BY_ID.values()))
        advice = suggestion(name, (each.title if self.by_title else each.id for each in known))
        raise UnknownNameError(f"There is no field {quoted(name)}.{advice}")

    def variables_of(self, field: Field) -> list[Variable]:
        """The field's own, and one for each part that can follow its name."""
        parts = ("start", "end") if field.type is TYPES["daterange"] else [column.key for column in field.columns]
        by_key = replace(self, by_title=False)
        if related.is_reference(field):
            parts = by_key._related_names(field)
        named = ((part, by_key._part(field, part)) for part in parts)
        return [self._variable(field), *(replace(each, title=self.title_of(field, part)) for part, each in named)]

    def _related_names(self, reference: Field) -> list[str]:
        names = []
        for name in dict.fromkeys(n for each in related.targets_of(self.definition, reference) for n in each.by_key):
            with suppress(UnknownNameError):
                self._part(reference, name)
                names.append(name)
        return names

    def title_of(self, field: Field, part: str = "") -> str:
        """The name by titles, for a field and the key of a part of it."""
        try:
            return (self._part(field, part) if part else self._variable(field)).title
        except UnknownNameError:
            return f"{self._variable(field).title}.{part}"

    def _field(self, name: str) -> Field | None:
        if self.by_title:
            if len(namesakes := self.definition.titled.get(name.casefold(), [])) == 1:
                return namesakes[0]
            if builtin := next((each for each in BY_ID.values() if f"@{each.title}".lower() == name.lower()), None):
                return builtin
        return field_named(self.definition, name)

    def _variable(self, field: Field) -> Variable:
        if field.id not in BY_ID:
            variable = _whole(field.key, field)
            # The key stands in where the title would be read back as another field's.
            return (
                variable
                if not self.by_title or self._field(field.title) is field
                else replace(variable, title=field.key)
            )
        variable = replace(_whole(f"@{field.key}", field), title=f"@{field.title}")
        if self.builtins and (own := self.builtins.by_id.get(field.id)) and own.options:
            return replace(
                variable, type=Type(Kind.CHOICE, False, {each.key: each.title for each in own.options}, owner=own.id)
            )
        return variable

    def _part(self, field: Field, name: str) -> Variable:
        whole = self._variable(field)
        for find in PARTS:
            if part := find(self, field, name):
                return replace(part, id=f"{whole.id}.{part.id}", title=f"{whole.title}.{part.title}")
        raise UnknownNameError(f"{quoted(field.title)} has no parts, so no dot can follow its name.")
