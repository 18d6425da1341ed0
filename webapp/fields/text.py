"""Plain text: one line, many lines, and identifiers."""

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from webapp.errors import Unfit
from webapp.fields import patterns
from webapp.fields.collation import text_key
from webapp.fields.contract import FieldType, Shape
from webapp.fields.ecma_patterns import pattern_keyword
from webapp.fields.field import Field
from webapp.fields.line_breaks import has_line_break, takes_line_breaks
from webapp.fields.reader import Reader
from webapp.phrases import plural

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def read_text(value: Any) -> str:
    if not isinstance(value, str):
        raise Unfit("type", "Give text.")
    if not value.isprintable() and _UNSTORABLE.search(value):
        raise Unfit("type", "The text holds a NUL or a broken character, which cannot be stored.")
    return value


class Text(FieldType):
    name = "text"
    label = "Text"
    hint = "One line"
    icon = "type"
    shape = Shape.TEXT
    widget = "text"
    rules = frozenset({"default", "unique", "min_length", "max_length", "pattern", "pattern_message"})
    longest: ClassVar[int] = 10_000

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        text = read_text(value)
        if len(text) > self.longest:
            raise _too_long(text, field.max_length or self.longest)
        if not self.multiline and has_line_break(text) and not takes_line_breaks(field):
            raise Unfit("type", "Keep this to one line.")
        return text

    def check(self, field: Field, value: str, reader: Reader) -> None:
        if field.min_length is not None and len(value) < field.min_length:
            forms = "Use at least {n} character, not {given:,}.", "Use at least {n} characters, not {given:,}."
            raise Unfit("min_length", plural(field.min_length, *forms, given=len(value)))
        if field.max_length is not None and len(value) > field.max_length:
            raise _too_long(value, field.max_length)
        if field.pattern and not patterns.matches(field.pattern, value):
            raise Unfit("pattern", field.pattern_message or f"Use the form {field.pattern}.")

    def check_rules(self, field: Field) -> Iterator[tuple[str, Unfit]]:
        for rule in ("min_length", "max_length"):
            if (getattr(field, rule) or 0) > self.longest:
                yield rule, Unfit("max", f"This type holds at most {self.longest:,} characters.")
        try:
            patterns.compiled(field.pattern)
        except Unfit as unfit:
            yield "pattern", unfit

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        return text

    def key(self, value: str) -> bytes:
        return text_key(value)

    def json_schema(self, field: Field) -> dict[str, Any]:
        schema = {
            "type": "string",
            "minLength": field.min_length or 1,
            "maxLength": field.max_length or self.longest,
            "not": {"pattern": r"\u0000" if self.multiline or takes_line_breaks(field) else r"[\u0000\r\n]"},
        }
        return schema | pattern_keyword(field.pattern) if field.pattern else schema


class LongText(Text):
    name = "longtext"
    label = "Long text"
    hint = "Several lines"
    icon = "align-left"
    widget = "textarea"
    longest = 100_000
    multiline = True


class Identifier(Text):
    name = "identifier"
    label = "Code"
    hint = "A serial or reference, in which capitals matter"
    icon = "fingerprint"

    def key(self, value: str) -> bytes:
        return text_key(value, keeps_case=True)


class FormattedText(Text):
    """One line in a fixed format, which JSON Schema and Python read alike."""

    format: ClassVar[re.Pattern[str]]
    advice: ClassVar[str]

    def read(self, field: Field, value: Any, reader: Reader) -> str:
        text = super().read(field, value, reader)
        if not self.format.match(text):
            raise Unfit("format", self.advice)
        return text

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        return text.strip()

    def json_schema(self, field: Field) -> dict[str, Any]:
        return super().json_schema(field) | {"allOf": [{"pattern": self.format.pattern}]}


def _too_long(text: str, most: int) -> Unfit:
    forms = "Use at most {n} character, not {given:,}.", "Use at most {n} characters, not {given:,}."
    return Unfit("max_length", plural(most, *forms, given=len(text)))
