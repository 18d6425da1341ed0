"""The columns in which the page of a related item lists the items that point to it."""

from collections.abc import Collection, Iterator, Mapping

from webapp.errors import Unfit
from webapp.fields import Field, Shape
from webapp.phrases import quoted, suggestion
from webapp.schema import shapes
from webapp.schema.builtins import field_named
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.related import is_reference
from webapp.schema.rule import Fault, Rule, Topic

MAX_COLUMNS = 8


def suits_a_column(field: Field) -> bool:
    return not (field.type.multiline or field.type.shape is Shape.OTHER or field.type.links_to == "file")


class RelatedColumns(Rule):
    name = "related_columns"
    shape = shapes.list_of(shapes.NAME, MAX_COLUMNS)
    unset = ()
    topic = Topic.DETAIL
    judges_reads = True  # A column that somebody may not see is left out for them, so nothing is given away.

    def load(self, member: list[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(member))

    def applies_to(self, field: Field) -> bool:
        return is_reference(field)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        for name in self.of(field):
            if (named := field_named(definition, name)) is None:
                message = f"There is no field {quoted(name)} to show.{suggestion(name, definition.by_key)}"
                yield self.name, Unfit("unknown", message)
            elif named.columns:
                yield self.name, Unfit("type", f"{quoted(named.title)} is a table, and cannot be a column.")

    def reads(self, field: Field) -> tuple[str, ...]:
        return self.of(field)

    def renamed(self, field: Field, keys: Mapping[str, str]) -> tuple[str, ...]:
        return tuple(keys.get(name, name) for name in self.of(field))

    def without(self, field: Field, keys: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name in self.of(field) if name not in keys)

    def changes(self, pair: Comparison) -> Iterator[Change]:
        message = f"The items that {pair.title} points to list these in other columns."
        yield self.change(pair, Kind.CHANGED, message, breaking=False)

    def shown(self, field: Field, definition: Definition) -> str:
        return ", ".join(named.title if (named := field_named(definition, name)) else name for name in self.of(field))


RELATED_COLUMNS = RelatedColumns()
RULES = [RELATED_COLUMNS]
