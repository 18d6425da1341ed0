"""Rules that hold a value to a format, a structure or certain worktypes. The field's type applies them."""

from collections.abc import Iterator

from webapp.fields import Field
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.rule import Rule


class Constraint(Rule):
    """Nobody can tell in general whether one setting accepts all that another did, so any new one is breaking."""

    by_type = True
    is_local = True
    limits_values = True
    imposed: str
    lifted: str

    def changes(self, pair: Comparison) -> Iterator[Change]:
        on = bool(self.of(pair.new))
        message = (self.imposed if on else self.lifted).format(title=pair.title)
        yield self.change(pair, Kind.RULE_ADDED if on else Kind.RULE_LIFTED, message, breaking=on)


class Pattern(Constraint):
    name = "pattern"
    shape = shapes.text(1000)
    unset = ""
    imposed = "{title} must follow a new format."
    lifted = "{title} may have any format."

    def summary(self, field: Field) -> str:
        return "set format"


class Structure(Constraint):
    name = "schema"
    shape = shapes.OBJECT
    imposed = "{title} must follow a new structure."
    lifted = "{title} may have any structure."


class Worktypes(Rule):
    name = "worktypes"
    shape = shapes.list_of(shapes.NAME, 100)
    unset = ()
    by_type = True
    is_local = True
    limits_values = True

    def load(self, member: list[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(member))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        before, after = set(pair.old.worktypes), set(pair.new.worktypes)
        fewer = bool(after) and not (before and before <= after)
        message = f"The worktypes that {pair.title} may point to change."
        yield self.change(pair, Kind.NARROWED if fewer else Kind.WIDENED, message, breaking=fewer)

    def shown(self, field: Field, definition: Definition) -> str:
        return f"{len(field.worktypes)} chosen" if field.worktypes else "Any"


RULES = [Pattern(), Structure(), Worktypes()]
