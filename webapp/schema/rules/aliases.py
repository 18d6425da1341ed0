"""The former keys of a field. `schema/aliases.py` hands them on from one revision to the next."""

from collections.abc import Iterator

from webapp.errors import Unfit
from webapp.fields import Field
from webapp.phrases import listing, quoted
from webapp.schema import shapes
from webapp.schema.aliases import MAX_ALIASES
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.rule import Fault, Rule, Topic
from webapp.schema.soundness import KEY


class Aliases(Rule):
    name = "aliases"
    shape = shapes.list_of(shapes.NAME, MAX_ALIASES) | {
        "description": "Former keys that are still accepted. Leave it out to keep them; an empty list removes them."
    }
    unset = ()
    topic = Topic.DETAIL
    is_local = True

    def load(self, member: list[str]) -> tuple[str, ...]:
        return tuple(sorted(set(member)))

    def faults(self, field: Field, definition: Definition) -> Iterator[Fault]:
        siblings = (each for each in definition.fields if not definition.column_ids or each.id in definition.column_ids)
        others = {name: each for each in siblings if each.id != field.id for name in (each.key, *each.aliases)}
        for alias in field.aliases:
            if not KEY.fullmatch(alias):
                yield self.name, Unfit("format", "An alias is a key: plain letters, digits, _ and -, with no spaces.")
            elif owner := field if alias == field.key else others.get(alias):
                message = f"{quoted(alias)} already stands for {quoted(owner.title)}, so it cannot be an alias here."
                yield self.name, Unfit("duplicate", message)

    def differs(self, pair: Comparison) -> bool:
        """A renamed key that stays as an alias is part of the change of key."""
        return any(gained_and_lost(pair.old, pair.new))

    def changes(self, pair: Comparison) -> Iterator[Change]:
        gained, lost = gained_and_lost(pair.old, pair.new)
        sentences = [f"{pair.title} also answers to {listing(map(quoted, gained))}."] if gained else []
        for alias in lost:
            if taker := pair.new_definition.by_key.get(alias):
                sentences.append(f"The key {quoted(alias)} now means {quoted(taker.title)}, not {pair.title}.")
            else:
                sentences.append(f"{pair.title} no longer answers to its former key {quoted(alias)}.")
        yield self.change(pair, Kind.CHANGED, " ".join(sentences), breaking=False)


def gained_and_lost(old: Field, new: Field) -> tuple[list[str], list[str]]:
    return (
        [alias for alias in new.aliases if alias not in (*old.aliases, old.key)],
        [alias for alias in old.aliases if alias not in (*new.aliases, new.key)],
    )


RULES = [Aliases()]
