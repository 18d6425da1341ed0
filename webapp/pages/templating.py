"""Jinja, spared the work that it would repeat many times for every page."""

from collections.abc import Callable, MutableMapping
from functools import lru_cache
from typing import Any

from flask.templating import Environment
from markupsafe import Markup

REMEMBERED = 1024
_LONGEST_ARGUMENT = 500


class Templates(Environment):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.globals["remembered"] = remembered

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """A copy, so a global must be set before any template is loaded. Jinja's `ChainMap` is slow to go through."""
        return {**self.globals, **(d or {})}


def remembered(macro: Callable[..., Markup]) -> Callable[..., Markup]:
    """For a macro whose markup follows from its arguments alone. Only calls with short, plain arguments are kept."""
    # Text and markup compare as equal, but only text is escaped.
    recall = lru_cache(REMEMBERED, typed=True)(macro)

    def draw(*arguments: Any, **options: Any) -> Markup:
        for each in (*arguments, *options.values()):
            if not (len(each) < _LONGEST_ARGUMENT if isinstance(each, str) else each is None or type(each) is bool):
                return macro(*arguments, **options)
        return recall(*arguments, **options)

    return draw
