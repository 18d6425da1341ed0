"""The unit of a number."""

from collections.abc import Iterator

from webapp.schema import shapes
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.rule import Rule, Topic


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


RULES = [Unit()]
