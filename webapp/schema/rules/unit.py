"""The unit of a number. `schema/units.py` converts values between units."""

from collections.abc import Iterator, Mapping
from typing import Any

from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.misfit import Judge
from webapp.schema.rule import Rule, Shortlist, Topic, ValueIndex
from webapp.schema.units import changes_unit


class Unit(Rule):
    name = "unit"
    shape = shapes.text(20)
    unset = ""
    topic = Topic.DETAIL
    by_type = True
    is_local = True

    def changes(self, pair: Comparison) -> Iterator[Change]:
        # The same number in another unit means something else.
        breaking = bool(pair.old.unit and pair.new.unit)
        yield self.change(pair, Kind.CHANGED, f"For {pair.title}, the unit changes.", breaking=breaking)

    def concerns_values(self, change: Change) -> bool:
        return bool(change.old and change.new and changes_unit(change.old, change.new))

    def blocks(self, change: Change) -> bool:
        """The publish converts or relabels the values."""
        return False

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.holders())

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        source = held.by_id.get(judge.field.id)
        return source is not None and values.get(source.id) is not None and changes_unit(source, judge.field)


RULES = [Unit()]
