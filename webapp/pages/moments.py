"""Template filters that show a stored time in the reader's zone and formats."""

from datetime import datetime, timedelta

from babel.dates import format_timedelta
from flask import get_template_attribute
from markupsafe import Markup

from webapp import clock
from webapp.pages.current import actor
from webapp.phrases import LANGUAGE


def moment(stored: str) -> Markup:
    """`21 Dec 2026, 14:05`"""
    return _time(stored, str(actor().zone), _in_full(stored))


def ago(stored: str) -> Markup:
    """`5 minutes ago` or `in 3 days`, with the exact time on hovering."""
    distance = datetime.fromisoformat(stored) - clock.now()
    near = abs(distance) < timedelta(minutes=1)
    words = "just now" if near else format_timedelta(distance, threshold=1.1, add_direction=True, locale=LANGUAGE)
    return _time(stored, _in_full(stored), words)


def _in_full(stored: str) -> str:
    reader = actor()
    return reader.formats.moment(datetime.fromisoformat(stored).astimezone(reader.zone))


def _time(stored: str, title: str, text: str) -> Markup:
    return get_template_attribute("parts/time.html", "time")(stored, title, text)
