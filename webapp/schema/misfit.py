"""Whether an item's values would fit one change, judged apart from every other change and rule."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from webapp.errors import Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader
from webapp.schema.builtins import BY_ID, ITEM_ID
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.conversion import convert
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Kind
from webapp.schema.loosening import may_be_required
from webapp.schema.refusals import why_locked
from webapp.schema.registry import rules, rules_of
from webapp.schema.rule import ItemValues, Rule, Shortlist, ValueIndex
from webapp.schema.values import recalculated


def rule_of(change: Change) -> Rule | None:
    """None for a change to the schema itself, and for a field that is added or removed."""
    return rules()[change.rule] if change.old and change.new else None


def demands_value(change: Change) -> bool:
    """Whether it is about items that have none: a field is required now, or is new and required."""
    if not (change.breaking and change.new):
        return False
    return rule.demands_value(change) if (rule := rule_of(change)) else may_be_required(change.new)


def concerns_values(change: Change) -> bool:
    """Some changes break only habits, such as a new key or a field that becomes read-only."""
    rule = rule_of(change)
    return change.breaking and (rule is None or rule.concerns_values(change) or rule.demands_value(change))


def blocks(change: Change) -> bool:
    """Whether a live schema must refuse the change if it affects any item."""
    rule = rule_of(change)
    return concerns_values(change) and change.kind is not Kind.FIELD_REMOVED and (rule is None or rule.blocks(change))


def with_inputs(definition: Definition, field_ids: Iterable[str]) -> tuple[str, ...]:
    """These ids, and those of all that it takes to work out the calculated fields among them."""
    found = dict.fromkeys(field_ids)
    for field in reversed(definition.recalculated_fields):
        if field.id in found:
            for dependent in definition.graph.dependents:
                found |= dict.fromkeys(sorted(dependent.fields) if dependent.waits and dependent.id == field.id else ())
    return tuple(found)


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
    def rule(self) -> Rule | None:
        return rule_of(self.change)

    @property
    def compares_items(self) -> bool:
        """Whether no item breaks the rule alone. Their `keys` are compared instead of asking `refuses`."""
        return bool(self.rule and self.rule.compares_items)

    @cached_property
    def reads(self) -> tuple[str, ...]:
        """The ids of the fields on whose values the verdict depends."""
        asked = [self.rule] if self.rule else self._added_checks
        if demands_value(self.change) or any(rule.checks for rule in asked):
            asked = [*asked, rules()["when"]]  # A hidden field is neither required nor checked.
        sides = ((self.change.new, self.proposed), (self.change.old, self.current))
        uses = (
            use
            for rule in asked
            for field, definition in sides
            if field and rule.is_set(field) and (field is self.change.new or rule is self.rule)
            for use in rule.uses(field, definition)
        )
        return with_inputs(self.proposed, [self.field.id, *(use.field for use in uses)])

    def shortlist(self, index: ValueIndex) -> Shortlist:
        if self.change.kind is Kind.FIELD_REMOVED:
            return Shortlist(index.holders(), exact=True)
        if self._added_checks:
            return Shortlist(index.everyone())
        if self.rule and not demands_value(self.change):
            return self.rule.shortlist(self.change, index)
        if why_locked(self.field, FieldState(), ADMIN, creating=True):
            return Shortlist(set(), exact=True)
        return Shortlist(index.everyone() - index.holders(), exact=not self.field.when)

    def refuses(self, held: Definition, values: Mapping[str, Any]) -> bool:
        if self.change.kind is Kind.FIELD_REMOVED:
            return values.get(self.field.id) is not None and self.field.id in held.by_id
        if self.rule and not demands_value(self.change):
            return self.rule.refuses(self, held, values)
        return "required" in self.state_faults(self.field, self.proposed, held, values) or any(
            self.fails_check(rule, held, values) for rule in self._added_checks
        )

    def keys(self, held: Definition, values: Mapping[str, Any]) -> set[bytes]:
        return self.field.keys(self.carried(self.proposed, held, values).get(self.field.id))

    def fails_check(self, rule: Rule, held: Definition, values: Mapping[str, Any]) -> bool:
        carried = self.carried(self.proposed, held, values)
        try:
            if rule.is_set(self.field) and state_of(self.field, self.proposed, carried, self.reader).visible:
                rule.check(self.field, ItemValues(self.proposed, carried, self.reader, at_rest=True))
        except Unfit:
            return True
        return False

    def breaks_limit(self, held: Definition, values: Mapping[str, Any]) -> bool:
        """A value that will not convert is counted by the change of type, and not here."""
        value = self.carried(self.proposed, held, values).get(self.field.id)
        return value is not None and self._breaks(self._under_new_rule, value)

    def cannot_convert(self, held: Definition, values: Mapping[str, Any]) -> bool:
        value, source, old = values.get(self.field.id), held.by_id.get(self.field.id), self.change.old
        if value is None or source is None or old is None:
            return False
        try:
            converted = convert(value, source, self.field, self.reader)
        except Unfit:
            return True
        # A rule that stays as it was can refuse the value in its new form, and no other change would own up to that.
        kept = [rule.name for rule in rules().values() if rule.limits_values and rule.of(self.field) == rule.of(old)]
        return self._breaks(_only(self.field, kept), converted) and not self._breaks(_only(source, kept), value)

    def state_faults(
        self, field: Field, definition: Definition, held: Definition, values: Mapping[str, Any]
    ) -> set[str]:
        """What the field's conditions and its being required find wrong."""
        state = state_of(field, definition, self.carried(definition, held, values), self.reader)
        if values.get(field.id) is None:
            return {"required"} if state.required and not why_locked(field, state, ADMIN, creating=True) else set()
        if not state.visible:
            return {"hidden"}
        entries = self.field.entries(self.carried(self.proposed, held, values).get(field.id))
        known = [each for each in entries if each in self.field.options_by_key] if state.options is not None else []
        return {f"option {each}" for each in known if each not in (state.options or ())}

    def carried(self, definition: Definition, held: Definition, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values that matter as the definition would hold them, less any that will not convert."""
        carried = {}
        for each in self.reads:
            if each in values and each in held.by_id and each in definition.by_id:
                source, target = held.by_id[each], definition.by_id[each]
                with suppress(Unfit):
                    carried[each] = convert(values[each], source, target, self.reader, _merged(source, target))
            elif each in values and (each in BY_ID or each == ITEM_ID):
                carried[each] = values[each]
        return recalculated(definition, carried, self.reader, only=self.reads)

    @cached_property
    def _added_checks(self) -> list[Rule]:
        added = rules_of(self.field) if self.change.kind is Kind.FIELD_ADDED else []
        return [rule for rule in added if rule.checks and rule.breaks_when_added(self.field)]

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


def _merged(source: Field, target: Field) -> dict[str, str]:
    """The option that each of the source's has been merged into."""
    aliases = target.option_aliases.items()
    return {old: new for old, new in aliases if old in source.options_by_key and old not in target.options_by_key}


def _only(field: Field, names: Collection[str]) -> Field:
    """The field with none of its limits on values but these."""
    for rule in rules_of(field):
        if rule.limits_values and rule.name not in names:
            field = rule.put(field, rule.unset)
    return field
