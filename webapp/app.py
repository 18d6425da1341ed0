"""The Flask application."""

from pathlib import Path
from typing import Any

from flask import Flask, request
from flask.json.provider import JSONProvider
from flask.typing import ResponseReturnValue
from flask_wtf import CSRFProtect
from htmx_flask import Htmx
from werkzeug.exceptions import HTTPException

from webapp import api, exactjson, pages
from webapp.errors import FieldkeepError
from webapp.pages.errors import error_page
from webapp.services import install
from webapp.settings import MEGABYTE, Settings


class ExactJson(JSONProvider):
    def dumps(self, obj: Any, **kwargs: Any) -> str:
        return exactjson.dumps(obj)

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return exactjson.parse(s)


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    install.open_install(settings)
    app = Flask(__name__, template_folder=_beside("templates"), static_folder=_beside("static"))
    app.config.update(SECRET_KEY=install.secret(), MAX_CONTENT_LENGTH=settings.max_body_mb * MEGABYTE)
    app.json = ExactJson(app)
    Htmx(app)
    pages.register(app)
    api.register(app, CSRFProtect(app))
    app.register_error_handler(Exception, _answer_error)
    return app


def _beside(folder: str) -> Path:
    """A wheel carries the folder inside the package; a clone keeps it at the top."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def _answer_error(raised: Exception) -> ResponseReturnValue:
    """In the format of whichever API the address belongs to, even where no route matches; else as a page."""
    if isinstance(raised, HTTPException):
        error = FieldkeepError(raised.description or raised.name)
        error.status = raised.code or 500
    elif isinstance(raised, FieldkeepError):
        error = raised
    else:
        raise raised
    render = api.error_renderer(request.path) or error_page
    return render(error)
