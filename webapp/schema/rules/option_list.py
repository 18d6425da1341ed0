"""The shared list from which a choice takes its options. `services/design/shared_lists.py` copies them in."""

from collections.abc import Iterator

from webapp.fields import Field
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.rule import Rule, Topic


class OptionList(Rule):
    name = "option_list"
    shape = shapes.text(256) | {"description": "The id or name of a shared list, whose options are copied in."}
    unset = ""
    topic = Topic.OPTIONS
    is_local = True
    strict_refusal = "A strict schema cannot use a shared option list, because Genesys Cloud cannot express one."

    def applies_to(self, field: Field) -> bool:
        return "options" in field.type.rules

    def changes(self, pair: Comparison) -> Iterator[Change]:
        if not pair.new.option_list:
            message = f"{pair.title} no longer follows a shared list."
        elif pair.old.option_list:
            message = f"{pair.title} takes its options from another shared list."
        else:
            message = f"{pair.title} takes its options from a shared list."
        yield self.change(pair, Kind.CHANGED, message, breaking=False)

    def shown(self, field: Field, definition: Definition) -> str:
        return "A shared list" if field.option_list else "Its own options"

    def summary(self, field: Field) -> str:
        return "shared list"


RULES = [OptionList()]
