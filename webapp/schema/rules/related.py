"""The rules that reach other items: a roll-up, and the narrowing of a reference."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.phrases import quoted
from webapp.schema import shapes
from webapp.schema.builtins import ITEM_ID
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.formula_scope import to_json
from webapp.schema.narrowing import Narrowing, can_match
from webapp.schema.related import is_reference, merged_in, related_items, targets_of
from webapp.schema.rollup_filters import Test
from webapp.schema.rollups import COMPARED, FUNCTIONS, Rollup, aggregation_of
from webapp.schema.rule import Fault, ItemValues, Rule
from webapp.schema.rules.formulas import FORMULA, Calculation, in_other_units

MAX_FILTERS = 10
MAX_NARROWINGS = 5

_SUMMARIES = {
    "count": "The number of {worktype} whose {via} points here",
    "sum": "The sum of {of} over the {worktype} whose {via} points here",
    "average": "The average of {of} over the {worktype} whose {via} points here",
    "min": "The least {of} among the {worktype} whose {via} points here",
    "max": "The greatest {of} among the {worktype} whose {via} points here",
}
COMPARISONS = {
    **{"eq": "is", "ne": "is not", "in": "is one of", "contains": "contains", "starts": "starts with"},
    **{"lt": "is less than", "lte": "is at most", "gt": "is more than", "gte": "is at least"},
    **{"empty": "is empty", "notempty": "is not empty"},
}


class RollupRule(Calculation):
    name = "rollup"
    shape = shapes.closed(
        {
            "worktype": shapes.NAME,
            "via": shapes.NAME,
            "function": {"enum": list(FUNCTIONS)},
            "of": shapes.text(100),
            "filter": shapes.list_of({"type": "string", "maxLength": 5000}, MAX_FILTERS),
        },
        required=("worktype", "via", "function"),
    ) | {"type": ["object", "null"]}
    strict_refusal = "A strict schema cannot have roll-ups, because Genesys Cloud cannot express them."

    def load(self, member: dict[str, Any]) -> Rollup:
        named = (member["worktype"], member["via"], member["function"], member.get("of") or "")
        return Rollup(*named, tuple(member.get("filter") or ()))

    def dump(self, setting: Rollup) -> dict[str, Any]:
        members = vars(setting) | {"filter": list(setting.filter)}
        return {name: member for name, member in members.items() if member}

    def applies_to(self, field: Field) -> bool:
        return field.type.shape in COMPARED and not field.is_list

    def not_applicable(self, field: Field) -> str:
        return f"A field of the type {field.type.label} cannot be a roll-up. Use a number, a date or a time."

    def settle(self, field: Field, definition: Definition) -> Rollup:
        aggregation = aggregation_of(field, definition)
        if aggregation.shape is not field.type.shape:
            if aggregation.shape is Shape.NUMBER or aggregation.of is None:
                raise Unfit("type", "This roll-up gives a number, so its field must be a number too.")
            raise Unfit("type", f"Give this field the type of {quoted(aggregation.of.title)}, which it rolls up.")
        return aggregation.setting

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        if FORMULA.is_set(field):
            yield self.name, Unfit("contradiction", "Give a formula or a roll-up, not both.")
        yield from super().faults(field, definition)

    def uses(self, field: Field, definition: Definition) -> list[Use]:
        return [Use(ITEM_ID)]

    def calculate(self, field: Field, item: ItemValues) -> Any:
        aggregation, item_id = aggregation_of(field, item.definition), item.values.get(ITEM_ID)
        total = related_items(item.reader).total(aggregation, item_id) if item_id else aggregation.nothing
        return to_json(field, aggregation.result(total), item.reader)

    def by_id(self, field: Field, definition: Definition) -> Any:
        try:
            return aggregation_of(field, definition).meaning if self.is_set(field) else None
        except Unfit:
            return self.of(field)

    def changes(self, pair: Comparison) -> Iterator[Change]:
        if not self.is_set(pair.old):
            # What another rule calculated was not typed, and can be worked out again.
            kind = Kind.CHANGED if FORMULA.is_set(pair.old) else Kind.RULE_ADDED
            yield self.change(pair, kind, f"{pair.title} is now a roll-up.", breaking=True)
        elif not self.is_set(pair.new):
            message = f"{pair.title} is no longer a roll-up."
            yield self.change(pair, Kind.RULE_LIFTED, message, breaking=self.asks_for_value(pair.new))
        elif changes := list(in_other_units(self, pair)):
            yield from changes
        else:
            yield self.change(pair, Kind.CHANGED, f"The roll-up of {pair.title} changes.", breaking=True)

    def shown(self, field: Field, definition: Definition) -> str:
        if not self.is_set(field):
            return ""
        try:
            found = aggregation_of(field, definition)
        except Unfit as unfit:
            return unfit.message
        names = {"worktype": found.worktype.name, "via": found.via.title, "of": found.of.title if found.of else ""}
        summary = _SUMMARIES[found.function].format(**{role: quoted(name) for role, name in names.items()})
        return "\n".join([summary, *map(_test_shown, found.tests)])

    def summary(self, field: Field) -> str:
        return "Roll-up"


def _test_shown(test: Test) -> str:
    options = {key: option for option in test.field.options for key in (*option.aliases, option.key)}
    texts = (options[text].title if text in options else text for text in test.texts)
    values = "a chosen one" if test.field.type.links_to and test.texts else ", ".join(texts)
    return f"Only where {test.field.title} {COMPARISONS[test.operator]} {values}".strip()


class Narrow(Rule):
    name = "narrow"
    shape = shapes.list_of(
        shapes.closed({"their": shapes.NAME, "equals": shapes.NAME}, required=("their", "equals")), MAX_NARROWINGS
    )
    unset = ()
    strict_refusal = "A strict schema cannot narrow a related item, because Genesys Cloud cannot express that."
    checks = True

    def load(self, member: list[dict[str, str]]) -> tuple[Narrowing, ...]:
        return tuple(dict.fromkeys(Narrowing(each["their"], each["equals"]) for each in member))

    def dump(self, setting: tuple[Narrowing, ...]) -> list[dict[str, str]]:
        return [{"their": each.their, "equals": each.equals} for each in setting]

    def applies_to(self, field: Field) -> bool:
        return is_reference(field)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        for at, narrowing in enumerate(self.of(field)):
            own, theirs = narrowing.own_field(definition), narrowing.their_fields(definition, field)
            targets = targets_of(definition, field)
            if not theirs or len(theirs) < len(targets):
                message = (
                    f"Every worktype that {quoted(field.title)} can point to must be in this schema's spaces, "
                    f"and have the field {quoted(narrowing.their)}."
                )
                yield f"narrow.{at}.their", Unfit("unknown", message)
            elif own and own.id == field.id:
                yield f"narrow.{at}.equals", Unfit("invalid", "A field cannot be narrowed by itself. Choose another.")
            elif own and (other := next((each for each in theirs.values() if not can_match(own, each)), None)):
                message = f"{quoted(other.title)} and {quoted(own.title)} are of types that cannot be equal."
                yield f"narrow.{at}.equals", Unfit("type", message)

    def reads(self, field: Field) -> list[str]:
        return [each.equals for each in self.of(field)]

    def renamed(self, field: Field, keys: Mapping[str, str]) -> tuple[Narrowing, ...]:
        return tuple(
            Narrowing(keys.get(f"{field.key}.{each.their}", each.their), keys.get(each.equals, each.equals))
            for each in self.of(field)
        )

    def without(self, field: Field, keys: Collection[str]) -> tuple[Narrowing, ...]:
        return tuple(each for each in self.of(field) if each.equals not in keys)

    def check(self, field: Field, item: ItemValues) -> None:
        """Where either field holds several values, one in common is enough. Empty equals only empty."""
        for narrowing in self.of(field):
            own = narrowing.own_field(item.definition)
            theirs = narrowing.their_fields(item.definition, field)
            merged = {**own.option_aliases, **merged_in(theirs, item.reader.surroundings)} if own.options else {}
            wanted = _keys(own, own.entries(item.values.get(own.id)), merged)
            kept = field.entries(item.held.get(field.id)) if item.held and not item.has_changed([own.id]) else ()
            for entry in field.entries(item.values.get(field.id)):
                if entry in kept or (other := related_items(item.reader).item(entry)) is None:
                    continue
                keys = _keys(own, other.value_for(theirs), merged)
                if keys.isdisjoint(wanted) and (keys or wanted):
                    message = f"This does not go with {quoted(own.title)}. Pick one from the list."
                    raise Unfit("narrow", message if wanted else f"Fill in {quoted(own.title)} first.")

    def breaks_when_added(self, field: Field) -> bool:
        return False

    def changes(self, pair: Comparison) -> Iterator[Change]:
        old, new = (
            set(self.by_id(*each)) for each in ((pair.old, pair.old_definition), (pair.new, pair.new_definition))
        )
        if new - old:
            message = f"{pair.title} now takes only items that match this item's answers."
            yield self.change(pair, Kind.RULE_ADDED, message, breaking=True)
        else:
            yield self.change(pair, Kind.RULE_LIFTED, f"{pair.title} is narrowed less.", breaking=False)

    def by_id(self, field: Field, definition: Definition) -> Any:
        def identified(each: Narrowing) -> Narrowing:
            own, theirs = each.own_field(definition), list(each.their_fields(definition, field).values())
            return replace(each, their=theirs[0].id if theirs else each.their, equals=own.id if own else each.equals)

        return frozenset(map(identified, self.of(field)))

    def shown(self, field: Field, definition: Definition) -> str:
        def line(each: Narrowing) -> str:
            own, theirs = each.own_field(definition), list(each.their_fields(definition, field).values())
            titles = quoted(theirs[0].title if theirs else each.their), quoted(own.title if own else each.equals)
            return f"Their {titles[0]} equals this item's {titles[1]}"

        return "\n".join(map(line, self.of(field)))

    def summary(self, field: Field) -> str:
        return "Narrowed"


def _keys(field: Field, entries: Iterable[Any], merged: Mapping[str, str]) -> set[bytes]:
    """An option that has been merged stands for the one that it became."""
    return {field.type.key(merged.get(entry, entry) if merged else entry) for entry in entries}


ROLLUP, NARROW = RollupRule(), Narrow()
RULES = [ROLLUP, NARROW]
