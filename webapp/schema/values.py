"""The one check of a write, wherever it comes from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from webapp.errors import Problem, Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader
from webapp.phrases import listing, quoted, suggestion
from webapp.schema.conditions import FieldState, premise, state_of
from webapp.schema.definition import Definition

MAX_UNKNOWN_KEYS = 20


@dataclass(frozen=True)
class Typed:
    """Text from a form or a cell, which the field has yet to parse. A list holds one text for each entry."""

    text: str | list[str]


@dataclass(frozen=True)
class Checked:
    values: dict[str, Any]
    """By field id, with the empty left out. Where a value has a problem but could be read, it is here too."""
    states: dict[str, FieldState]
    problems: list[Problem]


def read_sent(field: Field, sent: Any, reader: Reader = PLAIN) -> Any:
    """The stored form of a JSON value or of `Typed` text."""
    if not isinstance(sent, Typed):
        return field.read(sent, reader)
    return field.parse(sent.text, reader) if isinstance(sent.text, str) else field.parse_entries(sent.text, reader)


def why_locked(field: Field, state: FieldState, role: str, *, creating: bool) -> Unfit | None:
    """Why this writer cannot give the field a value, if they cannot."""
    if field.disabled:
        return Unfit("disabled", "This field is disabled and takes no new value.")
    if field.readonly or state.readonly:
        return Unfit("readonly", "This field is read-only." if field.readonly else "Other answers make this read-only.")
    if field.final and not creating:
        return Unfit("final", "This is set when an item is created, and cannot be changed.")
    if not field.is_editable_by(role):
        return Unfit("forbidden", "Your role may not change this field.")
    return None


def check_write(
    definition: Definition,
    held: Mapping[str, Any] | None,
    sent: Mapping[str, Any],
    *,
    role: str = ADMIN,
    reader: Reader = PLAIN,
    drop_hidden: bool = False,
    prefix: str = "values.",
) -> Checked:
    """Merge what was `sent`, by key, into what an item `held`, by field id; `held` is None for a new item.

    A form posts every control that it showed, so it asks to `drop_hidden` values that conditions have since hidden.
    """
    write = _Write(definition, held, sent, role, reader, drop_hidden, {})
    states, faults = {}, {}
    for field in definition.in_dependency_order:
        state = states[field.id] = state_of(field, definition, write.values)
        try:
            # Most fields of most writes are one of two simple cases, which need few of the rules that `merge` applies.
            if held is None and field.is_unguarded:
                write.fill(field)
            elif held is not None and not field.when and field.key not in sent:
                write.put(field, held.get(field.id))
            else:
                write.merge(field, state)
        except Unfit as unfit:
            faults[field.key] = unfit
    problems = [faults[key].at(key, prefix + key) for key in definition.by_key if key in faults] if faults else []
    return Checked(write.values, states, [*problems, *_unknown_keys(definition, sent, role, prefix)])


def check_new_value(field: Field, value: Any, reader: Reader) -> None:
    """All that is asked of a new item's value, or None, in a field with no condition that its writer may set."""
    if value is not None:
        field.check(value, reader)
    elif field.required:
        raise _required()


def check_stored(definition: Definition, values: Mapping[str, Any]) -> list[Problem]:
    """How values in stored form, by field id, fall short of every rule: for items that move, not for edits."""
    faults = ((field, stored_fault(field, definition, values)) for field in definition.fields)
    return [unfit.at(field.key, f"values.{field.key}") for field, unfit in faults if unfit]


def stored_fault(field: Field, definition: Definition, values: Mapping[str, Any]) -> Unfit | None:
    state, value = state_of(field, definition, values), values.get(field.id)
    if value is None:
        return _required() if state.required and not why_locked(field, state, ADMIN, creating=True) else None
    if not state.visible:
        return _hidden(field, definition)
    try:
        _check_offered(field, state, field.entries(value))
        # What is stored may keep an option that has been disabled.
        if any(option.disabled for option in field.options):
            field = replace(field, options=tuple(replace(option, disabled=False) for option in field.options))
        field.check(value)
    except Unfit as unfit:
        return unfit
    return None


@dataclass(frozen=True)
class _Write:
    definition: Definition
    held: Mapping[str, Any] | None
    sent: Mapping[str, Any]
    role: str
    reader: Reader
    drop_hidden: bool
    values: dict[str, Any]

    def fill(self, field: Field) -> None:
        """For a new item, a field that no condition, lock or role guards."""
        value = field.default
        if field.key in self.sent:
            if value is not None:
                self.values[field.id] = value
            value = read_sent(field, self.sent[field.key], self.reader)
        self.put(field, value)
        check_new_value(field, value, self.reader)

    def merge(self, field: Field, state: FieldState) -> None:
        creating = self.held is None
        old = None if self.held is None else self.held.get(field.id)
        was = None if self.held is None else state_of(field, self.definition, self.held)
        start = _default(field, state) if creating else old
        is_sent = field.key in self.sent and field.is_visible_to(self.role)
        if not state.visible:
            if is_sent and not self.drop_hidden and (new := self._read(field)) is not None and not field.same(new, old):
                raise _hidden(field, self.definition)
            return

        self.put(field, start)
        new = self._read(field) if is_sent else start
        locked = why_locked(field, state, self.role, creating=creating)
        if not field.same(new, start):
            if locked and not (new is None and locked.code == "disabled" and self._may_clear(field, state)):
                raise locked
            self.put(field, new)

        changed = not field.same(new, old)
        if new is None:
            if state.required and not locked and (changed or was is None or not was.required):
                raise _required()
            return
        if changed:
            field.check(new, self.reader, held=old)
        if state.options is None:
            return
        kept = field.entries(old) if was and was.options == state.options else []
        if field.is_visible_to(self.role):
            _check_offered(field, state, [entry for entry in field.entries(new) if entry not in kept])
        else:
            # This writer can neither be told of the value nor correct it, so it goes as a hidden field's does.
            left = [entry for entry in field.entries(new) if entry in kept or entry in state.options]
            self.put(field, (left if field.is_list else new) if left else None)

    def _read(self, field: Field) -> Any:
        return read_sent(field, self.sent[field.key], self.reader)

    def _may_clear(self, field: Field, state: FieldState) -> bool:
        return why_locked(replace(field, disabled=False), state, self.role, creating=False) is None

    def put(self, field: Field, value: Any) -> None:
        if value is None:
            self.values.pop(field.id, None)
        else:
            self.values[field.id] = value


def _default(field: Field, state: FieldState) -> Any:
    if field.default is None or field.disabled:
        return None
    offered = state.options is None or state.options.issuperset(field.entries(field.default))
    return field.default if offered else None


def _check_offered(field: Field, state: FieldState, entries: list[Any]) -> None:
    if state.options is None:
        return
    for entry in entries:
        if entry not in state.options:
            titles = listing((quoted(each.title) for each in field.options if each.key in state.options), "or")
            advice = f"Choose {titles}." if titles else "Leave this empty."
            shown = quoted(field.type.show(field, entry, PLAIN))
            raise Unfit("option_not_offered", f"{shown} does not go with the other answers. {advice}")


def _required() -> Unfit:
    return Unfit("required", "This is required. Fill it in.")


def _hidden(field: Field, definition: Definition) -> Unfit:
    premises = listing((premise(each, definition) for each in field.when if each.visible), "or")
    return Unfit("hidden", f"This field applies only when {premises}. Leave it empty.")


def _unknown_keys(definition: Definition, sent: Mapping[str, Any], role: str, prefix: str) -> Iterator[Problem]:
    # A field that the role may not see gets the very answer of one that does not exist.
    if definition.open_keys.issuperset(sent):
        return
    known = {field.key for field in definition.fields if field.is_visible_to(role)}
    for key in islice((key for key in sent if key not in known), MAX_UNKNOWN_KEYS):
        yield Problem(key, "unknown", f"There is no field {quoted(key)}.{suggestion(key, sorted(known))}", prefix + key)
