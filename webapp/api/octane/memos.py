"""Formatted text, which Octane exchanges as HTML and Fieldkeep keeps as Markdown."""

import re
from itertools import accumulate

import nh3

from webapp.api.octane.names import type_name
from webapp.errors import Unfit
from webapp.fields import Field

MAX_TAGS = 5000
MAX_DEPTH = 32
MAX_LIST_ENTRIES = 1000
_LARGEST = {"colspan": 50, "start": 999_999}
"""Each is repeated in the Markdown: a span as empty cells, and a list's first number as the width of its indent."""
_PAIRED_TAG = re.compile(r"<(/?)(?!(?:area|br|col|hr|img|wbr)\b)[a-z]")
_STARTS_WITH_TAG = re.compile(r"\s*<(!|[a-zA-Z][a-zA-Z0-9]*[\s/>])")


def is_html(field: Field) -> bool:
    return type_name(field) == "memo" and field.type.html(field, "") is not None


def as_markdown(text: str) -> str:
    """Text that does not start with a tag is Markdown already."""
    if not _STARTS_WITH_TAG.match(text):
        return text
    if text.count("<") > MAX_TAGS:
        raise Unfit("max_length", f"Use at most {MAX_TAGS:,} HTML tags.")
    html = nh3.clean(text, attribute_filter=_if_modest)
    # The converter indents every line once for each level, and counts a list's entries again for each of them.
    if max(accumulate(-1 if closes else 1 for closes in _PAIRED_TAG.findall(html)), default=0) > MAX_DEPTH:
        raise Unfit("type", f"The HTML is nested too deeply. Use at most {MAX_DEPTH} levels.")
    if "<ol" in html and html.count("<li") > MAX_LIST_ENTRIES:
        raise Unfit("max_length", f"Use at most {MAX_LIST_ENTRIES:,} list entries in HTML that has a numbered list.")
    from markdownify import markdownify  # It takes 5 MB, and few installs need it.

    return markdownify(html, heading_style="ATX", bullets="-", escape_misc=True).strip()


def _if_modest(_element: str, attribute: str, value: str) -> str | None:
    if attribute not in _LARGEST:
        return value
    return value if len(value) < 10 and value.isdecimal() and int(value) <= _LARGEST[attribute] else None
