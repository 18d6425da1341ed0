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
        app.register_blueprint(each.blueprint)
    # No API accepts the browser's sign-in, so another site has nothing to ride on. Nested blueprints count apart.
    for blueprint in app.blueprints.values():
        if blueprint.import_name.startswith(f"{__name__}."):
            csrf.exempt(blueprint)


def error_renderer(path: str) -> Callable[[FieldkeepError], Response] | None:
    return next((each.render_error for each in _apis() if path.startswith(each.PREFIXES)), None)
