"""The pages. Each module or package with a `blueprint` is served."""

from flask import Flask

from webapp import phrases
from webapp.discovery import modules_of
from webapp.pages import current
from webapp.services.actor import Permission


def register(app: Flask) -> None:
    current.set_up(app)
    app.jinja_env.globals.update(Permission=Permission, count=phrases.count)
    for module in modules_of(__name__, having="blueprint"):
        app.register_blueprint(module.blueprint)
