"""Rules that no stored value can break: how a field is presented, its default, and who sees it."""

from collections.abc import Iterator
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind, in_words
from webapp.schema.rule import Fault, Rule, Topic


class Detail(Rule):
    topic = Topic.DETAIL
    is_local = True
    changed: str

    def changes(self, pair: Comparison) -> Iterator[Change]:
        yield self.change(pair, Kind.CHANGED, self.changed.format(title=pair.title), breaking=False)


class Help(Detail):
    name = "help"
    shape = shapes.text(5000)
    unset = ""
    changed = "For {title}, the help changes."


class Section(Detail):
    name = "section"
    shape = shapes.text(100)
    unset = ""
    changed = "For {title}, the section changes."


class Default(Detail):
    name = "default"
    shape = shapes.ANYTHING
    by_type = True
    changed = "For {title}, the default changes."

    def settle(self, field: Field, definition: Definition) -> Any:
        return field.read(field.default)

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        try:
            field.check(field.default)
        except Unfit as unfit:
            yield self.name, Unfit("default", f"The default breaks the field's own rules. {unfit.message}")
        if field.unique:
            message = "A unique field cannot have a default: only one item could take it."
            yield self.name, Unfit("contradiction", message)

    def differs(self, pair: Comparison) -> bool:
        # Python holds 1 equal to True, also deep inside an object.
        old, new = pair.old, pair.new
        return bool(old.default != new.default or old.show(old.default) != new.show(new.default))

    def shown(self, field: Field, definition: Definition) -> str:
        return field.show(field.default)


class Places(Detail):
    name = "places"
    shape = shapes.whole(0, 20)
    by_type = True
    changed = "For {title}, the number of decimal places changes."


class PatternMessage(Detail):
    name = "pattern_message"
    shape = shapes.text(255)
    unset = ""
    by_type = True
    changed = "For {title}, the message for a wrong format changes."


class Roles(Detail):
    shape = shapes.list_of(shapes.NAME, 100)
    unset = ()

    def load(self, member: list[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(member))

    def shown(self, field: Field, definition: Definition) -> str:
        return in_words(self.of(field)) or "Everyone"

    def summary(self, field: Field) -> str:
        return "limited by role"


class VisibleTo(Roles):
    name = "visible_to"
    changed = "For {title}, the list of roles that may see it changes."


class EditableBy(Roles):
    name = "editable_by"
    changed = "For {title}, the list of roles that may change it changes."


class Extras(Detail):
    name = "extras"
    shape = shapes.OBJECT
    unset: dict[str, Any] = {}  # noqa: RUF012 - it is only compared
    changed = "For {title}, the set of settings for other systems changes."


RULES = [Help(), Section(), Default(), Places(), PatternMessage(), VisibleTo(), EditableBy(), Extras()]
