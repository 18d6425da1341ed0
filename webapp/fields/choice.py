"""One or several of a list of options. A value is an option's key, so its title can change freely."""

from collections.abc import Iterator
from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import LIST_RULES, Field
from webapp.fields.links import is_uuid
from webapp.fields.reader import Reader
from webapp.fields.text import read_text
from webapp.phrases import listing, quoted


class Choice(FieldType):
    name = "enum"
    label = "Choice"
    hint = "One option from a list"
    icon = "circle-dot"
    shape = Shape.CHOICE
    widget = "choice"
    rules = frozenset({"default", "options"})

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        key = read_text(value)
        return key if key in field.options_by_key else field.option_aliases.get(key, key)

    def check(self, field: Field, value: str, reader: Reader) -> None:
        option = field.options_by_key.get(value)
        if option is None:
            # Statuses and workbins have ids for keys, and are known by name.
            names = (each.title if is_uuid(each.key) else each.key for each in field.options if not each.disabled)
            keys = listing(map(quoted, names), "or")
            raise Unfit("option", f"{quoted(value)} is not one of the options. Choose {keys or 'none'}.")
        if option.disabled:
            raise Unfit("option_disabled", f"{quoted(option.title)} can no longer be chosen. Choose another option.")

    def check_rules(self, field: Field) -> Iterator[tuple[str, Unfit]]:
        if not field.options:
            yield "options", Unfit("required", "Add at least one option.")
        if len(field.options_by_key) < len(field.options):
            last = field.options_by_key
            twice = next(option.key for option in field.options if last[option.key] is not option)
            yield "options", Unfit("duplicate", f"The option {quoted(twice)} is there twice.")
        owners = dict(field.options_by_key)
        for option, alias in ((each, name) for each in field.options for name in each.aliases):
            if (owner := owners.get(alias)) is not None:
                message = f"{quoted(alias)} already stands for {quoted(owner.title)}, so it cannot be an alias."
                yield "options", Unfit("duplicate", message)
            owners[alias] = option

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        """An option's key, or else the one option whose title or key this is, but for case, or else an alias."""
        if text in field.options_by_key:
            return text
        wanted = text.strip().casefold()
        near = [option for option in field.options if wanted in (option.title.casefold(), option.key.casefold())]
        exact = [option for option in near if text.strip() in (option.title, option.key)]
        if not exact and text.strip() in field.option_aliases:
            return field.option_aliases[text.strip()]
        merged = {key for name, key in field.option_aliases.items() if name.casefold() == wanted}
        if not near and len(merged) == 1:
            return merged.pop()
        return found[0].key if len(found := exact or near) == 1 else text.strip()

    def text(self, field: Field, value: str, reader: Reader) -> str:
        title = self.show(field, value, reader)
        return title if self.parse(field, title, reader) == value else value

    def show(self, field: Field, value: str, reader: Reader) -> str:
        option = field.options_by_key.get(value)
        return option.title if option else value

    def key(self, value: str) -> bytes:
        # Options can be reordered, so their order is applied when querying.
        return value.encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "string", "enum": [option.key for option in field.options]}


class MultipleChoice(Choice):
    name = "multienum"
    label = "Multiple choice"
    hint = "Several options from a list"
    icon = "list-checks"
    widget = "choices"
    rules = Choice.rules | LIST_RULES
    always_list = True
