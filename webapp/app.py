"""The Flask application."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask, Response, current_app, make_response, request
from flask.json.provider import JSONProvider
from flask.typing import ResponseReturnValue
from flask_wtf import CSRFProtect
from werkzeug.exceptions import HTTPException, MethodNotAllowed, RequestEntityTooLarge
from werkzeug.middleware.proxy_fix import ProxyFix

from webapp import api, exactjson, incoming, pages
from webapp.errors import FieldkeepError, Unavailable
from webapp.pages.errors import error_page
from webapp.pages.inbox import unsubscribe
from webapp.pages.templating import Templates
from webapp.services.hosting import install
from webapp.settings import MEGABYTE, Settings
from webapp.store.database import drop_if_lost
from webapp.store.outages import outage_behind


class ExactJson(JSONProvider):
    def dumps(self, obj: Any, **kwargs: Any) -> str:
        return exactjson.dumps(obj)

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return exactjson.parse(s)


class _App(Flask):
    jinja_environment = Templates

    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """No view or hook is a coroutine, and Flask would inspect each of them for every request."""
        return func


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    install.open_install(settings)
    app = _App(__name__, template_folder=_beside("templates"), static_folder=_beside("static"))
    app.config.update(SECRET_KEY=install.secret(), MAX_CONTENT_LENGTH=settings.max_body_mb * MEGABYTE)
    app.json = ExactJson(app)
    if hops := settings.trusted_proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1)  # type: ignore[method-assign]
    app.before_request(drop_if_lost)
    app.after_request(_in_one_piece)
    incoming.set_up(app)
    app.add_url_rule("/healthz", "health", _health)
    pages.register(app)
    csrf = CSRFProtect(app)
    api.register(app, csrf)
    # A mail program posts with no token (RFC 8058). The secret in the address is all the proof that it needs.
    csrf.exempt(unsubscribe)
    app.register_error_handler(Exception, _answer_error)
    return app


def _beside(folder: str) -> Path:
    """A wheel carries the folder inside the package; a clone keeps it at the top."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def _in_one_piece(response: Response) -> Response:
    """Granian sends a list of bytes in one write, but streams the iterator that Werkzeug would put around it.

    Without that iterator, nothing given to `call_on_close` would be called.
    """
    response.direct_passthrough |= type(response.response) is list
    return response


def _health() -> ResponseReturnValue:
    """For load balancers and monitors: whether this server can reach its data."""
    try:
        install.secret()
    except Exception as raised:
        if not (outage := outage_behind(raised)):
            raise
        return {"status": "unavailable", "reason": outage.message}, outage.status
    return {"status": "ok"}


def _answer_error(raised: Exception) -> ResponseReturnValue:
    """In the format of whichever API the address belongs to, even where no route matches; else as a page."""
    error = _explained(raised)
    try:
        response = make_response((api.error_renderer(request.path) or error_page)(error))
    except Exception as further:
        # A page reads the database for its layout, so an outage can first show itself here.
        error = _explained(further)
        response = Response(error.message, error.status, mimetype="text/plain")
    if isinstance(raised, MethodNotAllowed):
        response.allow.update(raised.valid_methods or ())
    if isinstance(error, Unavailable):
        response.headers.setdefault("Retry-After", "5")
    return response


def _explained(raised: Exception) -> FieldkeepError:
    if isinstance(raised, FieldkeepError):
        return raised
    if isinstance(raised, RequestEntityTooLarge):
        return incoming.too_large()
    if isinstance(raised, HTTPException):
        error = FieldkeepError(raised.description or raised.name)
        error.status = raised.code or 500
        return error
    if outage := outage_behind(raised):
        current_app.logger.error("%s (%s)", outage.message, outage.__cause__)
        return outage
    if current_app.testing:
        raise raised
    current_app.logger.error("%s %r failed", request.method, request.path, exc_info=raised)
    error = FieldkeepError("Something went wrong on the server. Its log has the details.")
    error.status = 500
    return error
