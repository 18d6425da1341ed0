"""Email addresses."""

import re
from urllib.parse import quote

from webapp.fields.field import Field
from webapp.fields.text import FormattedText


class Email(FormattedText):
    name = "email"
    label = "Email"
    hint = "An email address"
    icon = "mail"
    widget = "email"
    format = re.compile(r'^[^\s@<>",;]+@[^\s@<>",;.]+(\.[^\s@<>",;.]+)+$')
    advice = "Enter one email address, like name@example.com."

    def href(self, field: Field, value: str) -> str:
        return f"mailto:{quote(value, safe='@')}"
