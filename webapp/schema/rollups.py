"""Roll-ups: a count, sum, average, least or greatest over the items that point to an item.

A `Total` is built up an item at a time, and an item can be taken out of it again. So the same few lines serve for
adding up from nothing, and for following one item's change.
"""

from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import cached_property
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.fields.reader import Surroundings
from webapp.formulas import numbers
from webapp.phrases import plural, quoted, suggestion
from webapp.schema.builtins import CATEGORY
from webapp.schema.definition import Definition
from webapp.schema.related import RelatedItem, RelatedWorktype, is_reference, name_of, worktype_named
from webapp.schema.rollup_filters import Test, read_test

FUNCTIONS = {"count": "Count", "sum": "Sum", "average": "Average", "min": "Least", "max": "Greatest"}
COMPARED = (Shape.NUMBER, Shape.DATE, Shape.DATETIME, Shape.TIME)
_EXACT = Context(prec=800)  # from the largest number that a field holds to the last digit of the smallest


@dataclass(frozen=True)
class Rollup:
    """The setting, which names the other worktype's fields by key."""

    worktype: str
    via: str
    function: str
    of: str = ""
    filter: tuple[str, ...] = ()


@dataclass(frozen=True)
class Total:
    count: int = 0
    """How many values have gone into it."""
    value: Any = None
    """Their sum, or the least or greatest of them in stored form."""
    unfit: int = 0
    """How many items have a value that does not convert."""


@dataclass(frozen=True)
class Share:
    """What one item adds to the totals of the items that it points to."""

    value: Any = None
    is_unfit: bool = False


@dataclass(frozen=True)
class Aggregation:
    """A roll-up whose names have been looked up."""

    field_id: str
    worktype: RelatedWorktype
    via: Field
    function: str
    of: Field | None
    tests: tuple[Test, ...]

    @property
    def nothing(self) -> Total:
        return Total()

    @cached_property
    def reads(self) -> tuple[Field, ...]:
        tested = (self.worktype.by_key["@status"] if test.field is CATEGORY else test.field for test in self.tests)
        return tuple({field.id: field for field in (self.via, *filter(None, [self.of]), *tested)}.values())

    @property
    def setting(self) -> Rollup:
        of = name_of(self.of) if self.of else ""
        return Rollup(self.worktype.id, self.via.key, self.function, of, tuple(map(str, self.tests)))

    @cached_property
    def meaning(self) -> str:
        """Equal for two roll-ups that give the same result, whatever their fields are called."""
        tests = [(test.field.id, test.operator, test.texts) for test in self.tests]
        return repr((self.worktype.id, self.via.id, self.function, self.of and self.of.id, tests))

    def shares(self, item: RelatedItem, around: Surroundings) -> dict[str, Share]:
        """The result is keyed by the id of each item that this one points to."""
        via = item.fields.get(self.via.id)
        targets = via.entries(item.values.get(via.id)) if via and is_reference(via) else ()
        if not targets or not all(test.passes(item, around) for test in self.tests):
            return {}
        try:
            value = item.value_as(self.of) if self.of else True
        except Unfit:
            return dict.fromkeys(targets, Share(is_unfit=True))
        return {} if value is None else dict.fromkeys(targets, Share(None if self.function == "count" else value))

    def plus(self, total: Total, share: Share) -> Total:
        if share.is_unfit:
            return replace(total, unfit=total.unfit + 1)
        value = total.value
        if self.function in ("sum", "average"):
            value = _EXACT.add(value or 0, share.value)
        elif self.function != "count":
            pick = min if self.function == "min" else max
            value = share.value if value is None else pick(value, share.value, key=self._key)
        return Total(total.count + 1, value, total.unfit)

    def minus(self, total: Total, share: Share) -> Total | None:
        """None where the item held the least or the greatest value, so that all of the others have to be read."""
        if share.is_unfit:
            return replace(total, unfit=total.unfit - 1)
        if self.function in ("sum", "average"):
            return Total(total.count - 1, _EXACT.subtract(total.value, share.value), total.unfit)
        if self.function != "count" and self._key(share.value) == self._key(total.value):
            return None
        return replace(total, count=total.count - 1)

    def result(self, total: Total) -> Any:
        """A `Decimal`, a date or time in stored form, or None. Raises `Unfit`."""
        if total.unfit and self.of:
            one = "{n} related item has {title} in a type or unit that does not convert."
            other = "{n} related items have {title} in a type or unit that does not convert."
            raise Unfit("calculation", plural(total.unfit, one, other, title=quoted(self.of.title)))
        if self.function == "count":
            return Decimal(total.count)
        if not total.count:
            return Decimal(0) if self.function == "sum" else None
        if self.shape is not Shape.NUMBER:
            return total.value
        try:
            return numbers.plain(numbers.WORKING.divide(total.value, total.count if self.function == "average" else 1))
        except ArithmeticError:
            raise Unfit("calculation", "The roll-up makes a number that is too large.") from None

    @property
    def shape(self) -> Shape:
        """That of the result."""
        return self.of.type.shape if self.of and self.function != "count" else Shape.NUMBER

    def _key(self, value: Any) -> Any:
        assert self.of is not None
        return value if self.shape is Shape.NUMBER else self.of.type.key(value)


def can_roll_up(function: str, field: Field) -> bool:
    shapes = COMPARED if function in ("min", "max") else (Shape.NUMBER,)
    return function == "count" or (field.type.shape in shapes and not field.is_list)


def aggregation_of(field: Field, definition: Definition) -> Aggregation:
    """For a field that has a roll-up. Raises `Unfit` if that is unsound."""
    rollup: Rollup = field.settings["rollup"]
    if (known := definition.aggregations.get((field.id, rollup))) is None:
        known = definition.aggregations[field.id, rollup] = _looked_up(field.id, rollup, definition)
    return known


def _looked_up(field_id: str, rollup: Rollup, definition: Definition) -> Aggregation:
    if (worktype := worktype_named(definition, rollup.worktype)) is None:
        raise Unfit("unknown", f"There is no worktype {quoted(rollup.worktype)} in this schema's spaces.")
    via, of = _field(worktype, rollup.via), _field(worktype, rollup.of) if rollup.of else None
    if not is_reference(via):
        raise Unfit("type", f"{quoted(via.title)} is not a related item, so it cannot point here.")
    if of is None and rollup.function != "count":
        raise Unfit("required", f"Say which field of {quoted(worktype.name)} to roll up.")
    if of and not can_roll_up(rollup.function, of):
        if rollup.function in ("min", "max"):
            raise Unfit("type", f"{quoted(of.title)} has no least or greatest. Use a number, a date or a time.")
        raise Unfit("type", f"{quoted(of.title)} cannot be added up. Use a number.")
    return Aggregation(
        field_id, worktype, via, rollup.function, of, tuple(read_test(t, worktype) for t in rollup.filter)
    )


def _field(worktype: RelatedWorktype, name: str) -> Field:
    if (field := worktype.by_key.get(name)) is None:
        advice = suggestion(name, worktype.by_key)
        raise Unfit("unknown", f"{quoted(worktype.name)} has no field {quoted(name)}.{advice}")
    return field
