"""The least and the most of a value, of its length, and of its number of entries.

Only a type knows how its values compare and how long they are, so the type applies these to each value.
"""

from collections.abc import Iterator
from typing import Any, Literal

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.fields.field import MAX_ENTRIES
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind, in_words
from webapp.schema.rule import Fault, Rule, Shortlist, Topic, ValueIndex


class Bound(Rule):
    topic = Topic.BOUND
    by_type = True
    is_local = True
    limits_values = True
    upper: "Bound | None" = None
    """A lower bound has the upper bound that goes with it."""
    gained: str
    moved: str
    lost: str
    alone: str
    span: str

    @property
    def outside(self) -> Literal["<", ">"]:
        return "<" if self.upper else ">"

    def rank(self, field: Field) -> Any:
        """The setting in a form that can be compared."""
        return self.of(field)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        if self.upper and self.upper.is_set(field) and self.rank(field) > self.upper.rank(field):
            message = f"The minimum, {self.of(field)}, is above the maximum, {self.upper.of(field)}."
            yield self.name, Unfit("contradiction", message)

    def changes(self, pair: Comparison) -> Iterator[Change]:
        if self.name not in pair.new.type.rules:
            return
        before, after = self.shown(pair.old, pair.old_definition), self.shown(pair.new, pair.new_definition)
        wording = self.moved if before and after else self.gained if after else self.lost
        narrower = self.is_narrower(pair.old, pair.new)
        message = wording.format(title=pair.title, before=before, after=after)
        yield self.change(pair, Kind.NARROWED if narrower else Kind.WIDENED, message, breaking=narrower)

    def is_narrower(self, old: Field, new: Field) -> bool:
        before, after = self.of(old), self.of(new)
        if self.upper:
            return bool((after or 0) > (before or 0))
        if before is None or after is None:
            return after is not None
        return old.type.shape is not new.type.shape or after < before

    def in_brief(self, field: Field) -> str:
        """The setting for the summary. A least length or count of 0 says nothing."""
        return in_words(self.of(field) or None)

    def summary(self, field: Field) -> str:
        """Where both bounds are set, the lower one speaks for the pair."""
        lower = next(each for each in RULES if each.upper and self in (each, each.upper))
        least, most = (each.in_brief(field) if each else "" for each in (lower, lower.upper))
        if bool(least) != (self is lower):
            return ""
        return (self.span if least and most else self.alone).format(least=least, most=most)


class ValueBound(Bound):
    shape = shapes.ANYTHING

    def settle(self, field: Field, definition: Definition) -> Any:
        return field.read(self.of(field))

    def rank(self, field: Field) -> bytes:
        return field.type.key(self.of(field))

    def shown(self, field: Field, definition: Definition) -> str:
        return self.in_brief(field)

    def in_brief(self, field: Field) -> str:
        return field.show(self.of(field))

    def is_narrower(self, old: Field, new: Field) -> bool:
        before, after = self.of(old), self.of(new)
        if before is None or after is None:
            return after is not None
        if old.type is new.type:
            before, after = self.rank(old), self.rank(new)
        elif old.type.shape is not new.type.shape:
            return True
        return bool(after > before if self.upper else after < before)

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        if change.new and index.has_one_type:
            return Shortlist(index.with_key(self.outside, self.rank(change.new)), exact=True)
        return super().shortlist(change, index)


class CountBound(Bound):
    def applies_to(self, field: Field) -> bool:
        return super().applies_to(field) and (field.is_list or "columns" in field.type.rules)

    def not_applicable(self, field: Field) -> str:
        if super().applies_to(field):
            return "Allow several values before limiting their number."
        return super().not_applicable(field)

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        # Two tags that differ only in case share an entry in the index.
        if change.new and index.has_one_type and change.new.type.shape is not Shape.TEXT and change.new.is_list:
            return Shortlist(index.with_entry_count(self.outside, self.of(change.new)), exact=True)
        return super().shortlist(change, index)


class Max(ValueBound):
    name = "max"
    gained = "{title} gets a maximum of {after}."
    moved = "The maximum of {title} goes from {before} to {after}."
    lost = "{title} loses its maximum."
    alone = "up to {most}"


class Min(ValueBound):
    name = "min"
    upper: Bound = Max()
    gained = "{title} gets a minimum of {after}."
    moved = "The minimum of {title} goes from {before} to {after}."
    lost = "{title} loses its minimum."
    alone = "from {least}"
    span = "{least} to {most}"


class MaxLength(Bound):
    name = "max_length"
    shape = shapes.whole(1, 1_000_000)
    gained = "{title} gets a maximum length of {after}."
    moved = "The maximum length of {title} goes from {before} to {after}."
    lost = "{title} loses its maximum length."
    alone = "up to {most} characters"


class MinLength(Bound):
    name = "min_length"
    shape = shapes.whole(0, 1_000_000)
    upper: Bound = MaxLength()
    gained = "{title} gets a minimum length of {after}."
    moved = "The minimum length of {title} goes from {before} to {after}."
    lost = "{title} loses its minimum length."
    alone = "from {least} characters"
    span = "{least} to {most} characters"


class MaxItems(CountBound):
    name = "max_items"
    shape = shapes.whole(1, MAX_ENTRIES)
    gained = "{title} gets a maximum number of entries of {after}."
    moved = "The maximum number of entries of {title} goes from {before} to {after}."
    lost = "{title} loses its maximum number of entries."
    alone = "up to {most} entries"


class MinItems(CountBound):
    name = "min_items"
    shape = shapes.whole(0, MAX_ENTRIES)
    upper: Bound = MaxItems()
    gained = "{title} gets a minimum number of entries of {after}."
    moved = "The minimum number of entries of {title} goes from {before} to {after}."
    lost = "{title} loses its minimum number of entries."
    alone = "from {least} entries"
    span = "{least} to {most} entries"


RULES: list[Bound] = [Min(), Min.upper, MinLength(), MinLength.upper, MinItems(), MinItems.upper]
