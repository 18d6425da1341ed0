"""What differs between two definitions, each change in plain words and classed as compatible or breaking."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from dataclasses import field as attribute
from dataclasses import fields as attributes
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.fields import ADMIN, Field
from webapp.phrases import listing, quoted
from webapp.schema.definition import Definition
from webapp.schema.loosening import may_be_required
from webapp.schema.registry import UnclaimedError, rules, rules_of


class Kind(StrEnum):
    FIELD_ADDED = "field_added"
    FIELD_REMOVED = "field_removed"
    KEY_CHANGED = "key_changed"
    TYPE_CHANGED = "type_changed"
    NARROWED = "narrowed"
    WIDENED = "widened"
    OPTION_ADDED = "option_added"
    OPTION_REMOVED = "option_removed"
    OPTION_CHANGED = "option_changed"
    RULE_ADDED = "rule_added"
    RULE_LIFTED = "rule_lifted"
    CONDITIONS_CHANGED = "conditions_changed"
    REORDERED = "reordered"
    CHANGED = "changed"


@dataclass(frozen=True)
class Change:
    kind: Kind
    breaking: bool
    message: str
    _: KW_ONLY
    before: str = ""
    after: str = ""
    rule: str = ""
    """The rule that changed: `max`, `required`, `title`..."""
    old: Field | None = None
    new: Field | None = None
    option: str = ""
    table: Field | None = None
    """Where `old` and `new` are a column, its table as it will be."""
    definitions: tuple[Definition, ...] = attribute(default=(), compare=False, repr=False)
    """The old one and the new, which a field's conditions refer to."""

    @property
    def reveals(self) -> bool:
        """Whether values that items hold are shown to a role that could not see them."""
        if self.rule != "visible_to" or not (self.old and self.new and self.old.visible_to):
            return False
        return not self.new.visible_to or not set(self.new.visible_to) <= {ADMIN, *self.old.visible_to}

    @property
    def field(self) -> Field | None:
        """None for a change to the schema as a whole."""
        return self.new or self.old

    @property
    def key(self) -> str:
        return self.listed.key if self.listed else ""

    @property
    def listed(self) -> Field | None:
        """The field as lists know it. A column has its table's key and title before its own."""
        return self.table.flat(self.field) if self.table and self.field else self.field


@dataclass(frozen=True)
class Comparison:
    """One field before and after, each with the definition whose other fields its rules name."""

    old: Field
    new: Field
    old_definition: Definition
    new_definition: Definition
    table: Field | None = None

    @property
    def title(self) -> str:
        return _title(self.new, self.table)

    @property
    def is_retyped(self) -> bool:
        return (self.old.type, self.old.multiple) != (self.new.type, self.new.multiple)


def diff(old: Definition, new: Definition) -> list[Change]:
    """Raises `UnclaimedError` rather than leave out a difference."""
    changes = list(_schema_changes(old, new))
    for field in new.fields:
        if field.id in old.by_id:
            changes += field_changes(Comparison(old.by_id[field.id], field, old, new))
        else:
            changes.append(_added(field))
    for field in old.fields:
        if field.id not in new.by_id:
            message = f"The field {quoted(field.title)} is removed."
            changes.append(Change(Kind.FIELD_REMOVED, True, message, before=type_label(field), old=field))
    earlier = [field for field in old.fields if field.id in new.by_id]
    later = [field for field in new.fields if field.id in old.by_id]
    if [field.id for field in earlier] != [field.id for field in later]:
        before, after = (", ".join(field.title for field in fields) for fields in (earlier, later))
        message = "The fields are in a new order."
        changes.append(Change(Kind.REORDERED, False, message, before=before, after=after, rule="order"))
    return [replace(change, definitions=change.definitions or (old, new)) for change in changes]


def column_changes(pair: Comparison) -> Iterator[Change]:
    """Columns are compared as fields are. Their rules refer to the row, which is then each change's definition."""
    table, rows = pair.new, (pair.old_definition.row_of(pair.old), pair.new_definition.row_of(pair.new))
    old, new = ({column.id: column for column in each.columns} for each in (pair.old, pair.new))
    changes: list[Change] = []
    for column in new.values():
        known = old.get(column.id)
        changes += field_changes(Comparison(known, column, *rows, table)) if known else [_added(column, table)]
    for column in (each for each in old.values() if each.id not in new):
        message = f"The column {_title(column, table)} is removed."
        changes.append(Change(Kind.FIELD_REMOVED, True, message, before=type_label(column), old=column))
    yield from (replace(change, table=table, definitions=rows) for change in changes)
    if [each for each in old if each in new] != [each for each in new if each in old]:
        message = f"The columns of {pair.title} are in a new order."
        yield rules()["columns"].change(pair, Kind.REORDERED, message, breaking=False)


def _title(field: Field, table: Field | None) -> str:
    return quoted(table.flat(field).title if table else field.title)


def field_changes(pair: Comparison) -> Iterator[Change]:
    either = {*rules_of(pair.old), *rules_of(pair.new)}
    for rule in sorted((rule for rule in rules().values() if rule in either), key=lambda rule: rule.topic):
        if rule.differs(pair):
            changes = list(rule.changes(pair))
            # A change of type accounts for the rules that come and go with a type.
            if not changes and not (pair.is_retyped and rule.by_type):
                raise UnclaimedError(f"The rule {rule.name} of {pair.new.key} differs, and reports no change.")
            yield from changes


def type_label(field: Field) -> str:
    return f"{field.type.label} (several)" if field.multiple else field.type.label


def _schema_changes(old: Definition, new: Definition) -> Iterator[Change]:
    messages = {
        "name": f"The schema is renamed to {quoted(new.name)}.",
        "description": "The schema's description changes.",
        "enabled": "The schema is enabled." if new.enabled else "The schema is disabled.",
        "in_steps": "The form asks a section at a time." if new.in_steps else "The form is shown all at once.",
        "deleted": "The schema is deleted." if new.deleted else "The schema is not deleted.",
        "extras": "The schema's settings for other systems change.",
    }
    if unclaimed := {each.name for each in attributes(Definition) if each.compare} - {"fields", *messages}:
        raise UnclaimedError(f"The diff does not know these attributes of Definition: {', '.join(sorted(unclaimed))}.")
    for rule, message in messages.items():
        if (before := getattr(old, rule)) != (after := getattr(new, rule)):
            yield Change(Kind.CHANGED, False, message, before=in_words(before), after=in_words(after), rule=rule)


def _added(field: Field, table: Field | None = None) -> Change:
    required, title = may_be_required(field), _title(field, table)
    if not required:
        message = f"{title} is added as an optional field."
    elif field.required:
        message = f"{title} is added as a required field."
    else:
        message = f"{title} is added as a sometimes required field."
    breaking = required or any(rule.breaks_when_added(field) for rule in rules_of(field))
    return Change(Kind.FIELD_ADDED, breaking, message, after=type_label(field), new=field)


def in_words(setting: Any) -> str:
    """A setting as a person reads it."""
    match setting:
        case None:
            return ""
        case bool():
            return "Yes" if setting else "No"
        case tuple():
            return listing(map(str, setting))
        case dict():
            return exactjson.dumps(setting) if setting else ""
        case int():
            return f"{setting:,}"
        case _:
            return str(setting)
