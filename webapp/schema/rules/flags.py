"""Rules that are on or off."""

from collections.abc import Iterator

from webapp.fields import Field
from webapp.schema import shapes
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.loosening import may_be_required
from webapp.schema.rule import Rule, Shortlist, Topic, ValueIndex


class Flag(Rule):
    shape = shapes.FLAG
    unset = False
    topic = Topic.FLAG
    is_local = True
    demands = True
    """Whether turning it on is a breaking change."""
    turned_on: str
    turned_off: str
    required_again = ""
    """For a lock: items that were saved while it was on have no value, so lifting it from a required field breaks."""
    states: tuple[str, str]
    """What the editor calls it when it is off, and when it is on."""
    brief = ""

    def changes(self, pair: Comparison) -> Iterator[Change]:
        on = self.of(pair.new)
        if self.required_again and not on and may_be_required(pair.new):
            yield self.change(pair, Kind.RULE_ADDED, self.required_again.format(title=pair.title), breaking=True)
            return
        kind = (Kind.RULE_ADDED if on else Kind.RULE_LIFTED) if self.demands else Kind.CHANGED
        message = (self.turned_on if on else self.turned_off).format(title=pair.title)
        yield self.change(pair, kind, message, breaking=self.demands and on)

    def summary(self, field: Field) -> str:
        return self.brief

    def demands_value(self, change: Change) -> bool:
        return bool(self.required_again and change.new and not self.of(change.new))


class Required(Flag):
    name = "required"
    turned_on = "{title} is now required."
    turned_off = "{title} is no longer required."
    states = ("Optional", "Required")

    def demands_value(self, change: Change) -> bool:
        return True


class Unique(Flag):
    """The writer enforces it, because it takes the database to do so."""

    name = "unique"
    by_type = True
    is_local = False
    compares_items = True
    turned_on = "{title} is now unique."
    turned_off = "{title} is no longer unique."
    states = ("Values may repeat", "No two items share a value")
    brief = "unique"

    def concerns_values(self, change: Change) -> bool:
        return True

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.with_shared_key(), exact=True) if index.has_one_type else Shortlist(index.holders())


class Final(Flag):
    name = "final"
    turned_on = "{title} is now fixed at creation."
    turned_off = "{title} is no longer fixed at creation."
    states = ("Can be changed later", "Fixed at creation")
    brief = "fixed at creation"


class ReadOnly(Flag):
    name = "readonly"
    turned_on = "{title} is now read-only."
    turned_off = "{title} is no longer read-only."
    required_again = "{title} is no longer read-only, and so is required again."
    states = ("Can be edited", "Read-only")
    brief = "read-only"


class Disabled(Flag):
    name = "disabled"
    demands = False
    turned_on = "{title} is now disabled."
    turned_off = "{title} is no longer disabled."
    required_again = "{title} is no longer disabled, and so is required again."
    states = ("Takes new values", "Disabled")


class Deprecated(Flag):
    name = "deprecated"
    demands = False
    turned_on = "{title} is now being phased out."
    turned_off = "{title} is no longer being phased out."
    states = ("In use", "Being phased out")
    brief = "being phased out"


class Audited(Flag):
    name = "audited"
    unset = True
    demands = False
    turned_on = "{title} is now recorded in history."
    turned_off = "{title} is no longer recorded in history."
    states = ("Not in history", "Recorded in history")


RULES = [Required(), Unique(), Final(), ReadOnly(), Disabled(), Deprecated(), Audited()]
