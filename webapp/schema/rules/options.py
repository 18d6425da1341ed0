"""The options of a choice."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Option
from webapp.fields.field import COLOURS
from webapp.phrases import listing, quoted
from webapp.schema import shapes
from webapp.schema.aliases import MAX_ALIASES
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, Comparison, Kind
from webapp.schema.documents import MAX_OPTIONS
from webapp.schema.misfit import Judge
from webapp.schema.rule import Rule, Shortlist, Topic, ValueIndex

OPTION_SHAPE: dict[str, Any] = shapes.closed(
    {
        "key": shapes.text(100, 1),
        "title": shapes.text(255, 1),
        "colour": {"enum": [*COLOURS, "", None]},
        "disabled": shapes.FLAG,
        "aliases": shapes.list_of(shapes.NAME, MAX_ALIASES),
    }
) | {"type": ["object", "string"], "minLength": 1, "maxLength": 100}


class Options(Rule):
    name = "options"
    shape = shapes.list_of(OPTION_SHAPE, MAX_OPTIONS)
    unset = ()
    topic = Topic.OPTIONS
    by_type = True
    is_local = True

    def load(self, member: list[dict[str, Any] | str]) -> tuple[Option, ...]:
        return tuple(map(_load_option, member))

    def dump(self, setting: tuple[Option, ...]) -> list[dict[str, Any]]:
        return list(map(_dump_option, setting))

    def settle(self, field: Field, definition: Definition) -> tuple[Option, ...]:
        if any(not option.key.strip() or len(option.key) > 100 for option in field.options):
            raise Unfit("format", "Give each option a key of 1 to 100 characters.")
        return field.options

    def changes(self, pair: Comparison) -> Iterator[Change]:
        before, after = pair.old.options_by_key, pair.new.options_by_key
        if pair.is_retyped and not (before and after):
            return
        # The names of a removed option that pass to another are reported with the removal.
        passed_on = {name for key, gone in before.items() if key not in after for name in (key, *gone.aliases)}
        for key, whole in after.items():
            option = replace(whole, aliases=tuple(each for each in whole.aliases if each not in passed_on))
            if key not in before:
                message = f"{pair.title} gains the option {quoted(option.title)}."
                yield self._of_option(pair, Kind.OPTION_ADDED, message, key)
            elif option != before[key]:
                yield self._of_option(pair, Kind.OPTION_CHANGED, _edits(before[key], option, pair), key)
        for key, option in before.items():
            if key not in after:
                message = f"{pair.title} loses the option {quoted(option.title)}."
                if heir := after.get(pair.new.option_aliases.get(key, "")):
                    message += f" Whoever still sends it gets {quoted(heir.title)}."
                yield self._of_option(pair, Kind.OPTION_REMOVED, message, key)
        if [key for key in before if key in after] != [key for key in after if key in before]:
            yield self.change(pair, Kind.REORDERED, f"The options of {pair.title} are in a new order.", breaking=False)

    def _of_option(self, pair: Comparison, kind: Kind, message: str, key: str) -> Change:
        before, after = (_label(side.options_by_key.get(key)) for side in (pair.old, pair.new))
        breaking = kind is Kind.OPTION_REMOVED
        return Change(
            kind, breaking, message, before=before, after=after, rule=self.name, old=pair.old, new=pair.new, option=key
        )

    def shown(self, field: Field, definition: Definition) -> str:
        return ", ".join(option.title for option in field.options)

    def summary(self, field: Field) -> str:
        return listing((option.title for option in field.options), "or", most=4)

    def concerns_values(self, change: Change) -> bool:
        return True

    def shortlist(self, change: Change, index: ValueIndex) -> Shortlist:
        return Shortlist(index.with_option(change.option), exact=True)

    def refuses(self, judge: Judge, held: Definition, values: Mapping[str, Any]) -> bool:
        source = held.by_id.get(judge.field.id)
        return bool(source and source.options and judge.change.option in source.entries(values.get(source.id)))


def _load_option(document: dict[str, Any] | str) -> Option:
    if isinstance(document, str):
        return Option(document, document)
    key = document.get("key") or document.get("title") or ""
    colour, disabled = document.get("colour") or "", bool(document.get("disabled"))
    aliases = tuple(sorted(set(document.get("aliases") or ())))
    return Option(key, document.get("title") or key, colour=colour, disabled=disabled, aliases=aliases)


def _dump_option(option: Option) -> dict[str, Any]:
    members = {name: getattr(option, name) for name in OPTION_SHAPE["properties"]} | {"aliases": list(option.aliases)}
    return {name: member for name, member in members.items() if member}


def _label(option: Option | None) -> str:
    if option is None:
        return ""
    notes = ", ".join(filter(None, (option.colour, "disabled" if option.disabled else "")))
    return f"{option.title} ({notes})" if notes else option.title


def _edits(before: Option, after: Option, pair: Comparison) -> str:
    option, field = quoted(before.title), pair.title
    gained = listing(quoted(alias) for alias in after.aliases if alias not in before.aliases)
    lost = listing(quoted(alias) for alias in before.aliases if alias not in after.aliases)
    edits = {
        f"The option {option} of {field} is renamed to {quoted(after.title)}.": before.title != after.title,
        f"The option {option} of {field} changes colour.": before.colour != after.colour,
        f"The option {option} of {field} is disabled.": after.disabled and not before.disabled,
        f"The option {option} of {field} is enabled again.": before.disabled and not after.disabled,
        f"The option {option} of {field} also answers to {gained}.": gained,
        f"The option {option} of {field} no longer answers to {lost}.": lost,
    }
    return " ".join(edit for edit, made in edits.items() if made) or f"The option {option} of {field} changes."


RULES = [Options()]
