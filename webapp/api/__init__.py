"""The APIs. Each package has a `blueprint`, the `PREFIXES` of its addresses, and `render_error` for its own format."""

from collections.abc import Callable
from functools import cache
from types import ModuleType

from flask import Flask, Response
from flask_wtf import CSRFProtect

from webapp.discovery import modules_of
from webapp.errors import FieldkeepError


@cache
def _apis() -> list[ModuleType]:
    return modules_of(__name__, having="blueprint")


def register(app: Flask, csrf: CSRFProtect) -> None:
    for each in _apis():
        # No API accepts the browser's sign-in, so another site has nothing to ride on.
        app.register_blueprint(csrf.exempt(each.blueprint))


def error_renderer(path: str) -> Callable[[FieldkeepError], Response] | None:
    return next((each.render_error for each in _apis() if path.startswith(each.PREFIXES)), None)
