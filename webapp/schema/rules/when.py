"""Conditions: a field appears, is required, is read-only or offers fewer options, by what another field holds."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import PLAIN, Condition, Field, is_empty
from webapp.phrases import listing, plural, quoted
from webapp.schema import calculation, shapes
from webapp.schema.conditions import controllers, sentence
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.documents import MAX_CONDITIONS, MAX_OPTIONS
from webapp.schema.loosening import conditions_loosened
from webapp.schema.misfit import Judge
from webapp.schema.rule import Fault, Rule, Topic
from webapp.schema.soundness import can_control, gives_away

_EFFECTS = ("visible", "required", "readonly")

CONDITION_SHAPE = shapes.closed(
    {
        "formula": calculation.SHAPE,
        "field": shapes.NAME,
        "is": {"type": "array", "minItems": 1, "maxItems": MAX_OPTIONS},
        "then": shapes.closed(
            dict.fromkeys(_EFFECTS, shapes.FLAG) | {"options": shapes.list_of(shapes.NAME, MAX_OPTIONS)}
        ),
    },
    required=("then",),
)


class When(Rule):
    """`schema/conditions.py` works out what the conditions do to a field in a given item."""

    name = "when"
    shape = shapes.list_of(CONDITION_SHAPE, MAX_CONDITIONS)
    unset = ()
    topic = Topic.CONDITIONS
    waits = True

    def load(self, member: list[dict[str, Any]]) -> tuple[Condition, ...]:
        return tuple(map(_load_condition, member))

    def dump(self, setting: tuple[Condition, ...]) -> list[dict[str, Any]]:
        return list(map(_condition_document, setting))

    def settle(self, field: Field, definition: Definition) -> tuple[Condition, ...]:
        """An unsound condition stays as it is, and `faults` says why."""
        settled = list(field.when)
        for at, condition in enumerate(field.when):
            with suppress(Unfit):
                settled[at] = _settled(condition, field, definition)
        return tuple(settled)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        for at, condition in enumerate(field.when):
            try:
                _settled(condition, field, definition)
            except Unfit as unfit:
                yield f"when.{at}", unfit

    def reads(self, field: Field) -> list[str]:
        return [name for condition in field.when for name in controllers(condition)]

    def uses(self, field: Field, definition: Definition) -> Iterator[Use]:
        for condition in field.when:
            if condition.formula:
                yield from calculation.uses(definition, condition.formula)
            elif controller := definition.by_key.get(condition.field):
                yield Use(controller.id)
                named = condition.values if controller.options else ()
                yield from (Use(controller.id, value) for value in named if isinstance(value, str))

    def renamed(self, field: Field, keys: Mapping[str, str]) -> tuple[Condition, ...]:
        return tuple(
            replace(each, field=keys.get(each.field, each.field), formula=calculation.with_keys(each.formula, keys))
            for each in field.when
        )

    def without(self, field: Field, keys: Collection[str]) -> tuple[Condition, ...]:
        return tuple(condition for condition in field.when if set(keys).isdisjoint(controllers(condition)))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        breaking = not conditions_loosened(pair.old, pair.old_definition, pair.new, pair.new_definition)
        if pair.new.when:
            message = f"The conditions on {pair.title} change."
        else:
            message = f"The conditions on {pair.title} are removed."
        yield self.change(pair, Kind.CONDITIONS_CHANGED, message, breaking=breaking)

    def shown(self, field: Field, definition: Definition) -> str:
        return " ".join(sentence(each, field, definition) for each in field.when)

    def summary(self, field: Field) -> str:
        return plural(len(field.when), "{n} condition", "{n} conditions")

    def concerns_values(self, change: Change) -> bool:
        return True

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        assert judge.change.old is not None
        before = replace(judge.field, when=judge.change.old.when)
        faults = judge.state_faults(judge.field, judge.proposed, held, values)
        return bool(faults and faults - judge.state_faults(before, judge.current, held, values))


def _load_condition(document: dict[str, Any]) -> Condition:
    then = document["then"]
    return Condition(
        formula=document.get("formula", ""),
        field=document.get("field", ""),
        values=tuple(document.get("is", ())),
        options=None if then.get("options") is None else tuple(then["options"]),
        **{effect: bool(then.get(effect)) for effect in _EFFECTS},
    )


def _condition_document(condition: Condition) -> dict[str, Any]:
    then: dict[str, Any] = {effect: True for effect in _EFFECTS if getattr(condition, effect)}
    if condition.options is not None:
        then["options"] = list(condition.options)
    if condition.formula:
        return {"formula": condition.formula, "then": then}
    return {"field": condition.field, "is": list(condition.values), "then": then}


def _settled(condition: Condition, field: Field, definition: Definition) -> Condition:
    if condition.formula:
        _check_effects(condition, field)
        return replace(condition, formula=calculation.settled(definition, condition.formula))
    controller = definition.by_key.get(condition.field)
    if controller is None:
        raise Unfit("condition", f"This condition depends on {quoted(condition.field)}, which is not in the schema.")
    if not can_control(controller):
        raise Unfit("condition", f"A condition cannot depend on a field of the type {controller.type.label}.")
    if message := gives_away(field, controller):
        raise Unfit("condition", message)
    _check_effects(condition, field)
    return replace(condition, values=tuple(_trigger(controller, value) for value in condition.values))


def _check_effects(condition: Condition, field: Field) -> None:
    if not (condition.visible or condition.required or condition.readonly or condition.options is not None):
        raise Unfit("condition", "Say what this condition does to the field.")
    if condition.options is not None and not field.options:
        raise Unfit("condition", "Only a choice can offer fewer options.")
    if unknown := [quoted(key) for key in condition.options or () if key not in field.options_by_key]:
        raise Unfit("condition", f"This condition offers {listing(unknown)}, which the field does not have.")


def _trigger(controller: Field, value: Any) -> Any:
    if is_empty(value):
        return None
    try:
        value = controller.type.read(controller, value, PLAIN)
    except Unfit as unfit:
        raise Unfit("condition", f"{quoted(controller.title)} can never be {quoted(value)}. {unfit.message}") from None
    if controller.options and value not in controller.options_by_key:
        raise Unfit("condition", f"{quoted(controller.title)} has no option {quoted(value)}.")
    return value


RULES = [When()]
