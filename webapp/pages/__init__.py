"""The pages. Each module with a `blueprint` is served, however deep it lies."""

from flask import Flask
from flask_wtf.csrf import CSRFError

from webapp import phrases
from webapp.discovery import modules_under
from webapp.pages import current, interruptions, moments, protection, static_files
from webapp.schema.paths import Path
from webapp.services.actor import Permission


def register(app: Flask) -> None:
    protection.set_up(app)
    static_files.set_up(app)
    current.set_up(app)
    app.before_request(interruptions.require_sign_in)
    app.register_error_handler(CSRFError, interruptions.stale_form)
    app.jinja_env.globals.update(Permission=Permission, plural=phrases.plural, listing=phrases.listing)
    app.jinja_env.globals.update(custom_path=Path.custom)
    app.jinja_env.filters.update(moment=moments.moment, ago=moments.ago, number=phrases.number, quoted=phrases.quoted)
    blueprints = [module.blueprint for module in modules_under(__name__) if hasattr(module, "blueprint")]
    for blueprint in dict.fromkeys(blueprints):  # several modules may share one
        app.register_blueprint(blueprint)
