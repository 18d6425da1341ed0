"""The rules that hold a formula: a calculated value, a calculated default, and checks across fields."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import Field
from webapp.formulas import FormulaError
from webapp.phrases import plural, quoted
from webapp.schema import calculation, shapes
from webapp.schema.conditions import state_of
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.formula_menus import in_words
from webapp.schema.formula_scope import kind_of
from webapp.schema.misfit import Judge
from webapp.schema.registry import calculation_of
from webapp.schema.related_reads import reads_of
from webapp.schema.rule import Fault, ItemValues, Rule, Shortlist, Topic, ValueIndex
from webapp.schema.strict import NO_FORMULAS

MAX_CHECKS = 20


class _GivesValue(Rule):
    """One formula, whose result is of the field's own type."""

    shape = shapes.text(formulas.MAX_TEXT_LENGTH)
    unset = ""
    strict_refusal = NO_FORMULAS
    waits = True

    def load(self, member: str) -> str:
        return member if member.strip() else ""

    def applies_to(self, field: Field) -> bool:
        return kind_of(field) is not formulas.Kind.OTHER

    def not_applicable(self, field: Field) -> str:
        return f"A field of the type {field.type.label} cannot be calculated."

    def settle(self, field: Field, definition: Definition) -> str:
        return calculation.settled(definition, self.of(field), field, at_save=not self.calculates)

    def reads(self, field: Field) -> list[str]:
        return formulas.fields_in(self.of(field))

    def uses(self, field: Field, definition: Definition) -> list[Use]:
        return calculation.uses(definition, self.of(field), field)

    def renamed(self, field: Field, keys: Mapping[str, str]) -> str:
        return calculation.with_keys(self.of(field), keys)

    def shown(self, field: Field, definition: Definition) -> str:
        return calculation.in_titles(definition, self.of(field), field) if self.is_set(field) else ""

    def result(self, field: Field, item: ItemValues) -> Any:
        formula = calculation.compiled(item.definition, self.of(field), field)
        return calculation.value_for(field, formula, item.values, item.reader)


class Calculation(Rule):
    """What a formula and a roll-up have in common."""

    calculates = True

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        if field.default is not None or DEFAULT_FORMULA.is_set(field):
            yield self.name, Unfit("contradiction", "A calculated field cannot have a default.")
        if field.unique:
            message = "A calculated field cannot be unique, because a recalculation is never refused."
            yield self.name, Unfit("contradiction", message)

    def differs(self, pair: Comparison) -> bool:
        rounds_otherwise = self.is_set(pair.old) and self.is_set(pair.new) and pair.old.places != pair.new.places
        return rounds_otherwise or super().differs(pair) or any(in_other_units(self, pair))

    def asks_for_value(self, field: Field) -> bool:
        """While it was calculated, a required field could be empty, and nobody was asked for it."""
        return not calculation_of(field) and (field.required or any(each.required for each in field.when))

    def demands_value(self, change: Change) -> bool:
        return change.kind is Kind.RULE_LIFTED

    def concerns_values(self, change: Change) -> bool:
        """The affected items are those whose value would change."""
        return change.kind is not Kind.RULE_LIFTED

    def blocks(self, change: Change) -> bool:
        """What a formula gave can be worked out again. What a person typed cannot."""
        return change.kind is not Kind.CHANGED

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.holders() if self.blocks(change) else index.everyone())

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        old = values.get(judge.field.id)
        if old is None and self.blocks(judge.change):
            return False
        return bool(old != judge.carried(judge.proposed, held, values).get(judge.field.id))


class Formula(_GivesValue, Calculation):
    name = "formula"

    def calculate(self, field: Field, item: ItemValues) -> Any:
        return self.result(field, item)

    def changes(self, pair: Comparison) -> Iterator[Change]:
        old, new = self.by_id(pair.old, pair.old_definition), self.by_id(pair.new, pair.new_definition)
        if not old:
            kind = Kind.CHANGED if calculation_of(pair.old) else Kind.RULE_ADDED
            yield self.change(pair, kind, f"{pair.title} is now calculated.", breaking=True)
        elif not new:
            message = f"{pair.title} is no longer calculated, and keeps its values."
            yield self.change(pair, Kind.RULE_LIFTED, message, breaking=self.asks_for_value(pair.new))
        elif formulas.without_layout(old) != formulas.without_layout(new):
            yield self.change(pair, Kind.CHANGED, f"The formula of {pair.title} changes.", breaking=True)
        elif pair.old.places != pair.new.places:
            yield self.change(pair, Kind.CHANGED, f"The result of {pair.title} is rounded differently.", breaking=True)
        elif changes := list(in_other_units(self, pair)):
            yield from changes
        else:
            yield self.change(pair, Kind.CHANGED, f"The formula of {pair.title} is laid out anew.", breaking=False)

    def summary(self, field: Field) -> str:
        return "Calculated"


class DefaultFormula(_GivesValue):
    name = "default_formula"
    topic = Topic.DETAIL

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        if field.default is not None:
            yield self.name, Unfit("contradiction", "Give a fixed default or a calculated one, not both.")

    def default(self, field: Field, item: ItemValues) -> Any:
        """It copies only from items that the writer may see. A link that was already there can lead to another."""
        vias = {
            each.via.id: each.via for each in reads_of(item.definition, field) if each.via and each.rule == self.name
        }
        linked = (entry for via in vias.values() for entry in via.entries(item.values.get(via.id)))
        if item.reader.directory and not all(item.reader.link("item", entry) for entry in linked):
            return None
        return self.result(field, item)

    def differs(self, pair: Comparison) -> bool:
        return super().differs(pair) or any(in_other_units(self, pair))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        yield from in_other_units(self, pair)
        if super().differs(pair):
            yield self.change(pair, Kind.CHANGED, f"For {pair.title}, the calculated default changes.", breaking=False)


@dataclass(frozen=True)
class Check:
    formula: str
    message: str = ""

    def refusal(self, definition: Definition) -> Unfit:
        return Unfit("check", self.message or f"The answers must meet this check: {self.shown(definition)}")

    def shown(self, definition: Definition) -> str:
        return in_words(self.formula, definition) or calculation.in_titles(definition, self.formula)


CHECKS_SHAPE = shapes.list_of(
    shapes.closed({"formula": calculation.SHAPE, "message": shapes.text(255)}, required=("formula",)), MAX_CHECKS
)


class Checks(Rule):
    name = "checks"
    shape = CHECKS_SHAPE
    unset = ()
    strict_refusal = NO_FORMULAS
    checks = True

    def load(self, member: list[dict[str, Any]]) -> tuple[Check, ...]:
        return tuple(Check(each["formula"], (each.get("message") or "").strip()) for each in member)

    def dump(self, setting: tuple[Check, ...]) -> list[dict[str, str]]:
        return [{"formula": each.formula} | ({"message": each.message} if each.message else {}) for each in setting]

    def settle(self, field: Field, definition: Definition) -> tuple[Check, ...]:
        """An unsound check stays as it is, and `faults` says why."""
        settled = list(self.of(field))
        for at, check in enumerate(settled):
            with suppress(FormulaError):
                settled[at] = replace(check, formula=calculation.settled(definition, check.formula, at_save=True))
        return tuple(settled)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        for at, check in enumerate(self.of(field)):
            try:
                calculation.settled(definition, check.formula, at_save=True)
            except FormulaError as error:
                yield f"checks.{at}.formula", error

    def reads(self, field: Field) -> list[str]:
        return [name for check in self.of(field) for name in formulas.fields_in(check.formula)]

    def uses(self, field: Field, definition: Definition) -> list[Use]:
        return [use for check in self.of(field) for use in calculation.uses(definition, check.formula)]

    def renamed(self, field: Field, keys: Mapping[str, str]) -> tuple[Check, ...]:
        return tuple(replace(each, formula=calculation.with_keys(each.formula, keys)) for each in self.of(field))

    def without(self, field: Field, keys: Collection[str]) -> tuple[Check, ...]:
        return tuple(each for each in self.of(field) if set(keys).isdisjoint(formulas.fields_in(each.formula)))

    def check(self, field: Field, item: ItemValues) -> None:
        for check in self.of(field):
            due = _is_due(check, field, item)
            if due and calculation.answer(item.definition, check.formula, item.values, item.reader) is False:
                raise check.refusal(item.definition)

    def differs(self, pair: Comparison) -> bool:
        return super().differs(pair) or any(in_other_units(self, pair))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        """Each change holds only the check concerned, so that the items which would fail it are counted apart."""
        if not super().differs(pair):
            yield from in_other_units(self, pair)
            return
        old, new = self._by_meaning(pair.old, pair.old_definition), self._by_meaning(pair.new, pair.new_definition)

        def between(before: Check | None, after: Check | None) -> Comparison:
            sides = self.put(pair.old, (before,) if before else ()), self.put(pair.new, (after,) if after else ())
            return replace(pair, old=sides[0], new=sides[1])

        gone = [check for meaning, check in old.items() if meaning not in new]
        added = [check for meaning, check in new.items() if meaning not in old]
        for check in added:
            if gone:
                message = f"A check on {pair.title} changes."
                yield self.change(between(gone.pop(0), check), Kind.RULE_ADDED, message, breaking=True)
            else:
                yield self.change(between(None, check), Kind.RULE_ADDED, f"{pair.title} gets a check.", breaking=True)
        for check in gone:
            message = f"A check on {pair.title} is removed."
            yield self.change(between(check, None), Kind.RULE_LIFTED, message, breaking=False)
        if old.keys() == new.keys() or any(old[each].message != new[each].message for each in old.keys() & new.keys()):
            yield self.change(pair, Kind.CHANGED, f"The wording of the checks on {pair.title} changes.", breaking=False)

    def _by_meaning(self, field: Field, definition: Definition) -> dict[str, Check]:
        pairs = zip(self.by_id(field, definition), self.of(field), strict=True)
        return {formulas.without_layout(by_id.formula): check for by_id, check in pairs}

    def breaks_when_added(self, field: Field) -> bool:
        if calculation_of(field):
            return True
        return not all(formulas.passes_when_empty(check.formula, field.key) for check in self.of(field))

    def shown(self, field: Field, definition: Definition) -> str:
        def line(check: Check) -> str:
            formula = check.shown(definition)
            return f"{formula}: {quoted(check.message, 255)}" if check.message else formula

        return "\n".join(map(line, self.of(field)))

    def summary(self, field: Field) -> str:
        return plural(len(self.of(field)), "{n} check", "{n} checks")


def in_other_units(rule: Rule, pair: Comparison) -> Iterator[Change]:
    """A rule reads a related item's number in an earlier unit until one of the rules that read it is edited."""
    old, new = (
        {each.read.id: each.read for each in reads_of(*side) if each.rule == rule.name and each.read.unit}
        for side in ((pair.old_definition, pair.old), (pair.new_definition, pair.new))
    )
    for read in (each for each in new.values() if each.id in old and each.unit != old[each.id].unit):
        message = f"{pair.title} now reads the related {quoted(read.title)} in {read.unit}, not {old[read.id].unit}."
        yield rule.change(
            pair, Kind.RULE_ADDED if rule.checks else Kind.CHANGED, message, breaking=rule.checks or rule.calculates
        )


def _is_due(check: Check, field: Field, item: ItemValues) -> bool:
    if item.at_rest:
        # “Not in the past” and “only the approver” speak of the moment of a save, and say nothing of a stored item.
        return not formulas.functions_in(check.formula) & {"TODAY", *calculation.OF_THE_SAVE}
    if item.held is None or item.has_changed([field.id]):
        return True
    was_hidden = not state_of(field, item.definition, item.held, item.reader).visible
    return was_hidden or item.has_changed(use.field for use in calculation.uses(item.definition, check.formula))


FORMULA, DEFAULT_FORMULA, CHECKS = Formula(), DefaultFormula(), Checks()
RULES = [FORMULA, DEFAULT_FORMULA, CHECKS]
