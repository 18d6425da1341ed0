"""A field: its identity, its rules, and what it does with a whole value."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from dataclasses import field as attribute
from functools import cached_property
from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.reader import PLAIN, Reader
from webapp.phrases import plural, quoted

ADMIN = "admin"
MAX_ENTRIES = 1000
COLOURS = ("gray", "red", "orange", "yellow", "green", "teal", "blue", "purple", "pink")
_ENTRY = re.compile(r'[ \t]*"((?:[^"]|"")*+)"[ \t]*(?=[,\r\n]|$)|([^,\r\n]+)')
LIST_RULES = frozenset({"min_items", "max_items"})


def is_empty(value: Any) -> bool:
    """Absent, null, `""` and `[]` are one thing. Zero and false are values."""
    return value is None or value == "" or value == []


@dataclass(frozen=True)
class Option:
    key: str
    title: str
    colour: str = ""
    disabled: bool = False
    aliases: tuple[str, ...] = ()
    """The keys of the options that were merged into it."""
    other_names: tuple[str, ...] = attribute(default=(), compare=False, repr=False)
    """What other versions let it answer to. They are no part of its document."""


@dataclass(frozen=True)
class Condition:
    """What happens to a field while the field with the key `field` holds one of `values`, or a `formula` holds."""

    field: str
    values: tuple[Any, ...]
    visible: bool = False
    required: bool = False
    readonly: bool = False
    options: tuple[str, ...] | None = None
    _: KW_ONLY
    formula: str = ""
    """A condition with a formula has an empty `field` and no `values`."""


@dataclass(frozen=True)
class Field:
    id: str
    key: str
    title: str
    type: FieldType
    _: KW_ONLY
    help: str = ""
    section: str = ""
    required: bool = False
    default: Any = None
    unique: bool = False
    final: bool = False
    readonly: bool = False
    disabled: bool = False
    deprecated: bool = False
    audited: bool = True
    min: Any = None
    max: Any = None
    min_length: int | None = None
    max_length: int | None = None
    min_items: int | None = None
    max_items: int | None = None
    pattern: str = ""
    pattern_message: str = ""
    places: int | None = None
    unit: str = ""
    multiple: bool = False
    options: tuple[Option, ...] = ()
    worktypes: tuple[str, ...] = ()
    schema: dict[str, Any] | None = None
    visible_to: tuple[str, ...] = ()
    editable_by: tuple[str, ...] = ()
    when: tuple[Condition, ...] = ()
    extras: dict[str, Any] = attribute(default_factory=dict)
    aliases: tuple[str, ...] = ()
    option_list: str = ""
    """The id of the shared list from which `options` were copied."""
    settings: Mapping[str, Any] = attribute(default_factory=dict)
    """The settings of the rules that have no attribute here, by the rule's name. See `schema/rule.py`."""

    @cached_property
    def is_list(self) -> bool:
        return self.type.always_list or self.multiple

    @cached_property
    def options_by_key(self) -> dict[str, Option]:
        return {option.key: option for option in self.options}

    @cached_property
    def option_aliases(self) -> dict[str, str]:
        """The key of the option that each alias stands for."""
        return {name: option.key for option in self.options for name in (*option.aliases, *option.other_names)}

    @cached_property
    def is_unguarded(self) -> bool:
        """Whether anyone who may create an item may give this a value, whatever the other values are."""
        return not (self.when or self.disabled or self.readonly or self.visible_to or self.editable_by or self.settings)

    @cached_property
    def columns(self) -> tuple["Field", ...]:
        """Only a table has columns."""
        return self.settings.get("columns", ())

    def with_columns(self, columns: Iterable["Field"]) -> "Field":
        return replace(self, settings={**self.settings, "columns": tuple(columns)})

    def qualified(self, column: "Field") -> "Field":
        """One of its columns, with the table's key and title before its own."""
        return replace(column, key=f"{self.key}.{column.key}", title=f"{self.title} › {column.title}")

    def flat(self, column: "Field") -> "Field":
        """One of its columns as lists and the index see it: a field of the item that holds the cells of every row."""
        limits = [{ADMIN, *each.visible_to} for each in (self, column) if each.visible_to]
        return replace(
            self.qualified(column),
            multiple=not column.type.always_list,
            visible_to=tuple(sorted(set.intersection(*limits))) if limits else (),
            readonly=True,
            required=False,
            default=None,
            when=(),
            settings={},
        )

    def cells(self, rows: Iterable[Mapping[str, Any]] | None) -> list[Any]:
        """For a column: the entries that it has in these rows, which are the value of its `flat` form."""
        held = [row[self.id] for row in rows or () if self.id in row]
        return [entry for cell in held for entry in cell] if self.is_list else held

    def is_visible_to(self, role: str) -> bool:
        return not self.visible_to or role == ADMIN or role in self.visible_to

    def is_editable_by(self, role: str) -> bool:
        return self.is_visible_to(role) and (not self.editable_by or role == ADMIN or role in self.editable_by)

    def same(self, one: Any, other: Any) -> bool:
        # Python holds 1 equal to True, also deep inside an object; their keys differ.
        if one is other or one != other:
            return one is other
        loose = (each for each in self.columns if each.type.shape is Shape.OTHER)
        return self.keys(one) == self.keys(other) and all(
            each.same(*pair) for each in loose for pair in zip(each.cells(one), each.cells(other), strict=True)
        )

    def entries(self, value: Any) -> list[Any]:
        """A stored value as a list of none, one or many."""
        if value is None:
            return []
        return value if self.is_list else [value]

    def read(self, value: Any, reader: Reader = PLAIN) -> Any:
        """The stored form of a JSON value: None if it is empty."""
        if is_empty(value):
            return None
        if not self.is_list:
            return self.type.read(self, value, reader)
        if not isinstance(value, list):
            raise Unfit("type", "Give a list, even for a single entry.")
        if len(value) > MAX_ENTRIES:
            raise Unfit("max_items", f"Give at most {MAX_ENTRIES:,} entries.")
        if any(map(is_empty, value)):
            raise Unfit("type", "Take the empty entry out of the list.")
        entries = [self.type.read(self, entry, reader) for entry in value]
        # Two options that a sender still tells apart may have been merged into one.
        return list(dict.fromkeys(entries)) if self.option_aliases else entries

    def check(self, value: Any, reader: Reader = PLAIN, held: Any = None) -> None:
        """Hold a stored form to the rules. Entries that the item already `held` may stay, whatever they are."""
        if not self.is_list:
            self.type.check(self, value, reader)
            return
        if self.min_items is not None and len(value) < self.min_items:
            raise Unfit("min_items", plural(self.min_items, "Give at least {n} entry.", "Give at least {n} entries."))
        if self.max_items is not None and len(value) > self.max_items:
            forms = "Give at most {n} entry, not {given}.", "Give at most {n} entries, not {given}."
            raise Unfit("max_items", plural(self.max_items, *forms, given=len(value)))
        kept, seen = set(map(repr, held or ())), set()
        for entry in value:
            if (spelling := repr(entry)) in seen:
                raise Unfit("duplicate", f"{quoted(self.type.show(self, entry, reader))} is there twice. Give it once.")
            seen.add(spelling)
            if spelling not in kept:
                self.type.check(self, entry, reader)

    def parse(self, text: str, reader: Reader = PLAIN) -> Any:
        """The stored form of what somebody typed. A list is separated by commas, with quotes as in CSV."""
        if not text.strip():
            return None
        if not self.is_list:
            return self.read(self.type.parse(self, text, reader), reader)
        return self.parse_entries(split_entries(text), reader)

    def parse_entries(self, texts: list[str], reader: Reader = PLAIN) -> Any:
        """The stored form of a list whose entries were typed or ticked one by one."""
        return self.read([self.type.parse(self, text, reader) for text in texts if text.strip()], reader)

    def text(self, value: Any, reader: Reader = PLAIN) -> str:
        """The text that `parse` turns back into this value."""
        texts = [self.type.text(self, entry, reader) for entry in self.entries(value)]
        return ", ".join(map(_quote, texts)) if self.is_list else "".join(texts)

    def show(self, value: Any, reader: Reader = PLAIN) -> str:
        return ", ".join(self.type.show(self, entry, reader) for entry in self.entries(value))

    def to_json(self, value: Any) -> Any:
        return value if value is None or self.is_list else self.type.to_json(self, value)

    def keys(self, value: Any) -> set[bytes]:
        """The index keys of a stored value."""
        return set(map(self.type.key, self.entries(value)))

    def json_schema(self) -> dict[str, Any]:
        """The JSON Schema of a value that is not empty."""
        entry = self.type.json_schema(self)
        if not self.is_list:
            return entry
        return {
            "type": "array",
            "items": entry,
            "uniqueItems": True,
            "minItems": self.min_items or 1,
            "maxItems": MAX_ENTRIES if self.max_items is None else self.max_items,
        }


def split_entries(text: str) -> list[str]:
    """Quotes keep a comma inside an entry, but only where they go around all of it: `"big" pipe` keeps its own."""
    return [in_quotes.replace('""', '"') or bare.strip() for in_quotes, bare in _ENTRY.findall(text)]


def _quote(text: str) -> str:
    plain = text.isprintable() and text == text.strip() and "," not in text and '"' not in text
    return text if plain else '"' + text.replace('"', '""') + '"'
