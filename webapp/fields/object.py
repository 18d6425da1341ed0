"""Any JSON, optionally held to a JSON Schema."""

from collections.abc import Iterator
from typing import Any

from webapp import exactjson
from webapp.errors import Malformed, Unfit
from webapp.fields import guarded_schema
from webapp.fields.contract import FieldType, Shape
from webapp.fields.ecma_patterns import with_ecma_patterns
from webapp.fields.field import Field
from webapp.fields.reader import Reader

LONGEST = 100_000


class Object(FieldType):
    name = "object"
    label = "Structured data"
    hint = "JSON, for other programs"
    icon = "braces"
    shape = Shape.OTHER
    widget = "json"
    rules = frozenset({"default", "schema"})

    def read(self, field: Field, value: Any, reader: Reader) -> Any:
        if len(exactjson.dumps(value)) > LONGEST:
            raise Unfit("max_length", f"Use at most {LONGEST:,} characters of JSON.")
        return value

    def check(self, field: Field, value: Any, reader: Reader) -> None:
        if field.schema is not None:
            guarded_schema.check_value(field.schema, value)

    def check_rules(self, field: Field) -> Iterator[tuple[str, Unfit]]:
        try:
            guarded_schema.check_schema(field.schema or {})
        except Unfit as unfit:
            yield "schema", unfit

    def parse(self, field: Field, text: str, reader: Reader) -> Any:
        try:
            return exactjson.parse(text)
        except Malformed as error:
            raise Unfit("format", error.message) from None

    def text(self, field: Field, value: Any, reader: Reader) -> str:
        return exactjson.dumps(value, indent=2)

    def show(self, field: Field, value: Any, reader: Reader) -> str:
        return exactjson.dumps(value)

    def key(self, value: Any) -> bytes:
        return exactjson.dumps(value, sort_keys=True).encode()

    def json_schema(self, field: Field) -> dict[str, Any]:
        filled: dict[str, Any] = {"not": {"enum": [None, "", []]}}
        # An id of its own keeps the schema's `#/...` references pointing inside it.
        return (
            filled | {"allOf": [with_ecma_patterns(field.schema) | {"$id": f"urn:uuid:{field.id}"}]}
            if field.schema
            else filled
        )
