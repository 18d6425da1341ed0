"""What a field is: its key, its title and its type."""

from collections.abc import Iterator, Mapping
from typing import Any

from webapp.fields import TYPES, Field, FieldType
from webapp.phrases import quoted
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind, type_label
from webapp.schema.misfit import Judge
from webapp.schema.rule import Rule, Shortlist, Topic, ValueIndex


class Key(Rule):
    name = "key"
    shape = shapes.text(100, 1)
    topic = Topic.IDENTITY
    is_local = True

    def changes(self, pair: Comparison) -> Iterator[Change]:
        message = f"The key of {pair.title} changes from {pair.old.key} to {pair.new.key}."
        if pair.old.key not in pair.new.aliases:
            message += " The old one is not accepted."
        yield self.change(pair, Kind.KEY_CHANGED, message, breaking=True)


class Title(Rule):
    name = "title"
    shape = shapes.text(255)
    topic = Topic.DETAIL
    is_local = True

    def changes(self, pair: Comparison) -> Iterator[Change]:
        yield self.change(pair, Kind.CHANGED, f"{quoted(pair.old.title)} is renamed to {pair.title}.", breaking=False)


class Type(Rule):
    name = "type"
    shape = shapes.STRING
    topic = Topic.IDENTITY
    is_local = True

    def load(self, member: str) -> FieldType:
        return TYPES[member]

    def dump(self, setting: FieldType) -> str:
        return setting.name

    def differs(self, pair: Comparison) -> bool:
        return pair.is_retyped

    def changes(self, pair: Comparison) -> Iterator[Change]:
        message = f"{pair.title} changes type from {type_label(pair.old)} to {type_label(pair.new)}."
        yield self.change(pair, Kind.TYPE_CHANGED, message, breaking=True)

    def shown(self, field: Field, definition: Definition) -> str:
        return type_label(field)

    def concerns_values(self, change: Change) -> bool:
        return True

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.holders())

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        return judge.cannot_convert(held, values)


class Multiple(Rule):
    name = "multiple"
    shape = shapes.FLAG
    unset = False
    by_type = True
    is_local = True

    def changes(self, pair: Comparison) -> Iterator[Change]:
        """Going between one value and several is a change of type, which `Type` reports."""
        return iter(())

    def summary(self, field: Field) -> str:
        return "several"


RULES = [Key(), Title(), Type(), Multiple()]
