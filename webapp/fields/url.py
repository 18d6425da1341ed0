"""Web addresses."""

import re
from html import escape

from webapp.fields.field import Field
from webapp.fields.text import FormattedText


class Url(FormattedText):
    name = "url"
    label = "Link"
    hint = "A web address"
    icon = "link"
    widget = "url"
    format = re.compile(r'^[A-Za-z][A-Za-z0-9+.-]*:/{0,3}[^\s<>"/][^\s<>"]*$')
    advice = "Enter a whole address with no spaces, like https://example.com/page."

    def html(self, field: Field, value: str) -> str | None:
        # Other schemes can run code or start programs, so they stay text.
        if not value.lower().startswith(("http://", "https://")):
            return None
        return f'<a href="{escape(value)}" rel="noopener noreferrer nofollow">{escape(value)}</a>'
