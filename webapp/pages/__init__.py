"""The pages. Each module or package with a `blueprint` is served."""

from flask import Flask
from flask_wtf.csrf import CSRFError

from webapp import phrases
from webapp.discovery import modules_of
from webapp.pages import current, interruptions, moments, protection, static_files
from webapp.services.actor import Permission


def register(app: Flask) -> None:
    protection.set_up(app)
    static_files.set_up(app)
    current.set_up(app)
    app.before_request(interruptions.require_sign_in)
    app.register_error_handler(CSRFError, interruptions.stale_form)
    app.jinja_env.globals.update(Permission=Permission, count=phrases.count, listing=phrases.listing)
    app.jinja_env.filters.update(moment=moments.moment, ago=moments.ago)
    for module in modules_of(__name__, having="blueprint"):
        app.register_blueprint(module.blueprint)
