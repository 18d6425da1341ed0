"""The text of a notification or a comment, with placeholders such as `{@name}` and `{cost}`. `{{` is a brace."""

import re
from collections import Counter
from collections.abc import Callable

from webapp.errors import Unfit
from webapp.fields import Field, Reader
from webapp.phrases import quoted, shortened, suggestion
from webapp.schema.builtins import BY_ID
from webapp.services.automations.names import Names
from webapp.services.inbox.notices import ValueOf
from webapp.store.records import Record

MAX_LENGTH = 2000
MAX_VALUE_LENGTH = 500
NUMBER = "@number"

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]*)\}")
_MARKUP = re.compile(r"[\\`*_\[\]<>]")


def respelled(text: str, new_name: Callable[[str], str]) -> str:
    return _PLACEHOLDER.sub(lambda found: found[0] if found[1] is None else f"{{{new_name(found[1].strip())}}}", text)


def names_in(text: str) -> list[str]:
    return [found[1].strip() for found in _PLACEHOLDER.finditer(text) if found[1] is not None]


def fields_read(stored: str) -> list[str]:
    return [name.removeprefix("@") for name in names_in(stored) if name != NUMBER]


def stored(text: str, names: Names) -> str:
    """A placeholder may hold a key or a title. Raises `Unfit`."""
    keys = {_name(each, each.key): each for each in names.by_id.values()}
    titles = {_name(each, each.title).casefold(): each for each in reversed(names.by_id.values())}

    def id_of(name: str) -> str:
        if name.casefold() == NUMBER:
            return NUMBER
        if (field := keys.get(name) or titles.get(name.casefold())) is None:
            raise Unfit("unknown", f"There is no field {quoted(name)}.{suggestion(name, keys)}")
        return _name(_public(field), field.id)

    return respelled(text, id_of)


def shown(text: str, names: Names, *, by_title: bool = False) -> str:
    taken = Counter(word for each in names.definition.fields for word in {each.title.casefold(), each.key.casefold()})

    def name_of(name: str) -> str:
        if (field := names.by_id.get(name.removeprefix("@"))) is None:
            return name
        reads_back = taken[field.title.casefold()] < 2 and not set(field.title) & set("{}")
        return _name(field, field.title if by_title and reads_back else field.key)

    return respelled(text, name_of)


def pieces(text: str) -> list[str | ValueOf]:
    """For a notification, whose values are filled in for each reader when it is read or mailed."""
    found: list[str | ValueOf] = []
    end = 0
    for each in _PLACEHOLDER.finditer(text):
        found += [text[end : each.start()], each[0][0] if each[1] is None else ValueOf(each[1].removeprefix("@"))]
        end = each.end()
    return list(filter(None, [*found, text[end:]]))


def filled(text: str, names: Names, record: Record | None, reader: Reader, *, markdown: bool = False) -> str:
    """Raises `Unfit` if a field is gone, or has been restricted since."""

    def value_of(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0][0]
        if record is None or found[1] == NUMBER:
            return str(record.number) if record else ""
        field = _public(names.field(found[1].removeprefix("@")))
        # The name of a related item may be hidden from some who read the message, so only its number is given.
        write = field.text if field.type.links_to == "item" else field.show
        value = write(record.with_recorded.get(field.id), reader)
        value = shortened(value, MAX_VALUE_LENGTH)
        return _MARKUP.sub(r"\\\g<0>", value) if markdown else value

    return _PLACEHOLDER.sub(value_of, text)


def _name(field: Field, word: str) -> str:
    return f"@{word}" if field.id in BY_ID else word


def _public(field: Field) -> Field:
    if field.visible_to or any(column.visible_to for column in field.columns):
        raise Unfit("restricted", f"A message would show {quoted(field.title)} to roles that may not see it.")
    return field
