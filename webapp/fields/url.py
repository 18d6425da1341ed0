"""Web addresses."""

import re

from webapp.fields.field import Field
from webapp.fields.reader import Reader
from webapp.fields.text import FormattedText

_STARTS_WITH_HOST = re.compile(r"[\w-]+(\.[\w-]+)+(:[0-9]+)?([/?#]|$)")


class Url(FormattedText):
    name = "url"
    label = "Link"
    hint = "A web address"
    icon = "link"
    widget = "url"
    format = re.compile(r'^[A-Za-z][A-Za-z0-9+.-]*:/{0,3}[^\s<>"/][^\s<>"]*$')
    advice = "Enter a whole address with no spaces, like https://example.com/page."

    def from_input(self, field: Field, typed: str, reader: Reader) -> str:
        """People write `www.example.com`, as a browser lets them."""
        return f"https://{typed.strip()}" if _STARTS_WITH_HOST.match(typed.strip()) else typed

    def href(self, field: Field, value: str) -> str | None:
        # Other schemes can run code or start programs, so they stay text.
        return value if value.lower().startswith(("http://", "https://")) else None
