"""Markdown, shown sanitised."""

import nh3
from markdown_it import MarkdownIt

from webapp.fields.field import Field
from webapp.fields.text import LongText

# No images: they would tell another host who reads the page.
_markdown = (
    MarkdownIt("commonmark", {"html": False, "breaks": True}).enable(["table", "strikethrough"]).disable("image")
)


def render_markdown(text: str) -> str:
    return nh3.clean(_markdown.render(text), url_schemes={"http", "https", "mailto"})


class RichText(LongText):
    name = "richtext"
    label = "Formatted text"
    hint = "With headings, lists and links"
    icon = "file-text"
    widget = "richtext"

    def html(self, field: Field, value: str) -> str:
        return render_markdown(value)
