"""Files. A value describes each one; the bytes are stored apart."""

import re
from typing import Any

from webapp.errors import Unfit
from webapp.fields.contract import FieldType, Shape
from webapp.fields.field import LIST_RULES, Field
from webapp.fields.links import UUID_PATTERN, is_uuid
from webapp.fields.reader import Reader

_ID_AT_END = re.compile(rf"({UUID_PATTERN})\)?$")
_PROPERTIES = {
    "id": {"type": "string", "format": "uuid"},
    "name": {"type": "string"},
    "size": {"type": "integer"},
    "type": {"type": "string"},
}


class Attachment(FieldType):
    name = "attachment"
    label = "Files"
    hint = "Photos and documents"
    icon = "paperclip"
    shape = Shape.LINK
    widget = "attachment"
    rules = LIST_RULES
    always_list = True
    links_to = "file"

    def read(self, field: Field, value: Any, reader: Reader) -> dict[str, Any]:
        """Only the id counts: a file's name, size and type are those of its upload."""
        file_id = value.get("id") if isinstance(value, dict) else value
        link = reader.link("file", file_id.lower()) if is_uuid(file_id) else None
        if link is None or link.file is None:
            raise _not_uploaded()
        return link.file

    def check(self, field: Field, value: dict[str, Any], reader: Reader) -> None:
        link = reader.link("file", value["id"])
        if link is not None and link.gone:
            raise _not_uploaded()

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        found = _ID_AT_END.search(text.strip())
        return found[1] if found else text

    def text(self, field: Field, value: dict[str, Any], reader: Reader) -> str:
        return f"{value['name']} ({value['id']})"

    def show(self, field: Field, value: dict[str, Any], reader: Reader) -> str:
        return value["name"]

    def key(self, value: dict[str, Any]) -> bytes:
        return value["id"].encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        return {"type": "object", "properties": _PROPERTIES, "required": ["id"]}


def _not_uploaded() -> Unfit:
    return Unfit("link", "This is not a file that you have uploaded. Upload it first.")
