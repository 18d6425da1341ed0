"""Lists of free labels. Lengths and the pattern apply to each label."""

from webapp.fields.field import LIST_RULES, Field
from webapp.fields.reader import Reader
from webapp.fields.text import Text


class Tag(Text):
    name = "tag"
    label = "Tags"
    hint = "Any number of free labels"
    icon = "tag"
    widget = "tags"
    rules = Text.rules - {"unique"} | LIST_RULES
    always_list = True

    def parse(self, field: Field, text: str, reader: Reader) -> str:
        return text.strip()
