"""Whether an item's values would fit one change, judged apart from every other change and rule."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from webapp.errors import Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader
from webapp.schema.conditions import state_of
from webapp.schema.conversion import convert
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.documents import UNSET
from webapp.schema.values import why_locked

VALUE_RULES = ("min", "max", "min_length", "max_length", "min_items", "max_items", "pattern", "schema", "worktypes")


def demands_value(change: Change) -> bool:
    """Whether it is about items that have none: a field is required now, or is new and required."""
    return change.breaking and (
        change.kind is Kind.FIELD_ADDED
        or change.rule in ("required", "disabled")
        or (change.rule == "readonly" and not (change.new and change.new.readonly))
    )


def concerns_values(change: Change) -> bool:
    """Some changes break only habits, such as a new key or a field that becomes read-only."""
    about_values = change.rule in (*VALUE_RULES, "type", "unique", "options", "when")
    return change.breaking and (about_values or change.kind is Kind.FIELD_REMOVED or demands_value(change))


def points_elsewhere(field: Field, value: Any, reader: Reader) -> bool:
    """Whether a related item is of a worktype that the field may not point to. One in the trash can still be right."""
    links = (reader.link("item", entry) for entry in field.entries(value)) if field.worktypes else ()
    return any(link and link.worktype not in field.worktypes for link in links)


@dataclass(frozen=True)
class Judge:
    """For a change that `concerns_values`. An item comes as the definition of its version and its values by id."""

    change: Change
    current: Definition
    proposed: Definition
    reader: Reader = PLAIN

    @cached_property
    def field(self) -> Field:
        assert self.change.field is not None
        return self.change.field

    @cached_property
    def reads(self) -> tuple[str, ...]:
        """The ids of the fields on whose values the verdict depends."""
        sides = [(self.change.new, self.proposed)] if demands_value(self.change) else []
        if self.change.rule == "when":
            sides = [(self.change.new, self.proposed), (self.change.old, self.current)]
        others = (definition.by_key[each.field].id for field, definition in sides if field for each in field.when)
        return tuple(dict.fromkeys([self.field.id, *others]))

    def refuses(self, held: Definition, values: Mapping[str, Any]) -> bool:
        """Not for `unique`, which no item breaks alone: compare their `keys`."""
        value, source = values.get(self.field.id), held.by_id.get(self.field.id)
        if demands_value(self.change):
            return value is None and "required" in self._faults(self.field, self.proposed, held, values)
        if self.change.rule == "when" and self.change.old:
            before = replace(self.field, when=self.change.old.when)
            faults = self._faults(self.field, self.proposed, held, values)
            return bool(faults and faults - self._faults(before, self.current, held, values))
        if value is None or source is None:
            return False
        if self.change.kind is Kind.FIELD_REMOVED:
            return True
        if self.change.kind is Kind.OPTION_REMOVED:
            return bool(source.options) and self.change.option in source.entries(value)
        return self._refuses_value(value, source)

    def keys(self, held: Definition, values: Mapping[str, Any]) -> set[bytes]:
        return self.field.keys(self._carried(self.proposed, held, values).get(self.field.id))

    def _refuses_value(self, value: Any, source: Field) -> bool:
        retyped = self.change.kind is Kind.TYPE_CHANGED
        try:
            converted = convert(value, source, self.field, self.reader)
        except Unfit:
            return retyped
        if not retyped:
            return self._breaks(self._under_new_rule, converted)
        # A rule that stays as it was can refuse the value in its new form, and no other change would own up to that.
        kept = [rule for rule in VALUE_RULES if getattr(self.field, rule) == getattr(self.change.old, rule)]
        return self._breaks(_only(self.field, kept), converted) and not self._breaks(_only(source, kept), value)

    @cached_property
    def _under_new_rule(self) -> Field:
        return _only(self.field, [self.change.rule])

    def _breaks(self, field: Field, value: Any) -> bool:
        """Which options there are is a change of its own, so they are taken as held."""
        try:
            if field.is_list or not field.options:
                field.check(value, held=value if field.options else None)
        except Unfit:
            return True
        return points_elsewhere(field, value, self.reader)

    def _faults(self, field: Field, definition: Definition, held: Definition, values: Mapping[str, Any]) -> set[str]:
        """What the field's conditions and its being required find wrong."""
        carried = self._carried(definition, held, values)
        state = state_of(field, definition, carried)
        if values.get(field.id) is None:
            return {"required"} if state.required and not why_locked(field, state, ADMIN, creating=True) else set()
        if not state.visible:
            return {"hidden"}
        entries = self.field.entries(self._carried(self.proposed, held, values).get(field.id))
        known = [each for each in entries if each in self.field.options_by_key] if state.options is not None else []
        return {f"option {each}" for each in known if each not in (state.options or ())}

    def _carried(self, definition: Definition, held: Definition, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values that matter as the definition would hold them, less any that will not convert."""
        carried = {}
        for each in self.reads:
            if each in values and each in held.by_id and each in definition.by_id:
                with suppress(Unfit):
                    carried[each] = convert(values[each], held.by_id[each], definition.by_id[each], self.reader)
        return carried


def _only(field: Field, rules: Collection[str]) -> Field:
    return replace(field, **{rule: UNSET[rule] for rule in VALUE_RULES if rule not in rules})
