"""Values that point to users and to other items, by id."""

import re
from typing import Any, ClassVar, TypeGuard

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import LIST_RULES, Field
from webapp.fields.reader import LinkKind, Reader
from webapp.phrases import quoted

UUID_PATTERN = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
_UUID = re.compile(UUID_PATTERN)


def is_uuid(value: Any) -> TypeGuard[str]:
    return isinstance(value, str) and _UUID.fullmatch(value) is not None


class Pointer(FieldType):
    shape = Shape.LINK
    widget = "picker"
    rules = frozenset({"default", "multiple"}) | LIST_RULES
    links_to: ClassVar[LinkKind]
    missing: ClassVar[str]
    """What stands for something that is gone, or that the reader cannot see."""

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        if not is_uuid(value):
            raise Unfit("type", f"Give the {self.links_to}'s id.")
        return value.lower()

    def check(self, field: Field, value: str, reader: Reader) -> None:
        if reader.directory is None:
            return
        link = reader.link(self.links_to, value)
        if link is None:
            raise Unfit("link", f"There is no such {self.links_to}. Pick one from the list.")
        if link.gone and self.links_to == "user":
            # Whoever sends an id need not be someone who may know the name.
            raise Unfit("link", "This person is not a member of the space. Pick someone from the list.")
        if link.gone:
            raise Unfit("link", f"{link.label} can no longer be chosen. Pick another {self.links_to}.")
        if field.worktypes and link.worktype not in field.worktypes:
            raise Unfit("link", f"{link.label} is not of a worktype that this field may point to.")

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        if is_uuid(text := text.strip()):
            return text
        link = reader.directory.find(self.links_to, text, field.worktypes) if reader.directory else None
        if link is None:
            raise Unfit("link", f"No single {self.links_to} matches {quoted(text)}. Pick one from the list.")
        return link.id

    def text(self, field: Field, value: str, reader: Reader) -> str:
        link = reader.link(self.links_to, value)
        return link.handle if link else value

    def show(self, field: Field, value: str, reader: Reader) -> str:
        if reader.directory is None:
            return f"A chosen {self.label.lower()}"
        link = reader.link(self.links_to, value)
        return link.label if link else self.missing

    def key(self, value: str) -> bytes:
        return value.encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "string", "format": "uuid", "pattern": f"^{UUID_PATTERN}$", "maxLength": 36}


class User(Pointer):
    name = "user"
    label = "Person"
    hint = "Someone on the team"
    icon = "user"
    links_to = "user"
    missing = "Someone in another space"


class Reference(Pointer):
    name = "reference"
    label = "Related item"
    hint = "Another item, found by search"
    icon = "link-2"
    rules = Pointer.rules | {"worktypes"}
    links_to = "item"
    missing = "An item that is deleted, or that you cannot see"
