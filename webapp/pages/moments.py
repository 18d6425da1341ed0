"""Template filters that show a stored time in the reader's zone."""

from datetime import UTC, datetime, timedelta

from babel.dates import format_timedelta
from markupsafe import Markup

from webapp.fields import Reader
from webapp.pages.current import actor
from webapp.schema.builtins import WRITABLE

_TIME = Markup('<time datetime="{}" title="{}">{}</time>')
_DATETIME = WRITABLE.by_key["due"]


def moment(stored: str) -> Markup:
    """`21 Dec 2026, 14:05`"""
    return _TIME.format(stored, actor().zone, _in_full(stored))


def ago(stored: str) -> Markup:
    """`5 minutes ago` or `in 3 days`, with the exact time on hovering."""
    distance = datetime.fromisoformat(stored) - datetime.now(UTC)
    near = abs(distance) < timedelta(minutes=1)
    words = "just now" if near else format_timedelta(distance, threshold=1.1, add_direction=True, locale="en")
    return _TIME.format(stored, _in_full(stored), words)


def _in_full(stored: str) -> str:
    return _DATETIME.type.show(_DATETIME, stored, Reader(actor().zone))
