"""Formatted text, which Octane exchanges as HTML and Fieldkeep keeps as Markdown."""

import re

import nh3
from markdownify import markdownify

from webapp.api.octane.names import type_name
from webapp.errors import Unfit
from webapp.fields import Field

MAX_TAGS = 5000
_STARTS_WITH_TAG = re.compile(r"\s*<(!|[a-zA-Z][a-zA-Z0-9]*[\s/>])")


def is_html(field: Field) -> bool:
    return type_name(field) == "memo" and field.type.html(field, "") is not None


def as_markdown(text: str) -> str:
    """Text that does not start with a tag is Markdown already."""
    if not _STARTS_WITH_TAG.match(text):
        return text
    if text.count("<") > MAX_TAGS:
        raise Unfit("max_length", f"Use at most {MAX_TAGS:,} HTML tags.")
    try:
        return markdownify(nh3.clean(text), heading_style="ATX", bullets="-", escape_misc=True).strip()
    except RecursionError:
        raise Unfit("type", "The HTML is nested too deeply.") from None
