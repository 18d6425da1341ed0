"""What differs between two definitions, each change in plain words and classed as compatible or breaking."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from enum import StrEnum
from typing import Any

from webapp import exactjson
from webapp.fields import ADMIN, Field, Option
from webapp.phrases import listing, quoted
from webapp.schema.conditions import sentence
from webapp.schema.definition import Definition
from webapp.schema.loosening import conditions_loosened, may_be_required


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
    before: str = ""
    after: str = ""
    rule: str = ""
    """The attribute that changed: `max`, `required`, `title`..."""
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


_BOUNDS = {
    "min": "minimum",
    "max": "maximum",
    "min_length": "minimum length",
    "max_length": "maximum length",
    "min_items": "minimum number of entries",
    "max_items": "maximum number of entries",
}
_DEMANDS = {"required": "required", "unique": "unique", "final": "fixed at creation", "readonly": "read-only"}
_MARKS = {"disabled": "disabled", "deprecated": "being phased out", "audited": "recorded in history"}
_DETAILS = {
    "title": "title",
    "help": "help",
    "section": "section",
    "default": "default",
    "places": "number of decimal places",
    "unit": "unit",
    "pattern_message": "message for a wrong format",
    "visible_to": "list of roles that may see it",
    "editable_by": "list of roles that may change it",
    "extras": "set of settings for other systems",
}


def diff(old: Definition, new: Definition) -> list[Change]:
    changes = list(_schema_changes(old, new))
    for field in new.fields:
        if field.id in old.by_id:
            changes += _FieldDiff(old.by_id[field.id], field, old, new).changes()
        else:
            changes.append(_added(field))
    for field in old.fields:
        if field.id not in new.by_id:
            message = f"The field {quoted(field.title)} is removed."
            changes.append(Change(Kind.FIELD_REMOVED, True, message, before=_type_label(field), old=field))
    before = [field for field in old.fields if field.id in new.by_id]
    after = [field for field in new.fields if field.id in old.by_id]
    if [field.id for field in before] != [field.id for field in after]:
        titles = [", ".join(field.title for field in fields) for fields in (before, after)]
        changes.append(Change(Kind.REORDERED, False, "The fields are in a new order.", titles[0], titles[1], "order"))
    return [replace(change, definitions=(old, new)) for change in changes]


def _schema_changes(old: Definition, new: Definition) -> Iterator[Change]:
    messages = {
        "name": f"The schema is renamed to {quoted(new.name)}.",
        "description": "The schema's description changes.",
        "enabled": f"The schema is {'enabled' if new.enabled else 'disabled'}.",
        "deleted": "The schema is deleted." if new.deleted else "The schema is not deleted.",
        "extras": "The schema's settings for other systems change.",
    }
    for rule, message in messages.items():
        if (before := getattr(old, rule)) != (after := getattr(new, rule)):
            yield Change(Kind.CHANGED, False, message, _plain(before), _plain(after), rule)


def _added(field: Field) -> Change:
    required = may_be_required(field)
    adjective = "an optional" if not required else "a required" if field.required else "a sometimes required"
    message = f"{quoted(field.title)} is added as {adjective} field."
    return Change(Kind.FIELD_ADDED, required, message, after=_type_label(field), new=field)


def _type_label(field: Field) -> str:
    return f"{field.type.label} (several)" if field.multiple else field.type.label


def _plain(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case tuple():
            return listing(value) or "Everyone"
        case dict():
            return exactjson.dumps(value) if value else ""
        case int():
            return f"{value:,}"
        case _:
            return str(value)


def _shown(field: Field, rule: str) -> str:
    value = getattr(field, rule)
    return field.show(value) if rule in ("default", "min", "max") else _plain(value)


def _option_label(option: Option) -> str:
    notes = ", ".join(filter(None, (option.colour, "disabled" if option.disabled else "")))
    return f"{option.title} ({notes})" if notes else option.title


@dataclass(frozen=True)
class _FieldDiff:
    old: Field
    new: Field
    old_definition: Definition
    new_definition: Definition

    def changes(self) -> Iterator[Change]:
        yield from self._identity()
        yield from self._bounds()
        yield from self._flags()
        yield from self._constraints()
        if self.old.options and self.new.options:
            yield from self._options()
        yield from self._conditions()
        yield from self._details()

    @property
    def _title(self) -> str:
        return quoted(self.new.title)

    def _differs(self, rule: str) -> bool:
        before, after = getattr(self.old, rule), getattr(self.new, rule)
        return before != after or (rule == "default" and _shown(self.old, rule) != _shown(self.new, rule))

    def _change(
        self,
        kind: Kind,
        breaking: bool,
        rule: str,
        message: str,
        shown: tuple[str, str] | None = None,
        option: str = "",
    ) -> Change:
        before, after = shown or (_shown(self.old, rule), _shown(self.new, rule))
        return Change(kind, breaking, message, before, after, rule, self.old, self.new, option)

    def _identity(self) -> Iterator[Change]:
        if self._differs("key"):
            message = f"The key of {self._title} changes from {self.old.key} to {self.new.key}."
            yield self._change(Kind.KEY_CHANGED, True, "key", message)
        if self._differs("type") or self._differs("multiple"):
            before, after = _type_label(self.old), _type_label(self.new)
            message = f"{self._title} changes type from {before} to {after}."
            yield self._change(Kind.TYPE_CHANGED, True, "type", message, (before, after))

    def _bounds(self) -> Iterator[Change]:
        for rule, noun in _BOUNDS.items():
            if not self._differs(rule) or rule not in self.new.type.rules:
                continue
            before, after = _shown(self.old, rule), _shown(self.new, rule)
            if before and after:
                message = f"The {noun} of {self._title} goes from {before} to {after}."
            else:
                message = f"{self._title} gets a {noun} of {after}." if after else f"{self._title} loses its {noun}."
            narrower = self._is_narrower(rule)
            yield self._change(Kind.NARROWED if narrower else Kind.WIDENED, narrower, rule, message)

    def _is_narrower(self, rule: str) -> bool:
        before, after = getattr(self.old, rule), getattr(self.new, rule)
        if rule in ("min_length", "min_items"):
            return (after or 0) > (before or 0)
        if before is None or after is None:
            return after is not None
        if rule in ("min", "max") and self.old.type is self.new.type:
            before, after = self.new.type.key(before), self.new.type.key(after)
        elif self.old.type.shape is not self.new.type.shape:
            return True
        return after > before if rule == "min" else after < before

    def _flags(self) -> Iterator[Change]:
        for rule, adjective in (_DEMANDS | _MARKS).items():
            if not self._differs(rule):
                continue
            on = getattr(self.new, rule)
            message = f"{self._title} is {'now' if on else 'no longer'} {adjective}."
            if rule in ("disabled", "readonly") and not on and may_be_required(self.new):
                # Items saved while it could not be filled in are without it.
                yield self._change(Kind.RULE_ADDED, True, rule, f"{message[:-1]}, and so is required again.")
            elif rule in _DEMANDS:
                yield self._change(Kind.RULE_ADDED if on else Kind.RULE_LIFTED, on, rule, message)
            else:
                yield self._change(Kind.CHANGED, False, rule, message)

    def _constraints(self) -> Iterator[Change]:
        for rule, noun in (("pattern", "format"), ("schema", "structure")):
            if self._differs(rule):
                on = bool(getattr(self.new, rule))
                message = f"{self._title} must follow a new {noun}." if on else f"{self._title} may have any {noun}."
                yield self._change(Kind.RULE_ADDED if on else Kind.RULE_LIFTED, on, rule, message)
        before, after = set(self.old.worktypes), set(self.new.worktypes)
        if self._differs("worktypes"):
            fewer = bool(after) and not (before and before <= after)
            message = f"The worktypes that {self._title} may point to change."
            shown = (f"{len(before)} chosen" if before else "Any", f"{len(after)} chosen" if after else "Any")
            yield self._change(Kind.NARROWED if fewer else Kind.WIDENED, fewer, "worktypes", message, shown)

    def _options(self) -> Iterator[Change]:
        before, after = self.old.options_by_key, self.new.options_by_key
        for key, option in after.items():
            if key not in before:
                message = f"{self._title} gains the option {quoted(option.title)}."
                yield self._change(Kind.OPTION_ADDED, False, "options", message, ("", _option_label(option)), key)
            elif option != before[key]:
                message = f"The option {quoted(before[key].title)} of {self._title} {_edits(before[key], option)}."
                shown = (_option_label(before[key]), _option_label(option))
                yield self._change(Kind.OPTION_CHANGED, False, "options", message, shown, key)
        for key, option in before.items():
            if key not in after:
                message = f"{self._title} loses the option {quoted(option.title)}."
                yield self._change(Kind.OPTION_REMOVED, True, "options", message, (_option_label(option), ""), key)
        if [key for key in before if key in after] != [key for key in after if key in before]:
            titles = [", ".join(option.title for option in options.values()) for options in (before, after)]
            message = f"The options of {self._title} are in a new order."
            yield self._change(Kind.REORDERED, False, "options", message, (titles[0], titles[1]))

    def _conditions(self) -> Iterator[Change]:
        sides = ((self.old, self.old_definition), (self.new, self.new_definition))
        # By id, so that changing the key of the controlling field is not a change here too.
        before, after = (
            [vars(each) | {"field": definition.by_key[each.field].id} for each in field.when]
            for field, definition in sides
        )
        if before != after:
            shown = [" ".join(sentence(each, field, definition) for each in field.when) for field, definition in sides]
            breaking = not conditions_loosened(*sides[0], *sides[1])
            message = f"The conditions on {self._title} {'change' if after else 'are removed'}."
            yield self._change(Kind.CONDITIONS_CHANGED, breaking, "when", message, (shown[0], shown[1]))

    def _details(self) -> Iterator[Change]:
        for rule, noun in _DETAILS.items():
            if not self._differs(rule):
                continue
            if rule == "title":
                yield self._change(Kind.CHANGED, False, rule, f"{quoted(self.old.title)} is renamed to {self._title}.")
            else:
                # The same number in another unit means something else.
                breaking = rule == "unit" and bool(self.old.unit and self.new.unit)
                yield self._change(Kind.CHANGED, breaking, rule, f"For {self._title}, the {noun} changes.")


def _edits(before: Option, after: Option) -> str:
    edits = {
        f"is renamed to {quoted(after.title)}": before.title != after.title,
        "changes colour": before.colour != after.colour,
        "is disabled" if after.disabled else "is enabled again": before.disabled != after.disabled,
    }
    return listing(edit for edit, made in edits.items() if made)
