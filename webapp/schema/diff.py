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
        return self.field.key if self.field else ""


@dataclass(frozen=True)
class Comparison:
    """One field before and after, each with the definition whose other fields its rules name."""

    old: Field
    new: Field
    old_definition: Definition
    new_definition: Definition

    @property
    def title(self) -> str:
        return quoted(self.new.title)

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
    return [replace(change, definitions=(old, new)) for change in changes]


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
    if unclaimed := {each.name for each in attributes(Definition)} - {"fields", *messages}:
        raise UnclaimedError(f"The diff does not know these attributes of Definition: {', '.join(sorted(unclaimed))}.")
    for rule, message in messages.items():
        if (before := getattr(old, rule)) != (after := getattr(new, rule)):
            yield Change(Kind.CHANGED, False, message, before=in_words(before), after=in_words(after), rule=rule)


def _added(field: Field) -> Change:
    required, title = may_be_required(field), quoted(field.title)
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
